"""A scenario: one immutable value that says everything needed to run a model."""

import datetime
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, NoReturn

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from .. import limits
from ..clock import LAST_YEAR, Calendar
from ..equations.compiled import Equations, equations_of
from ..errors import InputError, Record, at, checked_once, quoted, unknown, validated
from ..model.ages import Ages, Campaign
from ..model.catalogue import model_text
from ..model.expression import Expression, constant_if_text, evaluate
from ..model.model import Model, dependency_order, read_model, resolved
from ..model.outline import may_be_added, outline_of
from ..model.schema import Date, Days, Preset, Setup
from ..model.strata import split_model
from ..text import number
from .intervention import Cost, Intervention, parse_change
from .span import Span


class _ReadOnly(dict):
    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a Scenario cannot be changed; use with_values() to get a new one")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple:
        return _ReadOnly, (dict(self),)


def _measures_first(changes: tuple[Intervention, ...]) -> tuple[Intervention, ...]:
    """So that measure 1 stays "1.start", whatever a fit adds."""
    return tuple(sorted(changes, key=lambda change: change.assumed))


@lru_cache(maxsize=32)
def _one_of_its_kind(ages: Ages) -> Ages:
    """Equal ones become the same one, since every cache that they are a key of would compare their tables."""
    return ages


class Capacity(Record):
    series: str
    level: float = Field(ge=0)


