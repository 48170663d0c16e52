"""`compress`, `decompress` and `decompress_into`."""

import array
import ctypes
import importlib.metadata
import mmap
import pickle
import random
import tomllib
import tracemalloc
from pathlib import Path
from typing import Any

import ml_dtypes
import numpy as np
import pytest

import hufz
from samples import METHODS, MIB, image, skewed, text

ROOT = Path(__file__).parents[2]


def test_the_version_is_the_librarys() -> None:
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
    assert hufz.__version__ == importlib.metadata.version("hufz") == version


def test_nothing_else_is_required() -> None:
    assert all("extra ==" in requirement for requirement in importlib.metadata.requires("hufz"))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("length", [0, 1, 2, 1000, 300_000])
def test_every_method_round_trips(method: str, length: int) -> None:
    original = text(length)
    packed = hufz.compress(original, method=method)
    assert type(packed) is bytes
    assert hufz.decompress(packed) == original
    assert length < 300_000 or method in ("rle", "numbers") or len(packed) < 0.7 * length


def test_the_level_counts_and_the_threads_do_not() -> None:
    original = text(MIB)
    assert len(hufz.compress(original, "lz77", level=6)) < len(hufz.compress(original, "lz77", level=1))
    original = skewed(5 * MIB)
    packed = hufz.compress(original)
    for threads in (0, 3):
        assert hufz.compress(original, threads=threads) == packed
        assert hufz.decompress(packed, threads=threads) == original


def test_a_result_in_huge_pages_is_whole() -> None:
    original = skewed(33 * MIB + 1)
    assert hufz.decompress(hufz.compress(original)) == original


def test_joined_frames_give_the_joined_originals() -> None:
    assert hufz.decompress(hufz.compress(b"abra") + hufz.compress(b"") + hufz.compress(b"cadabra")) == b"abracadabra"


def test_any_contiguous_buffer_goes_in() -> None:
    original = skewed(4096)
    mapping = mmap.mmap(-1, len(original))
    mapping.write(original)
    doubles = (ctypes.c_double * 512).from_buffer_copy(original)
    for data in (bytearray(original), memoryview(original), array.array("i", original), mapping, doubles):
        for method in ("huffman", "auto", "numbers"):
            assert hufz.decompress(hufz.compress(data, method)) == original
    # This fails while a buffer is still on loan.
    mapping.close()
    assert hufz.decompress(np.frombuffer(hufz.compress(original), np.uint8)) == original


DTYPES = ["?", "u1", "i1", ">i2", "u4", "i8", "f2", "f4", ">f8", "g", "c8", "c16", "M8[ns]", "m8[s]", "S3", "U2"]


