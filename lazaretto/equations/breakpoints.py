"""The moments at which a rate that is written with `t` has a kink or a pulse, found from its expression.

A solver that sees nothing happen takes ever longer steps, and can step over a pulse. So it is made to land on every
zero of a sum, every crossing inside a min or max, every quarter turn of a sine, and once between each two of these.
Where a condition, a floor or a remainder jumps, there is a breakpoint just before and just after.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .. import limits
from ..model.expression import COMPARISONS
from .compiled import Equations

Curve = Callable[[np.ndarray], np.ndarray]

_SAMPLES = 1001
_ZOOM = np.linspace(0, 1, 33)
_QUARTER_TURN = math.pi / 2
_JUMPS = (*COMPARISONS, "floor", "mod")
_BESIDE = 2e-10  # of the run's length: far enough from a jump to be on a known side of it


class Timing:
    """The parts of a model's rates that depend on time and on no compartment."""

    def __init__(self, equations: Equations) -> None:
        self._graph = graph = equations.graph
        self._parts: dict[int, list[int]] = {}
        """For each telling node, the nodes that it is made of, in order and with itself last."""
        timed: set[int] = set()
        with_state: set[int] = set()
        for node in range(max(equations.rate_nodes) + 1):
            op = graph.nodes[node][0]
            arguments = graph.arguments(node)
            if op == "state" or with_state.intersection(arguments):
                with_state.add(node)
            elif op == "time" or timed.intersection(arguments):
                timed.add(node)
                is_meeting = len(arguments) == 2 and timed.issuperset(arguments)
                if is_meeting or op in ("+", "-", "min", "max", "sin", "cos", *_JUMPS):
                    self._parts[node] = graph.ancestors(node)
        leaves = [graph.nodes[part] for parts in self._parts.values() for part in parts]
        self.parameters = sorted({leaf[1] for leaf in leaves if leaf[0] == "parameter"})
        """The positions of the parameters that can move a breakpoint."""
        kinds = {graph.nodes[node][0] for node in self._parts}
        self.periodic = not kinds.isdisjoint(("sin", "cos", "mod"))
        self.has_jumps = not kinds.isdisjoint(_JUMPS)
        self._remembered = lru_cache(maxsize=256)(self._find)

    def breakpoints(self, p: np.ndarray, start: float, end: float) -> np.ndarray:
        """In order, and strictly between `start` and `end`. `p` is one row of parameters."""
        if not self._parts:
            return np.empty(0)
        return self._remembered(tuple(p[self.parameters].tolist()), start, end)

    def cycle_lengths(self, p: np.ndarray) -> list[float]:
        """How long each sine, remainder and floor takes to come round, if it runs at its pace of the first day."""
        lengths = []
        for node, parts in self._parts.items():
            op = self._graph.nodes[node][0]
            if op in ("sin", "cos", "mod", "floor"):
                with np.errstate(all="ignore"):
                    values = self._graph.values(parts, dict(enumerate(p.tolist())), np.array([0.0, 1e-3]))
                    turns = np.ptp(self._turns(node, values)) / (4 if op in ("sin", "cos") else 1)
                if 0 < turns < math.inf:
                    lengths.append(float(f"{1e-3 / turns:.9g}"))
        return lengths

    def _turns(self, node: int, values: dict[int, np.ndarray]) -> np.ndarray:
        """What passes a whole number at each breakpoint of a sine, remainder or floor."""
        op = self._graph.nodes[node][0]
        first, *divisor = (values[argument] for argument in self._graph.arguments(node))
        return first / (_QUARTER_TURN if op in ("sin", "cos") else divisor[0] if divisor else 1.0)

    def _find(self, values: tuple[float, ...], start: float, end: float) -> np.ndarray:
        p = dict(zip(self.parameters, values, strict=True))
        even = np.linspace(start, end, _SAMPLES)
        found = np.empty(0)
        with np.errstate(all="ignore"):
            # Inner parts come first: their breakpoints put samples inside a pulse that the even ones would miss.
            for node in self._parts:
                own = self._of_node(node, p, np.union1d(even, _with_midpoints(found, end)))
                found = apart(np.union1d(found, own), start, end)[: limits.BREAKPOINTS]
        return _with_midpoints(found, end)

    def _of_node(self, node: int, p: dict[int, float], days: np.ndarray) -> np.ndarray:
        op = self._graph.nodes[node][0]
        arguments = self._graph.arguments(node)

        def curve(t: np.ndarray) -> np.ndarray:
            values = self._graph.values(self._parts[node], p, t)
            if op in ("min", "max", *COMPARISONS):
                return values[arguments[0]] - values[arguments[1]]
            return self._turns(node, values) if op in ("sin", "cos", "floor", "mod") else values[node]

        if op in ("sin", "cos", "floor", "mod"):
            turns = np.empty(0)
            found = _whole_numbers(days, curve(days))
        else:
            turns = _turning_points(curve, days)
            found = _zeros(curve, np.union1d(days, turns))
        if op in _JUMPS:
            gap = _BESIDE * max(days[-1], 1)
            found = np.union1d(found - gap, found + gap)
        return np.union1d(turns, found)


