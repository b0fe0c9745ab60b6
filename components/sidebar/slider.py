"""One parameter's control: a slider, a number field, a reset button and the mark where R0 = 1. drag.py moves the slider."""

from typing import Any

from dash import MATCH, Input, dcc, html

from lazaretto.analysis.decisions.solve import solve
from lazaretto.analysis.reproduction.lever_marks import LeverMark
from lazaretto.errors import InputError
from lazaretto.model.model import Model
from lazaretto.outcomes.outcome import R0
from lazaretto.scenario.decisions import has_same_model
from lazaretto.scenario.parameters import (
    HORIZON,
    canonical,
    changed_parameters,
    field_of,
    symbol_of,
    title_of,
    value_of,
)
from lazaretto.scenario.scenario import Scenario
from lazaretto.words.basics import joined
from lazaretto.words.levers import against_baseline
from lazaretto.words.measures import intervention
from lazaretto.words.outcomes import obstacle
from lazaretto.words.threshold import out_of_reach
from lazaretto.workspace.lessons import open_step, task_parameters
from lazaretto.workspace.lineup import reference_of
from lazaretto.workspace.names import in_quotes, names_of
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import key_of, parameter_of, with_reset, with_values

from ..context import Child, Reading
from ..edits import edit
from ..prebuilt import prebuilt
from ..widgets import button, checkbox, data, live, number_field, symbol, text_field
from .fields import field_text, is_date, read_field
from .scale import Scale, scale_in, scale_of


def slider(
    workspace: Workspace,
    parameter: str,
    label: str | tuple[Model, str],
    spoken: str,
    unit: str = "",
    help: str = "",
    changed: bool = False,
    reach: LeverMark | None = None,
    lay: Reading | None = None,
    scale: Scale | None = None,
) -> html.Div:
    scenario = workspace.scenario
    key = key_of(workspace, parameter)
    scale = scale or scale_of(scenario, parameter)
    value = value_of(scenario, parameter)
    if isinstance(scenario.start.get(parameter), str):
        value = float(f"{value:.12g}")  # without the rounding error of its formula
    position = scale.position_of(value)
    mark = None
    if reach and reach.share is not None:
        mark = _threshold_mark(parameter, spoken, round(scale.place(reach.share) / scale.last, 3))
    elif reach:
        help = joined(help, out_of_reach(reach))
    text = field_text(scenario, parameter, value)
    parts: list[Child] = [
        _name(label) if isinstance(label, str) else _quantity_name(*label),
        _field(key, spoken, text if is_date(scenario, parameter) else value),
        live(html.Span, f"lay-{parameter}", {f"lay-{parameter}": lay}) if lay else None,
        _reset_button(parameter, spoken) if changed else None,
        _unit(unit) if unit else None,
        _track(key, scale.last, position),
        mark,
    ]
    return _control(parameter, parts, changed, help, **data(label=spoken, value=text, control=key))


@prebuilt
def _name(label: str) -> html.Span:
    return html.Span(label, className="name")


@prebuilt
def _quantity_name(model: Model, name: str) -> html.Span:
    label = model.quantity(name).label
    return html.Span([f"{label} " if label else None, symbol(model, name)], className="name")


@prebuilt
def _field(key: str, spoken: str, value: float | str) -> html.Label:
    """A text is a date."""
    id = {"type": "value", "parameter": key}
    if isinstance(value, str):
        return text_field(f"{spoken}, value", value, id, unseen=True, className="date")
    return number_field(f"{spoken}, value", value, id, unseen=True)


@prebuilt
def _unit(unit: str) -> html.Span:
    return html.Span(unit, className="unit")


@prebuilt
def _track(key: str, last: int, position: int) -> dcc.Slider:
    id = {"type": "slider", "parameter": key}
    return dcc.Slider(0, last, 1, id=id, value=position, marks=None, allow_direct_input=False, className="slider")


def _control(parameter: str, parts: list[Child], changed: bool, help: str, **more: Any) -> html.Div:
    """The help is an attribute that the style sheet shows, since every component costs the browser time in a drag."""
    attributes = data(parameter=parameter, **({"help": help} if help else {})) | more
    return html.Div(parts, className="control changed" if changed else "control", **attributes)


@prebuilt
def _threshold_mark(parameter: str, spoken: str, share: float) -> html.Button:
    place = {"--at": f"{share:.4f}"}
    return button(
        "R₀ = 1",
        {"type": "threshold", "parameter": parameter},
        "threshold",
        f"Set {spoken} so that R₀ = 1",
        style=place,
    )


@prebuilt
def _reset_button(parameter: str, spoken: str) -> html.Button:
    return button("Reset", {"type": "reset", "parameter": parameter}, "link reset", f"Reset {spoken}")


def _against(value: float, baseline: float) -> Reading:
    return Reading(against_baseline(value, baseline), "lay" if value == baseline else "lay moved")


