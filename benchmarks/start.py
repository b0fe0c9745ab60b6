"""The time of `lazaretto analyse sir`, against release 1 in the same run. Both have their bytecode compiled."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.cost import release_1_files
from tests.serving import ROOT

ROUNDS = 9


def seconds(folder: os.PathLike[str] | str, cache: str) -> float:
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment = kept | {"PYTHONPATH": str(folder), "PYTHONPYCACHEPREFIX": cache}
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "lazaretto", "analyse", "sir"],
        cwd=folder,
        env=environment,
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - started


if __name__ == "__main__":
    with release_1_files() as old, tempfile.TemporaryDirectory() as cache:
        rounds = [(seconds(old, cache), seconds(ROOT, cache)) for _ in range(ROUNDS + 1)][1:]
    then, now = map(statistics.median, zip(*rounds, strict=True))
    print(f"{now:.2f} s against {then:.2f} s: {statistics.median(now / then for then, now in rounds):.2f} times")
