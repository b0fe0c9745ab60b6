"""Bands and ranges for the open view. Where they take seconds, the lines come first and a job brings them."""

from dash import html

from lazaretto.analysis.sensitivity.uncertainty import Uncertainty, is_slow, kept_uncertainty
from lazaretto.workspace.jobs import Ranges
from lazaretto.workspace.results import over_ranges

from .context import Context
from .jobs.running import result_of, start_button

PENDING = "The ranges are still being worked out. These figures are for the values as set."


def uncertainties(context: Context) -> list[Uncertainty] | None:
    """One for each of `over_ranges`; None while the job has not brought them."""
    wanted = over_ranges(context.workspace)
    if not any(is_slow(own.scenario) for own in wanted):
        return [kept_uncertainty(own) for own in wanted]
    result = result_of(context, "ranges", Ranges)
    return result.found if result and len(result.found) == len(wanted) else None


def offer(context: Context) -> html.Div:
    job = start_button(context, "ranges", "Work them out", automatic=True)
    return html.Div([html.Span(PENDING, className="note"), job], className="row")
