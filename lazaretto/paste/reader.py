"""Equations as a model file."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ..errors import InputError, at
from ..model.expression import TIME, Expression, evaluate, names, substitute, unparse
from ..model.infection import transmission_parameters
from ..model.model import Model, dependency_order, read_model
from ..model.writing import model_toml
from ..text import listed, typed_number
from . import placeholders
from .flows import with_flows
from .grammar import AT_START
from .names import canonical
from .questions import Answer, Question
from .slips import near_misses
from .statements import page_of, setting_on
from .system import System, system_of, with_pi

SLIP = "A possible slip"
REMARK = "How the text was read"
_USUAL_LABELS = {"S": "Susceptible", "E": "Exposed", "I": "Infectious", "R": "Recovered"}
_LEVERS = 4
_LONGEST_WRITTEN_OUT = 500  # names in a starting formula, once its definitions are put in


@dataclass(frozen=True)
class Reading:
    model: Model
    """Its `text` is the model file, and its notes have the slips and the remarks."""
    missing: tuple[str, ...]
    """The parameters and compartments that have a placeholder."""


@lru_cache(maxsize=16)
def read_equations(text: str) -> Reading:
    page = page_of(text)
    system = system_of(page)
    parameters = _tidied(system)
    compartments = list(system.derivatives)
    given = {name: float(evaluate(system.values[name], {})) for name in parameters if name in system.values}
    starts = _starting_formulas(system)
    missing = [name for name in (*parameters, *compartments) if name not in given and name not in starts]
    settings = page.settings
    data: dict[str, Any] = {
        "format": 1,
        "name": settings.get("name", f"{_initials(compartments)} model, from equations")[:200],
        "time_unit": system.time_unit != "day" and system.time_unit,
        "days": "days" in settings and typed_number(settings["days"]),
        "focus": canonical(settings.get("focus", "")),
        "parameters": {name: {"value": given.get(name, placeholders.RATE)} for name in parameters},
        "compartments": {name: {"initial": _written(starts.get(name, 0.0))} for name in compartments},
        "definitions": {name: {"expression": unparse(tree)} for name, tree in system.formulas.items()},
    }
    data = with_flows(data, system.derivatives, settings)
    model = read_model(model_toml(data))
    total = float(evaluate(system.values["N"], {})) if "N" in system.values else None
    _fill(data, model, missing, starts, total)
    _label(data, model)
    _mark_levers(data, model)
    notes = [(SLIP, slip) for slip in near_misses(model)] + [(REMARK, remark) for remark in system.remarks]
    data["notes"] = [{"title": title, "text": text[:2000]} for title, text in notes]
    for flow in data["flows"]:
        flow["rate"] = _with_pi_named(flow["rate"], "pi" in parameters)
    for entry in data["definitions"].values():
        entry["expression"] = _with_pi_named(entry["expression"], "pi" in parameters)
    return Reading(read_model(model_toml(data)), tuple(missing))


def _initials(compartments: list[str]) -> str:
    return "".join(dict.fromkeys(name[0].upper() for name in compartments))[:12]


def _written(tree: Expression) -> float | str:
    return float(evaluate(tree, {})) if not any(names(tree)) else unparse(tree)


def _with_pi_named(text: str, is_shadowed: bool) -> str:
    return text.replace(repr(math.pi), "π" if is_shadowed else "pi")


def _tidied(system: System) -> list[str]:
    """Settle what each name is, and drop what nothing uses. Returns the parameters."""
    for name in [name for name in system.formulas if name in system.derivatives]:
        del system.derivatives[name]
        system.remarks.append(f"The equation of {name} is left out, since its formula gives it.")
    if not system.derivatives:
        raise InputError("every equation is of something that a formula gives")
    for section in (system.derivatives, system.formulas, system.starts):
        section.update({name: with_pi(tree) for name, tree in section.items()})
    used = _used(system)
    for name in system.derivatives:
        _take_subscript_zero(system, name, used)
    used = _used(system)
    known = {*used, *system.derivatives, *system.values, *system.formulas, TIME}
    for name, tree in list(system.formulas.items()):
        if name not in used and (name == "R0" or not set(names(tree)) <= known):
            del system.formulas[name]
            system.remarks.append(f"The formula of {name} is left out, since no equation uses it.")
    used = _used(system, system.formulas)
    if unused := [name for name in system.values if name not in used and name != "N"]:
        system.remarks.append(f"No equation uses {listed(unused[:12])}.")
    taken = {*system.derivatives, *system.formulas, TIME}
    ordered = dict.fromkeys([*(name for name in system.values if name in used), *used])
    return [name for name in ordered if name not in taken and not name.endswith(AT_START)]


def _used(system: System, also: Iterable[str] = ()) -> dict[str, None]:
    """The names that the equations and starting values need, in the order in which they are written."""
    used: dict[str, None] = {}
    pending = [*system.derivatives.values(), *system.starts.values(), *(system.formulas[name] for name in also)]
    for tree in pending:
        for name in reversed(list(names(tree))):
            if name not in used and name in system.formulas:
                pending.append(system.formulas[name])
            used[name] = None
    return used


def _take_subscript_zero(system: System, compartment: str, used: dict[str, None]) -> None:
    """S₀ = 990 is a starting value, unless an equation uses it. R₀ is more likely the reproduction number."""
    name = f"{compartment}0"
    section = system.values if name in system.values else system.formulas
    if name not in section or name in used:
        return
    if compartment in system.starts or (name == "R0" and section is system.formulas):
        if name != "R0":
            del section[name]
        return
    if name == "R0" and evaluate(section[name], {}):
        answers = [Answer("The reproduction number, and nobody starts in R", line="R(0) = 0")]
        answers.append(Answer("The number who start in R", line=f"R(0) = {unparse(section[name])}"))
        raise Question(
            0, "is R₀ the reproduction number, or the number who start in R?", 'Add a line "R(0) = …"', answers
        )
    system.starts[compartment] = section.pop(name)


def _starting_formulas(system: System) -> dict[str, Expression]:
    """A model file's starting formula cannot name a definition, and its rates cannot name a starting value."""
    own: dict[str, Expression] = {f"{name}{AT_START}": name for name in system.derivatives}
    at_start: dict[str, Expression] = own | {TIME: 0.0}
    for name in dependency_order(system.formulas, "definitions"):
        tree = system.values.get(name, substitute(system.formulas[name], at_start))
        if len(list(names(tree))) < _LONGEST_WRITTEN_OUT:
            at_start[name] = tree
    starts = {name: substitute(tree, at_start) for name, tree in system.starts.items() if name in system.derivatives}
    constants: dict[str, Expression] = {}
    for name in dependency_order(starts, "starting values"):
        if len(list(names(tree := substitute(starts[name], constants)))) < _LONGEST_WRITTEN_OUT:
            constants[name] = tree
    for section in (system.derivatives, system.formulas):
        for name, tree in section.items():
            wanted = {used: constants.get(str(own[used]), own[used]) for used in names(tree) if used in own}
            if unknown := [it for value in wanted.values() for it in names(value) if it in system.derivatives]:
                raise InputError(f"the formula of {name} needs {unknown[0]}(0); give that a value")
            section[name] = substitute(tree, wanted)
    return starts


