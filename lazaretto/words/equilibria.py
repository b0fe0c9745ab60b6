"""Equilibria, their stability and their bifurcations. The search cannot prove that it has them all, so it "finds"."""

import math

from ..analysis.equilibria.bifurcation import Diagram, Special
from ..analysis.equilibria.long_run import Outlook
from ..analysis.equilibria.points import Equilibrium
from ..analysis.equilibria.stability import Oscillation
from ..analysis.results import Results
from ..clock import TimeUnit
from ..scenario.parameters import symbol_of, title_of
from ..text import in_sentence, listed, number, reproduction_number, sentence

POINT_NAMES = {"fold": "Fold", "hopf": "Hopf", "transcritical": "Transcritical"}
NO_ENDEMIC = "No endemic equilibrium found."
CUT_SHORT = "This model is too large to search for all its equilibria, so others are not known."
OUTLOOKS: dict[Outlook, str] = {
    "stays": "The disease stays",
    "would stay": "Once here, it stays",
    "trace": "Only a trace stays",
    "waves": "It returns in waves",
    "grows": "It grows without bound",
    "dies out": "It dies out",
    "burns out": "It runs its course",
    "depends": "It depends on the start",
    "unclear": "No clear outcome",
}


def several_outcomes(results: Results) -> bool:
    return sum(point.stability == "stable" for point in results.equilibria) > 1


def no_equilibrium(results: Results) -> str:
    if cycle := results.threshold.cycle:
        return f"Disease-free cycle: {cycle.stability}. The rates repeat, so there are no equilibria."
    if results.threshold.system.structure.timed:
        return "There are no equilibria: the rates change with time."
    return CUT_SHORT if results.long_run.is_cut_short else "No equilibrium found."


def telling(results: Results, count: int) -> list[Equilibrium]:
    """As many as there is room for, in order: the one that R0 describes, then the stable, then the endemic."""
    points = results.equilibria
    ranked = sorted(points, key=lambda it: (it is not points[0], it.stability != "stable", it.kind != "endemic"))
    return [point for point in points if point in ranked[:count]]


def remark(results: Results, shown: int) -> str:
    """Under a list that shows only so many."""
    points = results.equilibria
    parts = []
    if len(points) > shown:
        parts.append(f"And {len(points) - shown} more.")
    if results.long_run.is_cut_short:
        parts.append(CUT_SHORT)
    elif several_outcomes(results):
        parts.append("Which is reached depends on the start.")
    elif points[-1].kind != "endemic":
        parts.append(NO_ENDEMIC)
    return " ".join(parts)


def in_terms(results: Results, most: int) -> str:
    """ "Disease-free: unstable. Endemic: stable, I = 2,983."."""
    if not results.equilibria:
        return no_equilibrium(results)
    shown = telling(results, most)
    parts = [
        f"{point.kind.capitalize()}: {', '.join(filter(None, [point.stability, level(results, point)]))}."
        for point in shown
    ]
    return " ".join(filter(None, [*parts, remark(results, len(shown))]))


def level(results: Results, point: Equilibrium) -> str:
    """What tells this equilibrium from the others of its kind: "I = 2,983", or "no P"."""
    model = results.scenario.model
    alike = [other for other in results.equilibria if other.kind == point.kind]
    present = [name for name, value in point.state.items() if value]
    absent = [name for name, value in point.state.items() if value == 0 and any(it.state[name] for it in alike)]
    if not present:
        return "nobody left"
    if absent:
        return "no " + " or ".join(model.symbol(name) for name in absent[:2])
    if point.kind == "disease-free" and len(alike) == 1:
        return ""
    name = model.focus if point.kind == "endemic" and model.focus in present else present[0]
    return f"{model.symbol(name)} = {number(point.state[name])}"


def _called(results: Results, point: Equilibrium, noun: str) -> str:
    is_only = sum(other.kind == point.kind for other in results.equilibria) == 1
    return f"the {point.kind} {noun}" if is_only else f"the {point.kind} {noun} with {level(results, point)}"


def stabilities(results: Results, points: list[Equilibrium]) -> str:
    verdicts = listed([f"{_called(results, point, 'one')} is {point.stability}" for point in points])
    rest = len(results.equilibria) - len(points)
    more = f"; {rest} more are not shown" if rest else ""
    return sentence(f"An equilibrium is stable when all its eigenvalues lie left of zero: {verdicts}{more}")


def oscillation(wave: Oscillation, unit: TimeUnit) -> str:
    fate = "last"
    if not math.isinf(wave.damping_time):
        fate = (
            f"{'shrink' if wave.damping_time > 0 else 'grow'} by a factor e every {unit.count(abs(wave.damping_time))}"
        )
    return f"Nearby waves have a period of {unit.count(wave.period)}, and {fate}."


def phase_plane(results: Results, x: str, y: str) -> str:
    model = results.scenario.model
    stable = [point for point in results.equilibria if point.stability == "stable"]
    if several_outcomes(results):
        finding = "where a path ends depends on its start"
    elif stable:
        finding = f"nearby paths are drawn to {_called(results, stable[0], 'equilibrium')}"
    else:
        finding = "no stable equilibrium was found to draw the paths in"
    return f"{model.label(y)} against {in_sentence(model.label(x))}: {finding}"


def special_point(diagram: Diagram, point: Special) -> str:
    place = f"{symbol_of(diagram.scenario, diagram.parameter)} = {number(point.value, 5)}"
    R0 = "" if math.isnan(point.R0) else f" (R₀ {reproduction_number(point.R0)})"
    meanings = {
        "forward": "forward. The endemic level rises gradually from zero as R₀ passes 1",
        "backward": "backward. There are endemic equilibria with R₀ below 1, so the disease may persist there",
        "fold": "two endemic equilibria meet and vanish",
        "hopf": "waves around the equilibrium change between dying away and growing",
        "transcritical": "stability changes, and no endemic equilibrium was found to branch off",
    }
    if point.invaders:
        names = listed([diagram.scenario.model.symbol(name) for name in point.invaders[:4]])
        meanings["transcritical"] = f"{names} can invade on one side of it, and not on the other"
    elif point.R0 != 1:
        meanings["transcritical"] = "stability changes"
    return f"{POINT_NAMES[point.type]} point at {place}{R0}: {meanings[point.direction or point.type]}."


def bifurcation(diagram: Diagram) -> str:
    others = sorted({it.type.replace("hopf", "Hopf") for it in diagram.points if it.type != "transcritical"})
    if any(point.invaders for point in diagram.points):
        others.append("invasion")
    if diagram.direction:
        return f"A {diagram.direction} bifurcation at R₀ = 1" + (f", with {listed(others)} points" if others else "")
    if diagram.points:
        label = in_sentence(title_of(diagram.scenario, diagram.parameter))
        return f"Stability changes where {label} is {listed([number(point.value, 4) for point in diagram.points])}"
    return f"No change of stability found over this range of {symbol_of(diagram.scenario, diagram.parameter)}"
