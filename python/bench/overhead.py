"""Times `compress` and `decompress` against the same calls in Rust, on the front of a file. It needs cargo."""

import argparse
import functools
import math
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import hufz

LENGTHS_BYTES = [4 << 10, 256 << 10, 1 << 20, 8 << 20, 64 << 20]
# As in calls.rs.
ROUND_NANOSECONDS = 20_000_000


def best_nanoseconds(call: Callable[[], object]) -> float:
    round_start, best = time.perf_counter_ns(), math.inf
    while (start := time.perf_counter_ns()) - round_start < ROUND_NANOSECONDS:
        call()
        best = min(best, time.perf_counter_ns() - start)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--method", default="huffman")
    parser.add_argument("--rounds", type=int, default=15, help="the best time of so many counts")
    parser.add_argument("--profile", default="release", help="cargo's profile, which should be the wheel's")
    arguments = parser.parse_args()
    content, manifest = memoryview(arguments.file.read_bytes()), Path(__file__).parents[1] / "Cargo.toml"
    cargo = ["cargo", "run", "--quiet", "--manifest-path", manifest, "--profile", arguments.profile, "--example=calls"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*cargo, "--", arguments.file, arguments.method], **pipes) as rust:
        print(f"{'KiB':>18}{'Rust, us':>12}{'Python, us':>12}{'ratio':>8}")
        for length in (length for length in LENGTHS_BYTES if length <= len(content)):
            compress = functools.partial(hufz.compress, content[:length], arguments.method)
            for name, call in [("compress", compress), ("decompress", functools.partial(hufz.decompress, compress()))]:
                in_rust = in_python = math.inf
                for _ in range(arguments.rounds):
                    print(name, length, file=rust.stdin, flush=True)
                    in_rust = min(in_rust, int(rust.stdout.readline()))
                    in_python = min(in_python, best_nanoseconds(call))
                print(
                    f"{name:11}{length >> 10:7}{in_rust / 1e3:12.1f}{in_python / 1e3:12.1f}{in_python / in_rust:8.2f}"
                )


if __name__ == "__main__":
    main()
