"""Running a job in a child process of low priority, which needs no service and can always be ended."""

import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from typing import IO

import orjson

from .. import limits

HEARTBEAT = b"{}\n"
HEARTBEAT_SECONDS = 0.4
"""Something is sent this often, because only a failed write reveals that the browser has cancelled."""
_NICENESS = 10
BUSY = "the server is busy with other people's long runs; try again in a minute"


def failure(message: str) -> bytes:
    return orjson.dumps({"error": message}) + b"\n"


def is_last(line: bytes) -> bool:
    return line.startswith((b'{"key"', b'{"error"'))


def _forward(stream: IO[bytes], lines: queue.SimpleQueue) -> None:
    with suppress(ValueError):  # closed, because the job was cancelled
        for line in stream:
            lines.put(line)
    lines.put(failure("the run ended unexpectedly"))


def in_turn(free: threading.Semaphore, lines: Generator[bytes, None, None]) -> Generator[bytes, None, None]:
    """Each job holds one of the server's threads while it streams, so only a few may at once."""
    if not free.acquire(timeout=1):  # a job that was just cancelled needs a moment to end
        yield failure(BUSY)
        return
    try:
        yield from lines
    finally:
        free.release()


def _lower_priority(pid: int) -> None:
    """Never raise it: a child inherits the server's niceness, and only root may ask for less."""
    if hasattr(os, "setpriority"):
        with suppress(OSError):  # a sandbox may forbid it, and the job can run all the same
            os.setpriority(os.PRIO_PROCESS, pid, max(_NICENESS, os.getpriority(os.PRIO_PROCESS, pid)))


def in_child(job: bytes) -> Generator[bytes, None, None]:
    command = [sys.executable, "-P", "-m", "lazaretto.jobs.worker"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    low = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, creationflags=low
    ) as child:
        try:
            assert child.stdin and child.stdout
            _lower_priority(child.pid)
            lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
            threading.Thread(target=_forward, args=(child.stdout, lines), daemon=True).start()
            child.stdin.write(job)
            child.stdin.close()
            ends, line = time.monotonic() + limits.JOB_SECONDS + 10, b""
            while not is_last(line):
                try:
                    line = lines.get(timeout=HEARTBEAT_SECONDS)
                except queue.Empty:
                    line = (
                        HEARTBEAT if time.monotonic() < ends else failure("the run took longer than the server allows")
                    )
                yield line
        finally:
            child.kill()
