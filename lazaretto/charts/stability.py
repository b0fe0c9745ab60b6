"""Charts of the Stability view: the parts of R0, eigenvalues, the phase plane and the bifurcation diagram."""

import numpy as np

from ..analysis.equilibria.bifurcation import Diagram
from ..analysis.equilibria.phase import PhasePlane
from ..analysis.equilibria.points import Equilibrium
from ..analysis.results import Results
from ..clock import TimeUnit
from ..scenario.parameters import title_of
from ..text import number
from ..words import equilibria as words
from ..words import threshold
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .curves import unit_title
from .palette import colour_of

_KINDS: dict[str, Colour] = {"disease-free": 1, "endemic": 0}


def parts(analysis: Results) -> Chart:
    model, shares = analysis.scenario.model, analysis.R0_parts
    edges = np.cumsum([0.0, *shares.values()])
    bars = [
        Trace(f"{model.title(name)}: {number(part)}", edges[[i + 1]], np.zeros(1), colour_of(model, name), "bars", low=edges[[i]])
        for i, (name, part) in enumerate(shares.items())
    ]  # fmt: skip
    title = threshold.parts(analysis)
    panel = Panel(
        Axis("Infections by one case"), Axis(categories=["R₀"]), bars, [Mark("upright", x=1, colour="ink")], legend=True
    )
    return Chart("R0-parts", title, f"{title}. " + "; ".join(bar.name for bar in bars), [[panel]])


def _centred(values: np.ndarray, least: float) -> tuple[float, float]:
    low, high = min(values.min(initial=0), 0), max(values.max(initial=0), 0)
    margin = 0.12 * (high - low) or least
    return low - margin, high + margin


def eigenvalues(point: Equilibrium, index: int, unit: TimeUnit) -> Chart:
    values = np.array(point.eigenvalues, dtype=complex)
    growing, size = values.real > 0, float(np.abs(values).max(initial=0)) or 1.0
    groups: list[tuple[str, np.ndarray, Colour]] = [("Does not grow", ~growing, 2), ("Grows", growing, 0)]
    traces = [
        Trace(name, values.real[rows], values.imag[rows], colour, "points")
        for name, rows, colour in groups
        if rows.any()
    ]
    x, y = (
        Axis(unit.worded("Real part, per day"), limits=_centred(values.real, size)),
        Axis("Imaginary part", limits=_centred(values.imag, size)),
    )
    title = f"The {point.kind} equilibrium is {point.stability}"
    summary = (
        f"{title}. {growing.sum()} of its {len(values)} eigenvalues lie to the right of zero in the complex plane."
    )
    return Chart(f"eigenvalues-{index + 1}", title, summary, [[Panel(x, y, traces, legend=True)]])


def phase_plane(plane: PhasePlane) -> Chart:
    analysis = plane.results
    scenario = analysis.scenario
    run = analysis.run
    x = plane.x
    y = plane.y
    traces = [Trace("Other starts", other.series(x), other.series(y), "muted", "threads") for other in plane.others]
    traces.append(Trace("This scenario", run.series(x), run.series(y), 0))
    for point in plane.resting:
        place = np.array([[point.state[x]], [point.state[y]]])
        kind = "points" if point.stability == "stable" else "rings"
        traces.append(Trace(f"{point.stability.capitalize()} equilibrium", place[0], place[1], "ink", kind))  # type: ignore[arg-type]
    marks = [Mark("point", "Start", run.series(x)[0], run.series(y)[0], colour=0)]
    title = words.phase_plane(analysis, x, y)
    panel = Panel(Axis(unit_title(scenario, x)), Axis(unit_title(scenario, y)), traces, marks, legend=True)
    return Chart(
        "phase-plane",
        title,
        f"{title}. Paths from seven starts over {scenario.model.time_unit.count(scenario.days)}.",
        [[panel]],
    )


def bifurcation(diagram: Diagram, series: str, against_R0: bool, now: tuple[float, float | None]) -> Chart:
    """`now` is the parameter's present value and R0."""
    scenario = diagram.scenario
    traces = [
        Trace(
            f"{it.kind.capitalize()}, {it.stability}",
            it.R0 if against_R0 else it.values,
            diagram.level(series, it.states),
            _KINDS[it.kind],
            dashed=it.stability == "unstable",
        )
        for it in diagram.branches
    ]
    places = np.array(
        [[it.R0 if against_R0 else it.value, diagram.level(series, it.state)] for it in diagram.points]
    ).reshape(-1, 2)
    if len(places):
        traces.append(Trace("Bifurcation point", places[:, 0], places[:, 1], "ink", "rings", labelled=False))
    marks = [
        Mark("point", words.POINT_NAMES[it.type], place[0], place[1], colour="ink")
        for it, place in zip(diagram.points, places, strict=True)
    ]
    if (here := now[against_R0]) is not None:
        marks.append(Mark("upright", "Now", x=here))
    x = Axis(title_of(scenario, diagram.parameter), diagram.span.log, (diagram.span.low, diagram.span.high))
    evenly = diagram.span.spread(41)
    if against_R0:
        reached = np.nan_to_num(diagram.R0_at(evenly))
        log = bool(reached.max() > 100 and reached.min() > 0)
        x = Axis("R₀", log, (reached.min() * log, max(reached.max(), 1.1)))
    # A branch that runs off to infinity must not flatten the rest.
    levels = [
        np.interp(evenly, np.sort(it.values), diagram.level(series, it.states)[it.values.argsort()], left=0, right=0)
        for it in diagram.branches
    ]
    highest = max((float(trace.y.max()) for trace in traces), default=0.0)
    top = min(1.08 * highest, 20 * max((level.max() for level in levels), default=0) or np.inf) or 1.0
    y = Axis(unit_title(scenario, series) + ", at equilibrium", limits=(-0.04 * top, top))
    title = words.bifurcation(diagram)
    summary = " ".join([f"{title}.", *(words.special_point(diagram, point) for point in diagram.points)])
    return Chart("bifurcation", title, summary, [[Panel(x, y, traces, marks, legend=True)]])
