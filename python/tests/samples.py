"""Data for the tests."""

import io
import random

import numpy as np

MIB = 1 << 20
METHODS = ["huffman", "shannon-fano", "rle", "lzw", "lz77", "auto", "numbers", "bwt", "adaptive"]


def skewed(length: int, seed: int = 0) -> bytes:
    """Bytes that shrink by half and never repeat, so that a block in the wrong place shows."""
    return np.random.default_rng(seed).integers(0, 16, length, np.uint8).tobytes()


def text(length: int) -> bytes:
    chooser = random.Random(0)
    words = ["".join(chooser.choices("etaoinshrdlu", k=chooser.randint(2, 9))) for _ in range(2000)]
    return " ".join(chooser.choices(words, k=length // 3 + 1)).encode()[:length]


def image(height: int, width: int) -> np.ndarray:
    """16-bit pixels, each close to its neighbours."""
    steps = np.random.default_rng(0).integers(-2, 3, (height, width))
    return (steps.cumsum(axis=0).cumsum(axis=1) + 30_000).astype(np.uint16)


class CountedFile(io.BytesIO):
    """Counts the bytes that are read."""

    read_bytes = 0

    def read(self, size: int | None = -1) -> bytes:
        piece = super().read(size)
        self.read_bytes += len(piece)
        return piece
