"""The optimise command."""

import re
import sys
from typing import Annotated, Any

import typer

from ..analysis.decisions.plan import Limit, Plan, best_plan, usual_span
from ..analysis.decisions.timing import Slip, slip_of
from ..analysis.sensitivity.sweep import Varied
from ..errors import InputError, at, quoted
from ..model.expression import constant
from ..outcomes.outcome import Outcome, parse_outcome
from ..scenario.scenario import Scenario
from ..text import in_sentence, number, sentence
from ..words import decision, measures
from ..words import plan as words
from ..workspace.state import Workspace
from .shared import Json, parameter_range, print_json, show_progress, takes_target
from .windows import Until, say_window

_LIMIT = re.compile(r"([^<>=]+)([<>]=?)([^<>=]+)")
_MOST_LIMITS = 12


@takes_target
def optimise(
    workspace: Workspace,
    vary: Annotated[
        list[str], typer.Option(metavar="NAME[=LOW..HIGH],…", help="What to vary, such as 1.timing,1.strength.")
    ],
    minimise: Annotated[
        str, typer.Option("--minimise", "--minimize", metavar="OUTCOME", help="peak:I, deaths, days_in_force, cost…")
    ] = "peak",
    subject_to: Annotated[
        list[str] | None, typer.Option(metavar="LIMIT", help="Such as 'days_over<1' or 'peak:H<=500'. Repeats.")
    ] = None,
    as_json: Json = False,
    until: Until = "end",
) -> None:
    """Find the plan that makes an outcome least. Also spelled optimize."""
    scenario = workspace.scenario
    varied = [_varied(scenario, text) for given in vary for text in given.split(",") if text.strip()]
    bounds = [_limit(scenario, text) for text in subject_to or ()]
    if len(bounds) > _MOST_LIMITS:
        raise InputError(f"--subject-to can be given at most {_MOST_LIMITS} times")
    plan = best_plan(scenario, varied, parse_outcome(scenario, minimise), bounds, show_progress, to_end=until == "end")
    show_progress(1)
    slips = _slips(plan)
    notes = words.notes(plan, to_end=until == "end")
    if as_json or plan.goal.outcome.window.to_end or until == "horizon":  # else a note names the day
        say_window(plan.goal.outcome, scenario, until)
    if as_json:
        return print_json(_as_data(plan, slips, notes + _rebounds(plan, slips)))
    if reason := words.obstacle(plan):
        print(reason)
    print(*(f"{parameter} = {value:.6g}" for parameter, value in plan.values.items()), sep="\n")
    print(*map(sentence, measures.described(plan.scenario)), sep="\n")
    print(sentence(f"{words.aim(plan)}: {number(plan.goal.value, 5)}"))
    for outcome, slip in slips.items():
        if outcome.kind in ("days_in_force", "weighted_days"):  # a measure is as long whenever it comes
            continue
        print(decision.slip(scenario, slip, in_sentence(outcome.label(scenario))))
    for note in notes:
        print(note, file=sys.stderr)
    return None


def _varied(scenario: Scenario, text: str) -> Varied:
    parameter, span, _ = parameter_range(scenario, "--vary", text)
    return Varied(parameter, span if "=" in text else usual_span(scenario, parameter))


def _limit(scenario: Scenario, text: str) -> Limit:
    with at(f"--subject-to {quoted(text)}"):
        if not (found := _LIMIT.fullmatch(text)):
            raise InputError("write it like days_over<1 or peak:H<=500")
        sign: Any = found[2]
        return Limit(parse_outcome(scenario, found[1]), sign, constant(found[3]))


def _slips(plan: Plan) -> dict[Outcome, Slip]:
    """For the goal and each limit."""
    if not plan.feasible:
        return {}
    slips = {}
    for outcome, _ in (plan.goal, *plan.limited.values()):
        if slip := slip_of(plan.scenario, outcome):
            slips[outcome] = slip
    return slips


def _rebounds(plan: Plan, slips: dict[Outcome, Slip]) -> list[str]:
    """What the shifted figures would be misread without."""
    slip = slips.get(plan.goal.outcome)
    if not slip or not any(shifted and shifted.trough for shifted in (slip.earlier, slip.later)):
        return []
    return [decision.slip(plan.scenario, slip, in_sentence(plan.goal.outcome.label(plan.scenario)))]


def _as_data(plan: Plan, slips: dict[Outcome, Slip], notes: list[str]) -> dict[str, Any]:
    found = {"values": plan.values, "outcome": plan.goal.value}
    limited = {outcome.key: value for outcome, value in plan.limited.values()}
    shifted = {
        it.key: {"earlier": slip.earlier and slip.earlier.value, "later": slip.later.value}
        for it, slip in slips.items()
    }
    own = slips.get(plan.goal.outcome)
    return {
        "minimise": plan.goal.outcome.key,
        **(found if plan.feasible else dict.fromkeys(found)),
        "reason": words.obstacle(plan),
        "constraints": limited if plan.feasible else None,
        "closest": None if plan.feasible else found | {"constraints": limited},
        "shifted": own and {"days": own.days, **shifted.pop(plan.goal.outcome.key), "constraints": shifted},
        "notes": notes,
    }
