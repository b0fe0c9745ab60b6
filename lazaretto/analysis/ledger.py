"""What one option asks of people."""

from dataclasses import dataclass

from ..scenario.decisions import levers_moved
from ..scenario.members import Members
from ..scenario.scenario import Scenario, measures_of
from ..solver.stack import Single
from .burden import burden_of
from .results import Results


@dataclass(frozen=True)
class Ledger:
    days: float
    weighted_days: float
    cost: float
    """Of the measures alone."""
    goes_on: bool
    """Something is never lifted, and the figures run to the horizon."""
    cost_goes_on: bool
    unpriced: bool
    """A lever is moved, or a measure has no cost."""

    def weight(self, burden: str) -> tuple[bool, float]:
        """Whether it goes on, and its size so far. As a pair, it sorts from light to heavy."""
        if burden == "measures_cost":
            return self.cost_goes_on, self.cost
        return self.goes_on, self.weighted_days if burden == "weighted_days" else self.days


def _acts_late(results: Results, index: int) -> bool:
    """After the horizon, or in the last quarter of all that was followed."""
    run = results.course.run
    return results.in_force_later(index) or any(end > 0.75 * run.end for _, end in run.spans_in_force(index))


def ledger_of(results: Results, usual: Scenario) -> Ledger:
    """Over the whole outbreak. A lever that differs from `usual` counts as a measure that never ends."""
    scenario = results.scenario
    changes = measures_of(scenario)
    moved = levers_moved(scenario, usual)
    if not changes and not moved:
        return Ledger(0.0, 0.0, 0.0, goes_on=False, cost_goes_on=False, unpriced=False)
    course = results.course
    keeps_switching = course.fate != "over"
    lasting = [
        change
        for index, change in enumerate(changes)
        if change.never_ends
        or (change.end is None and change.trigger and keeps_switching and _acts_late(results, index))
    ]
    is_cut_short = any(change.trigger for change in lasting)
    run = results.run if is_cut_short or course.run.end < results.run.end else course.run
    baseline = scenario.with_values({name: usual.parameters[name] for name in moved})
    burden = burden_of(Single(run), scenario, Members(baseline).base_parameters if moved else None)
    return Ledger(
        float(burden.days[0]),
        float(burden.weighted_days[0]),
        float(burden.cost[0]),
        goes_on=bool(lasting or moved),
        cost_goes_on=any(change.cost for change in lasting),
        unpriced=bool(moved) or any(change.cost is None for change in changes),
    )
