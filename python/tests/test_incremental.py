"""`HufzCompressor` and `HufzDecompressor`."""

import pytest

import hufz
from samples import MIB, skewed


def pieces(data: bytes, length: int) -> list[bytes]:
    return [data[start : start + length] for start in range(0, len(data), length)]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("length", "piece_length"), [(0, 1), (3000, 1), (3 * MIB, 70_001), (3 * MIB, 3 * MIB)])
def test_pieces_give_what_one_call_does(length: int, piece_length: int, threads: int) -> None:
    original, compressor = skewed(length), hufz.HufzCompressor(threads=threads)
    packed = b"".join(map(compressor.compress, pieces(original, piece_length))) + compressor.flush()
    assert packed == hufz.compress(original)

    decompressor = hufz.HufzDecompressor(threads=threads)
    assert b"".join(map(decompressor.decompress, pieces(packed, piece_length))) == original
    assert (decompressor.eof, decompressor.needs_input, decompressor.unused_data) == (True, False, b"")


def test_a_flushed_block_can_be_read_at_once() -> None:
    compressor, decompressor = hufz.HufzCompressor("lz77"), hufz.HufzDecompressor()
    for message in (b"abra", b"cadabra"):
        assert (
            decompressor.decompress(compressor.compress(message) + compressor.flush(compressor.FLUSH_BLOCK)) == message
        )
        assert (decompressor.eof, decompressor.needs_input) == (False, True)
    assert decompressor.decompress(compressor.flush()) == b""
    with pytest.raises(EOFError):
        decompressor.decompress(b"")
    assert compressor.compress(b"next") + compressor.flush() == hufz.compress(b"next", "lz77")
    with pytest.raises(ValueError, match="mode"):
        compressor.flush(0)


@pytest.mark.parametrize("following", [b"", b"x", bytes(9), hufz.compress(skewed(100_000))], ids=len)
@pytest.mark.parametrize("length", [10, 300_000])
def test_max_length_holds_and_what_follows_is_kept(length: int, following: bytes) -> None:
    original, decompressor = skewed(length), hufz.HufzDecompressor()
    output = [decompressor.decompress(hufz.compress(original) + following, max_length=0)]
    while not decompressor.eof:
        assert (decompressor.needs_input, decompressor.unused_data) == (False, b"")
        output.append(decompressor.decompress(b"", max_length=7000))
    assert output == [b"", *pieces(original, 7000)]
    assert decompressor.unused_data == following


def test_after_damage_every_call_fails() -> None:
    damaged, decompressor = bytearray(hufz.compress(skewed(1000))), hufz.HufzDecompressor()
    damaged[200] ^= 1
    for data in (damaged, b""):
        with pytest.raises(hufz.HufzError):
            decompressor.decompress(data)
    assert not decompressor.eof


def test_a_wrong_argument_spoils_nothing() -> None:
    compressor = hufz.HufzCompressor()
    with pytest.raises(TypeError):
        compressor.compress("text")
    assert hufz.decompress(compressor.compress(b"bytes") + compressor.flush()) == b"bytes"


def test_the_base_and_the_limit_count() -> None:
    original = skewed(100_000)
    compressor = hufz.HufzCompressor(base=original)
    packed = compressor.compress(original) + compressor.flush()
    assert len(packed) < 100
    assert hufz.HufzDecompressor(base=original).decompress(packed) == original
    with pytest.raises(hufz.HufzError, match="limit"):
        hufz.HufzDecompressor(max_output=99_999, base=original).decompress(packed)
