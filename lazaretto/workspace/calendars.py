"""Another date for day 0. Whatever has a date keeps it."""

import datetime
from collections.abc import Callable
from typing import TypeVar

from ..scenario.intervention import Intervention
from ..scenario.parameters import DAY_FIELDS
from ..scenario.scenario import Scenario, calendar_of
from ..scenario.span import Span
from ..text import listed
from .carrying import Carrier, with_assumptions
from .decisions import Measure
from .names import in_quotes, names_of
from .state import CALENDAR, Changed, Workspace

Shift = Callable[[float], float]
Change = TypeVar("Change", bound=Intervention)
AnySpan = TypeVar("AnySpan", bound=Span)


def _shift(old: Scenario, new: Scenario) -> Shift | None:
    """From a time on the old calendar to the same date on the new one. None unless there are two, and they differ."""
    before = calendar_of(old)
    after = calendar_of(new)
    if not before or not after or before == after:
        return None
    gap = (before.start - after.start).days
    return lambda time: round(float(after.times_at(before.days_at(time) + gap)), 9)


def _shifted(change: Change, shift: Shift) -> Change:
    """One that waits for a trigger from the start has no date."""
    has_date = not change.trigger or change.start != 0 or change.end is not None
    end = None if change.end is None else shift(change.end)
    return change.model_copy(update={"start": shift(change.start), "end": end}) if has_date else change


def _shifted_range(span: AnySpan, shift: Shift) -> AnySpan:
    is_of_days = span.knob.rpartition(".")[2] in DAY_FIELDS
    return span.with_ends(shift) if is_of_days else span


def _off_the_chart(workspace: Workspace) -> set[tuple[int, int]]:
    """The ids of each option and measure whose start the run does not have."""
    return {
        (option, measure.id)
        for option, decisions in workspace.decisions_by_id.items()
        for measure in decisions.measures
        if not 0 <= measure.start < workspace.assumed.days
    }


def _out_of_sight(old: Workspace, new: Workspace) -> str:
    options = sorted({option for option, _ in _off_the_chart(new) - _off_the_chart(old)})
    if not options:
        return ""
    names = [in_quotes(names_of(new)[id]) for id in options]
    where = f" in {listed(names)}" if new.policies else ""
    return f"Measures keep their dates, so{where} one now starts off the chart."


def with_calendar(workspace: Workspace, date: datetime.date | None) -> Changed:
    old = workspace.assumed
    new = old.replace(start_date=date)
    workspace = workspace.with_given([CALENDAR])
    shift = _shift(old, new)
    if not shift:
        return with_assumptions(workspace, new)

    def follow(measure: Measure) -> Measure:
        ranges = [_shifted_range(span, shift) for span in measure.ranges]
        return _shifted(measure, shift).replace(ranges=ranges)

    new = new.replace(
        interventions=[_shifted(change, shift) for change in old.interventions],
        ranges=[_shifted_range(span, shift) if "." in span.knob else span for span in old.ranges],
    )
    changed = with_assumptions(workspace, new, Carrier(old, new, measure=follow))
    options = workspace.options
    ends = {"data_from": options.data_from, "data_to": options.data_to}
    window = {key: shift(day) for key, day in ends.items() if day is not None}
    period = max(shift(options.period), 0) if options.period else 0
    moved = changed.workspace.with_options(**window, period=period)
    return changed.with_workspace(moved).telling(_out_of_sight(workspace, moved))