def lay_readings(workspace: Workspace, parameter: str) -> dict[str, Reading]:
    """What says a parameter's value in words: for a lever, against its baseline; for a measure, its whole sentence."""
    scenario = workspace.scenario
    if parameter in scenario.model.levers:
        return {
            f"lay-{parameter}": _against(scenario.parameters[parameter], reference_of(workspace).parameters[parameter])
        }
    if field_of(scenario, parameter):
        number = int(canonical(scenario, parameter).partition(".")[0])
        return {f"measure-{number}": Reading(intervention(scenario, scenario.interventions[number - 1]), "deed")}
    return {}


def usual_of(workspace: Workspace) -> Scenario:
    """What Reset goes back to: within a lesson, its step."""
    step = open_step(workspace)
    if step and has_same_model(step.stage.scenario, workspace.scenario):
        return step.stage.scenario
    return reference_of(workspace)


def quantity_control(workspace: Workspace, name: str, reach: LeverMark | None = None) -> html.Div:
    """For a parameter or a starting value."""
    scenario = workspace.scenario
    model = scenario.model
    quantity = model.quantity(name)
    spoken = title_of(scenario, name)
    changed = name in changed_parameters(scenario, usual_of(workspace))
    if name in scenario.parameters and model.file.parameters[name].switch:
        switch = checkbox(
            quantity.label or name, bool(scenario.parameters[name]), {"type": "switch", "parameter": name}
        )
        return _control(name, [switch, _reset_button(name, spoken) if changed else None], changed, quantity.help)
    formula = scenario.start.get(name)
    unit = f"follows {formula}" if isinstance(formula, str) else quantity.unit
    if scenario.ages and name in scenario.ages.by_age:
        unit = "scales its values by age"
    lay = lay_readings(workspace, name).get(f"lay-{name}")
    return slider(
        workspace, name, (model, name), spoken, unit, quantity.help, changed, reach, lay, scale_in(workspace, name)
    )


def parameter_control(workspace: Workspace, parameter: str) -> html.Div:
    """For any parameter, a measure's too."""
    scenario = workspace.scenario
    if not field_of(scenario, parameter):
        return quantity_control(workspace, parameter)
    name = symbol_of(scenario, parameter)
    ((id, deed),) = lay_readings(workspace, parameter).items()
    is_first = parameter == next(
        it for it in task_parameters(workspace) if it.partition(".")[0] == parameter.partition(".")[0]
    )
    unit = "%" if field_of(scenario, parameter) in ("cut", "rise") else ""
    control = slider(workspace, parameter, name, name, unit, scale=scale_in(workspace, parameter))
    return html.Div([live(html.P, id, {id: deed}) if is_first else None, control])


@edit(Input({"type": "value", "parameter": MATCH}, "value"))
@edit(Input({"type": "switch", "parameter": MATCH, "value": MATCH}, "n_clicks"))
def set_value(workspace: Workspace, value: float | str, parameter: str) -> Changed:
    parameter = parameter_of(workspace, parameter)
    number = read_field(workspace.scenario, parameter, value) if isinstance(value, str) else value
    return with_values(workspace, {parameter: number})


@edit(Input({"type": "reset", "parameter": MATCH}, "n_clicks"))
def reset(workspace: Workspace, parameter: str) -> Changed:
    usual = usual_of(workspace)
    if parameter in workspace.scenario.model.levers:
        return with_values(workspace, {parameter: usual.parameters[parameter]})
    return with_reset(workspace, [parameter], usual)


@edit(Input("reset-all", "n_clicks"))
def reset_all(workspace: Workspace) -> Changed:
    """Among options, only the open one's levers. Within a lesson, the whole step."""
    if step := open_step(workspace):
        return Changed(workspace.with_stage(step.stage).replace(view=workspace.view, options=workspace.options))
    at_rest = workspace.with_decisions(workspace.decisions.replace(moves=()))
    if workspace.policies:
        name = in_quotes(names_of(workspace)[workspace.chosen])
        return Changed(
            at_rest, f"{name} no longer moves any lever." if workspace.policy and workspace.decisions.moves else ""
        )
    usual = usual_of(workspace)
    assumed = [name for name in (*usual.parameters, *usual.start, HORIZON) if name not in usual.model.levers]
    changed = with_reset(at_rest, assumed, usual)
    has_reset_assumptions = changed.workspace.assumptions != workspace.assumptions
    return changed.telling(
        "The assumptions are reset too; measures, dates and the capacity stay." if has_reset_assumptions else ""
    )


@edit(Input({"type": "threshold", "parameter": MATCH}, "n_clicks"))
def go_to_threshold(workspace: Workspace, parameter: str) -> Changed:
    answer = solve(workspace.scenario, parameter, R0, 1.0, workspace.options.period)
    if answer.value is None:
        raise InputError(obstacle(workspace.scenario, parameter, R0, 1.0, answer) or "")
    return with_values(workspace, {parameter: float(f"{answer.value:.12g}")})
