"""Actions on the ranges that a view varies."""

from typing import Literal

from lazaretto.errors import validated
from lazaretto.scenario.knobs import turned
from lazaretto.scenario.options import Span
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import typed_number

from .registry import action

SpanKey = Literal["branch_over", "sweep_x", "sweep_y", "sweep_lines", "sweep_along"]
ListKey = Literal["sensitivity_ranges"]


def _listed(workspace: Workspace, key: str, listed: list[str]) -> dict[str, Span]:
    """The spans on screen, which may be defaults that are not stored yet."""
    stored = {span.knob: span for span in getattr(workspace.options, key)}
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
    if isinstance(old := getattr(workspace.options, key), Span):
        return workspace.with_options(**{key: _edited(old, shown, field, value)})
    spans = _listed(workspace, key, listed or [])
    if field == "remove":
        spans.pop(shown.knob, None)
    else:
        spans[shown.knob] = _edited(shown, shown, field, value)
    return workspace.with_options(**{key: list(spans.values())})


@action
def add_span(workspace: Workspace, key: ListKey, listed: list[str], value: str) -> Workspace:
    return workspace.with_options(**{key: list(_listed(workspace, key, [*listed, value]).values())})


@action
def grid(workspace: Workspace, value: int) -> Workspace:
    spans = {key: dict(getattr(workspace.options, key)) | {"count": value} for key in ("sweep_x", "sweep_y")}
    return workspace.with_options(**spans)


@action
def move_to(workspace: Workspace, knobs: tuple[str, str], x: float, y: float) -> Workspace:
    values = {knob: float(f"{value:.4g}") for knob, value in zip(knobs, (x, y), strict=True)}
    return workspace.replace(scenario=turned(workspace.scenario, values))
