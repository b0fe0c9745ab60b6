"""What a decision between options rests on: the trade-off, and what would change the conclusion."""

import math

from ..analysis.decisions.comparison import Comparison, Entry
from ..analysis.decisions.robustness import NUDGE, Contest, Nudge, Robustness
from ..analysis.decisions.timing import Shifted, Slip
from ..scenario.groups import doses_needed
from ..scenario.scenario import Scenario, campaign_of
from ..text import in_sentence, listed, percent, rounded
from . import trough
from .basics import about, figure, joined, lasting, named
from .comparison import BURDENS, LEAST, criterion_title, difference, source_of_draws, unpriced

_MOST_REVERSALS = 2
_MOST_NAMED = 5
_SUBJECTS = {
    "peak": "the peak",
    "infections": "the number of infections",
    "deaths": "the number of deaths",
    "days_over": "the number of days over capacity",
    "cost": "the total cost",
}


def _names(entries: list[Entry]) -> str:
    return listed([named(entry.name) for entry in entries])


def trade_off(comparison: Comparison, burden: str) -> str:
    beaten = comparison.beaten(burden)
    if sum(not entry.is_apart for entry in comparison.columns[comparison.criterion].values) < 2:
        return "Fewer than two options can be compared on both counts"
    if not beaten:
        counts = (
            in_sentence(criterion_title(comparison, comparison.criterion)),
            in_sentence(comparison.unit.worded(BURDENS[burden])),
        )
        return f"No option beats another on both {counts[0]} and {counts[1]}"
    if len(set(beaten.values())) == 1:
        return f"{named(next(iter(beaten.values())).name)} beats {_names(list(beaten))} on both counts"
    return f"{_names(list(beaten))} are each beaten by another option on both counts"


def outdone(comparison: Comparison, burden: str) -> list[str]:
    counts = f"{in_sentence(criterion_title(comparison, comparison.criterion))} and {in_sentence(comparison.unit.worded(BURDENS[burden]))}"
    beaten = comparison.beaten(burden)
    told = [
        f"{named(better.name)} is at least as good as {named(entry.name)} on both {counts}, and better on one."
        for entry, better in beaten.items()
    ]
    vaccinating = [it.scenario for it in beaten.values() if campaign_of(it.scenario)]
    if vaccinating and burden != "measures_cost":
        doses = about(vaccinating[0], doses_needed(vaccinating[0]))
        told.insert(
            0, comparison.unit.worded(f"Vaccination counts no days under measures, but takes up to {doses} doses.")
        )
    return told


def slip(scenario: Scenario, found: Slip, subject: str) -> str:
    """ "Acting a week early makes the peak 23% higher; a week late, 41% higher."."""

    def effect(shifted: Shifted) -> str:
        if math.isnan(shifted.value):
            return "undefined"
        gap = difference("peak", shifted.value, found.on_time)
        if gap == "same":
            return "no different"
        return gap if found.on_time > 0 else f"{rounded(shifted.value)} instead of 0"

    time = lasting(scenario, found.days)
    if found.earlier is None:
        stated = f"Acting {time} late makes {subject} {effect(found.later)}."
    else:
        stated = f"Acting {time} early makes {subject} {effect(found.earlier)}; {time} late, {effect(found.later)}."
    return joined(stated, _rebounds(scenario, found))


def _rebounds(scenario: Scenario, found: Slip) -> str:
    """Said where a shifted figure counts a wave that would hardly come."""
    sides = {"early": found.earlier, "late": found.later}
    troughs = {side: shifted.trough for side, shifted in sides.items() if shifted and shifted.trough}
    if not troughs:
        return ""
    side, least_sure = min(troughs.items(), key=lambda item: item[1].chance)
    subject = f"The {side} figure counts" if len(troughs) == 1 else "Both figures count"
    return (
        f"{subject} a rebound from less than one case ({trough.rebound(least_sure).removeprefix('from ')}): "
        f"the outbreak {trough.would_end(scenario, least_sure)}, {trough.UNLESS}."
    )


def _shown(comparison: Comparison, entry: Entry, value: float) -> str:
    """A value of the criterion."""
    return figure(entry.scenario, comparison.columns[comparison.criterion].outcome, value, rounded=True)


def subject_of(comparison: Comparison, key: str) -> str:
    return comparison.unit.worded(_SUBJECTS[key])


def contest(comparison: Comparison, found: Contest) -> str:
    """How often each option is best over the ranges."""
    if not found.draws:
        return f"No draw from {source_of_draws(comparison)} could be run for every option."
    key = comparison.criterion
    ranked = sorted((it for it in found.shares if found.shares[it]), key=lambda entry: -found.shares[entry])
    leader, *others = ranked
    shares = [f"{named(entry.name)} in {percent(found.shares[entry])}" for entry in others]
    verb = "has or shares" if found.has_ties else "has"
    share = "all" if found.shares[leader] == 1 else f"{percent(found.shares[leader])} of"
    draws = f"{found.draws} draws from {source_of_draws(comparison)}"
    first = f"{named(leader.name)} {verb} {comparison.unit.worded(LEAST[key])} in {share} {draws}"
    left_out = f" {found.failed} more draws could not be run, and are left out." if found.failed else ""
    return f"{listed([first, *shares])}.{left_out}"


