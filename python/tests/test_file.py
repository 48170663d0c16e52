"""`open` and `HufzFile`."""

import io
import mmap
import os
import pickle
import random
import tarfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import hufz
from samples import MIB, CountedFile, image, skewed

LONG = skewed(12 * MIB)


@pytest.fixture
def path(tmp_path: Path) -> Path:
    return tmp_path / "data.huf"


@pytest.mark.parametrize("spell", [Path, str, os.fsencode])
def test_a_path_is_written_appended_to_and_read(path: Path, spell: Callable[[Path], Any]) -> None:
    with hufz.open(spell(path), "x", method="lz77", level=1) as file:
        assert (file.write(b"abra"), file.write(np.zeros(2, "u2")), file.tell()) == (4, 4, 8)
    assert path.read_bytes() == hufz.compress(b"abra\0\0\0\0", "lz77", 1)
    with pytest.raises(FileExistsError):
        hufz.open(spell(path), "xb")
    with hufz.open(spell(path), "ab") as file:
        file.writelines([b"\ncad", b"abra"])
    with hufz.open(spell(path)) as file:
        assert (file.mode, os.fsdecode(file.name)) == ("rb", str(path))
        assert list(file) == [b"abra\0\0\0\0\n", b"cadabra"]


def test_text_modes_take_an_encoding_and_newlines(path: Path) -> None:
    with hufz.open(path, "wt", encoding="utf-16-le", newline="\r\n") as file:
        file.write("één\ntwee\n")
    assert hufz.decompress(path.read_bytes()) == "één\r\ntwee\r\n".encode("utf-16-le")
    with hufz.open(path, "rt", encoding="utf-16-le") as file:
        assert file.readline() == "één\n"
        place = file.tell()
        assert file.read() == "twee\n"
        file.seek(place)
        assert file.read() == "twee\n"


def test_a_file_object_is_used_from_its_position_and_left_open() -> None:
    below = io.BytesIO()
    below.write(b"header")
    with hufz.open(below, "wb", threads=2) as file:
        file.write(LONG)
    assert below.getvalue() == b"header" + hufz.compress(LONG)
    below.seek(6)
    with hufz.open(below, threads=2) as file:
        assert file.read() == LONG
        assert file.seek(-5, io.SEEK_END) == len(LONG) - 5
        assert file.read() == LONG[-5:]
        file.seek(0)
        assert file.peek(1)[:1] == file.read1(1) == LONG[:1]
    assert not below.closed


@pytest.mark.parametrize("frame_length", [12 * MIB, 5 * MIB], ids=["indexed", "joined"])
def test_seeks_and_reads_agree_with_a_plain_file(frame_length: int) -> None:
    packed = b"".join(hufz.compress(LONG[start:][:frame_length]) for start in range(0, len(LONG), frame_length))
    file, model, chooser = hufz.open(io.BytesIO(packed)), io.BytesIO(LONG), random.Random(0)
    for _ in range(200):
        whence = chooser.randrange(3)
        offset = chooser.randrange(len(LONG) + 200_000) - (0, model.tell(), len(LONG))[whence]
        assert file.seek(offset, whence) == model.seek(offset, whence)
        found, expected = (bytearray(length := chooser.choice([0, 1, 5000, 400_000])), bytearray(length))
        assert (file.readinto(found), found) == (model.readinto(expected), expected)
        assert (file.read(length), file.tell()) == (model.read(length), model.tell())
    with pytest.raises(ValueError, match="position"):
        file.seek(-1)


def test_a_seek_reads_little() -> None:
    below = CountedFile(hufz.compress(LONG))
    with hufz.open(below) as file:
        assert file.seek(0, io.SEEK_END) == len(LONG)
        file.seek(9 * MIB)
        assert file.read(100) == LONG[9 * MIB :][:100]
    assert below.read_bytes < MIB / 2


def test_a_mapping_can_be_read(path: Path) -> None:
    path.write_bytes(hufz.compress(LONG))
    with path.open("rb") as below, mmap.mmap(below.fileno(), 0, access=mmap.ACCESS_READ) as mapping:
        file = hufz.open(mapping)
        file.seek(-9, io.SEEK_END)
        assert file.read() == LONG[-9:]


def test_a_pipe_gives_each_flush_at_once() -> None:
    read_end, write_end = os.pipe()
    with os.fdopen(read_end, "rb") as incoming, os.fdopen(write_end, "wb") as outgoing:
        reader, writer = hufz.open(incoming), hufz.open(outgoing, "w")
        for line in (b"one\n", b"two\n"):
            writer.write(line)
            writer.flush()
            assert reader.readline() == line
        assert not reader.seekable()
        with pytest.raises(io.UnsupportedOperation):
            reader.seek(0)
        writer.close()
        outgoing.close()
        assert reader.read() == b""


