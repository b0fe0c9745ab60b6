"""Letting one request compute at a time.

Threads that all run NumPy hand the interpreter lock back and forth at every call, which costs more than the work.
So requests take turns, first come first served, except that one which can wait lets others by for a while. One that
outstays its turn carries on beside the next, and so can slow the others but never stall them.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lazaretto.deadline import check_time

TURN_SECONDS = 0.15
CROWD = 2
"""With so many waiting, each gets its lines and R0 first."""
_PATIENCE_SECONDS = 3.0  # for how long a request that can wait lets others by


class _Ticket:
    def __init__(self, can_wait: bool) -> None:
        self.due = time.monotonic() + (_PATIENCE_SECONDS if can_wait else 0)
        self.called = threading.Event()


class _Line:
    def __init__(self) -> None:
        self.guard = threading.Lock()
        self.waiting: list[_Ticket] = []
        self.holder: _Ticket | None = None
        self.since = 0.0

    def join(self, ticket: _Ticket) -> None:
        with self.guard:
            self.waiting.append(ticket)
            if not self.holder:
                self._call_next()

    def leave(self, ticket: _Ticket) -> None:
        with self.guard:
            if ticket in self.waiting:
                self.waiting.remove(ticket)
            elif ticket is self.holder:
                self._call_next()

    def end_a_long_turn(self) -> None:
        with self.guard:
            if time.monotonic() - self.since > TURN_SECONDS:
                self._call_next()

    def _call_next(self) -> None:
        self.holder = min(self.waiting, key=lambda ticket: ticket.due, default=None)
        if self.holder:
            self.waiting.remove(self.holder)
            self.since = time.monotonic()
            self.holder.called.set()


_line = _Line()


@contextmanager
def turn(can_wait: bool = False) -> Iterator[None]:
    ticket = _Ticket(can_wait)
    _line.join(ticket)
    try:
        while not ticket.called.wait(TURN_SECONDS / 2):
            check_time("busy with other visitors")
            _line.end_a_long_turn()
        yield
    finally:
        _line.leave(ticket)


def waiting() -> int:
    """How many requests are due, and wait for their turn."""
    now = time.monotonic()
    return sum(ticket.due <= now for ticket in list(_line.waiting))
