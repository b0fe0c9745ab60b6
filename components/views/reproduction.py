"""The R0 part of the Stability view: formula, parts, herd immunity, F and V."""

from functools import partial

import numpy as np
from markupsafe import Markup

from lazaretto.analysis.stability import herd_immunity
from lazaretto.figures import mathml
from lazaretto.figures import stability as charts
from lazaretto.figures.markup import h, join, table
from lazaretto.model.expression import Expression, substitute
from lazaretto.text import listed, number
from lazaretto.words import threshold as words

from ..context import Context, Rendered
from ..glossary import term
from ..widgets import finding, plot, scrolling, symbol

_MATRICES = (
    "R₀ is the largest eigenvalue of F V⁻¹. F holds new infections a day, and V every other move, "
    "for one person in each column."
)


def render(context: Context) -> Rendered:
    analysis = context.analysis
    if analysis.R0 is None:
        return Rendered(finding(f"R₀ is undefined. {words.R0_reason(analysis)}"))
    bar = [charts.parts(analysis)] if analysis.R0_parts else []
    herd = herd_immunity(analysis)
    html = join(
        finding(words.parts(analysis)),
        _formula(context),
        [plot(chart, "strip") for chart in bar],
        herd and _herd(herd),
        h(
            "details.more",
            h("summary", "The next-generation matrices F and V"),
            h("p.note", _MATRICES),
            h(
                "div.pair",
                _matrix(context, "F", analysis.threshold.F[0]),
                _matrix(context, "V", analysis.threshold.V[0]),
            ),
        ),
    )
    return Rendered(html, bar)


def _herd(share: float) -> Markup:
    figure, meaning = words.herd_immunity(share)
    return h("p", h("b", figure), f" {meaning} (1 − 1/", term("R0"), ").")


def _formula(context: Context) -> Markup:
    from lazaretto.analysis.formula import formula_of  # SymPy loads when it is first needed

    model, formula = context.model, formula_of(context.analysis.threshold)
    if not formula:
        return h("p.note", "R₀ has no short formula here. It is computed from the next-generation matrix.")

    def summed(terms: list[Expression]) -> list[Markup]:
        signs = [h("mo", "+" if index else "=", form="infix") for index in range(len(terms))]
        return [
            join(sign, mathml.typeset(model, it, partial(number, digits=4)))
            for sign, it in zip(signs, terms, strict=True)
        ]

    filled = summed([substitute(it, formula.values) for it in formula.terms])
    result = join(h("mo", "=", form="infix"), h("mn", number(context.analysis.R0, 5)))
    states = [model.symbol(name) for name in model.compartments if name in formula.values]
    return join(
        scrolling(
            "R₀ formula",
            mathml.line(h("msub", h("mi", "R"), h("mn", "0")), *summed(list(formula.terms))),
            mathml.line(*filled, result),
        ),
        states and h("p.note", f"{listed(states)}: the size in the disease-free state that R₀ describes."),
    )


def _matrix(context: Context, name: str, values: np.ndarray) -> Markup:
    names = [symbol(context.model, compartment) for compartment in context.model.carriers]
    rows = [[heading, *(number(value, 4) for value in row)] for heading, row in zip(names, values, strict=True)]
    return scrolling(name, table([h("b", name), *names], rows, "figures"))