def test_numpy_pickle_and_tarfile_can_use_it(path: Path) -> None:
    pixels = image(300, 300)
    with hufz.open(path, "w") as file:
        np.save(file, pixels)
        pickle.dump(np.asfortranarray(pixels), file, protocol=5)
    with hufz.open(path) as file:
        assert np.array_equal(np.load(file), pixels)
        assert np.array_equal(pickle.load(file), pixels)
    with hufz.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as archive:
        archive.add(__file__, "test.py")
    with hufz.open(path) as file, tarfile.open(fileobj=file) as archive:
        assert archive.extractfile("test.py").read() == Path(__file__).read_bytes()


@pytest.mark.parametrize("kept_bytes", [0, 3, 100_000, -1])
def test_a_cut_file_never_passes_for_whole(kept_bytes: int) -> None:
    cut = hufz.compress(LONG[:MIB])[:kept_bytes]
    for use in (hufz.HufzFile.read, list, lambda file: file.seek(0, io.SEEK_END)):
        with pytest.raises(hufz.HufzError, match="truncated"):
            use(hufz.open(io.BytesIO(cut)))


def test_damage_fails_only_the_reads_that_meet_it() -> None:
    damaged = bytearray(hufz.compress(LONG))
    damaged[1000] ^= 1
    file = hufz.open(io.BytesIO(damaged))
    for _ in range(2):
        with pytest.raises(hufz.HufzError):
            file.read(1)
    file.seek(10 * MIB)
    assert file.read() == LONG[10 * MIB :]


def test_the_base_and_the_limit_count(path: Path, tmp_path: Path) -> None:
    (base := tmp_path / "base").write_bytes(LONG)
    with hufz.open(path, "w", base=base) as file:
        file.write(LONG)
    assert path.stat().st_size < 10_000
    with hufz.open(path, base=base) as file:
        assert file.read(9) == LONG[:9]
        file.seek(10 * MIB)
        assert file.read(9) == LONG[10 * MIB :][:9]
    with hufz.open(path, base=base, max_output=MIB) as file, pytest.raises(hufz.HufzError, match="limit"):
        file.read()


def test_a_bad_call_leaves_the_file_alone(path: Path) -> None:
    path.write_bytes(b"precious")
    calls = [("w", {"level": 0}), ("w", {"base": path}), ("w+", {}), ("wbt", {}), ("wb", {"encoding": "ascii"})]
    for mode, options in [*calls, ("wt", {"newline": "?"}), ("wt", {"encoding": "none"})]:
        with pytest.raises((ValueError, LookupError)):
            hufz.open(path, mode, **options)
    assert path.read_bytes() == b"precious"
    with pytest.raises(TypeError):
        hufz.open(7)


def test_the_wrong_direction_and_a_closed_file_are_refused() -> None:
    reader, writer = hufz.open(io.BytesIO()), hufz.open(io.BytesIO(), "w")
    for call in (lambda: reader.write(b""), writer.read, lambda: writer.seek(0), reader.fileno):
        with pytest.raises(io.UnsupportedOperation):
            call()
    for file in (reader, writer, writer):
        file.close()
        for call, arguments in [(file.read, ()), (file.tell, ()), (file.flush, ()), (file.write, (b"",))]:
            with pytest.raises(ValueError, match="closed"):
                call(*arguments)


class FailsOnce(io.BytesIO):
    """Raises at the call to `read` or `write` with this number."""

    def __init__(self, content: bytes, failing_call: int) -> None:
        super().__init__(content)
        self.calls_left = failing_call

    def count_call(self) -> None:
        self.calls_left -= 1
        if self.calls_left == 0:
            raise TimeoutError("from below")

    def read(self, size: int | None = -1) -> bytes:
        self.count_call()
        return super().read(size)

    def write(self, data: Any) -> int:
        self.count_call()
        return super().write(data)


@pytest.mark.parametrize("failing_call", [1, 2, 3, 4])
def test_an_exception_from_below_comes_through_and_reading_can_go_on(failing_call: int) -> None:
    file = hufz.open(FailsOnce(hufz.compress(LONG), failing_call))
    file.seek(10 * MIB)
    with pytest.raises(TimeoutError, match="from below"):
        file.read(1)
    assert file.read(9) == LONG[10 * MIB :][:9]


def test_after_a_failed_write_the_frame_is_never_completed() -> None:
    below = FailsOnce(b"", failing_call=2)
    with hufz.open(below, "w") as file:
        with pytest.raises(TimeoutError, match="from below"):
            file.write(LONG)
        with pytest.raises(hufz.HufzError, match="earlier write"):
            file.write(b"more")
    with pytest.raises(hufz.HufzError, match="truncated"):
        hufz.decompress(below.getvalue())


def test_short_writes_lose_nothing(path: Path) -> None:
    class Trickle(io.FileIO):
        def write(self, data: Any) -> int:
            return super().write(data[:1000])

    with Trickle(path, "w") as below, hufz.open(below, "w") as file:
        file.write(LONG[:300_000])
    assert hufz.decompress(path.read_bytes()) == LONG[:300_000]


def test_a_file_that_is_dropped_is_completed(path: Path) -> None:
    hufz.open(path, "w").write(b"abracadabra")
    assert hufz.decompress(path.read_bytes()) == b"abracadabra"
