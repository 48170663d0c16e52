"""Compressed files."""

import builtins
import contextlib
import errno
import io
import os
import threading
from typing import Any, Literal, TypeAlias, overload

from hufz import _native
from hufz._original import Original
from hufz._types import Base, Buffer, Path, Readable, Writable

_File: TypeAlias = Path | Readable | Writable
_BINARY_MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")
_TEXT_MODES = ("rt", "wt", "xt", "at")
# Short reads and lines come from a buffer, and longer reads go past it.
_BUFFER_BYTES = 64 * 1024


class HufzFile(io.BufferedIOBase):
    """A binary file that is compressed as it is written, or decompressed as it is read.

    `file` is a path, or a binary file object, which is used from its position on and left open. `mode` is "r", "w",
    "x" or "a", with or without "b"; appending adds a frame. The options are those of `compress` and `decompress`.

    When reading, a seek in any direction costs one block. Only `close` completes what was written.

    It has no `fileno`, since libraries that find one read or map the compressed bytes behind the file's back.
    """

    # `close` runs even if `__init__` has failed.
    _lock: contextlib.AbstractContextManager[object] = contextlib.nullcontext()
    _reader: "io.BufferedReader[Original] | None" = None
    _writer: _native.Writer | None = None
    _owns_file = False

    def __init__(
        self,
        file: _File,
        mode: str = "rb",
        *,
        method: str = "huffman",
        level: int = 3,
        threads: int = 1,
        base: Base = None,
        max_output: int | None = None,
    ) -> None:
        self._lock = threading.RLock()
        if mode not in _BINARY_MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        is_reading = mode.startswith("r")
        # Bad options are found before a file is emptied.
        writer = None if is_reading else _native.Writer((method, level, threads, base))
        self._file: Any = file
        if isinstance(file, str | bytes | os.PathLike):
            if not is_reading and _is_base(file, base):
                raise ValueError("the file to write is the base")
            self._file, self._owns_file = builtins.open(file, mode[0] + "b"), True  # noqa: PTH123, SIM115
        elif not hasattr(file, "read" if is_reading else "write"):
            raise TypeError(f"file must be a path or a binary file object, not {type(file).__name__}")
        self._mode = "rb" if is_reading else "wb"
        self._written_bytes = 0
        self._writer = writer
        if is_reading:
            self._reader = io.BufferedReader(Original(self._file, (max_output, threads, base)), _BUFFER_BYTES)

    @property
    def name(self) -> Any:
        """The name of the compressed file, if it has one."""
        return self._file.name

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return self._mode

    def readable(self) -> bool:
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        return self._reading().read(-1 if size is None or size < 0 else size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._reading().read1(size)

    def readinto(self, out: Any, /) -> int:
        return self._reading().readinto(out)

    def readinto1(self, out: Any, /) -> int:
        return self._reading().readinto1(out)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes and leave them unread; none only at the end."""
        return self._reading().peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        return self._reading().tell() if self.readable() else self._written_bytes

    def write(self, data: Buffer, /) -> int:
        """Take all of `data`, and return its length in bytes. After a failure the frame is never completed."""
        with self._lock:
            length = self._writing().write(data, self._send)
            self._written_bytes += length
            return length

    def flush(self) -> None:
        """End the block, so that a reader can have all the data so far. Short blocks compress badly."""
        with self._lock:
            self._check_open()
            if self._writer is not None and not self._writer.has_failed:
                self._writer.end_block(self._send)
                if hasattr(self._file, "flush"):
                    self._file.flush()

    def close(self) -> None:
        """Complete the frame, and close the compressed file if it was opened from a path."""
        with self._lock, contextlib.ExitStack() as closing:
            writer, self._writer, self._reader = self._writer, None, None
            closing.callback(super().close)
            if self._owns_file:
                self._owns_file = False
                closing.callback(self._file.close)
            if writer is not None and not writer.has_failed:
                writer.end_frame(self._send)

    def _send(self, packed: bytes) -> None:
        sent_bytes = self._file.write(packed)
        # Only an unbuffered file may take a part.
        while isinstance(self._file, io.RawIOBase) and sent_bytes != len(packed):
            if not sent_bytes:
                raise BlockingIOError(errno.EAGAIN, "the compressed file takes no data; use a HufzCompressor")
            packed = packed[sent_bytes:]
            sent_bytes = self._file.write(packed)

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> "io.BufferedReader[Original]":
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> _native.Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer


def _is_base(path: Path, base: Base) -> bool:
    try:
        return isinstance(base, str | os.PathLike) and os.path.samefile(path, base)  # noqa: PTH121
    except FileNotFoundError:
        return False


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = ...,
    *,
    method: str = ...,
    level: int = ...,
    threads: int = ...,
    base: Base = ...,
    max_output: int | None = ...,
) -> HufzFile: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    method: str = ...,
    level: int = ...,
    threads: int = ...,
    base: Base = ...,
    max_output: int | None = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
) -> io.TextIOWrapper: ...
@overload
def open(file: _File, mode: str, **options: Any) -> HufzFile | io.TextIOWrapper: ...
def open(
    file: _File,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Any,
) -> HufzFile | io.TextIOWrapper:
    """Open a `HufzFile`, with its options `method`, `level`, `threads`, `base` and `max_output`.

    The modes "rt", "wt", "xt" and "at" wrap it for text, with `encoding`, `errors` and `newline`.
    """
    if mode not in _TEXT_MODES:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline need a text mode")
        return HufzFile(file, mode, **options)
    encoding = io.text_encoding(encoding)
    # Bad options are found before a file is emptied.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    return io.TextIOWrapper(HufzFile(file, mode[0], **options), encoding, errors, newline)
