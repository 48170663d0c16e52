"""Threads, signals, panics and memory: the interpreter carries on."""

import io
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import hufz
from hufz import _native
from samples import MIB, skewed

ORIGINAL = skewed(MIB) * 8
PACKED = hufz.compress(ORIGINAL)


@pytest.mark.parametrize(
    "call",
    [
        lambda: hufz.compress(ORIGINAL),
        lambda: hufz.decompress(PACKED),
        lambda: hufz.decompress_into(PACKED, bytearray(len(ORIGINAL))),
        lambda: hufz.HufzCompressor().compress(ORIGINAL),
        lambda: hufz.HufzDecompressor().decompress(PACKED),
        lambda: hufz.open(io.BytesIO(PACKED)).read(),
    ],
)
def test_other_threads_run_during_a_call(call: Callable[[], object]) -> None:
    may_run, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: may_run.wait() and has_run.set())
    other.start()
    interval = sys.getswitchinterval()
    # From here on, the other thread runs only if the call lets go of the lock.
    sys.setswitchinterval(1000)
    try:
        may_run.set()
        assert any(call() and has_run.is_set() for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_can_share_a_file() -> None:
    below = io.BytesIO()
    with hufz.open(below, "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, [bytes([number]) * 300_000 for number in range(16)]))
    written = hufz.decompress(below.getvalue())
    assert written == b"".join(bytes([number]) * 300_000 for number in written[::300_000])
    assert sorted(written[::300_000]) == list(range(16))


# Left alone, each call would take minutes, and use memory only as it went.
@pytest.mark.parametrize(
    "call",
    [
        "hufz.compress(zeros, 'adaptive')",
        "hufz.compress(zeros, 'adaptive', threads=2)",
        "hufz.HufzCompressor('adaptive').compress(zeros)",
        "hufz.decompress(packed)",
        "hufz.decompress_into(packed, zeros, threads=2)",
        "hufz.open(io.BytesIO(packed)).read(len(zeros))",
    ],
)
def test_ctrl_c_stops_a_long_call(call: str, run_python: Callable[[str], str]) -> None:
    output = run_python(f"""
        import io, mmap, os, resource, signal, threading, hufz
        signal.signal(signal.SIGINT, signal.default_int_handler)
        zeros = mmap.mmap(-1, 2 << 30)
        packed = hufz.compress(bytes(1 << 20), "adaptive") * 2048 if "packed" in {call!r} else None
        try:
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            {call}
        except KeyboardInterrupt:
            assert hufz.decompress(hufz.compress(b"alive")) == b"alive"
            print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt * mmap.PAGESIZE)
    """)
    assert int(output) < 1 << 30, "the call went through all its data"


def test_ctrl_c_stops_a_decompressor_inside_its_frame(run_python: Callable[[str], str]) -> None:
    output = run_python("""
        import os, signal, threading, hufz
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # A decompressor ends with its first frame, so that one must take seconds.
        packed = hufz.compress(bytes(range(256)) * (1 << 18), "adaptive", threads=0)
        decompressor = hufz.HufzDecompressor()
        try:
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            decompressor.decompress(packed)
        except KeyboardInterrupt:
            print(decompressor.eof)
    """)
    assert output == "False\n"


def test_a_panic_is_an_ordinary_exception() -> None:
    with pytest.raises(hufz.HufzError, match="a bug in hufz: provoked"):
        _native.provoke_panic()


def test_a_result_beyond_memory_is_a_memory_error(run_python: Callable[[str], str]) -> None:
    output = run_python("""
        import resource, hufz
        packed = hufz.compress(bytes(1 << 20)) * 8192
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        try:
            hufz.decompress(packed)
        except MemoryError:
            print("refused")
    """)
    assert output == "refused\n"


def test_a_file_that_is_left_open_is_completed_at_exit(run_python: Callable[[str], str], tmp_path: Path) -> None:
    run_python("import hufz; file = hufz.open('left.huf', 'wt', base=b'abra'); file.write('abracadabra')")
    assert hufz.decompress((tmp_path / "left.huf").read_bytes(), base=b"abra") == b"abracadabra"


def test_the_interpreter_can_end_while_threads_are_at_work(run_python: Callable[[str], str]) -> None:
    output = run_python("""
        import io, threading, time, hufz
        packed = hufz.compress(bytes(1 << 22))
        def repeat(call):
            while True:
                call()
        write = lambda: hufz.compress(bytes(1 << 24), "adaptive", threads=2)
        for call in (write, lambda: hufz.open(io.BytesIO(packed)).read()):
            threading.Thread(target=repeat, args=(call,), daemon=True).start()
        time.sleep(0.3)
        print("done")
    """)
    assert output == "done\n"
