"""What R0 and Rt mean for this run, and why there may be none."""

import re

from ..analysis.basics import Basics
from ..analysis.cautions import Gap
from ..analysis.reproduction.cycle import Cycle
from ..analysis.reproduction.lever_marks import LeverMark
from ..analysis.reproduction.start import Gulf, Opening
from ..analysis.reproduction.threshold import Undefined
from ..analysis.results import Results
from ..model.model import Model
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, number, percent, reproduction_number, sentence, side_of_one
from .basics import duration, joined, on_day, when

_NEAR_ONE = 0.05
_REASONS = {
    "no infection": "No flow is marked as an infection.",
    "timed": "The rates change with time, and no repeating disease-free state was found, so R₀ and equilibria do not apply. "
    "Rt uses the rates of each day.",
    "not computable": "A rate, or its slope, cannot be computed when nobody is infected.",
    "imported": "Cases keep arriving even when nobody is infected, so there is no disease-free state to start from.",
    "negative": "A flow between infected compartments is negative, so cases cannot be counted by generation.",
    "swelling": "Infected people arrive in {where} faster than they leave, so cases cannot be counted by generation.",
    "stuck": "People leave {where} no faster than they arrive, so an infection never ends.",
    "contradicted": (
        "Counting cases by generation would contradict the equations: a compartment that is not marked as infected "
        "helps to drive the infection. Mark it."
    ),
}
_REASONS_OF_THE_DAY = _REASONS | {
    "not computable": "A rate per infected person cannot be computed.",
    "imported": "Cases arrive that no infected person causes.",
}


def _reason(model: Model, why: Undefined, reasons: dict[str, str]) -> str:
    where = listed([model.symbol(name) for name in why.compartments]) or "the infected compartments"
    return model.time_unit.worded(reasons[why.cause]).format(where=where)


def R0_reason(results: Basics) -> str | None:
    why = results.threshold.undefined()
    return _reason(results.scenario.model, why, _REASONS) if why else None


def Rt_reason(model: Model, why: Undefined) -> str:
    return _reason(model, why, _REASONS_OF_THE_DAY)


def Rt_gap(scenario: Scenario, gap: Gap) -> str:
    first = when(scenario, gap.first)
    last = when(scenario, gap.last)
    days = on_day(scenario, gap.first) if first == last else f"at times between {first} and {last}"
    if gap.whole_run:
        days = "in this run"
    return f"Rt is undefined {days}. {Rt_reason(scenario.model, gap.why)}"


def verdict(results: Results) -> str:
    """How this run sets out, and why, where R0 would suggest otherwise."""
    opening = results.opening
    start = opening.start
    if results.R0 is None:
        if start.Rt is None:
            return R0_reason(results) or ""
        reason = R0_reason(results) or ""
        if results.threshold.system.structure.timed:
            reason = "The rates change with time."
        return joined(reason, _trend(results, opening), f"Rt starts at {reproduction_number(start.Rt)}.")
    if start.undefined:
        return f"Rt is undefined at the start. {Rt_reason(results.scenario.model, start.undefined)}"
    if cycle := results.threshold.cycle:
        return joined(over_a_cycle(results, cycle), f"Rt starts at {reproduction_number(start.Rt)}.")

    only_first_cases = opening.gulf is not None and opening.gulf.cause == "infected"
    if not side_of_one(results.R0) and only_first_cases and 0 <= 1 - (start.Rt or 0) < _NEAR_ONE:
        return _few_cases(results)
    persists = any(point.kind == "endemic" and point.stability == "stable" for point in results.equilibria)
    has_two_fates = persists and side_of_one(results.R0) < 0
    return joined(
        "Below 1, yet the outcome depends on the start." if has_two_fates else "",
        _trend(results, opening),
        against_R0(results, opening),
    )


def over_a_cycle(results: Results, cycle: Cycle) -> str:
    trend = {1: "grow", 0: "neither grow nor fall", -1: "fall"}[side_of_one(cycle.R0)]
    return f"From one cycle of {results.scenario.model.time_unit.count(cycle.period)} to the next, a few cases {trend}."


def floquet(results: Results, cycle: Cycle) -> str:
    """How the R0 of a cycle is found, and whether the mean rates would give it."""
    of_means = reproduction_number(cycle.R0_of_means)
    means = "the same" if of_means == reproduction_number(cycle.R0) else of_means
    return (
        f"The rates repeat every {results.scenario.model.time_unit.count(cycle.period)}. R₀ is the factor by which all "
        f"infections would have to fall for a few cases to hold steady from one cycle to the next (Floquet's method). "
        f"The mean rates would give {means}."
    )