def _spreads(comparison: Comparison, found: Contest) -> str:
    parts = [
        f"{_shown(comparison, entry, low)} to {_shown(comparison, entry, high)}"
        + (f" under {named(entry.name)}" if len(comparison.entries) > 1 else "")
        for entry, (low, high) in found.spreads.items()
    ]
    subject = subject_of(comparison, comparison.criterion)
    return f"In the middle 90% of draws from {source_of_draws(comparison)}, {subject} is {listed(parts)}."


def _supposing(scenario: Scenario, nudge: Nudge) -> str:
    label = in_sentence(scenario.model.label(nudge.parameter)) + " at the start" * (nudge.parameter in scenario.start)
    return f"If {label} were {percent(NUDGE)} {'higher' if nudge.factor > 1 else 'lower'}"


def _holds(comparison: Comparison, found: Robustness) -> str:
    leader = found.leaders[0]
    count = len({nudge.parameter for nudge in found.nudges})
    least = comparison.unit.worded(LEAST[comparison.criterion])
    stated = f"{named(leader.name)} still has or shares {least} if any one of {count} assumptions is out by {percent(NUDGE)}."
    untried = [in_sentence(leader.shared.model.label(parameter)) for parameter in found.untried]
    if len(untried) > _MOST_NAMED:
        untried[_MOST_NAMED - 1 :] = [f"{len(untried) - _MOST_NAMED + 1} more"]
    return f"{stated} Not tried: {listed(untried)}." if untried else stated


def _assumptions(comparison: Comparison, found: Robustness) -> list[str]:
    key = comparison.criterion
    leader = found.leaders[0]
    scenario = leader.shared
    told = []
    if len(found.rivals) > 1:
        reversals = [nudge for nudge in found.nudges if not set(nudge.best) & set(found.leaders)]
        reversals.sort(key=lambda nudge: min(nudge.values.values()) / nudge.values[leader])
        told += [
            f"{_supposing(scenario, nudge)}, {_names(nudge.best)} would have {comparison.unit.worded(LEAST[key])} instead."
            for nudge in reversals[:_MOST_REVERSALS]
        ]
        if (more := len(reversals) - _MOST_REVERSALS) > 0:
            told[-1] += f" The lead changes with {more} more such change{'s' * (more > 1)}."
        if not reversals and len(found.leaders) == 1:
            told.append(_holds(comparison, found))
    now = comparison.columns[key].values[leader]
    furthest = max(found.nudges, key=lambda nudge: abs(nudge.values[leader] - now))
    if _shown(comparison, leader, furthest.values[leader]) != _shown(comparison, leader, now):
        whose = f" under {named(leader.name)}" if len(comparison.entries) > 1 else ""
        told.append(
            f"{_supposing(scenario, furthest)}, {comparison.unit.worded(_SUBJECTS[key])}{whose} would be "
            f"{_shown(comparison, leader, furthest.values[leader])} instead of {_shown(comparison, leader, now)}."
        )
    return told


def _other_criteria(comparison: Comparison, leaders: list[Entry]) -> list[str]:
    won: dict[tuple[Entry, ...], list[str]] = {}
    for key in comparison.criteria:
        if (best := comparison.best(key)) and not set(best) & set(leaders):
            won.setdefault(tuple(best), []).append(comparison.unit.worded(LEAST[key]) + unpriced(key, best))
    parts = [
        f"{_names(list(best))} {'has' if len(best) == 1 else 'share'} {listed(aims)}" for best, aims in won.items()
    ]
    return [f"It depends on the aim: {'; '.join(parts)}."] if parts else []


def what_would_change(comparison: Comparison, found: Robustness) -> list[str]:
    if not found.leaders:
        return []
    key = comparison.criterion
    leader = found.leaders[0]
    told = _other_criteria(comparison, comparison.best(key))
    if found.contest and len(found.rivals) > 1:
        told.append(contest(comparison, found.contest))
    if found.contest and found.contest.draws:
        told.append(_spreads(comparison, found.contest))
    if found.nudges:
        told += _assumptions(comparison, found)
    if leader.draws:
        told.append(
            "The draws leave out any error in what the fit held fixed; to see its effect, change it and fit again."
        )
    if found.slip:
        told.append(
            f"With {named(leader.name)}, {in_sentence(slip(leader.scenario, found.slip, comparison.unit.worded(_SUBJECTS[key])))}"
        )
    if apart := [entry for entry in comparison.entries if entry.is_apart]:
        told.append(f"These trials leave out {_names(apart)}, whose assumptions differ.")
    return told
