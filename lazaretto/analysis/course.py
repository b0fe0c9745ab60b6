"""The whole course of an outbreak: a scenario followed past its horizon, until it is over or has settled.

Nothing here depends on the horizon, so no finding drawn from it can change when the horizon moves.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from .. import limits
from ..equations.landmarks import timing_of
from ..equations.structure import structure_under
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.run import Peak, Run, long_run

Fate = Literal["over", "stays", "open", "stopped"]
"""The disease has gone for good; it has settled at a level or into waves; neither yet; or the run stopped first."""

# A run is tried to each of these days in turn: 100 years, 20, 4, and so on down.
_LENGTHS = [limits.DAYS / 5**power for power in range(8, -1, -1)]
_FADED = 1e-6  # of the most who were infected at once
_STILL = 1e-4  # the change over a run's last quarter, as a share, of a series that has come to rest
_SETTLED = 1e-3  # the same, for an endemic level
_ALIKE = 0.995
# A wave's top, as a multiple of the lows before and after it.
_RISE = 1.5
_FALL = 1.05


@dataclass(frozen=True, eq=False)
class Course:
    run: Run
    fate: Fate

    def peak(self, series: str) -> Peak | None:
        """None where the series does not come down again from its highest value, so that this is a level at best."""
        peak = self.run.peak(series)
        if repeated := self.repeated_crests(series):
            return self.crest_at(series, repeated[0])
        is_behind = peak.day == 0 or peak.value > (1 + _SETTLED) * self.run.final(series)
        return peak if is_behind and np.isfinite(peak.value) else None

    def repeated_crests(self, series: str) -> list[int]:
        """Waves that repeat for ever differ by a hair, and the first of them is as good as the highest."""
        if self.fate != "stays":
            return []
        least = _ALIKE * self.run.peak(series).value
        alike = [row for row in self.crests(series) if self.run.series(series)[row] >= least]
        return alike if len(alike) > 1 else []

    def crests(self, series: str) -> np.ndarray:
        """The rows of the run at the top of a real wave: one that rises well, and falls again."""
        values = self.run.series(series)
        rows = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
        lows = np.minimum.reduceat(values, np.r_[0, rows])
        return rows[(values[rows] > _RISE * lows[:-1]) & (values[rows] > _FALL * lows[1:])]

    def crest_at(self, series: str, row: int) -> Peak:
        days = np.linspace(self.run.days[row - 1], self.run.days[row + 1], 201)
        values = self.run.at(series, days)
        return Peak(float(values.max()), float(days[values.argmax()]))

    def is_final(self, series: str) -> bool:
        """Whether the last value is that of the whole outbreak. Deaths of old age go on after it is over."""
        return self.fate == "over" and self.rests(series)

    def rests(self, series: str) -> bool:
        return _is_still(self.run, series)


def follow(scenario: Scenario, hurried: bool = False) -> Course:
    """A hurried one is a single run, which may leave the fate open."""
    edges = (
        [day for day in np.ravel(Members(scenario).windows).tolist() if day < limits.DAYS]
        if scenario.interventions
        else []
    )
    least = max([2 * scenario.model.file.days, *(1.5 * day for day in edges), scenario.days if hurried else 0])
    lengths = [days for days in _LENGTHS if days >= least] or _LENGTHS[-1:]
    earlier = None
    for days in lengths[: 1 if hurried else None]:
        run = earlier = run_until(scenario, days, earlier)
        fate = _fate(run)
        counts_rest = all(_is_still(run, name) for name in ("infections", *scenario.model.totals))
        if run.stopped or fate == "stays" or (fate == "over" and counts_rest):
            break
    return Course(run, fate)


def as_it_stands(run: Run) -> Course:
    """Without following it any further."""
    return Course(run, _fate(run))


def run_until(scenario: Scenario, days: float, so_far: Run | None = None) -> Run:
    """Scenarios that differ only in what frames a run share it."""
    frame = {"days": days, "start_date": None, "capacity": None, "ranges": (), "preset": None, "costs": None}
    return _remembered_run(scenario.model_copy(update=frame), so_far)


_remembered_run = lru_cache(maxsize=48)(long_run)


def spreading(run: Run, p: np.ndarray) -> np.ndarray:
    """At each of the run's days, how many infect or may yet, under these parameters."""
    model = run.scenario.equations.model
    names = dict.fromkeys(model.wholes[index] for index in structure_under(run.scenario.equations, p).transmitting)
    return np.sum([run.series(name) for name in names or [run.scenario.model.focus]], axis=0)


def _is_still(run: Run, series: str) -> bool:
    values = run.series(series)
    return bool(np.ptp(values[run.days >= 0.75 * run.end]) <= _STILL * np.abs(values).max())


def _fate(run: Run) -> Fate:
    p = run.periods[-1].parameters
    infected = spreading(run, p)
    faded = infected[-1] <= _FADED * infected.max()
    if run.stopped:
        return "over" if faded and infected.any() and not _more_to_come(run) else "stopped"
    if run.end == limits.DAYS and faded:
        return "over"
    timing = timing_of(run.scenario.equations)
    if not timing.periodic and len(timing.landmarks(p, run.end, limits.DAYS)):
        return "open"
    if faded:
        return "open" if timing.periodic or (infected.any() and _may_return(run)) else "over"
    return "stays" if _has_settled(run, infected) or _keeps_waving(run, infected) else "open"


def _more_to_come(run: Run) -> bool:
    """Whether a run that has stopped did so under a measure that would have ended."""
    return any(run.end < (change.end or 0) for change in run.scenario.interventions)


def _may_return(run: Run) -> bool:
    """Births, waning immunity or a fading effort can bring Rt back above 1."""
    before, now = run.at("Rt", [0.75 * run.end, run.end])
    return bool(now > 1 or now > before * (1 + 1e-6) + 1e-12)


def _has_settled(run: Run, infected: np.ndarray) -> bool:
    share = run.days / run.end
    third, last = np.ptp(infected[(share >= 0.5) & (share <= 0.75)]), np.ptp(infected[share >= 0.75])
    # An outbreak that grows very slowly changes little too, but its changes do not shrink.
    return bool(last <= _SETTLED * infected[-1] and last <= max(third / 2, 1e-7 * infected[-1]))


def _keeps_waving(run: Run, infected: np.ndarray) -> bool:
    late = run.days >= run.end / 2
    waves = infected[late]
    crests = (waves[1:-1] > waves[:-2]) & (waves[1:-1] >= waves[2:]) & (waves[1:-1] > 1.001 * waves.min())
    if crests.sum() < 3 or waves.max() > 1.02 * infected[~late].max():
        return False
    # Waves that use up the susceptible, as under a lockdown that switches on and off, come to an end.
    scenario = run.scenario
    live = structure_under(scenario.equations, run.periods[-1].parameters).live
    for index in live:
        values = run.series(scenario.equations.model.compartments[index])[late]
        if abs(values[-1] - values[0]) > 0.999 * np.abs(np.diff(values)).sum() > _STILL * values.max():
            return False
    return True
