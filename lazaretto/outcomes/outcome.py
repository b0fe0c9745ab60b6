"""Outcomes: the single numbers that can be solved for, swept, compared and ranked, such as "peak:I"."""

from dataclasses import dataclass, replace

from ..errors import InputError, unknown
from ..scenario.scenario import Scenario, measures_of
from ..text import in_sentence, number, reproduction_number
from .burden import has_costs

_OF_A_SERIES = ("peak", "peak_day", "final", "endemic")
_OF_MEASURES = ("days_in_force", "weighted_days")
_SPELLINGS = {"peakday": "peak_day", "total": "final", "r0": "R0"}


@dataclass(frozen=True)
class Window:
    """The time over which an outcome is taken."""

    to_end: bool = False
    """Over the whole outbreak, however long it lasts."""
    day: float | None = None
    """Otherwise, or where it turns out to have no end, up to this day. None is the horizon."""

    @property
    def named_day(self) -> float | None:
        return None if self.to_end else self.day


@dataclass(frozen=True)
class Outcome:
    kind: str
    series: str = ""
    window: Window = Window()

    def by(self, day: float | None) -> "Outcome":
        return replace(self, window=Window(day=day))

    @property
    def key(self) -> str:
        """The text that `parse_outcome` reads."""
        return self.series if self.kind == "total" else f"{self.kind}:{self.series}".rstrip(":")

    def label(self, scenario: Scenario) -> str:
        model = scenario.model
        if self.kind == "total":
            return "Infections" if self.series == "infections" else model.label(self.series)
        unit = model.time_unit
        name = in_sentence(model.title(self.series)) if self.series else ""
        return {
            "R0": "R₀",
            "peak": f"Peak of {name}",
            "peak_day": f"Peak {unit.name} of {name}",
            "final": model.title(self.series) if self.series else "",
            "endemic": f"Endemic level of {name}",
            "days_over": unit.worded("Days over capacity"),
            "days_in_force": unit.worded("Days under measures"),
            "weighted_days": unit.worded("Days under measures, weighted by strength"),
            "cost": "Total cost",
        }[self.kind]

    def shown(self, value: float | None) -> str:
        return reproduction_number(value) if self.kind == "R0" else number(value)

    @property
    def is_of_runs(self) -> bool:
        """R0 and endemic levels describe a state of rest, so their window means nothing."""
        return self.kind not in ("R0", "endemic")

    def last_day(self, scenario: Scenario) -> float | None:
        """Up to which it is taken. None for the whole outbreak, and for an outcome that needs no run."""
        if not self.is_of_runs or self.window.to_end:
            return None
        return self.window.day or scenario.days

    @property
    def is_peak(self) -> bool:
        return self.kind in ("peak", "peak_day")


R0 = Outcome("R0")


def parse_outcome(scenario: Scenario, text: str) -> Outcome:
    model = scenario.model
    kind, _, series = (part.strip() for part in text.partition(":"))
    kind = _SPELLINGS.get(kind, kind.replace("-", "_"))
    if not series and kind in ("infections", *model.totals):
        return Outcome("total", kind)
    if not series and kind in ("R0", "days_over", "cost", *_OF_MEASURES):
        if kind == "cost" and not has_costs(scenario):
            raise InputError("cost needs a price for a measure or a total; give one with --cost")
        if kind == "days_over" and not scenario.capacity:
            raise InputError("days_over needs a capacity; set one with --capacity")
        return Outcome(kind)
    if kind not in _OF_A_SERIES:
        raise unknown("outcome", text, [outcome.key for outcome in usual_outcomes(scenario)])
    if kind == "endemic" and series and series not in model.compartments:
        raise unknown("compartment", series, model.compartments)
    return Outcome(kind, model.check_series(series or model.focus))


def usual_outcomes(scenario: Scenario) -> list[Outcome]:
    """What the page offers, the most useful first."""
    model = scenario.model
    others = [name for name in (*model.infected[:20], "incidence") if name != model.focus]
    if scenario.capacity and scenario.capacity.series not in (model.focus, *others):
        others.append(scenario.capacity.series)
    return [
        R0,
        Outcome("peak", model.focus),
        Outcome("peak_day", model.focus),
        *(Outcome("total", name) for name in ("infections", *model.totals)),
        Outcome("endemic", model.focus),
        *([Outcome("days_over")] if scenario.capacity else []),
        *(Outcome(kind) for kind in _OF_MEASURES if measures_of(scenario)),
        *([Outcome("cost")] if has_costs(scenario) else []),
        *(Outcome("peak", name) for name in others),
    ]


def outcome_or(scenario: Scenario, text: str, fallback: Outcome) -> Outcome:
    """A view's stored choice, which may name a series that an edit has since removed."""
    try:
        return parse_outcome(scenario, text)
    except InputError:
        return fallback
