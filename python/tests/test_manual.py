"""The examples of the manual, the stubs and the benchmark."""

import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

from samples import image

PYTHON = Path(__file__).parents[1]


@pytest.mark.parametrize(("page", "count"), [("python.md", 5), ("parallel.md", 2)])
def test_the_examples_run_in_order(page: str, count: int, run_python: Callable[[str], str], tmp_path: Path) -> None:
    examples = re.findall(r"```python\n(.*?)```", (PYTHON.parent / "docs" / page).read_text(), re.DOTALL)
    assert len(examples) == count
    # The files that the pages take for given.
    run_python("""
        import hufz, numpy as np, safetensors.numpy
        with hufz.open("big.csv.huf", "wb") as file:
            file.write(b"city,degrees\\n" + b"Oslo,5.5\\nLima,19.5\\n" * 2_000_000)
        tensors = {name: np.random.default_rng(0).random((900, 1000), np.float32) for name in ("embed", "head", "norm")}
        with hufz.open("model.safetensors.huf", "wb") as file:
            file.write(safetensors.numpy.save(tensors))
        np.save("head.npy", tensors["head"])
    """)
    check = "assert np.array_equal(tensor, np.load('head.npy'))" if page == "python.md" else ""
    run_python("\n".join([*examples, check]))


def test_the_stubs_match_the_native_module(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "mypy.stubtest", "hufz._native", "--mypy-config-file", PYTHON / "pyproject.toml"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout


def test_the_benchmark_runs(tmp_path: Path) -> None:
    np.save(tmp_path / "pixels.npy", image(100, 100))
    command = [sys.executable, PYTHON / "bench/peers.py", "--rounds=1", tmp_path / "pixels.npy"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    for name in ("hufz auto", "zstandard -3", "blosc2", "pcodec", "Zarr, hufz", "Zarr, default"):
        assert re.search(rf"^{name} +\d+\.\d%", output, re.MULTILINE)
