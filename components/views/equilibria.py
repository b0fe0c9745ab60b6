"""The Equilibria part of the Stability view: states, eigenvalues and the Routh–Hurwitz conditions."""

from dash import html

from lazaretto.analysis.equilibria import stability
from lazaretto.analysis.equilibria.points import Equilibrium
from lazaretto.backends import tex
from lazaretto.charts.chart import Chart
from lazaretto.charts.stability import eigenvalues
from lazaretto.text import number
from lazaretto.words import equilibria as words

from ..context import Child, Context, Rendered
from ..drawings import formulas, plot
from ..widgets import finding, note, table
from .reproduction import with_Rt

_MOST_SHOWN = 12


def layout(context: Context) -> Rendered:
    results = context.results
    if not results.equilibria:
        return with_Rt(context, finding(words.no_equilibrium(results)))
    points = words.telling(results, _MOST_SHOWN)
    charts = tuple(eigenvalues(point, index, context.model.time_unit) for index, point in enumerate(points))
    sections = [_section(context, point, chart) for point, chart in zip(points, charts, strict=True)]
    return Rendered([finding(words.stabilities(results, points)), html.Div(sections, className="pair")], charts)


def _complex(value: complex) -> str:
    return number(value.real, 4) + (f" ± {number(value.imag, 4)}i" if value.imag else "")


def _section(context: Context, point: Equilibrium, chart: Chart) -> html.Section:
    state = [
        html.Span([html.B(context.model.symbol(name)), " grows" if value is None else f" {number(value, 4)}"])
        for name, value in point.state.items()
    ]
    spectrum = "; ".join(_complex(value) for value in point.eigenvalues if value.imag >= 0)
    wave = stability.oscillation(point.eigenvalues)
    parts = [
        html.H3([f"{point.kind.capitalize()}: ", html.B(point.stability)]),
        html.P(state, className="chips"),
        plot(context, chart, "small"),
        note(f"Eigenvalues: {spectrum or 'none'}"),
        html.P(words.oscillation(wave, context.model.time_unit)) if wave else None,
        *_routh_hurwitz(point),
    ]
    return html.Section(parts, className="equilibrium")


def _power(exponent: int) -> str:
    return {0: "", 1: r"\lambda"}.get(exponent, rf"\lambda^{{{exponent}}}")


def _routh_hurwitz(point: Equilibrium) -> list[Child]:
    degree = len(point.eigenvalues)
    if not 0 < degree <= stability.HIGHEST_DEGREE:
        return [note(f"The characteristic polynomial has degree {degree}, so it is not written out.")]
    coefficients = stability.characteristic_polynomial(point.eigenvalues)
    terms = [
        f"{{}}{'-' if value < 0 else '+'} {tex.figure(abs(value), 4)} {_power(degree - index)}".strip()
        for index, value in enumerate(coefficients, 1)
    ]
    rows: list[list] = [
        [["Δ", html.Sub(order), " > 0"], number(value, 4), "holds" if value > 0 else html.B("fails")]
        for order, value in enumerate(stability.hurwitz_determinants(coefficients), 1)
    ]
    return [
        html.H4("Characteristic polynomial"),
        formulas(f"Polynomial, {point.kind}", [[_power(degree), *terms]]),
        table(["Routh–Hurwitz condition", "Determinant", "Result"], rows, "figures"),
    ]
