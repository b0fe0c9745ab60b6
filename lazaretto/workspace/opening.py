"""Opening whatever a user names: a built-in model, a model file, a scenario file or a link."""

import datetime
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..analysis.splitting import split
from ..errors import InputError, at, unknown
from ..model.ages import Ages
from ..model.catalogue import model_texts, read_model_file
from ..model.outline import DOSES
from ..scenario.scenario import Scenario, measures_of, preset_scenario
from .ages import chosen_ages
from .state import Workspace
from .storage import is_equations, is_xml, read_file, read_link


def is_converted(target: str) -> bool:
    """Whether it is a file of SBML or of equations."""
    content = read_model_file(Path(target)) if os.path.isfile(target) else ""
    return is_xml(content) or is_equations(content)


def open_target(target: str | os.PathLike[str], infected: list[str] | None = None) -> Workspace:
    text = os.fspath(target)
    if infected is not None and not is_converted(text):
        raise InputError(
            "--infected is for SBML files and equations; a model file marks compartments with infected = true"
        )
    if isinstance(target, str) and text in model_texts():
        return Workspace.fresh(preset_scenario(text, None, None, None))
    if not os.path.exists(text):
        if re.match(r"\s*https?://|.*[?#]\w*=", text):
            return read_link(text)
        if not re.search(r"[./\\]", text):
            raise unknown("model or file", text, model_texts())
    content = read_model_file(Path(text))
    with at(Path(text).name):
        return read_file(content, infected)


def with_preset(scenario: Scenario, preset: str) -> Scenario:
    """Take a preset's values. Interventions, calendar, capacity and ranges stay, unless they came with a preset."""
    source = scenario.model_name, scenario.model_text
    new = preset_scenario(*source, preset, scenario.variant)
    old = (
        preset_scenario(*source, scenario.preset, scenario.variant)
        if scenario.preset in new.model.file.presets
        else new
    )
    scenario = scenario.replace(interventions=measures_of(scenario))  # a fit's changes go with its values
    if scenario.ages:  # with the contacts and the factors by age as they are
        added = {name: it for name, it in scenario.parameters.items() if name not in new.parameters and name != DOSES}
        new = new.replace(ages=scenario.ages).with_values(added)
    own = ("interventions", "start_date", "capacity", "ranges", "costs")
    return new.replace(
        **{key: it for key in own if (it := getattr(scenario, key)) != getattr(old, key) and not getattr(new, key)}
    )


def adjusted(
    scenario: Scenario,
    preset: str | None = None,
    variant: str | None = None,
    days: float | None = None,
    values: Mapping[str, float | str] | None = None,
    changes: Iterable[str] = (),
    start_date: datetime.date | str | None = None,
    ages: Ages | None = None,
) -> Scenario:
    if preset is not None:
        scenario = with_preset(scenario, preset)
    if variant is not None:
        scenario = scenario.replace(variant=variant)
    if days is not None:
        scenario = scenario.replace(days=days)
    if start_date:  # before the changes, which may be written with dates
        scenario = scenario.replace(start_date=start_date)
    values = values or {}
    if ages:  # R0 is kept for the values that were asked for, some of which exist only once there are groups
        known = {name: it for name, it in values.items() if name in scenario.parameters or name in scenario.start}
        scenario = split(scenario.with_values(known), ages)
    scenario = scenario.with_values(values)
    for spec in changes:
        scenario = scenario.with_change(spec)
    return scenario


def load(
    target: str | os.PathLike[str],
    preset: str | None = None,
    *,
    variant: str | None = None,
    days: float | None = None,
    values: Mapping[str, float | str] | None = None,
    changes: Iterable[str] = (),
    start_date: datetime.date | str | None = None,
    ages: Iterable[int] | None = None,
    country: str | None = None,
) -> Scenario:
    """The scenario of a built-in model's name, a model file, a scenario file or a link.

    `values` sets parameters and starting values; `changes` adds interventions such as "beta*0.4@30..60",
    which may use dates once `start_date` gives day 0 one.
    `country` splits the model into age groups, whose lower bounds are `ages`.
    Raises InputError, with a message that names the cause, for anything that cannot be used.
    """
    scenario = open_target(target).scenario
    groups = chosen_ages(scenario.ages, None if ages is None else tuple(ages), country) if ages or country else None
    return adjusted(scenario, preset, variant, days, values, changes, start_date, groups)
