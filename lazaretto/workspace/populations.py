"""Another size of population. Whatever is counted in people grows with it."""

from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..scenario.groups import population, population_parameter
from ..scenario.scenario import Capacity, Scenario
from ..scenario.span import Span
from ..text import listed, number, sentence
from .carrying import Carrier, with_assumptions
from .decisions import Measure
from .state import CAPACITY, Changed, Workspace


@dataclass
class Scaling:
    """Scales what is counted in people, and remembers what that was."""

    scenario: Scenario
    factor: float
    scaled: dict[str, None] = field(default_factory=dict)

    def _counts_people(self, series: str) -> bool:
        model = self.scenario.model
        if series in model.file.definitions:
            return model.quantity(series).unit == "people"
        return series != "Rt"

    def amount(self, value: float, what: str) -> float:
        if self.factor == 1 or not value:
            return value
        self.scaled[what] = None
        return float(f"{value * self.factor:.3g}")

    def span(self, span: Span) -> Span:
        return span.with_ends(lambda end: end * self.factor)

    def start(self, compartment: str) -> float | str:
        """The first cases stay as they are, and a formula follows by itself."""
        model = self.scenario.model
        value = self.scenario.start[compartment]
        if isinstance(value, str) or compartment in model.carriers or compartment not in model.hosts:
            return value
        return self.amount(value, "those who start uninfected")

    def capacity(self, capacity: Capacity | None) -> Capacity | None:
        if not capacity or not self._counts_people(capacity.series):
            return capacity
        return Capacity(series=capacity.series, level=self.amount(capacity.level, "the capacity"))

    def measure(self, measure: Measure) -> Measure:
        fields: dict[str, Any] = {}
        counted = []
        if measure.campaign:
            fields["value"] = self.amount(measure.value, "the doses")
            counted.append("strength")
        if (trigger := measure.trigger) and self._counts_people(trigger.series):
            counted += ["above", "below"]
            levels = {level: self.amount(getattr(trigger, level), "the triggers") for level in ("above", "below")}
            fields["trigger"] = dict(trigger) | levels
        ranges = [self.span(span) if span.knob in counted else span for span in measure.ranges]
        return measure.replace(**fields, ranges=ranges)

    @property
    def notice(self) -> str:
        if not self.scaled:
            return ""
        return sentence(f"scaled with the population, by {number(self.factor)}: {listed(list(self.scaled))}")


def with_population(workspace: Workspace, people: float) -> Changed:
    old = workspace.assumed
    size = population_parameter(old)
    if not size:
        raise InputError("this model has no parameter for its population")
    scaling = Scaling(old, people / population(old))
    start = {name: scaling.start(name) for name in old.start}
    uninfected = {name: value for name, value in start.items() if value != old.start[name]}
    new = old.with_values({size: people, **uninfected}).replace(
        capacity=scaling.capacity(old.capacity),
        ranges=[scaling.span(span) if span.knob in (size, *uninfected) else span for span in old.ranges],
    )
    given = [size, *uninfected, *([CAPACITY] if old.capacity else [])]
    changed = with_assumptions(workspace.with_given(given), new, Carrier(old, new, measure=scaling.measure))
    return changed.telling(scaling.notice)
