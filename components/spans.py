"""Controls for a Span, which says what parameter to vary and between which values, and their edits."""

from collections.abc import Iterable
from typing import Any, Literal

from dash import MATCH, Input, State, dcc, html

from lazaretto.analysis.sensitivity.sweep import Varied
from lazaretto.errors import validated
from lazaretto.outcomes.outcome import Outcome, usual_outcomes
from lazaretto.scenario.parameters import title_of
from lazaretto.scenario.scenario import Scenario
from lazaretto.scenario.span import Span
from lazaretto.workspace.state import Workspace

from .context import Child
from .edits import Typed, edit, item_at
from .options import option_dropdown
from .widgets import button, dropdown, number_field

SpanKey = Literal["branch_over", "sweep_x", "sweep_y", "sweep_lines", "sweep_along"]
ListKey = Literal["sensitivity_ranges", "fit_free", "ranges"]


def parameter_titles(scenario: Scenario, parameters: Iterable[str]) -> dict[str, str]:
    return {parameter: title_of(scenario, parameter) for parameter in parameters}


def outcome_picker(scenario: Scenario, key: str, chosen: Outcome) -> html.Div:
    outcomes = {outcome.key: outcome.label(scenario) for outcome in (*usual_outcomes(scenario), chosen)}
    return option_dropdown("Outcome", key, outcomes, chosen.key)


def _on_screen(key: str, ranges: list[Varied]) -> dcc.Store:
    """What is shown may be a default that is not stored yet, and typing one end must keep the other."""
    spans = [{"knob": varied.parameter, "low": varied.span.low, "high": varied.span.high} for varied in ranges]
    return dcc.Store(id={"type": "spans", "key": key}, data=spans)


def _ends(name: str, key: str, index: int, varied: Varied) -> list[Child]:
    end = {"type": "span-end", "key": key, "index": index}
    return [
        number_field(f"{name}, from", varied.span.low, end | {"end": "low"}, unseen=True),
        html.Span("to", className="note"),
        number_field(f"{name}, to", varied.span.high, end | {"end": "high"}, unseen=True),
    ]


def span_row(label: str, key: SpanKey, varied: Varied, choices: dict[str, str], counted: str = "") -> html.Div:
    """With `counted`, a field of that name for the number of values."""
    count = number_field(counted, varied.count, {"type": "span-count", "key": key}) if counted else None
    parameter = dropdown(label, choices, varied.parameter, {"type": "span-parameter", "key": key})
    parts = [parameter, *_ends(label, key, 0, varied), count, _on_screen(key, [varied])]
    return html.Div(parts, className="span counted" if counted else "span")


def range_list(
    scenario: Scenario, key: ListKey, ranges: list[Varied], parameters: Iterable[str], label: str = "Add a range"
) -> html.Div:
    """One row for each range, and a menu that adds another."""
    rows = []
    for index, varied in enumerate(ranges):
        title = title_of(scenario, varied.parameter)
        remove = button("×", {"type": "remove-span", "key": key, "index": index}, "link", f"Remove {title}")
        name = html.Span(title, className="grow")
        rows.append(html.Div([name, *_ends(title, key, index, varied), remove], className="span"))
    listed = [varied.parameter for varied in ranges]
    others = parameter_titles(scenario, (parameter for parameter in parameters if parameter not in listed))
    adding = dropdown(label, others, None, {"type": "add-span", "key": key}, unseen=True, placeholder=f"{label}…")
    return html.Div([*rows, adding, _on_screen(key, ranges)], className="ranges")


def _stored(workspace: Workspace, key: str) -> Any:
    return getattr(workspace.scenario if key == "ranges" else workspace.options, key)


def _listed(workspace: Workspace, key: str, shown: tuple[Span, ...]) -> list[Span]:
    """A range that follows its slider goes on doing so."""
    stored = {span.knob: span for span in _stored(workspace, key) or ()}
    return [stored.get(span.knob, Span(knob=span.knob)) for span in shown]


def _with_list(workspace: Workspace, key: str, spans: list[Span]) -> Workspace:
    if key == "ranges":
        return workspace.replace(scenario=workspace.scenario.replace(ranges=spans))
    return workspace.with_options(**{key: spans})


_SHOWN = State({"type": "spans", "key": MATCH}, "data")


@edit(Input({"type": "span-end", "key": MATCH, "index": MATCH, "end": MATCH}, "value"), _SHOWN)
def set_end(
    workspace: Workspace,
    value: Typed,
    shown: tuple[Span, ...],
    key: SpanKey | ListKey,
    index: int,
    end: Literal["low", "high"],
) -> Workspace:
    edited = dict(item_at(shown, index)) | {end: value}
    stored = _stored(workspace, key)
    if isinstance(stored, Span):
        return workspace.with_options(**{key: validated(Span, edited | {"count": stored.count})})
    spans = _listed(workspace, key, shown)
    spans[index] = validated(Span, edited)
    return _with_list(workspace, key, spans)


@edit(Input({"type": "span-parameter", "key": MATCH}, "value"))
def set_parameter(workspace: Workspace, parameter: str, key: SpanKey) -> Workspace:
    return workspace.with_options(**{key: {"knob": parameter, "count": _stored(workspace, key).count}})


@edit(Input({"type": "span-count", "key": MATCH}, "value"), _SHOWN)
def set_count(workspace: Workspace, count: Typed, shown: tuple[Span], key: SpanKey) -> Workspace:
    stored = _stored(workspace, key)
    kept = dict(stored) if stored.knob == shown[0].knob else {}
    return workspace.with_options(**{key: kept | {"knob": shown[0].knob, "count": count}})


@edit(Input({"type": "add-span", "key": MATCH}, "value"), _SHOWN)
def add_range(workspace: Workspace, parameter: str, shown: tuple[Span, ...], key: ListKey) -> Workspace:
    others = [span for span in _listed(workspace, key, shown) if span.knob != parameter]
    return _with_list(workspace, key, [*others, validated(Span, {"knob": parameter})])


@edit(Input({"type": "remove-span", "key": MATCH, "index": MATCH}, "n_clicks"), _SHOWN)
def remove_range(workspace: Workspace, shown: tuple[Span, ...], key: ListKey, index: int) -> Workspace:
    removed = item_at(shown, index).knob
    return _with_list(workspace, key, [span for span in _listed(workspace, key, shown) if span.knob != removed])
