"""What to doubt in a fit, and how far the model is from the data."""

from collections.abc import Callable

from ..errors import quoted
from ..fitting.matching import SEVERE
from ..fitting.result import Doubt, Estimate, Fit
from ..fitting.targets import Match, Target
from ..scenario.observed import Observed
from ..scenario.scenario import Scenario
from ..text import listed, number

_DOUBTS = {
    "negative counts": "A count cannot be negative, so values below zero are left out: {amount}. Least squares uses them.",
    "interval cut": "The interval of {names} ends at a bound of the search, not where the data rule it out.",
    "idle": "{names} has no effect on the matched series, so the data say nothing about it.",
    "lower bound": "{names} sits on its lower bound of {amount}. The best value may lie beyond; its interval is rough.",
    "upper bound": "{names} sits on its upper bound of {amount}. The best value may lie beyond; its interval is rough.",
    "loose": "The data hardly constrain {names}.",
    "entangled": "The data cannot tell {names} apart: a change in one makes up for the other. Fix one of them.",
    "scatter": (
        "The data scatter {amount} times as much as Poisson counts, so these intervals are too narrow; "
        "try the negative binomial."
    ),
    "runs": (
        "The residuals of {names} come in runs, as with cumulative counts or a model that misses something. "
        "The intervals assume independent errors, and are too narrow."
    ),
    "strays": (
        "The model strays from {names} for long stretches, so these intervals are too narrow. "
        "The fan starts from the last values, and is widened."
    ),
    "stray cases": "The first {amount} values hold only stray cases that led nowhere, and are left out.",
    "small share": (
        "So small a share is hard to believe. The outbreak may have stayed within a small group, or been slowed by "
        "measures; then the model's infections are far too many. If you know the group, set the population to its size."
    ),
    "earlier waves": (
        "One outbreak cannot follow these waves, so the fit leaves out the first {amount} values. "
        "Its R₀ is that of its own first day, under whatever immunity and measures there were."
    ),
}


def _doubt(doubt: Doubt) -> str:
    digits = 2 if doubt.kind == "scatter" else 3
    return _DOUBTS[doubt.kind].format(names=listed(doubt.names), amount=number(doubt.amount, digits))


def doubts(fit: Fit) -> list[str]:
    return [_doubt(doubt) for doubt in fit.doubts]


def interval(estimate: Estimate, written: Callable[[float], str] = lambda value: number(value, 4)) -> str:
    if estimate.high is None:
        return "not settled by the data" if estimate.low is None else f"{written(estimate.low)} or more"
    if estimate.low is None:
        return f"{written(estimate.high)} or less"
    return f"{written(estimate.low)} to {written(estimate.high)}"


def misfit(matches: list[Match]) -> str:
    parts = [f"{number(match.rmse, 4)} for {match.target.observed.name}" for match in matches]
    return f"Misfit (RMSE): {listed(parts)}." if parts else ""


def mismatch(item: Observed) -> str:
    if item.series not in ("incidence", "infections") or not SEVERE.search(item.name):
        return ""
    return (
        f"{quoted(item.name)} is compared with new infections, but such counts are a small share of those and come "
        "later. So the model's infections are too few and too late; use a model that has this series."
    )


def cautions_of(scenario: Scenario, target: Target) -> list[str]:
    item = target.observed
    name = quoted(item.name)
    if item.series not in scenario.model.series:
        return [f"This model has no {quoted(item.series)}; match {name} to another series."]
    found = []
    is_of_differences = item.counts in ("cumulative", "since-last")  # the first value only gives their start
    if outside := len(item.days) - is_of_differences - len(target.days):
        found.append(
            f"{outside:,} of the {len(item.days):,} values of {name} lie outside the run or the window, and are not used."
        )
    is_cumulative = item.series == "infections" and not target.covers
    if is_cumulative and len(target.days) and target.days[0] == 0 and target.values[0]:
        found.append(
            f"{name} starts above zero, but the model counts infections from zero at its start; let it start earlier."
        )
    return found
