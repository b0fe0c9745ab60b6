"""A scenario's measures for a format that has only equations."""

import numpy as np

from ..errors import InputError, quoted
from ..scenario.batch import Batch
from ..scenario.parameters import name_of
from ..scenario.scenario import Scenario


def steps_of(scenario: Scenario) -> dict[str, list[tuple[float, float]]]:
    """For each parameter that a measure changes, each day from which it has a new value, starting with day 0."""
    for change in scenario.interventions:
        if change.trigger:
            raise InputError(f"{quoted(name_of(scenario, change))} has a trigger; only dated measures can be exported")
    batch = Batch(scenario)
    days = sorted({0.0, *(day for day in np.ravel(batch.windows).tolist() if 0 < day < np.inf)})
    changed = {change.parameter for change in scenario.interventions}
    steps: dict[str, list[tuple[float, float]]] = {name: [] for name in scenario.model.parameters if name in changed}
    for day in days:
        values = dict(zip(scenario.model.parameters, batch.parameters_on(day)[0].tolist(), strict=True))
        for name, own in steps.items():
            if not own or own[-1][1] != values[name]:
                own.append((day, values[name]))
    return steps
