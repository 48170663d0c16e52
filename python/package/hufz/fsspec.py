"""The fsspec file system `hufz`, which shows the originals of the compressed files on another."""

import contextlib
import io
from typing import Any

import fsspec
from fsspec.implementations.chained import ChainedFileSystem
from fsspec.spec import AbstractBufferedFile
from fsspec.utils import stringify_path

from hufz._fsspec_file import FsspecFile
from hufz._native import HufzError

__all__ = ["HufzFileSystem"]


class HufzFileSystem(ChainedFileSystem):
    """`hufz::URL` is the original of the file at `URL`, under the same name, with its own size and cheap seeks.

    The file system below is `fs`, or `target_protocol` with `target_options`, or else the local one. What is written is
    compressed with `method` and `level`.
    """

    protocol = "hufz"

    def __init__(
        self,
        *,
        fs: Any = None,
        target_protocol: str | None = None,
        target_options: dict[str, Any] | None = None,
        method: str = "huffman",
        level: int = 3,
        threads: int = 1,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self._below = fs if fs is not None else fsspec.filesystem(target_protocol or "file", **(target_options or {}))
        self._options: dict[str, Any] = {"method": method, "level": level, "threads": threads}

    @classmethod
    def _strip_protocol(cls, path: Any) -> Any:
        """The rest of the path is left for the file system below to make sense of."""
        if isinstance(path, list):
            return [cls._strip_protocol(one) for one in path]
        return stringify_path(path).removeprefix("hufz://").removeprefix("hufz::")

    def _open(
        self, path: str, mode: str = "rb", block_size: int | None = None, cache_options: Any = None, **options: Any
    ) -> FsspecFile:
        if mode not in ("rb", "wb", "xb", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        if mode == "rb":
            # A remote file's own cache fetches megabytes for each header.
            file = self._below.open(path, mode, **{**options, "cache_type": "none"})
            return FsspecFile(_ReadAhead(file) if isinstance(file, AbstractBufferedFile) else file, **self._options)
        # Bad options are found before a file is emptied.
        FsspecFile(io.BytesIO(), mode, **self._options).close()
        return FsspecFile(self._below.open(path, mode, block_size=block_size, **options), mode, **self._options)

    def info(self, path: str, **options: Any) -> dict[str, Any]:
        return self._with_original_size(self._below.info(self._strip_protocol(path), **options))

    def ls(self, path: str, detail: bool = True, **options: Any) -> list[Any]:
        """With `detail` each file is opened for its size, which is None if it is not sound `.huf` data."""
        entries = self._below.ls(self._strip_protocol(path), detail=detail, **options)
        return [self._listed(entry) for entry in entries] if detail else list(entries)

    def find(
        self, path: str, maxdepth: int | None = None, withdirs: bool = False, detail: bool = False, **options: Any
    ) -> Any:
        found = self._below.find(self._strip_protocol(path), maxdepth, withdirs, detail=detail, **options)
        return {name: self._listed(entry) for name, entry in found.items()} if detail else found

    def glob(self, path: str, maxdepth: int | None = None, **options: Any) -> Any:
        found = self._below.glob(self._strip_protocol(path), maxdepth=maxdepth, **options)
        return {name: self._listed(entry) for name, entry in found.items()} if options.get("detail") else found

    def _with_original_size(self, entry: dict[str, Any]) -> dict[str, Any]:
        if entry.get("type") != "file":
            return entry
        with self._open(entry["name"]) as file:
            return {**entry, "size": file.size}

    def _listed(self, entry: dict[str, Any]) -> dict[str, Any]:
        with contextlib.suppress(HufzError, OSError):
            return self._with_original_size(entry)
        return {**entry, "size": None}

    def cp_file(self, path1: str, path2: str, **options: Any) -> None:
        self._below.cp_file(self._strip_protocol(path1), self._strip_protocol(path2), **options)

    def ukey(self, path: str) -> str:
        return f"hufz-{self._below.ukey(self._strip_protocol(path))}"

    def invalidate_cache(self, path: str | None = None) -> None:
        self._below.invalidate_cache(path and self._strip_protocol(path))


def _pass_down(name: str) -> None:
    def method(self: HufzFileSystem, path: Any, *arguments: Any, **options: Any) -> Any:
        return getattr(self._below, name)(self._strip_protocol(path), *arguments, **options)

    setattr(HufzFileSystem, name, method)


# These do not depend on what a file holds.
for _name in ("created", "exists", "isdir", "isfile", "makedirs", "mkdir", "modified", "rm", "rm_file", "rmdir"):
    _pass_down(_name)


class _ReadAhead(io.RawIOBase):
    """A remote file, read ahead by a quarter of the run so far: few requests in a long read, little waste in any."""

    # Enough to bring the next header with a block.
    MIN_AHEAD_BYTES = 256
    MAX_AHEAD_BYTES = 16 << 20

    def __init__(self, file: Any) -> None:
        self._file = file
        self._position = self._run_start = self._fetched_from = 0
        self._fetched = b""

    def seekable(self) -> bool:
        return self._file.size is not None

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._file.size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        fetched_to = self._fetched_from + len(self._fetched)
        if not self._fetched_from <= self._position < fetched_to:
            if self._position != fetched_to:
                self._run_start = self._position
            if self._position != self._file.tell():
                self._file.seek(self._position)
            ahead_bytes = min(self.MIN_AHEAD_BYTES + (self._position - self._run_start) // 4, self.MAX_AHEAD_BYTES)
            self._fetched, self._fetched_from = self._file.read(size + ahead_bytes), self._position
        start = self._position - self._fetched_from
        piece = self._fetched[start : start + size]
        self._position += len(piece)
        return piece

    def close(self) -> None:
        super().close()
        self._file.close()
