"""A scenario's age groups and campaign: what follows from them, and the scenario without them or written out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import tomli_w

from ..errors import InputError
from ..model.outline import check_splittable
from ..model.toml import read_toml
from .scenario import Scenario, campaign_of, counts_people, written_model


def population(scenario: Scenario, parameters: Mapping[str, Any] | None = None) -> Any:
    """The hosts on day 0."""
    start = scenario.starting_values(parameters)
    return sum(start[name] for name in scenario.model.hosts)


def doses_needed(scenario: Scenario, parameters: Mapping[str, Any] | None = None) -> Any:
    campaign = campaign_of(scenario)
    if not campaign:
        return 0.0
    ages = scenario.ages
    reached = sum(ages.shares[turn].sum() for turn in campaign.turns(ages.bounds)) if ages else 1.0
    return campaign.uptake * reached * population(scenario, parameters)


def can_be_split(scenario: Scenario) -> bool:
    try:
        check_splittable(written_model(scenario))
    except InputError:
        return False
    return True


def is_split(scenario: Scenario) -> bool:
    return scenario.equations.model.strata is not None


def unsplit(scenario: Scenario) -> Scenario:
    """Without the groups and the campaign, and without the measures and ranges that need them."""
    if not is_split(scenario):
        return scenario
    model = written_model(scenario)
    changes = [
        change for change in scenario.interventions if change.parameter in model.parameters and not change.campaign
    ]
    has_all = len(changes) == len(scenario.interventions)
    ranges = [
        it
        for it in scenario.ranges
        if it.knob in (*model.parameters, *model.compartments) or ("." in it.knob and has_all)
    ]
    capacity = scenario.capacity if scenario.capacity and scenario.capacity.series in model.series else None
    return scenario.replace(ages=None, interventions=changes, ranges=ranges, capacity=capacity)


def written_out(scenario: Scenario) -> Scenario:
    """The same run on a model file of its own, in which each group has its compartments and the values are these."""
    model = scenario.equations.model
    if not model.strata:
        return scenario
    data = read_toml(model.text)
    data["days"] = scenario.days
    start = list(scenario.starting_values().values()) @ model.strata.sharing
    for name, value in scenario.parameters.items():
        data["parameters"][name]["value"] = value
    written = written_model(scenario).file.compartments
    if any(scenario.start[name] != item.initial for name, item in written.items()):
        for name, value in zip(model.compartments, start.tolist(), strict=True):
            data["compartments"][name]["initial"] = value
    if model.may_be_negative:
        data["variants"] = {"as-written": {"may_be_negative": list(model.may_be_negative)}}
    return scenario.replace(
        model_name=None,
        model_text=tomli_w.dumps(data),
        variant="as-written" if model.may_be_negative else None,
        preset=None,
        ages=None,
        start={name: item["initial"] for name, item in data["compartments"].items()},
        interventions=[change.model_copy(update={"campaign": None}) for change in scenario.interventions],
        ranges=(),
    )


def population_parameter(scenario: Scenario) -> str | None:
    """One that is the whole population, and from which the starting values follow."""
    total = population(scenario)
    for name, value in scenario.parameters.items():
        if counts_people(scenario) and np.isclose(value, total):
            doubled = scenario.starting_values({name: 2 * value})
            if np.isclose(sum(doubled[it] for it in scenario.model.hosts), 2 * total):
                return name
    return None
