"""A time limit for the current thread's work, checked between solver calls."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import InputError

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


class OutOfTime(InputError):
    pass


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set((time.monotonic() + seconds, seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    ends, seconds = _deadline.get()
    if time.monotonic() > ends:
        raise OutOfTime(
            f"this takes more than the {seconds:g} seconds that the server allows; "
            "shorten the horizon, ask for fewer runs, or use the command line"
        )
