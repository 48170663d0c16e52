"""Compressing and decompressing data that comes in pieces."""

import io
import threading
from typing import Final, cast

from hufz import _native
from hufz._types import Base, Buffer


class HufzCompressor:
    """Compresses piece by piece, with the options of `compress`. The results of its calls, joined, are `.huf` data."""

    FLUSH_BLOCK: Final = 1
    FLUSH_FRAME: Final = 2

    def __init__(self, method: str = "huffman", level: int = 3, threads: int = 1, base: Base = None) -> None:
        self._writer = _native.Writer((method, level, threads, base))
        self._lock = threading.RLock()

    def compress(self, data: Buffer) -> bytes:
        """Take `data`, and return the blocks that are ready, if any."""
        pieces: list[bytes] = []
        with self._lock:
            self._writer.write(data, pieces.append)
        return b"".join(pieces)

    def flush(self, mode: int = FLUSH_FRAME) -> bytes:
        """Return all that is left.

        `FLUSH_FRAME` completes the frame, and further data begins another. `FLUSH_BLOCK` keeps the frame open, and
        lets a reader have all the data so far.
        """
        if mode not in (self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError(f"mode must be FLUSH_BLOCK or FLUSH_FRAME, not {mode!r}")
        pieces: list[bytes] = []
        with self._lock:
            (self._writer.end_frame if mode == self.FLUSH_FRAME else self._writer.end_block)(pieces.append)
        return b"".join(pieces)


class HufzDecompressor:
    """Decompresses one frame piece by piece, with the options of `decompress`.

    No byte is returned before its block has passed its checksum. If the data ends and `eof` is false, it was truncated.
    """

    def __init__(self, max_output: int | None = None, threads: int = 1, base: Base = None) -> None:
        self._input = _Input()
        self._reader = _native.Reader(self._input, "frame", (max_output, threads, base))
        self._ready_bytes: int | None = None
        self._lock = threading.RLock()

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Take `data`, and return what can be decompressed so far: no more than `max_length` bytes, unless negative."""
        with self._lock:
            if self.eof:
                raise EOFError("the frame has ended already")
            self._input.unread += memoryview(cast(bytes, data))
            output = io.BytesIO()
            while ready_bytes := self._reader.fill():
                room_bytes = ready_bytes if max_length < 0 else min(ready_bytes, max_length - output.tell())
                if not room_bytes:
                    break
                output.write(self._reader.take(room_bytes))
            self._ready_bytes = ready_bytes
            return output.getvalue()

    @property
    def eof(self) -> bool:
        """Whether the frame has ended, and all of it has been returned."""
        return self._ready_bytes == 0

    @property
    def needs_input(self) -> bool:
        """Whether `decompress` can return nothing more without more data."""
        return self._ready_bytes is None

    @property
    def unused_data(self) -> bytes:
        """The data that follows the frame, once that has ended."""
        return self._reader.unused + self._input.unread if self.eof else b""


class _Input:
    """A file that does not block."""

    def __init__(self) -> None:
        self.unread = bytearray()

    def read(self, size: int) -> bytearray | None:
        piece = self.unread[:size]
        del self.unread[:size]
        return piece or None
