"""A scenario as a short SciPy script that needs no Lazaretto. Of the user's text it holds only checked names, and a title."""

import keyword
import math
import unicodedata
from importlib.resources import files
from itertools import pairwise

import jinja2

from ..equations.breakpoints import timing_of
from ..model.expression import COMPARISONS, TIME, Expression, Operation, needs_brackets
from ..model.model import Model
from ..model.ranges import even_days
from ..scenario.batch import Batch
from ..scenario.scenario import Scenario
from ..text import exact
from .timed import steps_of

_TEMPLATE = jinja2.Environment(trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True).from_string(
    (files(__package__) / "script.py.jinja").read_text("utf-8")
)
_TAKEN = {
    *keyword.kwlist,
    *("np", "math", "sys", "plt", "solve_ivp", "slopes", "solve", "y", "abs", "min", "max", "float", "print", "zip"),
    *("NAMES", "START", "TIMES", "SWITCHES", "map", "bool", "__name__", "__debug__"),
}
_MOST_SWITCHES = 40  # more would make a long list; the script then takes short steps instead


def _identifiers(model: Model) -> dict[str, str]:
    made = {TIME: TIME}
    for name in (*model.compartments, *model.parameters, *model.definitions):
        plain = unicodedata.normalize("NFKC", name)  # as Python reads it
        plain = plain if plain.isidentifier() else "x"
        while plain in _TAKEN or plain in made.values():
            plain += "_"
        made[name] = plain
    return made


def _python(tree: Expression, identifiers: dict[str, str]) -> str:
    if isinstance(tree, str):
        return identifiers[tree]
    if not isinstance(tree, Operation):
        return "math.pi" if tree == math.pi else repr(float(tree))
    bare = [_python(argument, identifiers) for argument in tree.args]
    parts = [f"({part})" if needs_brackets(tree, position) else part for position, part in enumerate(bare)]
    match tree.op:
        case "if":
            return f"({bare[1]} if {bare[0]} else {bare[2]})"
        case "mod":
            return f"(({bare[0]}) % ({bare[1]}))"
        case "not":
            return f"(not ({bare[0]}))"
        case "and" | "or":
            return f"bool({parts[0]} {tree.op} {parts[1]})"
        case "neg":
            return f"-{parts[0]}"
        case "^":
            return f"{parts[0]} ** {parts[1]}"
        case "+" | "-" | "*" | "/":
            return f"{parts[0]} {tree.op} {parts[1]}"
        case _ if tree.op in COMPARISONS:
            return f"{parts[0]} {tree.op} {parts[1]}"
    module = "" if tree.op in ("abs", "min", "max") else "math."
    return f"{module}{tree.op}({', '.join(bare)})"


def _slope(model: Model, name: str, identifiers: dict[str, str]) -> str:
    terms = [("+", flow.rate) for flow in model.flows if flow.target == name]
    terms += [("-", flow.rate) for flow in model.flows if flow.source == name]
    written = []
    for sign, rate in terms:
        text = _python(rate, identifiers)
        written.append(f"{sign} ({text})" if needs_brackets(Operation("-", (0.0, rate)), 1) else f"{sign} {text}")
    text = " ".join(written).removeprefix("+ ") or "0.0"
    return f"-{text[2:]}" if text.startswith("- ") else text


def _by_time(steps: list[tuple[float, float]]) -> str:
    earlier = [f"{value!r} if t < {exact(until)} else " for (_, value), (until, _) in pairwise(steps)]
    return "".join(earlier) + repr(steps[-1][1])


def _comment(text: str) -> str:
    return "".join(character for character in " ".join(text.split()) if character.isprintable())


def script_text(scenario: Scenario) -> str:
    model = scenario.model
    identifiers = _identifiers(model)
    steps = steps_of(scenario)
    breakpoints = timing_of(scenario.equations).breakpoints(Batch(scenario).base_parameters[0], 0.0, scenario.days)
    switches = {day for own in steps.values() for day, _ in own}
    is_dense = len(breakpoints) > _MOST_SWITCHES
    switches |= set() if is_dense else {float(f"{day:.8g}") for day in breakpoints}
    days = even_days(scenario.days)
    parameters = [
        (identifiers[name], repr(value), _comment(model.quantity(name).label))
        for name, value in scenario.parameters.items()
        if name not in steps
    ]
    formulas = [(identifiers[name], _by_time(own)) for name, own in steps.items()]
    formulas += [(identifiers[name], _python(tree, identifiers)) for name, tree in model.definitions.items()]
    return _TEMPLATE.render(
        title=_comment(model.file.name),
        unit=model.file.time_unit,
        parameters=parameters,
        names=list(model.compartments),
        start=[float(value) for value in scenario.starting_values().values()],
        step=exact(days[1]),
        days=exact(scenario.days),
        switches=[exact(day) for day in sorted(switches) if 0 < day < scenario.days],
        longest_step=exact(float(f"{scenario.days / len(breakpoints) / 4:.1g}")) if is_dense else "",
        compartments=[identifiers[name] for name in model.compartments],
        formulas=formulas,
        slopes=[_slope(model, name, identifiers) for name in model.compartments],
    )
