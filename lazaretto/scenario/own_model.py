"""Moving a scenario onto a model text that the user is writing."""

from typing import Any

from ..model.expression import unparse
from ..model.model import read_model
from ..model.writing import LISTED, model_toml
from .groups import is_split, unsplit
from .scenario import Scenario, baseline_of, preset_scenario


def flattened(scenario: Scenario) -> str:
    """A built-in model as it is now set, without presets, lessons or sources, which an edit would make untrue."""
    scenario = unsplit(scenario)
    model = scenario.model
    file = model.file
    data: dict[str, Any] = {"format": file.format, "name": f"{file.name}, edited", "days": scenario.days}
    data |= {"time_unit": file.time_unit != "day" and file.time_unit}
    data |= {"unit": file.unit, "focus": file.focus, **file.model_dump(include=set(LISTED), exclude_defaults=True)}
    for section, field, values in (
        ("parameters", "value", scenario.parameters),
        ("compartments", "initial", scenario.start),
    ):
        for name, value in values.items():
            rest = {key: it for key, it in data[section][name].items() if key not in ("source", field)}
            if not isinstance(value, str) and value:  # a typed value may lie outside the slider's range
                rest |= {end: widest(rest[end], value) for end, widest in (("min", min), ("max", max)) if end in rest}
            data[section][name] = {field: value} | rest
    flows = [
        {"from": it.source, "to": it.target, "rate": unparse(it.rate), "infection": it.infection, "total": it.total}
        for it in model.flows
    ]
    return model_toml(data | {"flows": [{key: value for key, value in flow.items() if value} for flow in flows]})


def adopted(scenario: Scenario, text: str) -> Scenario:
    """The same settings on another text. A value follows the file where the edit changed it, and else its slider."""
    if is_split(scenario):
        plain = adopted(unsplit(scenario), text)
        grouped = plain.replace(ages=scenario.ages, interventions=scenario.interventions, ranges=scenario.ranges)
        added = grouped.parameters.keys() - plain.parameters.keys()
        return grouped.with_values({name: it for name, it in scenario.parameters.items() if name in added})
    file = read_model(text).file
    own = scenario.model_text is not None
    preset = scenario.preset if own and scenario.preset in file.presets else None
    new = preset_scenario(None, text, preset, scenario.variant if own and scenario.variant in file.variants else None)
    old = baseline_of(scenario) if own else scenario

    def declared(source: Scenario) -> dict[str, Any]:
        made = source.model.file
        return {name: it.value for name, it in made.parameters.items()} | {
            name: it.initial for name, it in made.compartments.items()
        }

    before, after, now = ({**it.parameters, **it.start} for it in (old, new, scenario))
    values = {
        name: now[name]
        for name in after
        if before.get(name) == after[name] and (name in new.start) == (name in old.start)
    }
    if own:  # typed into the file, although a preset overrides it
        written = declared(scenario)
        values |= {name: it for name, it in declared(new).items() if written.get(name, it) != it}
    kept = ("days", "interventions", "start_date", "capacity", "ranges")
    fields = {
        key: getattr(scenario, key)
        for key in kept
        if (not own and key != "days") or getattr(old, key) == getattr(new, key)
    }
    costs = {name: cost for name, cost in scenario.costs.items() if name in ("infections", *new.model.totals)}
    return new.with_values(values).replace(**fields, costs=costs)
