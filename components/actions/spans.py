"""Actions on the ranges that a view varies."""

from typing import Any, Literal

from lazaretto.errors import validated
from lazaretto.scenario.knobs import turned
from lazaretto.scenario.options import Span
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import typed_number

from .registry import action

SpanKey = Literal["branch_over", "sweep_x", "sweep_y", "sweep_lines", "sweep_along"]
ListKey = Literal["sensitivity_ranges", "fit_free", "ranges"]


def _stored(workspace: Workspace, key: str) -> Any:
    return getattr(workspace.scenario if key == "ranges" else workspace.options, key)


def _with_list(workspace: Workspace, key: str, spans: dict[str, Span]) -> Workspace:
    if key == "ranges":
        return workspace.replace(scenario=workspace.scenario.replace(ranges=list(spans.values())))
    return workspace.with_options(**{key: list(spans.values())})


def _listed(workspace: Workspace, key: str, listed: list[str]) -> dict[str, Span]:
    """The spans on screen, which may be defaults that are not stored yet."""
    stored = {span.knob: span for span in _stored(workspace, key) or ()}
    return {knob: stored.get(knob) or validated(Span, {"knob": knob}) for knob in listed}


def _edited(old: Span, shown: Span, field: str, value: str) -> Span:
    if field == "knob":
        return validated(Span, {"knob": value, "count": old.count})
    kept = dict(old) if old.knob == shown.knob else {"count": old.count}
    if field == "count":
        return validated(Span, kept | {"knob": shown.knob, "count": typed_number(value)})
    return validated(Span, dict(shown) | {"count": old.count, field: typed_number(value)})


@action
def span(
    workspace: Workspace,
    key: SpanKey | ListKey,
    shown: Span,
    field: Literal["knob", "low", "high", "count", "remove"],
    value: str = "",
    listed: list[str] | None = None,
) -> Workspace:
    if isinstance(old := _stored(workspace, key), Span):
        return workspace.with_options(**{key: _edited(old, shown, field, value)})
    spans = _listed(workspace, key, listed or [])
    if field == "remove":
        spans.pop(shown.knob, None)
    else:
        spans[shown.knob] = _edited(shown, shown, field, value)
    return _with_list(workspace, key, spans)


@action
def add_span(workspace: Workspace, key: ListKey, listed: list[str], value: str) -> Workspace:
    return _with_list(workspace, key, _listed(workspace, key, [*listed, value]))


@action
def grid(workspace: Workspace, value: int) -> Workspace:
    spans = {key: dict(getattr(workspace.options, key)) | {"count": value} for key in ("sweep_x", "sweep_y")}
    return workspace.with_options(**spans)


@action
def move_to(workspace: Workspace, knobs: tuple[str, str], x: float, y: float) -> Workspace:
    values = {knob: float(f"{value:.4g}") for knob, value in zip(knobs, (x, y), strict=True)}
    return workspace.replace(scenario=turned(workspace.scenario, values))