def _trend(results: Results, opening: Opening) -> str:
    start = opening.start
    pace = start.doubling_time or start.halving_time
    verb = "double" if start.doubling_time else "halve"
    if not start.has_cases:
        fate = f"{verb} every {duration(pace, results.scenario.model.time_unit)}" if pace else "neither grow nor fall"
        return f"Nobody can pass it on at the start; a few cases would {fate}."
    if not pace:
        return "At the threshold: at first it neither grows nor falls."
    every = f"every {duration(pace, results.scenario.model.time_unit)}"
    if start.halving_time:
        return _fall(results, opening, every)
    change = f"cases double {every}" if opening.keeps_pace else f"cases grow at a pace that would double them {every}"
    if results.R0 is not None and side_of_one(results.R0) < 0:
        return f"It spreads all the same: at first, {change}."
    return f"It spreads: at first, {change}."


def _fall(results: Results, opening: Opening, every: str) -> str:
    """The pace of the start is stated only where the curve bears it out."""
    change = "cases fall"
    if opening.keeps_pace:
        change = f"cases halve {every}"
    elif opening.time_to_halve:
        change = (
            f"cases fall to half in {results.scenario.model.time_unit.count(float(f'{opening.time_to_halve:.2g}'))}"
        )
    change = f"{'after an early rise' if opening.rises_first else 'at first'}, {change}"
    if opening.grows_later:
        return sentence(f"{change}, but later they grow again")
    return sentence(f"it dies out: {change}" if results.course.fate == "over" else change)


def against_R0(results: Results, opening: Opening) -> str:
    """Why the run does not set out as R0 would suggest; empty where it does."""
    Rt = reproduction_number(opening.start.Rt)
    gulf = opening.gulf
    if results.period.start > 0:
        return f"Rt is {Rt} as this period begins."
    if not gulf:
        return ""
    model = results.scenario.model
    if gulf.cause == "unsettled":
        now = number(results.scenario.starting_values()[gulf.compartment])
        return (
            f"Rt starts at {Rt}: R₀ is for the resting state, where {in_sentence(model.title(gulf.compartment))} "
            f"is {number(gulf.amount)} and not {now}."
        )
    disagree = side_of_one(results.R0 or 0) != side_of_one(opening.start.Rt or 0)
    return joined(
        f"Rt starts at {Rt}, because {percent(gulf.amount)} {_already(model, gulf)}.",
        _few_cases(results) if disagree and gulf.cause == "infected" else "",
    )


def _already(model: Model, gulf: Gulf) -> str:
    if gulf.cause != "infected" and re.search("dea[dt]|died", model.label(gulf.compartment), re.IGNORECASE):
        return "are no longer susceptible"
    return f"are already {gulf.cause}"


def _few_cases(results: Results) -> str:
    """What R0 alone says."""
    if pace := results.doubling_time:
        return f"A few cases alone would double every {duration(pace, results.scenario.model.time_unit)}."
    if pace := results.halving_time:
        return f"A few cases alone would halve every {duration(pace, results.scenario.model.time_unit)}."
    return "At the threshold: a small outbreak neither grows nor falls."


def basis(results: Basics) -> str:
    """Said only where R0 is not taken in the state at which the population rests."""
    threshold = results.threshold
    if results.R0 is None or not threshold.from_start[0] or threshold.cycle:
        return ""
    who = ", taken as all susceptible" if threshold.all_susceptible else ", as it was before the disease"
    why = "nobody stays susceptible" if threshold.comes_to_rest else "it keeps changing"
    return f"R₀ is that of the starting population{who}: even without the disease, {why}."


def unmarked(model: Model) -> str:
    if not model.unmarked:
        return ""
    names = listed([model.title(name) for name in model.unmarked[:6]])
    if len(model.unmarked) == 1:
        return f"{names} is not marked as infected, but can carry infection, so R₀ and Rt count it."
    others = f" (and {len(model.unmarked) - 6} more)" if len(model.unmarked) > 6 else ""
    return f"{names}{others} are not marked as infected, but can carry infection, so R₀ and Rt count them."


def out_of_reach(reach: LeverMark) -> str:
    """For a slider that cannot bring R0 to 1."""
    if reach.idle:
        return "It has no effect on R₀."
    return f"Within this slider's range, R₀ is {reproduction_number(reach.lowest)} at best."


NO_LEVER_ENOUGH = "No single slider brings R₀ to 1."


def parts(results: Basics) -> str:
    """ "R₀ is 4.90, 68% of it from exposed (E)"."""
    shares = results.R0_parts
    stated = f"R₀ is {reproduction_number(results.R0)}"
    if not shares or not results.R0:
        return stated
    largest = max(shares, key=shares.__getitem__)
    source = in_sentence(results.scenario.model.title(largest))
    return f"{stated}, {percent(shares[largest] / sum(shares.values()))} of it from {source}"


def herd_immunity(share: float) -> tuple[str, str]:
    """The figure, and what it means."""
    return (
        f"Herd immunity: {percent(share)}.",
        "Once that share of the susceptible is fully immune, Rt is 1 and an outbreak cannot grow",
    )
