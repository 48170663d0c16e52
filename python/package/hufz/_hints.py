"""What an array's dtype and shape tell the methods that model numbers. A wrong hint costs size, never data."""

import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

# The type's name, as the program's `--type` takes it, and the records in a row.
Hints: TypeAlias = tuple[str | None, int | None]
NO_HINTS: Hints = (None, None)

# A last axis this short holds the channels of a pixel or the columns of a table; a longer one is a row.
_MAX_FIELDS = 8
_MAX_ROW = 2**32 - 1

# NumPy's kinds, and the codes of the `struct` module.
_KINDS = {"b": "u", "u": "u", "i": "i", "f": "f", "c": "f", "M": "i", "m": "i"}
_CODES = {**dict.fromkeys("?BHILQN", "u"), **dict.fromkeys("bhilqn", "i"), **dict.fromkeys("efd", "f")}
_TYPES = {"u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64", "f16", "bf16", "f32", "f64"}


def of_buffer(data: Any) -> Hints:
    """The hints for the bytes of `data`, in the order in which they lie in memory."""
    if hasattr(data, "dtype") and hasattr(data, "flags"):
        shape = data.shape if data.flags.c_contiguous else data.shape[::-1]
        return of_dtype(data.dtype, shape, _is_big_endian(data.dtype.byteorder))
    with memoryview(data) as view:
        shape = view.shape or ()
        name = f"{_CODES.get(view.format.lstrip('@=<>!'))}{8 * view.itemsize}"
        return _of_values(name, shape if view.c_contiguous else shape[::-1], _is_big_endian(view.format[:1]))


def of_dtype(dtype: Any, shape: Sequence[int], is_big_endian: bool) -> Hints:
    """The hints for an array of a NumPy dtype in C order."""
    if dtype.type.__name__ == "bfloat16":
        return _of_values("bf16", shape, is_big_endian)
    if dtype.kind == "c":
        return _of_values(f"f{4 * dtype.itemsize}", (*shape, 2), is_big_endian)
    return _of_values(f"{_KINDS.get(dtype.kind)}{8 * dtype.itemsize}", shape, is_big_endian)


def _of_values(name: str, shape: Sequence[int], is_big_endian: bool) -> Hints:
    axes = [length for length in shape if length > 1]
    # Flat bytes may be anything.
    if name not in _TYPES or (name == "u8" and len(axes) < 2):
        return NO_HINTS
    fields = axes.pop() if len(axes) > 1 and axes[-1] <= _MAX_FIELDS else 1
    row = axes[-1] if len(axes) > 1 and axes[-1] <= _MAX_ROW else None
    return f"{name}{'be' if is_big_endian else 'le'}x{fields}", row


def _is_big_endian(order: str) -> bool:
    return order in (">", "!") or (order != "<" and sys.byteorder == "big")
