"""One knob's control: a slider, a number field, a reset button and the mark where R0 = 1. drag.py moves the slider."""

from typing import Any

from dash import MATCH, Input, dcc, html

from lazaretto.analysis.outcomes import R0
from lazaretto.analysis.reach import Reach
from lazaretto.analysis.solve import solve
from lazaretto.errors import InputError, at
from lazaretto.model.model import Model
from lazaretto.scenario.decisions import levers_of
from lazaretto.scenario.knobs import HORIZON, canonical, changed_knobs, field_of, symbol_of, title_of, turned, value_of
from lazaretto.scenario.scenario import Scenario
from lazaretto.words.basics import joined
from lazaretto.words.levers import against_baseline
from lazaretto.words.measures import intervention
from lazaretto.words.outcomes import obstacle
from lazaretto.words.threshold import out_of_reach
from lazaretto.workspace.lessons import open_step, task_knobs
from lazaretto.workspace.policies import with_decision
from lazaretto.workspace.results import has_options, reference_of
from lazaretto.workspace.state import Workspace

from ..context import Child, Reading
from ..edits import edit
from ..prebuilt import prebuilt
from ..widgets import button, checkbox, data, live, number_field, symbol, text_field
from .fields import field_text, is_date, read_field
from .scale import Scale, scale_in, scale_of


def slider(
    scenario: Scenario,
    knob: str,
    label: str | tuple[Model, str],
    spoken: str,
    unit: str = "",
    help: str = "",
    changed: bool = False,
    reach: Reach | None = None,
    lay: Reading | None = None,
    scale: Scale | None = None,
) -> html.Div:
    scale = scale or scale_of(scenario, knob)
    value = value_of(scenario, knob)
    if isinstance(scenario.start.get(knob), str):
        value = float(f"{value:.12g}")  # without the rounding error of its formula
    position = scale.position_of(value)
    mark = None
    if reach and reach.share is not None:
        mark = _threshold_mark(knob, spoken, scale.place(reach.share) / scale.last)
    elif reach:
        help = joined(help, out_of_reach(reach))
    text = field_text(scenario, knob, value)
    parts: list[Child] = [
        _name(label) if isinstance(label, str) else _quantity_name(*label),
        _field(knob, spoken, text if is_date(scenario, knob) else value),
        _lay(knob, lay) if lay else None,
        _reset_button(knob, spoken) if changed else None,
        _unit(unit) if unit else None,
        _track(knob, scale.last, position),
        mark,
    ]
    return _control(knob, parts, changed, help, **data(label=spoken, value=text))


@prebuilt
def _name(label: str) -> html.Span:
    return html.Span(label, className="name")


@prebuilt
def _quantity_name(model: Model, name: str) -> html.Span:
    label = model.quantity(name).label
    return html.Span([f"{label} " if label else None, symbol(model, name)], className="name")


@prebuilt
def _field(knob: str, spoken: str, value: float | str) -> html.Label:
    """A text is a date."""
    id = {"type": "value", "knob": knob}
    if isinstance(value, str):
        return text_field(f"{spoken}, value", value, id, unseen=True, className="date")
    return number_field(f"{spoken}, value", value, id, unseen=True)


@prebuilt
def _lay(knob: str, lay: Reading) -> Child:
    return live(html.Span, f"lay-{knob}", {f"lay-{knob}": lay})


@prebuilt
def _unit(unit: str) -> html.Span:
    return html.Span(unit, className="unit")


@prebuilt
def _track(knob: str, last: int, position: int) -> dcc.Slider:
    id = {"type": "slider", "knob": knob}
    return dcc.Slider(0, last, 1, id=id, value=position, marks=None, allow_direct_input=False, className="knob")


def _control(knob: str, parts: list[Child], changed: bool, help: str, **more: Any) -> html.Div:
    """The help is an attribute that the style sheet shows, since every component costs the browser time in a drag."""
    attributes = data(parameter=knob, **({"help": help} if help else {})) | more
    return html.Div(parts, className="control changed" if changed else "control", **attributes)


def _threshold_mark(knob: str, spoken: str, share: float) -> html.Button:
    place = {"--at": f"{share:.4f}"}
    return button(
        "R₀ = 1", {"type": "threshold", "knob": knob}, "threshold", f"Set {spoken} so that R₀ = 1", style=place
    )


@prebuilt
def _reset_button(knob: str, spoken: str) -> html.Button:
    return button("Reset", {"type": "reset", "knob": knob}, "link reset", f"Reset {spoken}")


