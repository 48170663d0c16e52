"""The Zarr 3 codec `hufz`."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer

from hufz import _hints, _native
from hufz._whole import compress, decompress

__all__ = ["HufzCodec"]


@dataclass(frozen=True)
class HufzCodec(BytesBytesCodec):
    """Each chunk is one `.huf` frame. `method` and `level` are those of `hufz.compress`.

    The default level is 1, since higher ones make images slower to read than Zarr's default codec does.
    """

    is_fixed_size = False

    method: str = "auto"
    level: int = 1

    def __post_init__(self) -> None:
        # Bad options are found before they are stored.
        compress(b"", self.method, self.level)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        if data.get("name") != "hufz":
            raise ValueError(f"expected the codec 'hufz', not {data.get('name')!r}")
        return cls(**(data.get("configuration") or {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "hufz", "configuration": {"method": self.method, "level": int(self.level)}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size depends on the data")

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        original, dtype = chunk.as_numpy_array(), spec.dtype.to_native_dtype()
        # The codec sees only bytes. Unless another has changed their number, they are the array, by default
        # little-endian whatever its dtype.
        is_array = original.nbytes == math.prod(spec.shape) * dtype.itemsize
        number_type, row = _hints.of_dtype(dtype, spec.shape, is_big_endian=False) if is_array else _hints.NO_HINTS
        packed = _native.compress(original, (self.method, self.level, 1, None), number_type, row)
        return spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array()))

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_data, chunk_spec)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_data, chunk_spec)