def _fill(
    data: dict[str, Any], model: Model, missing: list[str], starts: dict[str, Expression], total: float | None
) -> None:
    known = {name: entry["value"] for name, entry in data["parameters"].items()}
    if "N" in missing:
        known["N"] = placeholders.POPULATION
    fixed = {name: float(evaluate(tree, known)) for name, tree in starts.items() if set(names(tree)) <= known.keys()}
    absent = [name for name in missing if name in model.compartments]
    known |= fixed | placeholders.starting_values(model, absent, fixed, total)
    with at("starting values"):
        for name in dependency_order(starts, "starting values"):
            if not set(names(starts[name])) <= known.keys():
                raise InputError(f"the formula of {name}(0) is too long")
            known[name] = float(evaluate(starts[name], known))
    if not all(map(math.isfinite, known.values())):
        raise InputError("a starting value is too large or is not a number")
    known |= placeholders.parameter_values(model, [name for name in missing if name in model.parameters], known)
    for name in missing:
        section, key = ("parameters", "value") if name in model.parameters else ("compartments", "initial")
        data[section][name] |= {key: known[name] if math.isfinite(known[name]) else placeholders.RATE}
        data[section][name]["source"] = "placeholder"


def _label(data: dict[str, Any], model: Model) -> None:
    """Only where a letter plays its usual part."""
    for name, label in _USUAL_LABELS.items():
        if name in model.compartments and (name in model.infected) == (name in "EI"):
            data["compartments"][name] = {"label": label} | data["compartments"][name]


def _mark_levers(data: dict[str, Any], model: Model) -> None:
    """Transmission first, then what moves the infected on, wherever the text happens to give them."""
    onward = [name for move in model.moves if move.source in model.infected for name in names(move.rate)]
    ranked = dict.fromkeys([*transmission_parameters(model), *onward, *model.parameters])
    for name in [name for name in ranked if name in model.parameters and name != "N"][:_LEVERS]:
        data["parameters"][name]["lever"] = True


def with_setting(text: str, key: str, value: str | None) -> str:
    """As a comment, which LaTeX passes over too. None takes the setting out."""
    lines = [line for line in text.splitlines() if (setting_on(line) or ("",))[0] != key]
    return "\n".join([*lines, *([] if value is None else [f"% {key} = {value}"]), ""])


def with_value(text: str, name: str, value: str) -> str:
    """`name` may be "S(0)". A line that only asks for the value, or only gives another number, gives way."""

    def asks(line: str) -> bool:
        left, _, right = line.partition("=")
        return bool(re.fullmatch(r"\?|-?[\d.]+(e-?\d+)?", right.strip())) and canonical(left) == name

    return "\n".join([*(line for line in text.rstrip().splitlines() if not asks(line)), f"{name} = {value}\n"])
