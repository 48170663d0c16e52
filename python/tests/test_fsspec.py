"""`compression="hufz"` and the file system."""

import io
import pickle
import zipfile
from collections.abc import Callable
from pathlib import Path

import fsspec
import pytest

import hufz
from counting import CountingFileSystem, take_requests
from samples import MIB, skewed

LONG = skewed(MIB) * 20 + b"the end"


@pytest.fixture
def path(tmp_path: Path) -> Path:
    (tmp_path / "data.huf").write_bytes(hufz.compress(LONG))
    return tmp_path / "data.huf"


@pytest.mark.parametrize("imports", ["hufz, fsspec", "fsspec, hufz"])
def test_the_compression_is_there_after_import(imports: str, run_python: Callable[[str], str], tmp_path: Path) -> None:
    run_python(f"""
        import {imports}
        with fsspec.open("text.huf", "wt", compression="hufz") as file:
            file.write("abracadabra")
        with fsspec.open("text.huf", "rt", compression="hufz") as file:
            assert file.read() == "abracadabra"
    """)
    assert hufz.decompress((tmp_path / "text.huf").read_bytes()) == b"abracadabra"


@pytest.mark.usefixtures("path")
def test_the_file_system_needs_no_import(run_python: Callable[[str], str]) -> None:
    output = run_python("""
        import fsspec
        with fsspec.open("hufz::data.huf", compression="infer") as file:
            print(file.size, file.seek(-7, 2), file.read())
    """)
    assert output == f"{len(LONG)} {len(LONG) - 7} b'the end'\n"


def test_sizes_and_ranges_are_the_originals(path: Path) -> None:
    files, name = fsspec.url_to_fs(f"hufz::{path}")
    files = pickle.loads(pickle.dumps(files))
    assert files.size(name) == files.du(str(path.parent)) == len(LONG)
    assert files.cat(name) == LONG
    assert files.cat_file(name, 15 * MIB, 15 * MIB + 9) == LONG[15 * MIB :][:9]
    assert files.cat_file(name, -7) == files.tail(name, 7) == b"the end"
    assert files.modified(name) == fsspec.filesystem("file").modified(name)


def test_other_files_are_listed_but_not_read(path: Path) -> None:
    (plain := path.with_name("plain.txt")).write_text("plain text")
    files = fsspec.filesystem("hufz")
    sizes = {entry["name"]: entry["size"] for entry in files.ls(str(path.parent))}
    assert sizes == {str(path): len(LONG), str(plain): None}
    assert files.glob(f"{path.parent}/*.huf") == [str(path)]
    assert (files.exists(str(plain)), files.isdir(str(path.parent)), files.exists(f"{path}2")) == (True, True, False)
    with pytest.raises(hufz.HufzError, match=r"not a \.huf file"):
        files.cat(str(plain))
    with pytest.raises(FileNotFoundError):
        files.open(f"{path}2")


def test_what_is_written_is_compressed() -> None:
    with fsspec.open("hufz::memory://folder/text.huf", "wt", hufz={"method": "lz77"}) as file:
        file.write("abracadabra" * 100)
    memory = fsspec.filesystem("memory")
    assert memory.cat("folder/text.huf") == hufz.compress(b"abracadabra" * 100, "lz77")
    files = fsspec.filesystem("hufz", fs=memory)
    files.mv("folder/text.huf", "folder/moved.huf")
    assert files.cat("folder/moved.huf") == b"abracadabra" * 100
    files.rm("folder", recursive=True)
    assert not memory.exists("folder")


def test_a_transaction_writes_all_or_nothing(tmp_path: Path) -> None:
    files = fsspec.filesystem("hufz")
    with files.transaction:
        files.pipe(str(tmp_path / "kept.huf"), b"kept")
        assert not (tmp_path / "kept.huf").exists()
    assert files.cat(str(tmp_path / "kept.huf")) == b"kept"


def test_it_stands_anywhere_in_a_chain(path: Path) -> None:
    with zipfile.ZipFile(path.with_name("outer.zip"), "w") as archive:
        archive.write(path, "data.huf")
    with fsspec.open(f"hufz::zip://data.huf::{path.with_name('outer.zip')}") as file:
        file.seek(-7, io.SEEK_END)
        assert file.read() == b"the end"
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as archive:
        archive.writestr("word", "abracadabra")
    path.write_bytes(hufz.compress(inner.getvalue()))
    with fsspec.open(f"zip://word::hufz::{path}") as file:
        assert file.read() == b"abracadabra"


def test_a_remote_file_is_asked_for_little_and_seldom(path: Path) -> None:
    files = fsspec.filesystem("hufz", fs=CountingFileSystem())
    assert files.size(str(path)) == len(LONG)
    requests = take_requests(path)
    assert len(requests) <= 4
    assert sum(length for _, length in requests) < 20_000

    assert files.cat_file(str(path), 15 * MIB, 15 * MIB + 9) == LONG[15 * MIB :][:9]
    assert sum(length for _, length in take_requests(path)) < MIB / 2

    assert files.cat(str(path)) == LONG
    assert len(take_requests(path)) < 30
