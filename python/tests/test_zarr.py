"""The codecs for Zarr and numcodecs."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ml_dtypes
import numcodecs
import numpy as np
import pytest
import zarr

import hufz
from hufz.numcodecs import Hufz
from hufz.zarr import HufzCodec
from samples import image


def test_the_codecs_need_no_import_and_no_configuration(run_python: Callable[[str], str], tmp_path: Path) -> None:
    run_python("""
        import numpy as np, zarr
        codec = {"name": "hufz", "configuration": {}}
        zarr.create_array("3.zarr", data=np.arange(1000), chunks=(1000,), compressors=codec)
    """)
    run_python("""
        import numpy as np, zarr
        zarr.create_array("2.zarr", data=np.arange(1000), chunks=(1000,), compressors={"id": "hufz"}, zarr_format=2)
    """)
    metadata = json.loads((tmp_path / "3.zarr/zarr.json").read_text())
    assert metadata["codecs"][-1] == {"name": "hufz", "configuration": {"method": "auto", "level": 1}}
    assert json.loads((tmp_path / "2.zarr/.zarray").read_text())["compressor"]["method"] == "auto"
    for chunk in ("3.zarr/c/0", "2.zarr/0"):
        assert (tmp_path / chunk).read_bytes() == hufz.compress(np.arange(1000), "auto", 1)

    metadata["codecs"][-1] = {"name": "hufz"}
    (tmp_path / "3.zarr/zarr.json").write_text(json.dumps(metadata))
    output = run_python("import zarr; print(zarr.open('3.zarr')[:].sum(), zarr.open('2.zarr')[:].sum())")
    assert output == "499500 499500\n"


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"shards": (128, 128)},
        {"filters": zarr.codecs.TransposeCodec(order=(1, 0))},
        {"serializer": zarr.codecs.BytesCodec(endian="big")},
        {"zarr_format": 2, "order": "F", "compressors": Hufz("numbers")},
        {"compressors": [zarr.codecs.Crc32cCodec(), HufzCodec("lz77", 1)]},
    ],
)
@pytest.mark.parametrize("dtype", ["u2", "f8", "c8", "?", "M8[s]"])
def test_arrays_come_back_in_any_layout(dtype: str, layout: dict[str, Any]) -> None:
    values = image(150, 170).astype(dtype)
    stored = zarr.create_array({}, data=values, chunks=(64, 32), **{"compressors": HufzCodec(), **layout})
    assert np.array_equal(stored[:], values)


def test_strings_come_back() -> None:
    stored = zarr.create_array({}, shape=(3,), dtype=str, compressors=HufzCodec())
    stored[:] = ["abra", "", "cadabra"]
    assert list(stored[:]) == ["abra", "", "cadabra"]


WEIGHTS = (np.random.default_rng(0).standard_normal((512, 1024)) / 50).astype(ml_dtypes.bfloat16).view(np.uint16)


@pytest.mark.parametrize("values", [WEIGHTS, image(512, 1024)], ids=["weights", "image"])
def test_it_is_smaller_than_the_default_codec(values: np.ndarray) -> None:
    ours = zarr.create_array({}, data=values, compressors=HufzCodec())
    assert ours.nbytes_stored() < 0.95 * zarr.create_array({}, data=values).nbytes_stored()


@pytest.mark.parametrize("codec", [Hufz, HufzCodec])
def test_a_bad_configuration_is_refused_at_once(codec: type) -> None:
    with pytest.raises(ValueError, match="method"):
        codec(method="zip")
    with pytest.raises(ValueError, match="level"):
        codec(level=10)


def test_numcodecs_fills_a_buffer_exactly() -> None:
    codec, pixels = numcodecs.get_codec({"id": "hufz", "level": 5}), image(50, 60)
    assert codec.get_config() == {"id": "hufz", "method": "auto", "level": 5}
    packed, out = codec.encode(pixels), np.empty_like(pixels)
    assert codec.decode(packed, out) is out
    assert codec.decode(packed) == out.tobytes() == pixels.tobytes()
    for length in (pixels.nbytes - 1, pixels.nbytes + 1):
        with pytest.raises(hufz.HufzError):
            codec.decode(packed, bytearray(length))
