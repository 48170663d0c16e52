"""A stand-in for a remote store: local files, fetched by range, with a log that several processes can write."""

import os
from pathlib import Path
from typing import Any

from fsspec import AbstractFileSystem
from fsspec.spec import AbstractBufferedFile


class CountingFileSystem(AbstractFileSystem):
    protocol = "counting"
    root_marker = "/"

    def info(self, path: str, **options: Any) -> dict[str, Any]:
        path = self._strip_protocol(path)
        return {"name": path, "type": "file", "size": Path(path).stat().st_size}

    def _open(self, path: str, mode: str = "rb", **options: Any) -> AbstractBufferedFile:
        return AbstractBufferedFile(self, path, mode, **options)

    def cat_file(self, path: str, start: int, end: int) -> bytes:
        with Path(path).open("rb") as file:
            file.seek(start)
            piece = file.read(end - start)
        with Path(f"{path}.log").open("a") as log:
            log.write(f"{os.getpid()} {len(piece)}\n")
        return piece


def take_requests(path: Path) -> list[tuple[int, int]]:
    """The process and the length of each request for `path` since the last call."""
    log = Path(f"{path}.log")
    lines = [line.split() for line in log.read_text().splitlines()]
    log.unlink()
    return [(int(process), int(length)) for process, length in lines]
