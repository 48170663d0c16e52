"""Dask, on a cluster of two worker processes. Neither worker is told to import hufz."""

import collections
import os
from collections.abc import Callable, Iterator
from pathlib import Path

import dask.array as da
import dask.dataframe as dd
import fsspec
import numpy as np
import pandas as pd
import pytest
import zarr
from dask.distributed import Client

import hufz
from counting import CountingFileSystem, take_requests
from samples import image

ROWS = 1_500_000
# Dask warns when it takes a file for compressed.
pytestmark = pytest.mark.filterwarnings("error:.*breaking apart files")


def register_counting() -> None:
    fsspec.register_implementation("counting", CountingFileSystem)


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=2, threads_per_worker=1, processes=True, **loopback) as client:
        register_counting()
        client.run(register_counting)
        yield client


@pytest.fixture(scope="module")
def table(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A file of 66 MB, in which `id` counts the rows."""
    path = tmp_path_factory.mktemp("table") / "big.csv.huf"
    with hufz.open(path, "wb") as file:
        file.write(b"id,square,word\n")
        file.write(b"".join(b"%07d,%013d,%s\n" % (row, row * row, b"abracadabra-hocuspocus") for row in range(ROWS)))
    return path


@pytest.mark.parametrize("imports", ["dask.dataframe", "hufz, dask.dataframe"])
def test_default_arguments_split_the_file(imports: str, table: Path, run_python: Callable[[str], str]) -> None:
    output = run_python(f"""
        import os, {imports}
        os.chdir({str(table.parent)!r})
        for name in ("hufz::big.csv.huf", ["hufz::big.csv.huf"], "hufz::*.huf"):
            print(dask.dataframe.read_csv(name, blocksize="16MB").npartitions)
    """)
    assert output.split() == ["4", "4", "4"]


@pytest.mark.usefixtures("client")
def test_each_worker_reads_only_its_part(table: Path) -> None:
    packed_bytes = table.stat().st_size
    frame = dd.read_csv(f"hufz::counting://{table}", blocksize="8MB")
    assert frame.npartitions == 8
    assert sum(length for _, length in take_requests(table)) < packed_bytes / 50

    def describe(part: pd.DataFrame) -> pd.DataFrame:
        is_sound = (part.square == part.id**2).all() and (part.id.diff().dropna() == 1).all()
        return pd.DataFrame({"process": [os.getpid()], "first": part.id.min(), "rows": len(part), "sound": is_sound})

    meta = {"process": int, "first": int, "rows": int, "sound": bool}
    parts = frame.map_partitions(describe, meta=meta).compute()
    assert parts.sound.all()
    assert [*parts["first"], ROWS] == [0, *parts.rows.cumsum()]

    read_bytes = collections.Counter()
    for process, length in take_requests(table):
        read_bytes[process] += length
    shares = parts.groupby("process").rows.sum() / ROWS
    assert len(shares) == 2
    assert set(read_bytes) == set(shares.index)
    for process, share in shares.items():
        assert 0.9 * share < read_bytes[process] / packed_bytes < 1.4 * share


@pytest.mark.usefixtures("client")
def test_workers_write_tables(tmp_path: Path) -> None:
    values = pd.DataFrame({"id": range(1000)})
    dd.from_pandas(values, npartitions=3).to_csv(f"hufz::{tmp_path}/parts/*.csv.huf", index=False)
    assert hufz.decompress((tmp_path / "parts/0.csv.huf").read_bytes()).startswith(b"id\n0\n1\n")
    assert list(dd.read_csv(f"hufz::{tmp_path}/parts/*.csv.huf").id.compute()) == list(values.id)


@pytest.mark.usefixtures("client")
def test_workers_write_and_read_zarr(tmp_path: Path) -> None:
    pixels, store = image(1024, 1024), tmp_path / "pixels.zarr"
    target = zarr.create_array(store, shape=pixels.shape, chunks=(256, 512), dtype="u2", compressors={"name": "hufz"})
    da.from_array(pixels, chunks=(256, 512)).to_zarr(target)
    assert (store / "c/3/1").read_bytes() == hufz.compress(pixels[768:, 512:].copy(), "auto", 1)
    assert np.array_equal(da.from_zarr(store).compute(), pixels)
