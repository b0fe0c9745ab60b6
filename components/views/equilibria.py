"""The Equilibria part of the Stability view: states, eigenvalues and the Routh–Hurwitz conditions."""

from markupsafe import Markup

from lazaretto.analysis import stability
from lazaretto.analysis.equilibria import Equilibrium
from lazaretto.figures import mathml
from lazaretto.figures.chart import Chart
from lazaretto.figures.markup import h, join, table
from lazaretto.figures.stability import eigenvalues
from lazaretto.text import number
from lazaretto.words import equilibria as words

from ..context import Context, Rendered
from ..widgets import finding, plot, scrolling, symbol


def render(context: Context) -> Rendered:
    if not context.analysis.equilibria:
        return Rendered(finding(words.no_equilibrium(context.analysis)))
    points = words.telling(context.analysis, 12)
    charts = [eigenvalues(point, index) for index, point in enumerate(points)]
    sections = [_section(context, point, chart) for point, chart in zip(points, charts, strict=True)]
    return Rendered(join(finding(words.stabilities(context.analysis, points)), h("div.pair", sections)), charts)


def _complex(value: complex) -> str:
    return number(value.real, 4) + (f" ± {number(value.imag, 4)}i" if value.imag else "")


def _section(context: Context, point: Equilibrium, chart: Chart) -> Markup:
    state = [
        h("span", symbol(context.model, name), " ", "grows" if it is None else number(it, 4))
        for name, it in point.state.items()
    ]
    return h(
        "section.equilibrium",
        h("h3", f"{point.kind.capitalize()}: ", h(f"b.{point.stability}", point.stability)),
        h("p.chips", state),
        plot(chart, "small"),
        h(
            "p.note",
            "Eigenvalues: ",
            "; ".join(_complex(value) for value in point.eigenvalues if value.imag >= 0) or "none",
        ),
        _oscillation(point),
        _routh_hurwitz(point),
    )


def _oscillation(point: Equilibrium) -> Markup | None:
    wave = stability.oscillation(point.eigenvalues)
    return h("p", words.oscillation(wave)) if wave else None


def _routh_hurwitz(point: Equilibrium) -> Markup:
    degree = len(point.eigenvalues)
    if not 0 < degree <= stability.HIGHEST_DEGREE:
        return h("p.note", f"The characteristic polynomial has degree {degree}, so it is not written out.")
    coefficients = stability.characteristic_polynomial(point.eigenvalues)

    def power(exponent: int) -> Markup | None:
        return h("msup", h("mi", "λ"), h("mn", exponent)) if exponent > 1 else h("mi", "λ") if exponent else None

    terms = [
        join(h("mo", "−" if value < 0 else "+", form="infix"), h("mn", number(abs(value), 4)), power(degree - index))
        for index, value in enumerate(coefficients, 1)
    ]
    determinants = stability.hurwitz_determinants(coefficients)
    rows = [
        [join("Δ", h("sub", k), " > 0"), number(it, 4), "holds" if it > 0 else h("b", "fails")]
        for k, it in enumerate(determinants, 1)
    ]
    return join(
        h("h4", "Characteristic polynomial"),
        scrolling(f"Polynomial, {point.kind}", mathml.line(power(degree), *terms)),
        table(["Routh–Hurwitz condition", "Determinant", "Result"], rows, "figures"),
    )
