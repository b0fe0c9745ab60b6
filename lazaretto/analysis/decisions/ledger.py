"""What one option asks of people."""

import math
from dataclasses import dataclass

from ...outcomes.burden import burden_of
from ...outcomes.course import Course
from ...outcomes.figures import run_until
from ...outcomes.outcome import Outcome
from ...scenario.batch import Batch
from ...scenario.decisions import levers_moved
from ...scenario.scenario import Scenario, measures_of
from ...solver.runs import Single


@dataclass(frozen=True)
class Ledger:
    days: float = 0.0
    weighted_days: float = 0.0
    cost: float = 0.0
    """Of the measures alone."""
    until: float | None = None
    """Where something is never lifted, the day up to which these are counted."""
    goes_on: bool = False
    cost_goes_on: bool = False
    unpriced: bool = False
    """A lever is moved, or a measure has no cost."""

    def weight(self, burden: str) -> tuple[bool, float]:
        """Whether it goes on, and its size so far. As a pair, it sorts from light to heavy."""
        if burden == "measures_cost":
            return self.cost_goes_on, self.cost
        if burden == "weighted_days":
            return self.goes_on, self.weighted_days
        return self.goes_on, self.days


def ledger_of(course: Course, usual: Scenario, named_day: float) -> Ledger:
    """Over the whole outbreak. A lever that differs from `usual` counts as a measure that never ends."""
    scenario = course.scenario
    changes = measures_of(scenario)
    moved = levers_moved(scenario, usual)
    if not changes and not moved:
        return Ledger()
    run = course.followed
    goes_on = bool(moved) or math.isnan(course.final(Outcome("days_in_force")))
    cost_goes_on = bool(burden_of(Single(run), since=0.75 * run.end).cost[0])
    if goes_on or cost_goes_on:
        run = run_until(course, named_day)
    baseline = None
    if moved:
        baseline = Batch(scenario.with_values({name: usual.parameters[name] for name in moved})).base_parameters
    days, weighted_days, cost = (float(column[0]) for column in burden_of(Single(run), baseline=baseline))
    return Ledger(
        days,
        weighted_days,
        cost,
        until=run.end if goes_on or cost_goes_on else None,
        goes_on=goes_on,
        cost_goes_on=cost_goes_on,
        unpriced=bool(moved) or any(change.cost is None for change in changes),
    )
