"""Outcomes of many runs over the whole outbreak, so that none gains by a wave that comes after the horizon."""

from collections.abc import Sequence

import numpy as np

from .. import limits
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.stack import Runs, Single, measure_all
from .course import follow, run_until
from .outcomes import Outcome

LONGER = 5
"""How much further a run is followed when it turns out not to be over."""
_STILL = 1e-4  # the share of all infections that may come in the last quarter of a run that is over


def stacked(
    scenario: Scenario,
    knobs: dict[str, np.ndarray],
    outcomes: Sequence[Outcome],
    until: float,
    ends: bool,
    lenient: bool = False,
) -> np.ndarray:
    """(members, outcomes) up to the day `until`. If the outbreak `ends`, a member that has not is followed further."""
    members = Members(scenario.model_copy(update={"days": until}), knobs)

    def measure(runs: Runs) -> np.ndarray:
        before, last = runs.at("infections", np.array([0.75 * until, until])).T if ends else (0, 0)
        values = [outcome.of_runs(runs, scenario, until) for outcome in outcomes if outcome.is_of_runs]
        return np.column_stack(np.broadcast_arrays(last - before > _STILL * last, *values))

    of_runs = np.array([outcome.is_of_runs for outcome in outcomes])
    values = np.full((members.count, len(outcomes)), np.nan)
    for index in np.flatnonzero(~of_runs).tolist():
        values[:, index] = outcomes[index].of_members(members)
    if not of_runs.any():
        return values
    measured = measure_all(members, measure, 1 + of_runs.sum(), lenient=lenient)
    values[:, of_runs] = measured[:, 1:]
    unfinished = np.flatnonzero(measured[:, 0] == 1)
    if len(unfinished) and until < limits.DAYS:
        further = min(LONGER * until, limits.DAYS)
        values[unfinished] = stacked(scenario, members[unfinished].knobs, outcomes, further, ends, lenient)
    return values


def single(scenario: Scenario, outcomes: Sequence[Outcome], until: float) -> np.ndarray:
    """The same for one scenario, followed as the readouts follow it. What has no final value is taken at `until`."""
    course = follow(scenario)

    def value(outcome: Outcome) -> float:
        if not outcome.is_of_runs:
            return outcome.of(scenario)
        if outcome.can_be_followed(course, scenario):
            return outcome.of_course(course, scenario)
        run = run_until(scenario, until)
        return np.nan if run.stopped else float(outcome.of_runs(Single(run), scenario, until)[0])

    return np.array([value(outcome) for outcome in outcomes])
