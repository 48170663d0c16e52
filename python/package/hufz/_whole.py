"""From one buffer to another in one call."""

from hufz import _hints, _native
from hufz._types import Base, Buffer


def compress(data: Buffer, method: str = "huffman", level: int = 3, threads: int = 1, base: Base = None) -> bytes:
    """Compress any contiguous buffer, in the order in which it lies in memory, to one `.huf` frame.

    `method` is a name that the program's `--method` takes; for "numbers" and "auto", an array's dtype and shape serve
    as hints. `level` goes from 1 (fastest) to 9 (smallest). `threads=0` means one per core. `base` is an earlier
    version of the data, as a buffer or a path: only the differences are stored, and decompressing needs it again.
    """
    takes_hints = isinstance(method, str) and method.lower() in ("auto", "numbers")
    number_type, row = _hints.of_buffer(data) if takes_hints else _hints.NO_HINTS
    return _native.compress(data, (method, level, threads, base), number_type, row)


def decompress(data: Buffer, max_output: int | None = None, threads: int = 1, base: Base = None) -> bytes:
    """Decompress all the frames of `data`.

    A few bytes can stand for megabytes, so give `max_output` for data that you do not trust: a longer result raises
    `HufzError` before any memory is taken for it.
    """
    return _native.decompress(data, (max_output, threads, base))


def decompress_into(data: Buffer, out: Buffer, threads: int = 1, base: Base = None) -> int:
    """Decompress all the frames of `data` to the front of the contiguous buffer `out`, and return the bytes written.

    If they do not fit, that is a `HufzError`. After any error, `out` may hold unchecked bytes.
    """
    return _native.decompress_into(data, out, (None, threads, base))