@lru_cache(maxsize=48)
def timing_of(equations: Equations) -> Timing:
    return Timing(equations)


def apart(days: np.ndarray, start: float, end: float) -> np.ndarray:
    """Those of some ordered days that a solver can tell from each other and from both ends."""
    gap = 1e-10 * max(end, 1)
    inside = days[(days > start + gap) & (days < end - gap)]
    return inside[np.diff(inside, prepend=-np.inf) > gap]


def _with_midpoints(days: np.ndarray, end: float) -> np.ndarray:
    """But none between the two sides of a jump."""
    is_wide = np.diff(days) > 3 * _BESIDE * max(end, 1)
    return np.union1d(days, ((days[1:] + days[:-1]) / 2)[is_wide])


def _whole_numbers(days: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Where a curve passes a whole number, taking it as straight between the samples."""
    turns = np.nan_to_num(values, posinf=0, neginf=0)
    passed = np.minimum(np.abs(np.diff(np.floor(turns))), limits.BREAKPOINTS).astype(int)
    passed[np.cumsum(passed) > limits.BREAKPOINTS] = 0
    left = np.repeat(np.arange(len(passed)), passed)
    nth = np.arange(len(left)) - np.repeat(np.cumsum(passed) - passed, passed)
    whole = np.floor(np.minimum(turns[left], turns[left + 1])) + 1 + nth
    share = (whole - turns[left]) / (turns[left + 1] - turns[left])
    return days[left] + share * (days[left + 1] - days[left])


def _zeros(curve: Curve, days: np.ndarray) -> np.ndarray:
    positive = curve(days) > 0
    left = np.flatnonzero(positive[1:] != positive[:-1])
    low = days[left]
    high = days[left + 1]
    rows = np.arange(len(left))
    for _ in range(9 if len(left) else 0):
        t = low[:, None] + (high - low)[:, None] * _ZOOM
        crossed = (curve(t) > 0) != positive[left, None]
        crossed[:, 0] = False
        crossed[:, -1] = True
        first = crossed.argmax(axis=1)
        low = t[rows, first - 1]
        high = t[rows, first]
    return high


def _turning_points(curve: Curve, days: np.ndarray) -> np.ndarray:
    """Except those that lie on a sample, as a sine's do, since they are breakpoints already."""
    values = curve(days)
    rise = np.diff(values)
    rise[np.abs(rise) <= 1e-12 * np.abs(values[1:])] = 0
    left = np.flatnonzero(np.sign(rise[1:]) * np.sign(rise[:-1]) < 0)
    direction = np.sign(rise[left])[:, None]
    low = days[left]
    high = days[left + 2]
    rows = np.arange(len(left))
    for _ in range(4 if len(left) else 0):
        t = low[:, None] + (high - low)[:, None] * _ZOOM
        best = np.clip(np.nan_to_num(direction * curve(t), nan=-np.inf).argmax(axis=1), 1, len(_ZOOM) - 2)
        low = t[rows, best - 1]
        high = t[rows, best + 1]
    middle = (low + high) / 2
    is_new = np.abs(middle - days[left + 1]) > high - low
    is_even_sample = np.isin(days[left + 1], np.linspace(days[0], days[-1], _SAMPLES))
    return middle[is_new | is_even_sample]