class Scenario(Record):
    """A model with every value chosen. `lazaretto.load` makes one; the `with_` methods return changed copies."""

    model_name: str | None = None
    """A built-in model, or one of the server's. None where `model_text` holds the model."""
    model_text: str | None = Field(None, repr=False)
    """A whole model file."""
    variant: str | None = None
    """One of the model's variants of its equations."""
    preset: str | None = None
    """Where the values came from. It names the point of comparison and never supplies a value."""
    parameters: Annotated[dict[str, Annotated[float, BeforeValidator(constant_if_text)]], AfterValidator(_ReadOnly)]
    """Every parameter's value, before any intervention."""
    start: Annotated[dict[str, float | str], AfterValidator(_ReadOnly)]
    """Each compartment's starting value: a number, or an expression such as "N - I - R"."""
    days: Days
    """The horizon. Here and everywhere, a day is one unit of the model's time; see `time_unit` in its file."""
    interventions: Annotated[tuple[Intervention, ...], AfterValidator(_measures_first)] = Field(
        (), max_length=limits.INTERVENTIONS
    )
    """Changes to parameters, between two days or on a trigger."""
    start_date: Date | None = None
    """The date of day 0."""
    capacity: Capacity | None = None
    """A `level` that one `series` should stay under."""
    ranges: tuple[Span, ...] = Field((), max_length=50)
    """Values that are uncertain. They give the bands; every other result uses the values above."""
    costs: Annotated[dict[str, Cost], AfterValidator(_ReadOnly)] = Field(default_factory=_ReadOnly)
    """The cost of one unit of a total, such as "infections" or "deaths". A measure has its own, for each day."""
    ages: Annotated[Ages, AfterValidator(_one_of_its_kind)] | None = Field(None, repr=False)
    """Age groups. The compartments and their starting values stay the totals."""

    @property
    def model(self) -> Model:
        """The parsed model file, with the variant applied, and the parameters that age groups or a campaign add."""
        has_campaign = campaign_of(self) is not None
        return (
            outline_of(written_model(self), self.ages, has_campaign)
            if self.ages or has_campaign
            else written_model(self)
        )

    @property
    def equations(self) -> Equations:
        """The model's compiled rates and their derivatives."""
        campaign = campaign_of(self)
        model = written_model(self)
        return equations_of(split_model(model, self.ages, campaign) if self.ages or campaign else model)

    @model_validator(mode="after")
    def _check(self) -> "Scenario":
        if (self.model_name is None) == (self.model_text is None):
            raise InputError("give either model_name or model_text")
        if sum(change.campaign is not None for change in self.interventions) > 1:
            raise InputError("an option can have only one vaccination campaign")
        _ = self.equations  # so that a model that cannot be compiled is refused here
        model = self.model
        self._follow_added_parameters(model)
        _check_names("parameter", self.parameters, model.parameters)
        _check_names("compartment", self.start, model.compartments)
        for name, value in self.parameters.items():
            _check_sign(model, name, value)
        for name, value in self.starting_values().items():
            if not math.isfinite(value) or value > 1e30:
                raise InputError(f"the starting value of {name} is too large or is not a number")
            if value < 0:
                raise InputError(f"{name} would start below zero, at {number(value)}")
        for index, change in enumerate(self.interventions, 1):
            with at(f"intervention {quoted(change.name) if change.name else index}"):
                if change.parameter not in model.parameters:
                    raise unknown("parameter", change.parameter, model.parameters)
                _check_sign(model, change.parameter, change.value)
                if change.trigger:
                    model.check_series(change.trigger.series)
        if self.capacity:
            with at("capacity"):
                model.check_series(self.capacity.series)
        if self.start_date and self.start_date.year + self.days * model.time_unit.days / 365 > LAST_YEAR:
            raise InputError(f"with a calendar, the horizon must come before the year {LAST_YEAR}")
        for name in self.costs:
            if name not in ("infections", *model.totals):
                raise unknown("total", name, ("infections", *model.totals))
        return self

    _once = checked_once()

    def _follow_added_parameters(self, model: Model) -> None:
        """They come and go with the age groups and the campaign, whoever makes the copy."""
        if self.parameters.keys() != model.file.parameters.keys():
            own = written_model(self).parameters
            usual = {name: it.value for name, it in model.file.parameters.items() if name not in own}
            kept = {
                name: it for name, it in self.parameters.items() if name in (*own, *usual) or not may_be_added(name)
            }
            self.__dict__["parameters"] = _ReadOnly(kept | {name: kept.get(name, it) for name, it in usual.items()})

    def starting_values(self, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Each compartment on day 0. `overrides` may replace parameters or starting values, with arrays too."""
        if not overrides:
            return dict(_own_starting_values(self.model, (*self.parameters.items(), *self.start.items())))
        return _starting_values(self.model, {**self.parameters, **self.start, **overrides})

    def replace(self, **fields: Any) -> "Scenario":
        """A copy with whole fields replaced, such as `days=200`."""
        return validated(Scenario, {name: getattr(self, name) for name in Scenario.model_fields} | fields)

    def with_values(self, values: Mapping[str, float | str]) -> "Scenario":
        """A copy with some parameters or starting values changed."""
        if strangers := [name for name in values if name not in self.parameters and name not in self.start]:
            raise unknown("parameter or compartment", strangers[0], [*self.parameters, *self.start])
        return self.replace(
            parameters={name: values.get(name, old) for name, old in self.parameters.items()},
            start={name: values.get(name, old) for name, old in self.start.items()},
        )

    def with_change(self, spec: str) -> "Scenario":
        """A copy with one more intervention, written as for `--change`: "beta*0.4@30..60".

        With a `start_date`, dates can stand for the days: "beta*0.4@2021-02-01..2021-03-01".
        """
        fields = parse_change(spec, calendar_of(self))
        with at(f"change {quoted(spec)}"):
            change = validated(Intervention, fields)
        return self.replace(interventions=(*self.interventions, change))

    def date_of(self, day: float) -> datetime.date | None:
        """The calendar day in which a moment falls. Dates have no time zone."""
        calendar = calendar_of(self)
        return calendar.date_at(day) if calendar else None


def written_model(scenario: Scenario) -> Model:
    """As its file has it, without age groups or a campaign."""
    text = model_text(scenario.model_name) if scenario.model_name is not None else scenario.model_text
    return read_model(text or "", scenario.variant)


def campaign_of(scenario: Scenario) -> Campaign | None:
    for change in scenario.interventions:
        if change.campaign:
            return change.campaign
    return None


def calendar_of(scenario: Scenario) -> Calendar | None:
    return Calendar(scenario.start_date, scenario.model.time_unit) if scenario.start_date else None


def measures_of(scenario: Scenario) -> tuple[Intervention, ...]:
    """The interventions that someone decides on. They come first among them all."""
    return tuple(change for change in scenario.interventions if not change.assumed)


def assumed_changes(scenario: Scenario) -> tuple[Intervention, ...]:
    return tuple(change for change in scenario.interventions if change.assumed)


def _check_names(kind: str, given: Mapping[str, object], declared: tuple[str, ...]) -> None:
    if strangers := given.keys() - set(declared):
        raise unknown(kind, min(strangers), declared)
    if missing := set(declared) - given.keys():
        raise InputError(f"the {kind} {quoted(min(missing))} has no value")


def may_go_negative(model: Model, parameter: str) -> bool:
    declared = model.file.parameters[parameter]
    return min(declared.value, declared.min or 0) < 0


def _check_sign(model: Model, parameter: str, value: float) -> None:
    if value < 0 and not may_go_negative(model, parameter):
        raise InputError(f"{parameter} cannot be negative (the model file gives it no min below zero)")


def _starting_values(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    """`values` has every parameter and compartment. It gains the results of the formulas."""
    derived = [name for name in model.compartments if isinstance(values[name], str)]
    formulas = tuple((name, values[name]) for name in derived)
    for name, tree in _ordered_formulas(model, formulas):
        values[name] = evaluate(tree, values)
    start = {name: values[name] for name in model.compartments}
    # 1 - 0.9 - 0.1 is below zero by rounding alone.
    rounding = 1e-14 * sum(abs(value) for value in start.values())
    for name in derived:
        is_real = (np.real(start[name]) >= 0) | (np.abs(start[name]) >= rounding)
        start[name] = start[name] * is_real
    return start


@lru_cache(maxsize=128)
def _own_starting_values(model: Model, values: tuple[tuple[str, float | str], ...]) -> dict[str, Any]:
    """Every copy of a scenario checks them, and many sentences ask for them."""
    return _starting_values(model, dict(values))


@lru_cache(maxsize=128)
def _ordered_formulas(model: Model, formulas: tuple[tuple[str, str], ...]) -> list[tuple[str, Expression]]:
    trees = {}
    for name, text in formulas:
        with at(f"compartment {name}, initial"):
            trees[name] = resolved(text, [*model.parameters, *model.compartments])
    return [(name, trees[name]) for name in dependency_order(trees, "starting values")]


def with_setup(scenario: Scenario, setup: Setup) -> Scenario:
    fields = {name: getattr(setup, name) for name in ("days", "interventions", "start_date", "capacity")}
    return scenario.with_values(setup.set).replace(**{name: it for name, it in fields.items() if it is not None})


@lru_cache(maxsize=128)
def preset_scenario(name: str | None, text: str | None, preset: str | None, variant: str | None) -> Scenario:
    """A model, by name or as text, with a preset's values. Without a preset, the model's default one."""
    file = read_model(model_text(name) if name is not None else text or "", variant).file
    preset = preset or file.default_preset
    if preset is not None and preset not in file.presets:
        raise unknown("preset", preset, file.presets)
    scenario = validated(
        Scenario,
        {
            "model_name": name,
            "model_text": text,
            "variant": variant,
            "preset": preset,
            "parameters": {key: item.value for key, item in file.parameters.items()},
            "start": {key: item.initial for key, item in file.compartments.items()},
            "days": file.days,
        },
    )
    if preset is None:
        return scenario
    with at(f"preset {preset}"):
        return with_setup(scenario, file.presets[preset])


def baseline_of(scenario: Scenario) -> Scenario:
    """The preset that a scenario started from, in the same age groups."""
    preset = scenario.preset if scenario.preset in scenario.model.file.presets else None
    usual = preset_scenario(scenario.model_name, scenario.model_text, preset, scenario.variant)
    return _in_groups(usual, scenario.ages) if scenario.ages else usual


@lru_cache(maxsize=32)
def _in_groups(scenario: Scenario, ages: Ages) -> Scenario:
    return scenario.replace(ages=ages)


def counts_people(scenario: Scenario) -> bool:
    """Whether compartments hold people, not shares of a population. Without a declared unit, the size decides."""
    unit = scenario.model.file.unit
    return unit == "people" if unit else sum(scenario.starting_values().values()) > 2


def headline_series(scenario: Scenario) -> str:
    """What a headline is about: the series with a capacity, or else the model's focus."""
    return scenario.capacity.series if scenario.capacity else scenario.model.focus


def preset_of(scenario: Scenario) -> Preset:
    return scenario.model.file.presets.get(scenario.preset or "") or Preset()
