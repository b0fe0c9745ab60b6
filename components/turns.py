"""Letting one request compute at a time.

Threads that all run NumPy hand the interpreter lock back and forth at every call, which costs more than the work.
So requests take turns, first come first served. One that outstays its turn carries on beside the next, and so can
slow the others but never stall them.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

TURN_SECONDS = 0.15
_guard = threading.Lock()
_line: deque["_Ticket"] = deque()


class _Ticket:
    def __init__(self) -> None:
        self.called = threading.Event()
        self.since = 0.0

    def call(self) -> None:
        self.since = time.monotonic()
        self.called.set()


def _leave(ticket: _Ticket) -> None:
    if _line and _line[0] is ticket:
        _line.popleft()
        if _line:
            _line[0].call()


@contextmanager
def turn() -> Iterator[None]:
    ticket = _Ticket()
    with _guard:
        _line.append(ticket)
        if len(_line) == 1:
            ticket.call()
    while not ticket.called.wait(TURN_SECONDS / 2):
        with _guard:
            if _line and time.monotonic() - _line[0].since > TURN_SECONDS:
                _leave(_line[0])
    try:
        yield
    finally:
        with _guard:
            _leave(ticket)


def others_wait() -> bool:
    return len(_line) > 1
