"""Starting points for the user's own settings: a measure that visibly helps, and a capacity that is in play."""

import math
from typing import Any

from ...clock import DAY
from ...errors import InputError
from ...model.infection import transmission_parameters
from ...model.outline import DOSES, setting_parameter, shielding_parameter
from ...model.ranges import round_up
from ...outcomes.course import shown_run
from ...scenario.groups import population
from ...scenario.parameters import with_parameters
from ...scenario.scenario import Scenario, assumed_changes
from ..reproduction.threshold import R0_of

_WEEKS_FROM = 50  # a horizon, in days, from which a measure lasts whole weeks
_OLD = 65
_FIRST_LENGTH = 42


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _peak(scenario: Scenario, series: str) -> float:
    return shown_run(scenario).peak(scenario.model.check_series(series)).value


def trigger_levels(scenario: Scenario, series: str) -> dict[str, Any]:
    peak = _peak(scenario, series)
    above = two_digits(peak / 4) if peak > 0 else 1.0
    return {"series": series, "above": above, "below": two_digits(above / 4)}


def proposed_capacity(scenario: Scenario, series: str) -> float:
    peak = _peak(scenario, series)
    return round_up(peak / 3) if peak > 0 else 0.0


def first_day_to_act(scenario: Scenario, last_data: float) -> float:
    """On a calendar of days, the first Monday that the data do not cover."""
    day = math.ceil(last_data)
    date = scenario.date_of(day)
    return day + -date.weekday() % 7 if date and scenario.model.time_unit == DAY else last_data


def proposed_measure(scenario: Scenario, triggered: bool, last_data: float | None = None) -> dict[str, Any]:
    """The first lever that is not zero, halved or doubled, whichever lowers R0. After a fit, as soon as may be."""
    model = scenario.model
    if not model.levers:
        raise InputError("this model has no parameter for a measure to change")
    candidates = list(model.levers)
    if not any(item.lever for item in model.file.parameters.values()):  # the first parameter may be the birth rate
        candidates[:0] = [name for name in transmission_parameters(model) if name in model.parameters]
    lever = next((name for name in candidates if scenario.parameters[name]), candidates[0])
    halved = with_parameters(scenario, {lever: scenario.parameters[lever] / 2})
    change: dict[str, Any] = {
        "parameter": lever,
        "action": "multiply",
        "value": 2.0 if (R0_of(halved) or 0) > (R0_of(scenario) or math.inf) else 0.5,
    }
    if last_data is not None:
        change["start"] = first_day_to_act(scenario, last_data)
    if triggered:
        return change | {"trigger": trigger_levels(scenario, model.focus)}
    if last_data is not None:
        length = _FIRST_LENGTH if model.time_unit == DAY and last_data >= 14 else two_digits(scenario.days / 3)
        return change | {"end": change["start"] + length}
    return change | _first_days(scenario)


def _first_days(scenario: Scenario) -> dict[str, float]:
    """From halfway to the peak that there would be without measures."""
    model = scenario.model
    early = shown_run(scenario.replace(interventions=assumed_changes(scenario), ranges=())).peak(model.focus).day / 2
    if scenario.days < _WEEKS_FROM or model.time_unit != DAY:
        return {"start": two_digits(early), "end": two_digits(early + scenario.days / 3)}
    start = min(round(early), round(scenario.days / 2))
    return {"start": start, "end": start + 7 * round(scenario.days / 4 / 7)}


def named_measures(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """What age groups make possible, without their days."""
    found = {}
    if ages := scenario.ages:
        old = min(ages.bounds[1:], key=lambda bound: abs(bound - _OLD))
        offers = {
            "Close schools": (setting_parameter("school"), 0.0),
            "Half work from home": (setting_parameter("work"), 0.5),
            f"Shield those over {old}": (shielding_parameter(old), 0.25),
        }
        for name, (parameter, factor) in offers.items():
            if parameter in scenario.parameters:
                found[name] = {"name": name, "parameter": parameter, "action": "multiply", "value": factor}
    return found


def proposed_campaign(scenario: Scenario, triggered: bool, last_data: float | None) -> dict[str, Any]:
    """Enough doses for everyone in a hundred days. It starts when the other proposals do, so that they compare fairly."""
    doses = two_digits(population(scenario) * scenario.model.time_unit.days / 100)
    campaign = {"name": "Vaccination", "parameter": DOSES, "action": "set", "value": doses, "campaign": {}}
    if last_data is not None:
        campaign["start"] = first_day_to_act(scenario, last_data)
    elif not triggered:
        campaign["start"] = _first_days(scenario)["start"]
    return campaign | ({"trigger": trigger_levels(scenario, scenario.model.focus) | {"below": 0}} if triggered else {})
