"""Reasons to stop the current thread's work: its time is up, or nobody waits for it any more.

Every loop that can be long calls `check_time`, and so does the solver, every few hundred steps.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


class Interrupted(Exception):
    """The input is not at fault, and the same work may succeed next time. So this is never kept as an answer."""


class OutOfTime(Interrupted):
    pass


class Abandoned(Interrupted):
    pass


@dataclass(frozen=True)
class _Terms:
    ends: float = math.inf
    seconds: float = math.inf
    is_wanted: Callable[[], bool] = lambda: True


_UNLIMITED = _Terms()
_terms: ContextVar[_Terms] = ContextVar("terms", default=_UNLIMITED)


@contextmanager
def _under(terms: _Terms) -> Iterator[None]:
    token = _terms.set(terms)
    try:
        yield
    finally:
        _terms.reset(token)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Within another limit, the one that ends first holds."""
    terms = _terms.get()
    ends = time.monotonic() + seconds
    if ends < terms.ends:
        terms = replace(terms, ends=ends, seconds=seconds)
    with _under(terms):
        yield


@contextmanager
def only_while(is_wanted: Callable[[], bool]) -> Iterator[None]:
    with _under(replace(_terms.get(), is_wanted=is_wanted)):
        yield


def seconds_left() -> float:
    return _terms.get().ends - time.monotonic()


def check_time(work: str) -> None:
    """`work` is what the user would wait for, such as "solving the equations"."""
    terms = _terms.get()
    if not terms.is_wanted():
        raise Abandoned
    if time.monotonic() >= terms.ends:
        raise OutOfTime(
            f"the server's {terms.seconds:g} seconds ran out while it was {work}; the command line has no such limit"
        )
