"""Following a branch of endemic equilibria through folds, by pseudo-arclength continuation.

A point is u = (log of each occupied compartment, position in the range). Logarithms make the steps independent of
the population's size, and move the meeting with the disease-free branch, where the equations are singular, to minus
infinity: the branch is followed until infection has all but vanished.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ...deadline import check_time
from ...model.ranges import Range
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario
from .system import systems

WIDTH = 12.0
"""The length of the whole range, in the units of a logarithm."""
_STEP, _MOST_STEPS = 0.2, 900
_VANISHED, _EXPLODED = np.log(1e-7), 1e4


@dataclass(frozen=True, eq=False)
class Point:
    u: np.ndarray
    tangent: np.ndarray
    state: np.ndarray
    value: float
    eigenvalues: np.ndarray
    event: str = ""
    """ "fold", "hopf" or "transcritical" where stability changes here."""

    @property
    def unstable(self) -> int:
        return int((self.eigenvalues.real > 0).sum())


class Curve:
    """The branch through one known equilibrium."""

    def __init__(self, scenario: Scenario, parameter: str, span: Range, value: float, state: np.ndarray) -> None:
        self.scenario, self.parameter, self.span, self.equations = scenario, parameter, span, scenario.equations
        batch = Batch(scenario, {parameter: np.array([value])})
        system = next(systems(self.equations, batch.base_parameters, batch.start))[1]
        self.block, self.p, self.column = system.whole, system.p, scenario.model.parameters.index(parameter)
        self.occupied = state[self.block.unknowns] > 0
        self.free, self.template = self.block.unknowns[self.occupied], state
        self.largest = _EXPLODED * max(state.sum(), float(system.scale[0, 0]))
        start = self.coordinates(value, state)
        first = self._corrected(start, np.linalg.svd(self._linearised(start)[1])[2][-1])
        self.points: list[Point] = []
        if first:
            self.top = first.u[:-1].copy()
            onward, closed = self._follow(first)
            back = [] if closed else self._follow(Point(first.u, -first.tangent, state, value, first.eigenvalues))[0]
            self.points = [*back[::-1], first, *onward]

    def coordinates(self, value: float, state: np.ndarray) -> np.ndarray:
        return np.r_[np.log(state[self.free]), WIDTH * self.span.share(np.array(value))]

    def passes(self, value: float, state: np.ndarray) -> bool:
        """Whether another known equilibrium lies on this branch."""
        if len(self.points) < 2 or ((state[self.block.unknowns] > 0) != self.occupied).any():
            return False
        path = np.array([point.u for point in self.points])
        chords, offsets = np.diff(path, axis=0), self.coordinates(value, state) - path[:-1]
        along = (offsets * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300)
        along[1:], along[:-1] = np.maximum(along[1:], 0), np.minimum(along[:-1], 1)  # the two tails run on
        return bool(np.abs(offsets - along[:, None] * chords).max(axis=1).min() < 0.05)

    def _linearised(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The residual and its derivative by u, each row scaled to 1; then the state and the rates' gradients."""
        state, p = self.template.copy(), self.p.astype(complex)
        state[self.free] = x = np.exp(u[:-1])
        p[0, self.column] = value = self.span.at(np.array((u[-1] + 1e-30j) / WIDTH))
        rates, gradients = self.equations.linearised(state[None], p)
        balance = self.block.balance[self.occupied]
        residual, jacobian = balance @ rates[0], balance @ gradients[0].real[:, self.free] * x
        laws = self.block.laws[:, self.occupied]
        if len(laws):  # each law replaces the equation of a large compartment, whose rounding it can bear
            origin = Batch(self.scenario, {self.parameter: np.array([value])}).start[0, self.block.unknowns]
            triangle, rows = scipy.linalg.qr(laws * x, mode="r", pivoting=True)
            rank = int((np.abs(np.diag(triangle)) > 1e-13 * x.max()).sum())
            kept = np.linalg.svd(laws)[0][:, :rank].T
            residual[rows[:rank]] = kept @ (laws @ x - self.block.laws @ origin)
            jacobian[rows[:rank]] = kept @ laws * x
        derivative = np.column_stack([jacobian, residual.imag / 1e-30])
        size = np.abs(derivative).max(axis=1)
        return residual.real / size, derivative / size[:, None], state, gradients.real

    def _corrected(self, guess: np.ndarray, direction: np.ndarray) -> Point | None:
        """The point of the branch in the plane through `guess` at right angles to `direction`."""
        u, sides = guess.copy(), np.zeros((len(guess), 2))
        sides[-1, 1] = 1
        with np.errstate(all="ignore"):
            for _ in range(9):
                try:
                    residual, derivative, state, gradients = self._linearised(u)
                    sides[:-1, 0] = -residual
                    step, tangent = np.linalg.solve(np.vstack([derivative, direction]), sides).T
                except (np.linalg.LinAlgError, ValueError):
                    return None
                if not np.abs(step).max() < 1:
                    return None
                if np.abs(step).max() < 1e-9:
                    value = float(self.span.at(np.array(round(u[-1] / WIDTH, 15))))
                    return Point(
                        u, tangent / np.linalg.norm(tangent), state, value, self.block.eigenvalues(gradients)[0]
                    )
                u += step
        return None

    def _follow(self, first: Point) -> tuple[list[Point], bool]:
        """The points onward from the first, and whether they close a loop."""
        points, here, step = [], first, _STEP / 4
        for _ in range(_MOST_STEPS):
            check_time("following the equilibria")
            length = step / np.abs(here.tangent).max()
            guess, direction = here.u + length * here.tangent, here.tangent
            if at_edge := not 0 <= guess[-1] <= WIDTH:
                length *= (np.clip(guess[-1], 0, WIDTH) - here.u[-1]) / (guess[-1] - here.u[-1])
                guess, direction = here.u + length * here.tangent, np.sign(here.tangent[-1]) * np.eye(len(guess))[-1]
            new = self._corrected(guess, direction)
            if not new or new.tangent @ here.tangent < 0.96 or not -1e-9 <= new.u[-1] <= WIDTH + 1e-9:
                step = min(step, length) / 2
                if step < 1e-7:
                    break
                continue
            points += [*self._events(here, new), new]
            self.top = np.maximum(self.top, new.u[:-1])
            depth = float((new.u[:-1] - self.top).min())
            drift = abs(self.span.at(np.array((new.u[-1] + new.tangent[-1]) / WIDTH)) - new.value)
            vanished = depth < _VANISHED * (1 if drift <= 1e-5 * abs(new.value) else 2)
            if at_edge or vanished or new.state[self.free].sum() > self.largest:
                break
            if len(points) > 12 and np.linalg.norm(new.u - first.u) < length and new.tangent @ first.tangent > 0.9:
                return [*points, first], True
            # Where only vanishing compartments still move, nothing is left to draw.
            here, step = new, min(2 * step, 1.0 if depth < -6 and abs(new.tangent[-1]) < 0.02 else _STEP)
        return points, False

    def _events(self, low: Point, high: Point) -> list[Point]:
        """Where the number of unstable eigenvalues changes between two points, by bisection."""
        if low.unstable == high.unstable:
            return []
        end, turns = high, low.tangent[-1] * high.tangent[-1] < 0
        for _ in range(30):
            if not (middle := self._corrected((low.u + high.u) / 2, low.tangent)):
                break
            low, high = (middle, high) if middle.unstable == low.unstable else (low, middle)
        crossing = high.eigenvalues[np.abs(high.eigenvalues.real).argmin()]
        if abs(high.unstable - low.unstable) == 2 and crossing.imag:
            event = "hopf"
        elif turns:
            event = "fold"
        elif (high.u[:-1] - self.top).min() > -12:
            event = "transcritical"  # another strain can invade from here on
        else:
            return []  # the eigenvalue that vanishes with the infection has met rounding
        return [Point(high.u, high.tangent, high.state, high.value, high.eigenvalues, event), *self._events(high, end)]
