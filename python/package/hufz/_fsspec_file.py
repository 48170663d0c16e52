"""The file that fsspec gets, for `compression="hufz"` and from the file system."""

from typing import Any

from hufz._file import HufzFile


class FsspecFile(HufzFile):
    """Closes the file under it, which its caller may have no hold of, and has what fsspec looks for in a file."""

    def __init__(self, file: Any, mode: str = "rb", **options: Any) -> None:
        super().__init__(file, mode, **options)
        self._owns_file = True

    @property
    def size(self) -> int | None:
        return self._reading().raw.length() if self.seekable() else None

    def commit(self) -> None:
        self._file.commit()

    def discard(self) -> None:
        self._file.discard()


def register_compression() -> None:
    """fsspec has no entry point for compressions, so this is done on import.

    The suffix is left out on purpose. fsspec and Dask infer a compression from the path alone, so they would
    decompress `hufz::big.csv.huf` a second time, and Dask would refuse to split it.
    """
    try:
        from fsspec import compression
    except ImportError:
        return
    compression.register_compression("hufz", FsspecFile, [], force=True)
