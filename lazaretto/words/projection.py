"""What a fit expects next, and how far that can be trusted."""

from ..fitting.projection import Fan
from ..scenario.scenario import Scenario
from ..text import listed, number
from .basics import named, on_day, when

TRUST = (
    "Behaviour, measures and testing do change: in past outbreaks about one value in four fell outside a projection's 90% range, "
    "and it did no better, and at times far worse, than assuming that counts stay as they are."
)
"""Worded to match what benchmarks/projection.py finds on real series."""


def _figure(value: float) -> str:
    """Two significant digits: no projection is better than that."""
    return number(float(f"{value:.2g}"))


def expectation(scenario: Scenario, fan: Fan, option: str = "") -> str:
    """ "“cases”: about 12,000 more by 4 Mar 2021 if nothing changes (90%: 7,000 to 21,000)"."""
    low, _, middle, _, high = map(_figure, fan.total or [column[-1] for column in fan.quantiles])
    time = on_day(scenario, fan.days[-1])
    if fan.total:
        # A period of new counts ends at midnight, with the day before. A running total has a date of its own.
        time = f"more by {when(scenario, fan.end - 1e-6 * bool(scenario.start_date and not fan.running))}"
    condition = f"under {named(option)}" if option else "if nothing changes"
    return f"{named(fan.name)}: about {middle} {time} {condition} (90%: {low} to {high})"


def verdict(fans: list[Fan]) -> str:
    """Of a test on the last values."""
    parts = []
    for fan in fans:
        inside = fan.inside()
        above = sum(value > top for value, top in zip(fan.observed or [], fan.quantiles[-1], strict=True))
        below = len(inside) - sum(inside) - above
        outside = [f"{count} {side} it" for count, side in ((above, "above"), (below, "below")) if count]
        stated = f"{sum(inside)} of the last {len(inside)} values of {named(fan.name)} fell inside the 90% fan"
        parts.append(stated + (f", with {listed(outside)}" if outside else ""))
    return "; ".join(parts)
