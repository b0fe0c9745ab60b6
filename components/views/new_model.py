"""A new model from a paper's equations. Every answer and correction is written into the text, which stays the one source."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.analysis.basics import basics_of
from lazaretto.backends import tex
from lazaretto.clock import UNITS, UnitName
from lazaretto.errors import InputError
from lazaretto.model.expression import constant
from lazaretto.paste.flows import arrow
from lazaretto.paste.questions import Question
from lazaretto.paste.reader import SLIP, Reading, read_equations, with_setting, with_value
from lazaretto.scenario.scenario import Scenario, preset_scenario
from lazaretto.text import exact, number, reproduction_number, sentence
from lazaretto.words.threshold import R0_reason
from lazaretto.workspace.models import with_model
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context, Rendered
from ..drawings import diagram, formulas
from ..edits import edit
from ..sidebar.fields import read_field
from ..widgets import button, cautions, checkbox, dropdown, finding, note, number_field, row, text_area
from .editor import SOURCE_TEXT

_EXAMPLE = r"""\frac{dS}{dt} = \mu N - \beta SI/N - \mu S
\frac{dE}{dt} = \beta SI/N - (\sigma + \mu) E
\frac{dI}{dt} = \sigma E - (\gamma + \mu) I
\frac{dR}{dt} = \gamma I - \mu R

