"""What dtypes and shapes say."""

import array
from typing import Any

import ml_dtypes
import numpy as np
import pytest

import hufz
from hufz import _hints, _native
from samples import image


@pytest.mark.parametrize(
    ("data", "hints"),
    [
        (b"bytes", (None, None)),
        (np.zeros(100, "u1"), (None, None)),
        (np.zeros(100, "S4"), (None, None)),
        (np.zeros(100, "<f4"), ("f32lex1", None)),
        (np.zeros((100, 3), ">f8"), ("f64bex3", None)),
        (np.zeros((5, 20, 30, 1), "<u2"), ("u16lex1", 30)),
        (np.zeros((20, 30), "<u2", order="F"), ("u16lex1", 20)),
        (np.zeros((20, 30, 3), "u1"), ("u8lex3", 30)),
        (np.zeros((20, 30), "<c8"), ("f32lex2", 30)),
        (np.zeros(100, "<M8[ns]"), ("i64lex1", None)),
        (np.zeros(100, ml_dtypes.bfloat16), ("bf16lex1", None)),
        (array.array("h", range(100)), ("i16lex1", None)),
        (memoryview(np.zeros((20, 30), ">i4")), ("i32bex1", 30)),
    ],
)
def test_an_array_names_its_type_and_row(data: Any, hints: _hints.Hints) -> None:
    assert _hints.of_buffer(data) == hints


def test_the_hints_reach_the_method() -> None:
    pixels, settings = image(200, 333), ("numbers", 3, 1, None)
    packed = hufz.compress(pixels, "numbers")
    assert packed == _native.compress(pixels.tobytes(), settings, "u16", 333)
    assert len(packed) < 0.8 * len(hufz.compress(pixels.reshape(333, 200), "numbers"))
