"""One knob's control: a slider, a number field, a reset button and the mark where R0 = 1. drag.py moves the slider."""

from typing import Any

from dash import MATCH, Input, dcc, html

from lazaretto.analysis.outcomes import R0
from lazaretto.analysis.reach import Reach
from lazaretto.analysis.solve import solve
from lazaretto.errors import InputError, at
from lazaretto.scenario.knobs import HORIZON, changed_knobs, symbol_of, title_of, turned, value_of
from lazaretto.scenario.scenario import Scenario, baseline_of
from lazaretto.scenario.scenes import scenario_of_step
from lazaretto.text import typed_number, written_out
from lazaretto.words.basics import joined
from lazaretto.words.levers import against_baseline
from lazaretto.words.outcomes import obstacle
from lazaretto.words.threshold import out_of_reach
from lazaretto.workspace.scenes import open_step
from lazaretto.workspace.state import Workspace

from ..context import Child, Reading
from ..edits import edit
from ..widgets import Content, button, checkbox, data, live, number_field, symbol
from .scale import scale_of


def slider(
    scenario: Scenario,
    knob: str,
    label: Content,
    spoken: str,
    unit: str = "",
    help: str = "",
    changed: bool = False,
    reach: Reach | None = None,
) -> html.Div:
    scale = scale_of(scenario, knob)
    value = value_of(scenario, knob)
    if isinstance(scenario.start.get(knob), str):
        value = float(f"{value:.12g}")  # without the rounding error of its formula
    position = scale.position_of(value)
    id = {"type": "slider", "knob": knob}
    track = dcc.Slider(0, scale.last, 1, id=id, value=position, marks=None, allow_direct_input=False, className="knob")
    mark = None
    if reach and reach.share is not None:
        mark = _threshold_mark(knob, spoken, scale.place(reach.share) / scale.last)
    elif reach:
        help = joined(help, out_of_reach(reach))
    lay = lay_reading(scenario, knob)
    parts: list[Child] = [
        html.Span(label, className="name"),
        number_field(f"{spoken}, value", value, {"type": "value", "knob": knob}, unseen=True),
        live(html.Span, f"lay-{knob}", lay) if lay else None,
        _reset_button(knob, spoken) if changed else None,
        html.Span(unit, className="unit") if unit else None,
        track,
        mark,
    ]
    return _control(knob, parts, changed, help, **data(label=spoken, value=written_out(value)))


def _control(knob: str, parts: list[Child], changed: bool, help: str, **more: Any) -> html.Div:
    """The help is an attribute that the style sheet shows, since every component costs the browser time in a drag."""
    attributes = data(parameter=knob, **({"help": help} if help else {})) | more
    return html.Div(parts, className="control changed" if changed else "control", **attributes)


def _threshold_mark(knob: str, spoken: str, share: float) -> html.Button:
    place = {"--at": f"{share:.4f}"}
    return button(
        "R₀ = 1", {"type": "threshold", "knob": knob}, "threshold", f"Set {spoken} so that R₀ = 1", style=place
    )


def _reset_button(knob: str, spoken: str) -> html.Button:
    return button("Reset", {"type": "reset", "knob": knob}, "link reset", f"Reset {spoken}")


def lay_reading(scenario: Scenario, knob: str) -> dict[str, Reading]:
    """A lever's value against the preset's. Other knobs have none."""
    if knob not in scenario.model.levers:
        return {}
    value = scenario.parameters[knob]
    baseline = baseline_of(scenario).parameters[knob]
    return {f"lay-{knob}": Reading(against_baseline(value, baseline), "lay" if value == baseline else "lay moved")}


def quantity_control(scenario: Scenario, name: str, reach: Reach | None = None) -> html.Div:
    """For a parameter or a starting value."""
    model = scenario.model
    quantity = model.quantity(name)
    spoken = title_of(scenario, name)
    changed = name in changed_knobs(scenario)
    if name in scenario.parameters and model.file.parameters[name].switch:
        switch = checkbox(quantity.label or name, bool(scenario.parameters[name]), {"type": "switch", "knob": name})
        return _control(name, [switch, _reset_button(name, spoken) if changed else None], changed, quantity.help)
    formula = scenario.start.get(name)
    unit = f"follows {formula}" if isinstance(formula, str) else quantity.unit
    label = [f"{quantity.label} " if quantity.label else None, symbol(model, name)]
    return slider(scenario, name, label, spoken, unit, quantity.help, changed, reach)


@edit(Input({"type": "value", "knob": MATCH}, "value"))
@edit(Input({"type": "switch", "knob": MATCH, "value": MATCH}, "n_clicks"))
def set_value(workspace: Workspace, value: float | str, knob: str) -> Workspace:
    with at("Horizon" if knob == HORIZON else symbol_of(workspace.scenario, knob)):
        number = typed_number(value) if isinstance(value, str) else value
    return workspace.replace(scenario=turned(workspace.scenario, {knob: number}))


@edit(Input({"type": "reset", "knob": MATCH}, "n_clicks"))
@edit(Input("reset-all", "n_clicks"))
def reset(workspace: Workspace, knob: str | None = None) -> Workspace:
    """To the preset, or within a lesson, to its step."""
    scenario = workspace.scenario
    usual = baseline_of(scenario)
    if step := open_step(workspace):
        usual = scenario_of_step(scenario, step, answered=bool(workspace.options.guess))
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
    return workspace.replace(scenario=turned(workspace.scenario, {knob: float(f"{answer.value:.12g}")}))