@pytest.mark.parametrize("dtype", [*DTYPES, ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn, [("O", "u2"), ("Ox", "f4")]])
@pytest.mark.parametrize("shape", [(), (0, 5), (700,), (100, 3), (30, 40), (9, 1, 20, 8)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_come_back(dtype: Any, shape: tuple[int, ...], order: Any) -> None:
    values = np.arange(np.prod(shape, dtype=int)).reshape(shape).astype(dtype, order=order)
    for method in ("auto", "numbers"):
        out = np.empty_like(values)
        assert hufz.decompress_into(hufz.compress(values, method), out) == values.nbytes
        assert out.tobytes("A") == values.tobytes("A")


def test_nothing_is_copied() -> None:
    original, out = np.frombuffer(skewed(8 * MIB), np.uint8), bytearray(8 * MIB)
    tracemalloc.start()
    try:
        packed = hufz.compress(original)
        kept_bytes, peak_bytes = tracemalloc.get_traced_memory()
        assert kept_bytes < len(packed) + 10_000
        assert peak_bytes < 8 * MIB + 10_000
        tracemalloc.reset_peak()
        hufz.decompress_into(packed, out)
        assert tracemalloc.get_traced_memory()[1] < kept_bytes + 10_000
    finally:
        tracemalloc.stop()
    assert out == original.tobytes()


def test_decompress_into_fills_the_front() -> None:
    packed, out = hufz.compress(b"abracadabra"), bytearray(b"." * 13)
    assert hufz.decompress_into(packed, out) == 11
    assert out == b"abracadabra.."
    with pytest.raises(hufz.HufzError, match="does not fit"):
        hufz.decompress_into(packed, bytearray(10))


def test_unsuitable_buffers_are_refused() -> None:
    packed = hufz.compress(bytes(16))
    objects = [np.array([None, None]), np.zeros(2, [("when", "M8[s]"), ("what", "O")]), (ctypes.py_object * 2)()]
    for data in ("text", 7, None, [1], np.array(["a"], np.dtypes.StringDType()), *objects):
        for method in ("huffman", "auto"):
            with pytest.raises(TypeError):
                hufz.compress(data, method)
        with pytest.raises(TypeError):
            hufz.decompress_into(packed, data)
    for data in (np.zeros((8, 8))[:, ::2], np.zeros(8)[::-1], memoryview(bytearray(64))[::2]):
        with pytest.raises((ValueError, BufferError), match="contiguous"):
            hufz.compress(data)
        with pytest.raises((ValueError, BufferError), match="contiguous"):
            hufz.decompress_into(packed, data)
    for out in (bytes(16), np.frombuffer(bytes(16))):
        with pytest.raises((ValueError, BufferError), match=r"writable|read-only"):
            hufz.decompress_into(packed, out)


def test_the_output_must_lie_apart() -> None:
    packed = hufz.compress(b"abracadabra")
    memory = memoryview(bytearray(packed + bytes(11)))
    with pytest.raises(ValueError, match="shares memory"):
        hufz.decompress_into(memory[: len(packed)], memory[len(packed) - 1 :])
    with pytest.raises(ValueError, match="shares memory"):
        hufz.decompress_into(packed, memory, base=memory)
    assert hufz.decompress_into(memory[: len(packed)], memory[len(packed) :]) == 11


@pytest.mark.parametrize("options", [{"method": "zip"}, {"level": 0}, {"level": 10}, {"level": -1}, {"threads": -1}])
def test_a_bad_option_is_named(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=next(iter(options))):
        hufz.compress(b"", **options)


def test_a_level_in_the_place_of_the_method_is_explained() -> None:
    with pytest.raises(TypeError, match="method must be a name"):
        hufz.compress(b"", 9)


def test_max_output_is_exact_and_takes_no_memory() -> None:
    packed = hufz.compress(bytes(MIB))
    assert len(hufz.decompress(packed, max_output=MIB)) == MIB
    for data, limit in [(packed, MIB - 1), (packed, 0), (packed * 200_000, 1 << 30)]:
        with pytest.raises(hufz.HufzError, match=f"limit of {limit} bytes"):
            hufz.decompress(data, max_output=limit)


def test_bad_data_raises_hufz_error() -> None:
    packed = hufz.compress(text(500))
    for length in range(len(packed)):
        with pytest.raises(hufz.HufzError, match="truncated"):
            hufz.decompress(packed[:length])
    with pytest.raises(hufz.HufzError, match=r"not a \.huf file"):
        hufz.decompress(b"plain text")
    with pytest.raises(hufz.HufzError, match="after the end") as raised:
        hufz.decompress(packed + b"and more")
    assert type(pickle.loads(pickle.dumps(raised.value))) is hufz.HufzError


@pytest.mark.parametrize("method", METHODS)
def test_damage_never_gives_other_bytes(method: str) -> None:
    original, chooser = text(2000) + image(30, 30).tobytes(), random.Random(0)
    packed, faults = hufz.compress(original, method), []
    for _ in range(300):
        damaged = bytearray(packed)
        damaged[chooser.randrange(len(packed))] ^= chooser.randrange(1, 256)
        try:
            assert hufz.decompress(damaged) == original
        except hufz.HufzError as fault:
            faults.append(str(fault))
    assert len(faults) > 250
    assert not any("bug" in fault for fault in faults)


def test_a_base_is_a_buffer_or_a_path(tmp_path: Path) -> None:
    old = np.random.default_rng(0).standard_normal(300_000).astype(np.float32)
    new = old.copy()
    new[::5000] += 1
    old.tofile(tmp_path / "old")
    packed = hufz.compress(new, base=old)
    assert len(packed) < new.nbytes / 100
    for base in (old, old.tobytes(), tmp_path / "old", str(tmp_path / "old")):
        assert hufz.compress(new, threads=2, base=base) == packed
        assert hufz.decompress(packed, threads=2, base=base) == new.tobytes()
    with pytest.raises(hufz.HufzError, match="needs that same file"):
        hufz.decompress(packed)
    with pytest.raises(hufz.HufzError, match="wrong base"):
        hufz.decompress(packed, base=old + 1)
    with pytest.raises(FileNotFoundError, match="absent"):
        hufz.decompress(packed, base=tmp_path / "absent")
    with pytest.raises(IsADirectoryError):
        hufz.decompress(packed, base=tmp_path)