def _against(value: float, baseline: float) -> Reading:
    return Reading(against_baseline(value, baseline), "lay" if value == baseline else "lay moved")


def lay_readings(workspace: Workspace, knob: str) -> dict[str, Reading]:
    """What says a knob's value in words: for a lever, against its baseline; for a measure, its whole sentence."""
    scenario = workspace.scenario
    if knob in scenario.model.levers:
        return {f"lay-{knob}": _against(scenario.parameters[knob], reference_of(workspace).parameters[knob])}
    if field_of(scenario, knob):
        number = int(canonical(scenario, knob).partition(".")[0])
        return {f"measure-{number}": Reading(intervention(scenario, scenario.interventions[number - 1]), "deed")}
    return {}


def quantity_control(workspace: Workspace, name: str, reach: Reach | None = None) -> html.Div:
    """For a parameter or a starting value."""
    scenario = workspace.scenario
    model = scenario.model
    quantity = model.quantity(name)
    spoken = title_of(scenario, name)
    step = open_step(workspace)
    changed = name in changed_knobs(scenario, step.stage.scenario if step else reference_of(workspace))
    if name in scenario.parameters and model.file.parameters[name].switch:
        switch = checkbox(quantity.label or name, bool(scenario.parameters[name]), {"type": "switch", "knob": name})
        return _control(name, [switch, _reset_button(name, spoken) if changed else None], changed, quantity.help)
    formula = scenario.start.get(name)
    unit = f"follows {formula}" if isinstance(formula, str) else quantity.unit
    if scenario.ages and name in scenario.ages.by_age:
        unit = "scales its values by age"
    lay = lay_readings(workspace, name).get(f"lay-{name}")
    return slider(
        scenario, name, (model, name), spoken, unit, quantity.help, changed, reach, lay, scale_in(workspace, name)
    )


def knob_control(workspace: Workspace, knob: str) -> html.Div:
    """For any knob, a measure's too."""
    scenario = workspace.scenario
    if not field_of(scenario, knob):
        return quantity_control(workspace, knob)
    name = symbol_of(scenario, knob)
    ((id, deed),) = lay_readings(workspace, knob).items()
    is_first = knob == next(it for it in task_knobs(workspace) if it.partition(".")[0] == knob.partition(".")[0])
    unit = "%" if field_of(scenario, knob) in ("cut", "rise") else ""
    control = slider(scenario, knob, name, name, unit, scale=scale_in(workspace, knob))
    return html.Div([live(html.P, id, {id: deed}) if is_first else None, control])


@edit(Input({"type": "value", "knob": MATCH}, "value"))
@edit(Input({"type": "switch", "knob": MATCH, "value": MATCH}, "n_clicks"))
def set_value(workspace: Workspace, value: float | str, knob: str) -> Workspace:
    with at("Horizon" if knob == HORIZON else symbol_of(workspace.scenario, knob)):
        number = read_field(workspace.scenario, knob, value) if isinstance(value, str) else value
    return with_decision(workspace, turned(workspace.scenario, {knob: number}))


@edit(Input({"type": "reset", "knob": MATCH}, "n_clicks"))
@edit(Input("reset-all", "n_clicks"))
def reset(workspace: Workspace, knob: str | None = None) -> Workspace:
    """To the baseline, or within a lesson, to its step. Among options, "all" leaves the shared assumptions alone."""
    scenario = workspace.scenario
    usual = reference_of(workspace)
    if step := open_step(workspace):
        usual = step.stage.scenario
        if knob is None:
            return workspace.replace(scenario=usual, policies=step.stage.policies, chosen=step.stage.chosen)
    if knob is None and has_options(workspace):
        return workspace.replace(scenario=scenario.with_values(levers_of(usual)))
    if knob in (None, HORIZON):
        scenario = scenario.replace(days=usual.days)
    values: dict[str, float | str] = {**usual.parameters, **usual.start}
    chosen = {name: value for name, value in values.items() if knob in (None, name)}
    return workspace.replace(scenario=scenario.with_values(chosen))


@edit(Input({"type": "threshold", "knob": MATCH}, "n_clicks"))
def go_to_threshold(workspace: Workspace, knob: str) -> Workspace:
    answer = solve(workspace.scenario, knob, R0, 1.0, workspace.options.period)
    if answer.value is None:
        raise InputError(obstacle(workspace.scenario, knob, R0, 1.0, answer) or "")
    return with_decision(workspace, turned(workspace.scenario, {knob: float(f"{answer.value:.12g}")}))
