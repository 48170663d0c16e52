"""Types for annotations. None of them is checked at run time."""

import os
from typing import Any, Protocol, TypeAlias


class _Exporter(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    """NumPy's stubs give arrays a `__buffer__` only from Python 3.12 on."""

    @property
    def __array_interface__(self) -> dict[str, Any]: ...


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | bytearray | None: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Buffer: TypeAlias = _Exporter | _Array
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Base: TypeAlias = Buffer | str | os.PathLike[str] | None
# method, level, threads, base
Compressing: TypeAlias = tuple[str, int, int, Base]
# max_output, threads, base
Expanding: TypeAlias = tuple[int | None, int, Base]
