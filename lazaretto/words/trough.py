"""A wave that comes back from less than one case. That it would hardly come at all is said before anything else."""

import math

from ..analysis.decisions.comparison import Comparison
from ..outcomes.course import Course
from ..outcomes.trough import Trough
from ..scenario.scenario import Scenario
from ..text import listed, number
from .basics import named, when

UNLESS = "unless it is brought in again"
_MOST_NAMED = 3


def _likelihood(chance: float) -> str:
    if chance >= 0.9:
        return "would very likely"
    return "would probably" if chance >= 0.5 else "could well"


def _odds(chance: float) -> str:
    return "over 99% chance" if chance > 0.99 else f"{chance:.0%} chance"


def _by(scenario: Scenario, trough: Trough) -> str:
    """Never rounded down, to a day on which there is still a case."""
    is_whole = scenario.model.time_unit.days <= 1 and (scenario.days > 30 or scenario.start_date)
    return when(scenario, math.ceil(trough.first_day) if is_whole else trough.first_day)


def if_it_returns(course: Course, day: float = math.inf) -> str:
    """To follow a figure that counts what happens up to this day."""
    return ", if it comes back" if course.trough and course.trough.first_day < day else ""


def would_end(scenario: Scenario, trough: Trough) -> str:
    """ "would very likely end by day 150 (over 99% chance)"."""
    return f"{_likelihood(trough.chance)} end by {_by(scenario, trough)} ({_odds(trough.chance)})"


def finding(scenario: Scenario, trough: Trough, subject: str = "Less") -> str:
    ends = f"{_likelihood(trough.chance)} end there ({_odds(trough.chance)})"
    return f"{subject} than one case is left by {_by(scenario, trough)}, so the outbreak {ends}, {UNLESS}."


def rebound(trough: Trough) -> str:
    return f"from {number(trough.cases, 1)} of a case" if trough.cases < 0.95 else "from just under one case"


def explained(scenario: Scenario, trough: Trough) -> str:
    return f"{finding(scenario, trough)} The equations bring it back {rebound(trough)}, and the figures count that."


def among_options(comparison: Comparison) -> str:
    """For a headline. Empty if no option has such a wave."""
    troughs = {entry: entry.course.trough for entry in comparison.entries if entry.course.trough}
    if not troughs:
        return ""
    if len(troughs) == 1:
        ((entry, trough),) = troughs.items()
        return finding(entry.scenario, trough, f"With {named(entry.name)}, less")
    options = listed([named(entry.name) for entry in troughs])
    if len(troughs) == len(comparison.entries):
        options = "every option"
    elif len(troughs) > _MOST_NAMED:
        options = f"{len(troughs)} of the options"
    least = min(trough.chance for trough in troughs.values())
    odds = _odds(least) if least > 0.99 else f"{_odds(least)} or more"
    return f"With {options}, less than one case is left, so the outbreak {_likelihood(least)} end ({odds}), {UNLESS}."
