"""Sets hufz beside zstandard, blosc2 and pcodec on your own arrays, on one thread, and beside Zarr's default codec."""

import argparse
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import blosc2
import ml_dtypes
import numpy as np
import pcodec
import zarr
import zstandard

import hufz


class Contender(NamedTuple):
    name: str
    write: Callable[[], Any]
    read: Callable[[Any], Any]
    stored_bytes: Callable[[Any], int] = len


def in_memory(values: np.ndarray) -> list[Contender]:
    plain = with_numpy_dtype(values)
    flat, zstd = plain.reshape(-1), zstandard.ZstdCompressor(level=3)
    blosc = {"typesize": min(plain.itemsize, 255), "nthreads": 1}
    contenders = [
        Contender("hufz huffman", lambda: hufz.compress(values), hufz.decompress),
        Contender("hufz auto -1", lambda: hufz.compress(values, "auto", 1), hufz.decompress),
        Contender("hufz auto", lambda: hufz.compress(values, "auto"), hufz.decompress),
        Contender("zstandard -3", lambda: zstd.compress(flat.view(np.uint8)), zstandard.ZstdDecompressor().decompress),
        Contender(
            "blosc2",
            lambda: blosc2.compress2(flat.view(np.uint8), **blosc),
            lambda packed: blosc2.decompress2(packed, nthreads=1),
        ),
    ]
    if flat.dtype.kind in "iuf" and flat.dtype.isnative and 2 <= flat.itemsize <= 8:
        pco, config = pcodec.standalone, pcodec.ChunkConfig()
        contenders.append(Contender("pcodec", lambda: pco.simple_compress(flat, config), pco.simple_decompress))
    return contenders


def in_zarr(values: np.ndarray) -> list[Contender]:
    """With Zarr's own choice of chunks and threads, and a store in memory."""
    plain = with_numpy_dtype(values)

    def contender(name: str, compressors: Any) -> Contender:
        def write() -> zarr.Array:
            return zarr.create_array({}, data=plain, compressors=compressors)

        return Contender(name, write, lambda stored: stored[...], zarr.Array.nbytes_stored)

    return [contender("Zarr, hufz", {"name": "hufz"}), contender("Zarr, default", "auto")]


def with_numpy_dtype(values: np.ndarray) -> np.ndarray:
    """Neither the peers nor Zarr know bfloat16."""
    return values.view(np.uint16) if values.dtype == ml_dtypes.bfloat16 else values


def compare(values: np.ndarray, contenders: list[Contender], rounds: int) -> None:
    """The contenders take turns, so that a busy moment does not fall on one of them alone."""
    stored_bytes, best_seconds = {}, {contender.name: (math.inf, math.inf) for contender in contenders}
    original = values.tobytes()
    for _ in range(rounds):
        for name, write, read, size_of in contenders:
            start = time.perf_counter()
            stored = write()
            middle = time.perf_counter()
            found = read(stored)
            seconds = (middle - start, time.perf_counter() - middle)
            if (found if isinstance(found, bytes) else found.tobytes()) != original:
                raise SystemExit(f"{name} did not give the array back")
            stored_bytes[name], best_seconds[name] = size_of(stored), tuple(map(min, best_seconds[name], seconds))
    for name, both in best_seconds.items():
        speeds = "".join(f"{values.nbytes / seconds / 1e6:12,.0f}" for seconds in both)
        print(f"{name:16}{stored_bytes[name] / values.nbytes:8.1%}{speeds}")


def load(path: Path, dtype: str, shape: list[int]) -> np.ndarray:
    values = np.load(path) if path.suffix == ".npy" else np.fromfile(path, dtype).reshape(shape)
    if not values.size:
        raise ValueError("the array is empty")
    return np.ascontiguousarray(values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("arrays", nargs="+", type=Path, help="a .npy file, or raw values")
    parser.add_argument("--dtype", default="uint8", help="of raw values: a NumPy name, or bfloat16")
    parser.add_argument("--row", type=int, help="of raw values: how many make a row")
    parser.add_argument("--rounds", type=int, default=9, help="the best time of so many counts")
    arguments = parser.parse_args()
    for path in arguments.arrays:
        try:
            values = load(path, arguments.dtype, [-1, arguments.row] if arguments.row else [-1])
        except (OSError, TypeError, ValueError) as error:
            raise SystemExit(f"{path}: {error}") from None
        print(f"{path.name}: {values.dtype} {values.shape}\n{'size':>24}{'write MB/s':>12}{'read MB/s':>12}")
        for contenders in (in_memory(values), in_zarr(values)):
            compare(values, contenders, max(arguments.rounds, 1))


if __name__ == "__main__":
    main()
