"""What can be asked of one run or of many, so that whatever is measured on runs is written once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..scenario.batch import Batch
from .peaks import EVEN, Peaks
from .run import Run, continued, highest, solution_of, stop_of
from .stepping import StepBudget
from .stops import Stop


class Stretch(NamedTuple):
    """A time in which no parameter changes, for each member."""

    start: np.ndarray
    end: np.ndarray
    in_force: np.ndarray
    """(members, interventions)"""
    parameters: np.ndarray


class Runs(Protocol):
    """Every answer has an entry for each member. The solver's rows come first: (rows, members)."""

    @property
    def batch(self) -> Batch: ...
    @property
    def end(self) -> float:
        """The last day reached."""

    @property
    def stop(self) -> Stop | None:
        """Why that is not the day that was asked for."""

    @property
    def is_spoilt(self) -> np.ndarray:
        """Whose answers will not be used, so that no more work need go into them."""

    @property
    def days(self) -> np.ndarray: ...
    @property
    def states(self) -> np.ndarray:
        """(rows, members, compartments and tallies)"""

    def series(self, name: str) -> np.ndarray: ...
    def at(self, name: str, days: np.ndarray) -> np.ndarray:
        """(members, days)"""

    def peak(self, name: str, even: float = EVEN) -> Peaks: ...
    def days_above(self, name: str, level: float) -> np.ndarray: ...
    def stretches(self) -> list[Stretch]: ...
    def only(self, chosen: np.ndarray) -> "Runs":
        """Of at least one member, chosen by a mask."""

    def continued(self, last_day: float, budget: StepBudget) -> "Runs": ...


@dataclass(frozen=True)
class Single:
    """One run, answering as a batch of one."""

    run: Run

    @property
    def batch(self) -> Batch:
        return solution_of(self.run).batch

    @property
    def end(self) -> float:
        return self.run.end

    @property
    def stop(self) -> Stop | None:
        return stop_of(self.run)

    @property
    def is_spoilt(self) -> np.ndarray:
        return np.zeros(1, dtype=bool)

    @property
    def days(self) -> np.ndarray:
        return solution_of(self.run).t[:, None]

    @property
    def states(self) -> np.ndarray:
        return solution_of(self.run).y[:, None]

    def series(self, name: str) -> np.ndarray:
        return self.run.series(name)[:, None]

    def at(self, name: str, days: np.ndarray) -> np.ndarray:
        if len(days) == 1 and days[0] == self.run.end:
            return np.array([[self.run.final(name)]])
        return self.run.at(name, days)[None]

    def peak(self, name: str, even: float = EVEN) -> Peaks:
        peak = highest(self.run, name, even)
        return Peaks(np.array([peak.value]), np.array([peak.day]))

    def days_above(self, name: str, level: float) -> np.ndarray:
        return np.array([length_of(self.run.spans_above(name, level))])

    def stretches(self) -> list[Stretch]:
        found = []
        for period in self.run.periods:
            start = np.array([period.start])
            end = np.array([min(period.end, self.run.end)])
            found.append(Stretch(start, end, period.in_force[None], period.parameters[None]))
        return found

    def only(self, chosen: np.ndarray) -> "Single":
        return self

    def continued(self, last_day: float, budget: StepBudget) -> "Single":
        return Single(continued(self.run, last_day, budget))


def length_of(spans: Iterable[tuple[float, float]]) -> float:
    return float(sum(end - start for start, end in spans))
