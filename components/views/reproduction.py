"""The R0 part of the Stability view: formula, parts, herd immunity, F and V."""

import numpy as np
from dash import html

from lazaretto.analysis.equilibria.stability import herd_immunity
from lazaretto.backends import tex
from lazaretto.charts import stability as charts
from lazaretto.charts.curves import Rt_chart
from lazaretto.model.expression import Expression, substitute
from lazaretto.text import listed, number
from lazaretto.words import threshold as words

from ..context import Child, Context, Rendered
from ..drawings import formulas, plot
from ..widgets import finding, note, scrolling, symbol, table

_MATRICES = (
    "R₀ is the largest eigenvalue of F V⁻¹. F holds new infections a day, and V every other move, "
    "for one person in each column."
)


def layout(context: Context) -> Rendered:
    results = context.results
    if results.R0 is None:
        return with_Rt(context, finding(f"R₀ is undefined. {words.R0_reason(results)}"))
    if cycle := results.threshold.cycle:
        return with_Rt(context, finding(words.parts(results)), html.P(words.floquet(results, cycle)))
    bar = charts.parts(results) if results.R0_parts else None
    herd = herd_immunity(results)
    matrices = [_matrix(context, "F", results.threshold.F[0]), _matrix(context, "V", results.threshold.V[0])]
    folded = [
        html.Summary("The next-generation matrices F and V"),
        note(context.model.time_unit.worded(_MATRICES)),
        html.Div(matrices, className="pair"),
    ]
    children = [
        finding(words.parts(results)),
        plot(context, bar, "strip") if bar else None,
        _herd(herd) if herd else None,
        html.Div(_formula(context)),
        html.Details(folded, className="more", open=not bar),
    ]
    return Rendered(children, (bar,) if bar else ())


def with_Rt(context: Context, *above: Child) -> Rendered:
    """Where there is no formula or equilibrium to show, Rt over time says most."""
    if not np.isfinite(context.results.run.series("Rt")).any():
        return Rendered(above)
    chart = Rt_chart(context.results)
    return Rendered([*above, plot(context, chart, "short")], (chart,))


def _herd(share: float) -> html.P:
    figure, meaning = words.herd_immunity(share)
    return html.P([html.B(figure), f" {meaning} (1 − 1/R₀)."])


def _formula(context: Context) -> list[Child]:
    from lazaretto.analysis.reproduction.formula import formula_of  # SymPy loads when it is first needed

    model = context.model
    formula = formula_of(context.results.threshold)
    if not formula:
        return [note("R₀ has no short formula here. It is computed from the next-generation matrix.")]

    def summed(terms: list[Expression]) -> list[str]:
        return [f"{{}}{'+' if index else '='} {tex.typeset(model, term, digits=4)}" for index, term in enumerate(terms)]

    general = ["R_0", *summed(list(formula.terms))]
    filled = summed([substitute(term, formula.values) for term in formula.terms])
    states = [model.symbol(name) for name in model.compartments if name in formula.values]
    return [
        formulas("R₀ formula", [general, [*filled, f"{{}}= {tex.figure(context.results.R0 or 0, 5)}"]]),
        note(f"{listed(states)}: the size in the disease-free state that R₀ describes.") if states else None,
    ]


def _matrix(context: Context, name: str, values: np.ndarray) -> html.Div:
    model = context.scenario.equations.model
    rows: list[list] = [
        [symbol(model, compartment), *(number(value, 4) for value in row)]
        for compartment, row in zip(model.carriers, values, strict=True)
    ]
    headings = [html.B(name), *(symbol(model, compartment) for compartment in model.carriers)]
    return scrolling(name, table(headings, rows, "figures"))
