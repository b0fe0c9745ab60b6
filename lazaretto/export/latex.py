"""The system and R0 as LaTeX, for a paper. The paste reader reads it back; its comments carry what equations cannot."""

import re
from itertools import pairwise

from ..analysis.basics import basics_of
from ..analysis.reproduction.formula import formula_of
from ..backends import tex
from ..model.expression import TIME, Expression, Operation, names, substitute
from ..model.model import Model, resolved
from ..model.symbols import GREEK, split_symbol
from ..paste.flows import arrow
from ..paste.names import canonical
from ..scenario.scenario import Scenario
from ..text import exact
from .timed import steps_of

_COMMANDS = {letter: rf"\{name}" for name, letter in GREEK.items()}
_TERMS_ON_A_LINE = 5


def _spellings(model: Model) -> dict[str, str]:
    """The name under which each is read back: ASCII, and like no other."""
    spelt: dict[str, str] = {TIME: TIME}
    for name in (*model.compartments, *model.parameters, *model.definitions):
        plain = re.sub(r"[^A-Za-z0-9_]", "x", canonical(name)).strip("_") or "x"
        plain = f"x{plain}" if plain[0].isdigit() or plain in _RESERVED or plain.startswith("calR") else plain
        while plain in spelt.values():
            plain += "x"
        spelt[name] = plain
    return spelt


_RESERVED = (
    *("and", "or", "if", "not", "mod", "abs", "floor", "exp", "log", "ln", "sin", "cos", "tanh", "min", "max", "sqrt"),
    *("where", "with", "per", "people", "persons", "individuals", "hour", "day", "week", "month", "year"),
)


def _symbol(name: str) -> str:
    base, subscript = split_symbol(name)
    if "_" in subscript:
        base, subscript = name, ""
    escaped = base.replace("_", r"\_")
    written = _COMMANDS.get(base) or (base if len(base) == 1 else rf"\mathrm{{{escaped}}}")
    if not subscript:
        return written
    return (
        f"{written}_{{{subscript}}}"
        if len(subscript) == 1 or subscript.isdigit()
        else rf"{written}_{{\mathrm{{{subscript}}}}}"
    )


def latex_text(scenario: Scenario) -> str:
    model = scenario.model
    spelt = _spellings(model)
    setter = tex.Typesetter(lambda name: _symbol(spelt[name]), has_own_pi="pi" in spelt.values())
    steps = steps_of(scenario)
    equations = [_aligned(line) for line in setter.equations(model)]
    equations += [f"{setter.symbol(name)}(t) &= {setter.typeset(_by_time(own))}" for name, own in steps.items()]
    values = [
        f"{setter.symbol(name)} &= {tex.figure(it)}" for name, it in scenario.parameters.items() if name not in steps
    ]
    usual: dict[str, Expression] = {name: scenario.parameters[name] for name in steps}
    for name, start in scenario.start.items():
        tree = substitute(resolved(start, spelt), usual)
        at_start = tex.Typesetter(
            lambda used: setter.symbol(used) + "(0)" * (used in scenario.start), setter.has_own_pi
        )
        values.append(f"{setter.symbol(name)}(0) &= {at_start.typeset(tree)}")
    infections = dict.fromkeys(
        arrow(move.source and spelt[move.source], move.target and spelt[move.target])
        for move in model.moves
        if move.infection
    )
    settings = {
        "name": " ".join(model.file.name.split()),
        "time_unit": model.file.time_unit,
        "days": exact(scenario.days),
        "focus": spelt[model.focus],
        "infected": ", ".join(spelt[name] for name in model.carriers) or "none",
        "infections": ", ".join(infections) or "none",
    }
    blocks = [_block("align", equations), _block("align*", values), *_R0(scenario, setter)]
    comments = ["% Written by Lazaretto, which reads it back. It needs the amsmath package."]
    comments += [f"% {key} = {value}" for key, value in settings.items()]
    return "\n".join([*comments, *blocks, ""]).replace(r"\lt ", "< ").replace(r"\gt ", "> ")


def _aligned(pieces: list[str]) -> str:
    left, *terms = (piece.removeprefix("{}") for piece in pieces)
    lines = [" ".join(terms[first : first + _TERMS_ON_A_LINE]) for first in range(0, len(terms), _TERMS_ON_A_LINE)]
    return f"{left.removesuffix('=')}&= " + " \\nonumber \\\\\n    & ".join(lines)


def _block(kind: str, lines: list[str]) -> str:
    return f"\\begin{{{kind}}}\n  " + " \\\\\n  ".join(lines) + f"\n\\end{{{kind}}}"


def _by_time(steps: list[tuple[float, float]]) -> Expression:
    tree: Expression = steps[-1][1]
    for (_, value), (until, _) in reversed(list(pairwise(steps))):
        tree = Operation("if", (Operation("<", (TIME, until)), value, tree))
    return tree


def _R0(scenario: Scenario, setter: tex.Typesetter) -> list[str]:
    """Before any measure. A compartment in the formula has its size in the disease-free state."""
    results = basics_of(scenario.replace(interventions=()))
    if results.R0 is None:
        return []
    formula = formula_of(results.threshold)
    sides = [r"\mathcal{R}_0", tex.figure(results.R0, 4)]
    if formula:
        at_rest = tex.Typesetter(
            lambda name: f"{{{setter.symbol(name)}}}^{{*}}" if name in scenario.start else setter.symbol(name),
            setter.has_own_pi,
        )
        sides.insert(1, " + ".join(at_rest.typeset(term) for term in formula.terms))
    has_state = formula and any(name in scenario.start for term in formula.terms for name in names(term))
    remarks = ["% R0 is that without the measures."] * bool(scenario.interventions)
    remarks += ["% A star marks a size in the disease-free state."] * bool(has_state)
    return [*remarks, _block("equation", [" = ".join(sides)])]