N = S + E + I + R
\beta = 0.6, \sigma = 1/5, \gamma = 1/4, \mu = 0.00004
S(0) = 9990, E(0) = 0, I(0) = 10, R(0) = 0
"""
_PROMPT = "Paste a paper's equations, as LaTeX or plain text:\n\nS' = -βSI/N\nI' = βSI/N - γI\nβ = 0.3\nS(0) = 990"
_MOST_ASKED = 40  # fields at once; the rest follow as these are filled


def _scenario(reading: Reading) -> Scenario:
    return preset_scenario(None, reading.model.text, None, None)


def layout(context: Context) -> Rendered:
    text = context.workspace.equations
    area = text_area(
        "Equations",
        text,
        "equations-text",
        True,
        placeholder=_PROMPT,
        maxLength=limits.EQUATION_CHARACTERS,
        **SOURCE_TEXT,
    )
    try:
        below, beside = _read(context, read_equations(text)) if text.strip() else ([], _invitation())
    except InputError as error:
        below, beside = [], _doubt(error)
    left = html.Div([area, *below], className="stack")
    return Rendered([html.Div([left, html.Div(beside, className="stack")], className="editor pair new-model")])


def _invitation() -> list[Child]:
    return [
        finding("From a paper to a dashboard"),
        html.P("Paste one equation for each compartment. Add the values that you have; the rest are asked for."),
        html.P(button("Show me an example", "example-equations")),
    ]


def _doubt(error: InputError) -> list[Child]:
    if not isinstance(error, Question) or not error.answers:
        return [html.P(sentence(str(error)), className="fault", role="status")]
    answers = [button(it.label, {"type": "answer", "label": it.label}, "tile") for it in error.answers]
    return [html.P(sentence(error.question), className="caution", role="status"), *answers]


def _read(context: Context, reading: Reading) -> tuple[list[Child], list[Child]]:
    """What goes under the text, and what goes beside it."""
    model = reading.model
    results = basics_of(_scenario(reading))
    R0 = f"R₀ is {reproduction_number(results.R0)}" + (", with placeholders" if reading.missing else "")
    beside: list[Child] = [
        row(html.H2(R0, className="finding grow", role="status"), button("Use this model", "use-equations", "primary")),
        note(R0_reason(results)) if results.R0 is None else None,
        *cautions(remark.text for remark in model.file.notes if remark.title == SLIP),
        diagram(context, model=model),
        formulas("Equations as read", tex.equations(model)),
    ]
    units = {unit: unit.capitalize() for unit in UNITS}
    below: list[Child] = [
        *_missing(context, reading),
        *_proposals(reading),
        dropdown("Rates are per", units, model.file.time_unit, "equations-unit"),
        *(note(remark.text) for remark in model.file.notes if remark.title != SLIP),
    ]
    return below, beside


def _missing(context: Context, reading: Reading) -> list[Child]:
    """A field stays once its value is given, so that the next one is where the user left it."""
    model = reading.model
    scenario = _scenario(reading)
    values = {**scenario.parameters, **scenario.starting_values()}
    asked = [name for name in context.options.asked_values if name in values]
    fields = []
    for name in dict.fromkeys([*asked, *reading.missing[:_MOST_ASKED]]):
        at_start = "(0)" if name in model.compartments else ""
        id = {"type": "missing-value", "name": name}
        given = None if name in reading.missing else float(f"{values[name]:.6g}")
        fields.append(number_field(model.symbol(name) + at_start, given, id, placeholder=number(values[name])))
    if not fields:
        return []
    is_total = "N" in reading.missing and "N" in model.parameters
    request = html.P("The empty ones have only a placeholder. What are their values?", className="caution")
    return [
        request if reading.missing else html.P("Every value is given.", className="caution met"),
        html.Div(fields, className="chips missing"),
        html.P(button("N is the sum of the compartments", "N-is-total", "link")) if is_total else None,
    ]


def _proposals(reading: Reading) -> list[Child]:
    model = reading.model
    infected = [
        checkbox(model.symbol(name), name in model.infected, {"type": "is-infected", "name": name})
        for name in model.compartments
    ]
    entering = {(flow.source, flow.target): flow.infection for flow in model.flows if flow.target in model.infected}
    infections = [
        checkbox(
            f"{model.symbol(source or 'outside')} → {model.symbol(target or '')}",
            is_marked,
            {"type": "is-infection", "name": arrow(source, target)},
        )
        for (source, target), is_marked in entering.items()
    ]
    return [
        html.Div([html.Span("Infected", className="caption"), *infected], className="chips"),
        html.Div([html.Span("New infections", className="caption"), *infections], className="chips")
        if infections
        else None,
    ]


@edit(Input("example-equations", "n_clicks"))
def show_example(workspace: Workspace) -> Workspace:
    return workspace.replace(equations=_EXAMPLE)


@edit(Input({"type": "answer", "label": MATCH}, "n_clicks"))
def answer(workspace: Workspace, label: str) -> Workspace:
    try:
        read_equations(workspace.equations)
    except Question as question:
        for offered in question.answers:
            if offered.label == label:
                return workspace.replace(equations=offered.applied_to(workspace.equations))
    return workspace


@edit(Input({"type": "missing-value", "name": MATCH}, "value"))
def give_value(workspace: Workspace, typed: str, name: str) -> Workspace:
    if not typed.strip():
        return workspace
    reading = read_equations(workspace.equations)
    scenario = _scenario(reading)
    try:
        value = read_field(scenario, name, typed)
    except InputError:
        value = constant(typed)  # arithmetic, such as 1/(365*70)
    written = f"{name}(0)" if name in scenario.start else name
    asked = dict.fromkeys([*workspace.options.asked_values, *reading.missing[:_MOST_ASKED]])
    given = workspace.replace(equations=with_value(workspace.equations, written, exact(value)))
    return given.with_options(asked_values=[it for it in asked if it in (*scenario.parameters, *scenario.start)][:200])


@edit(Input("N-is-total", "n_clicks"))
def define_total(workspace: Workspace) -> Workspace:
    total = " + ".join(read_equations(workspace.equations).model.compartments)
    return workspace.replace(equations=with_value(workspace.equations, "N", total))


def _toggled(items: list[str], item: str, is_in: bool) -> str:
    return ", ".join([other for other in dict.fromkeys(items) if other != item] + [item] * is_in) or "none"


@edit(Input({"type": "is-infected", "name": MATCH, "value": MATCH}, "n_clicks"))
def mark_infected(workspace: Workspace, name: str, value: bool) -> Workspace:
    """The infections are then proposed afresh."""
    infected = list(read_equations(workspace.equations).model.infected)
    text = with_setting(workspace.equations, "infections", None)
    return workspace.replace(equations=with_setting(text, "infected", _toggled(infected, name, value)))


@edit(Input({"type": "is-infection", "name": MATCH, "value": MATCH}, "n_clicks"))
def mark_infection(workspace: Workspace, name: str, value: bool) -> Workspace:
    marked = [
        arrow(flow.source, flow.target) for flow in read_equations(workspace.equations).model.flows if flow.infection
    ]
    return workspace.replace(equations=with_setting(workspace.equations, "infections", _toggled(marked, name, value)))


@edit(Input("equations-unit", "value"))
def set_unit(workspace: Workspace, unit: UnitName) -> Workspace:
    return workspace.replace(equations=with_setting(workspace.equations, "time_unit", unit))


@edit(Input("use-equations", "n_clicks"))
def use_equations(workspace: Workspace) -> Changed:
    target = Workspace.of(_scenario(read_equations(workspace.equations)))
    return with_model(workspace.replace(view="curves"), target, takes_values=False)
