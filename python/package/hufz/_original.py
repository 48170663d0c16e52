"""The original bytes of a compressed file, as a raw stream for `io.BufferedReader`."""

import errno
import io
import operator
import sys
from types import SimpleNamespace
from typing import Any, TypeVar

from hufz import _native
from hufz._types import Expanding

_Result = TypeVar("_Result")


class Original(io.RawIOBase):
    """Reads in order until the first seek: only that way can it use threads, and does it check the index."""

    def __init__(self, file: Any, settings: Expanding) -> None:
        self._file = file
        self._settings = settings
        # A mapping of memory has no `seekable` before Python 3.13.
        can_seek = file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek") and hasattr(file, "tell")
        self._start: int | None = file.tell() if can_seek else None
        # A pipe's `read` would wait for bytes that no block needs yet.
        is_pipe = not can_seek and isinstance(file, io.BufferedReader)
        self._reader = _native.Reader(SimpleNamespace(read=file.read1) if is_pipe else file, "stream", settings)
        self._has_sought = False
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def tell(self) -> int:
        return self._position

    def readinto(self, out: Any) -> int:
        length = self._reader.take_into(out) if _unless_blocked(self._reader.fill()) else 0
        self._position += length
        return length

    def readall(self) -> bytes:
        output = io.BytesIO()
        while ready_bytes := _unless_blocked(self._reader.fill()):
            self._position += output.write(self._reader.take(ready_bytes))
        return output.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"whence must be 0, 1 or 2, not {whence!r}")
        origin = self.length() if whence == io.SEEK_END else self._position if whence == io.SEEK_CUR else 0
        position = origin + operator.index(offset)
        if not 0 <= position <= sys.maxsize:
            raise ValueError(f"there is no position {position}")
        if position != self._position:
            self._position = self._seekable_reader().seek(position)
        return position

    def length(self) -> int:
        reader = self._seekable_reader()
        try:
            return _unless_blocked(reader.seek_to_end())
        finally:
            reader.seek(self._position)

    def _seekable_reader(self) -> _native.Reader:
        if self._start is None:
            raise io.UnsupportedOperation("the compressed file cannot seek")
        if not self._has_sought:
            reader = _native.Reader(self._file, "seekable", self._settings)
            reader.seek(self._position)
            self._file.seek(self._start)
            self._reader, self._has_sought = reader, True
        return self._reader


def _unless_blocked(result: _Result | None) -> _Result:
    """A buffered reader would take a lack of data for the end."""
    if result is None:
        raise BlockingIOError(errno.EAGAIN, "the compressed file has no data ready; use a HufzDecompressor")
    return result
