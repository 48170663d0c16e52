"""The numcodecs codec `hufz`, which Zarr's format 2 uses too."""

from typing import Any

from numcodecs.abc import Codec

from hufz._native import HufzError
from hufz._whole import compress, decompress, decompress_into

__all__ = ["Hufz"]


class Hufz(Codec):
    """Each chunk is one `.huf` frame. `method` and `level` are those of `hufz.compress`."""

    codec_id = "hufz"

    def __init__(self, method: str = "auto", level: int = 1) -> None:
        # Bad options are found before they are stored.
        compress(b"", method, level)
        self.method = method
        self.level = int(level)

    def encode(self, buf: Any) -> bytes:
        return compress(buf, self.method, self.level)

    def decode(self, buf: Any, out: Any = None) -> Any:
        if out is None:
            return decompress(buf)
        length = decompress_into(buf, out)
        capacity = out.nbytes if hasattr(out, "nbytes") else memoryview(out).nbytes
        if length != capacity:
            raise HufzError(f"the chunk has {length} bytes, and does not fill a buffer of {capacity}")
        return out
