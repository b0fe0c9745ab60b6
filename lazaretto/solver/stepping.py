"""One call of SciPy's LSODA, and the step budget that it draws on."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from ..deadline import check_time
from .stops import Fault, FaultKind

_BETWEEN_CHECKS = 256  # evaluations of the rates
_MOST_AFTER_FAULT = 3000  # evaluations
_SHAPE_CHECKS = 2  # evaluations that SciPy may make without counting them

# Every caller checks the outcome itself, and catch_warnings is not safe across threads.
warnings.filterwarnings("ignore", message=".*Run with full_output = 1")


@dataclass
class StepBudget:
    """How many more times the rates may be evaluated. Unlike a time limit, it gives every machine the same result."""

    total: int
    spent: int = 0

    @property
    def left(self) -> int:
        return max(self.total - self.spent, 0)


class _Stuck(Exception):
    """The solver makes no headway even on zeros."""


class Monitor:
    """Watches one call of the solver from inside the function that gives it the slopes.

    After a fault that function returns zeros. The solver then reaches its end in a few steps, and hands back the rows
    from before the fault, which an exception would lose.
    """

    def __init__(self, budget: StepBudget, size: int, ceiling: float = math.inf) -> None:
        self.fault: Fault | None = None
        self.granted = 0
        """Evaluations so far; after a fault, those that came before it."""
        self._after_fault = 0
        self._most = budget.left
        self._size = size
        self._ceiling = ceiling

    def allow(self, t: float, y: np.ndarray) -> int:
        """How many evaluations may follow before the next check."""
        if self.fault:
            self._after_fault += 1
            if self._after_fault > _MOST_AFTER_FAULT:
                raise _Stuck
            return 0
        check_time("solving the equations")
        population = y[: self._size].sum()
        if math.isnan(population):
            self.fail("inaccurate", t, y)
        elif population > self._ceiling:
            self.fail("diverges", t, y)
        elif self.granted >= self._most:
            self.fail("budget", t, y)
        if self.fault:
            return 0
        more = min(_BETWEEN_CHECKS, self._most - self.granted)
        self.granted += more
        return more

    def fail(self, kind: FaultKind, t: float, y: np.ndarray, unused: int = 0) -> None:
        self.fault = Fault(kind, t, y.copy())
        self.granted -= unused


class Solved(NamedTuple):
    rows: np.ndarray
    """One for each time that was reached, and at least the first."""
    evaluations: int


def lsoda(
    slope: Callable[..., Any], state: np.ndarray, times: np.ndarray, monitor: Monitor | None = None, **settings: Any
) -> Solved:
    """The settings are those of `scipy.integrate.odeint`. The times must not fall."""
    try:
        rows, report = scipy.integrate.odeint(slope, state, times, full_output=True, mxstep=10**7, **settings)
    except _Stuck:
        assert monitor
        return Solved(state[None], monitor.granted)
    has_fault = monitor is not None and monitor.fault is not None
    if not has_fault and "success" in report["message"] and math.isfinite(rows[-1].sum()):
        return Solved(rows, int(report["nfe"][-1]))

    is_good = np.isfinite(rows[1:]).all(axis=1)
    is_good &= report["tcur"] >= times[1:] * (1 - 1e-13)
    if monitor and has_fault:
        is_good &= report["nfe"] < monitor.granted - _SHAPE_CHECKS
    is_good[-1] = False
    last = int(is_good.argmin())
    evaluations = monitor.granted if monitor else int(report["nfe"][last])
    return Solved(rows[: last + 1], evaluations)
