"""The unknowns of a fit, as a unit cube in which to search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.sensitivity.sweep import Varied, check_distinct
from ..errors import InputError
from ..model.ranges import Range
from ..scenario.parameters import DAY_FIELDS, all_parameters, field_of, range_of, value_of
from ..scenario.scenario import Scenario, preset_of
from ..scenario.span import Span


class Unknown(NamedTuple):
    name: str
    span: Range
    knee: float
    """Well above this it is searched on a logarithmic scale, and well below on an even one, which reaches zero."""
    present: float


class Space:
    def __init__(self, unknowns: Sequence[Unknown]) -> None:
        self.unknowns = list(unknowns)
        self.names = [it.name for it in unknowns]
        self.low, self.high, self.knee, present = np.array(
            [[it.span.low, it.span.high, it.knee, it.present] for it in unknowns], dtype=float
        ).T
        self.origin = np.arcsinh(self.low / self.knee)
        self.width = np.arcsinh(self.high / self.knee) - self.origin
        self.present = self.points_at(present)

    def values_at(self, points: np.ndarray) -> np.ndarray:
        return np.clip(self.knee * np.sinh(self.origin + self.width * np.clip(points, 0, 1)), self.low, self.high)

    def points_at(self, values: np.ndarray) -> np.ndarray:
        return np.clip((np.arcsinh(values / self.knee) - self.origin) / self.width, 0, 1)

    def parameters_at(self, points: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self.names, self.values_at(points).T, strict=True))


def even(name: str, span: Range, present: float) -> Unknown:
    return Unknown(name, span, 1e3 * (span.high - span.low), present)


def logarithmic(name: str, low: float, high: float, present: float) -> Unknown:
    return Unknown(name, Range(low, high, log=True), low / 10, present)


def space_of(scenario: Scenario, free: Sequence[Varied]) -> Space:
    """Rates and counts are searched on a nearly logarithmic scale, and days on an even one."""
    check_distinct([item.parameter for item in free])
    if not free:
        raise InputError("choose at least one value to fit")
    unknowns = []
    for item in free:
        present = value_of(scenario, item.parameter)
        whole = range_of(scenario, item.parameter)
        knee = (item.span.high - item.span.low) / 1e3
        if field_of(scenario, item.parameter) in (*DAY_FIELDS, "length"):
            unknowns.append(even(item.parameter, item.span, present))
        else:
            unknowns.append(
                Unknown(item.parameter, item.span, min(whole.low / 10, knee) if whole.log else knee, present)
            )
    return Space(unknowns)


def bounds_of(scenario: Scenario, spans: Sequence[Span] | None) -> list[Varied]:
    """By default the preset's own choice, or the first two levers, each over its slider's range."""
    declared = scenario.model.file.parameters
    usual = preset_of(scenario).free or [name for name in scenario.model.levers if not declared[name].switch][:2]
    found = []
    for span in (Span(knob=parameter) for parameter in usual) if spans is None else spans:
        if span.knob in all_parameters(scenario):
            whole = range_of(scenario, span.knob)
            guessed = span.knob in declared and declared[span.knob].max is None  # such a range is only a slider's
            low = (0.0 if whole.zero else whole.low) if span.low is None else span.low
            high = whole.high * (10 if guessed and whole.high > 0 else 1) if span.high is None else span.high
            found.append(Varied(span.knob, Range.checked(low, high, whole.log and low > 0)))
    return found
