"""The optimise command."""

import re
import sys
from typing import Annotated, Any

import typer

from ..analysis.outcomes import Outcome, parse_outcome
from ..analysis.plan import Limit, Plan, best_plan, usual_span
from ..analysis.sweep import Varied
from ..analysis.timing import Slip, slip_of
from ..errors import InputError, at, quoted
from ..model.expression import constant
from ..scenario.scenario import Scenario
from ..text import in_sentence, number, sentence
from ..words import decision, measures
from ..words import plan as words
from ..workspace.state import Workspace
from .shared import Json, knob_range, print_json, show_progress, takes_target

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
) -> None:
    """Find the plan that makes an outcome of the whole outbreak least. Also spelled optimize."""
    scenario = workspace.scenario
    varied = [_varied(scenario, text) for given in vary for text in given.split(",") if text.strip()]
    bounds = [_limit(scenario, text) for text in subject_to or ()]
    if len(bounds) > _MOST_LIMITS:
        raise InputError(f"--subject-to can be given at most {_MOST_LIMITS} times")
    plan = best_plan(scenario, varied, parse_outcome(scenario, minimise), bounds, show_progress)
    show_progress(1)
    outcomes = [plan.goal, *(limit.outcome for limit in bounds)] if plan.feasible else []
    slips = {outcome: slip for outcome in outcomes if (slip := slip_of(plan.scenario, outcome, plan.until))}
    if as_json:
        return print_json(_as_data(plan, slips))
    if reason := words.obstacle(plan):
        print(reason)
    print(*(f"{knob} = {value:.6g}" for knob, value in plan.values.items()), sep="\n")
    print(*map(sentence, measures.described(plan.scenario)), sep="\n")
    print(sentence(f"{words.aim(plan)}: {number(plan.outcome, 5)}"))
    for outcome, slip in slips.items():
        print(decision.slip(scenario, slip, in_sentence(outcome.label(scenario))))
    for note in words.notes(plan):
        print(note, file=sys.stderr)
    return None


def _varied(scenario: Scenario, text: str) -> Varied:
    knob, span, _ = knob_range(scenario, "--vary", text)
    return Varied(knob, span if "=" in text else usual_span(scenario, knob))


def _limit(scenario: Scenario, text: str) -> Limit:
    with at(f"--subject-to {quoted(text)}"):
        if not (found := _LIMIT.fullmatch(text)):
            raise InputError("write it like days_over<1 or peak:H<=500")
        sign: Any = found[2]
        return Limit(parse_outcome(scenario, found[1]), sign, constant(found[3]))


def _as_data(plan: Plan, slips: dict[Outcome, Slip]) -> dict[str, Any]:
    found = {"values": plan.values, "outcome": plan.outcome}
    limited = {limit.outcome.key: value for limit, value in plan.limited.items()}
    shifted = {it.key: {"earlier": slip.earlier, "later": slip.later} for it, slip in slips.items()}
    own = slips.get(plan.goal)
    return {
        "minimise": plan.goal.key,
        **(found if plan.feasible else dict.fromkeys(found)),
        "reason": words.obstacle(plan),
        "constraints": limited if plan.feasible else None,
        "closest": None if plan.feasible else found | {"constraints": limited},
        "shifted": own and {"days": own.days, **shifted.pop(plan.goal.key), "constraints": shifted},
        "notes": words.notes(plan),
    }
