"""Controls for a Span, which says what parameter to vary and between which values, and their edits."""

from collections.abc import Iterable
from typing import Any, Literal

from dash import MATCH, Input, State, dcc, html

from lazaretto import limits
from lazaretto.analysis.sensitivity.sweep import Varied
from lazaretto.errors import InputError, validated
from lazaretto.outcomes.outcome import Outcome, usual_outcomes
from lazaretto.scenario.parameters import all_parameters, title_of
from lazaretto.scenario.scenario import Scenario
from lazaretto.scenario.span import Span
from lazaretto.text import field_number
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import with_frame

from .context import Child
from .edits import Typed, edit, item_at
from .options import option_dropdown
from .sidebar.fields import read_field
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


def _ends(name: str, key: str, row: str, varied: Varied) -> list[Child]:
    """In a list, `row` is the parameter."""
    end = {"type": "span-end", "key": key, "row": row}
    return [
        number_field(f"{name}, from", varied.span.low, end | {"end": "low"}, unseen=True),
        html.Span("to", className="note"),
        number_field(f"{name}, to", varied.span.high, end | {"end": "high"}, unseen=True),
    ]


def span_row(label: str, key: SpanKey, varied: Varied, choices: dict[str, str], counted: str = "") -> html.Div:
    """With `counted`, a field of that name for the number of values."""
    count = number_field(counted, varied.count, {"type": "span-count", "key": key}) if counted else None
    parameter = dropdown(label, choices, varied.parameter, {"type": "span-parameter", "key": key})
    parts = [parameter, *_ends(label, key, "", varied), count, _on_screen(key, [varied])]
    return html.Div(parts, className="span counted" if counted else "span")


def range_list(
    scenario: Scenario, key: ListKey, ranges: list[Varied], parameters: Iterable[str], label: str = "Add a range"
) -> html.Div:
    """One row for each range, and a menu that adds another."""
    rows = []
    for varied in ranges:
        title = title_of(scenario, varied.parameter)
        remove = button("×", {"type": "remove-span", "key": key, "row": varied.parameter}, "link", f"Remove {title}")
        name = html.Span(title, className="grow")
        rows.append(html.Div([name, *_ends(title, key, varied.parameter, varied), remove], className="span"))
    listed = [varied.parameter for varied in ranges]
    others = parameter_titles(scenario, (parameter for parameter in parameters if parameter not in listed))
    adding = dropdown(label, others, None, {"type": "add-span", "key": key}, unseen=True, placeholder=f"{label}…")
    return html.Div([*rows, adding, _on_screen(key, ranges)], className="ranges")


def _stored(workspace: Workspace, key: str) -> Any:
    return getattr(workspace.scenario if key == "ranges" else workspace.options, key)


def _listed(workspace: Workspace, key: str, shown: tuple[Span, ...]) -> list[Span]:
    """What is stored, which may be newer than what is shown; or else the default. One without ends follows its slider."""
    known = all_parameters(workspace.scenario)
    stored = [span for span in _stored(workspace, key) or () if span.knob in known]
    if stored or key == "ranges":
        return stored
    return [Span(knob=span.knob) for span in shown]


def _with_list(workspace: Workspace, key: str, spans: list[Span]) -> Changed:
    if key == "ranges":
        return with_frame(workspace, ranges=spans)
    return Changed(workspace.with_options(**{key: spans}))


def _with_end(stored: Span, shown: tuple[Span, ...], end: str, typed: str, scenario: Scenario) -> Span:
    """The other end is the one typed last, which the page may not show yet; or else the one that it shows."""
    seen = next((span for span in shown if span.knob == stored.knob), stored)
    ends = {name: it for name in ("low", "high") if (it := getattr(stored, name)) is not None}
    is_known = stored.knob in all_parameters(scenario)
    value = read_field(scenario, stored.knob, typed) if is_known else field_number(typed)
    return validated(Span, dict(seen) | ends | {"count": stored.count, end: value})


_SHOWN = State({"type": "spans", "key": MATCH}, "data")


@edit(Input({"type": "span-end", "key": MATCH, "row": MATCH, "end": MATCH}, "value"), _SHOWN)
def set_end(
    workspace: Workspace,
    typed: str,
    shown: tuple[Span, ...],
    key: SpanKey | ListKey,
    row: str,
    end: Literal["low", "high"],
) -> Changed:
    scenario = workspace.scenario
    if not row:
        span = _with_end(_single(workspace, key, shown), shown, end, typed, scenario)
        return Changed(workspace.with_options(**{key: span}))
    spans = _listed(workspace, key, shown)
    if row not in (span.knob for span in spans):
        raise InputError("that range is no longer there")
    edited = [_with_end(span, shown, end, typed, scenario) if span.knob == row else span for span in spans]
    return _with_list(workspace, key, edited)


def _single(workspace: Workspace, key: str, shown: tuple[Span, ...]) -> Span:
    """The stored one, unless the view has put a default in its place."""
    stored = _stored(workspace, key)
    knob = item_at(shown, 0).knob
    return stored if stored.knob == knob else Span(knob=knob, count=stored.count)


@edit(Input({"type": "span-parameter", "key": MATCH}, "value"))
def set_parameter(workspace: Workspace, parameter: str, key: SpanKey) -> Workspace:
    return workspace.with_options(**{key: {"knob": parameter, "count": _stored(workspace, key).count}})


@edit(Input({"type": "span-count", "key": MATCH}, "value"), _SHOWN)
def set_count(workspace: Workspace, count: Typed, shown: tuple[Span], key: SpanKey) -> Workspace:
    if count not in range(2, limits.SWEEP_LINES + 1):
        raise InputError(f"a chart has room for 2 to {limits.SWEEP_LINES} lines")
    return workspace.with_options(**{key: dict(_single(workspace, key, shown)) | {"count": count}})


@edit(Input({"type": "add-span", "key": MATCH}, "value"), _SHOWN)
def add_range(workspace: Workspace, parameter: str, shown: tuple[Span, ...], key: ListKey) -> Changed:
    others = [span for span in _listed(workspace, key, shown) if span.knob != parameter]
    return _with_list(workspace, key, [*others, validated(Span, {"knob": parameter})])


@edit(Input({"type": "remove-span", "key": MATCH, "row": MATCH}, "n_clicks"), _SHOWN)
def remove_range(workspace: Workspace, shown: tuple[Span, ...], key: ListKey, row: str) -> Changed:
    return _with_list(workspace, key, [span for span in _listed(workspace, key, shown) if span.knob != row])
