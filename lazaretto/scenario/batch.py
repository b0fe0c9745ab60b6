"""Many versions of one scenario as arrays, and the rule by which interventions combine."""

from collections.abc import Mapping

import numpy as np

from ..lazy import cached_property
from .groups import doses_needed
from .parameters import intervention_field, stored_fields, with_parameters
from .scenario import Scenario, may_go_negative


class Batch:
    """A scenario with some parameters replaced by arrays of equal length, one entry for each member."""

    def __init__(self, scenario: Scenario, parameters: Mapping[str, np.ndarray] | None = None) -> None:
        self.scenario = scenario
        self.equations = scenario.equations
        self.varied = dict(parameters or {})
        self.count = len(next(iter(self.varied.values()))) if self.varied else 1
        given: list[dict[str, np.ndarray]] = [{} for _ in scenario.interventions]
        for parameter, values in self.varied.items():
            if found := intervention_field(scenario, parameter):
                given[found[0]][found[1]] = values
        self._changes = list(map(stored_fields, scenario.interventions, given))
        for change, fields in zip(scenario.interventions, self._changes, strict=True):
            if change.campaign and not change.trigger:
                with np.errstate(divide="ignore", invalid="ignore"):
                    length = np.divide(doses_needed(scenario, self.varied), fields["value"])
                fields["end"] = np.fmin(np.real(fields["end"]), np.real(fields["start"] + length))

    def __getitem__(self, chosen: np.ndarray | slice) -> "Batch":
        return Batch(self.scenario, {parameter: values[chosen] for parameter, values in self.varied.items()})

    def single(self, member: int) -> Scenario:
        return with_parameters(self.scenario, {parameter: values[member] for parameter, values in self.varied.items()})

    def _table(self, columns: list) -> np.ndarray:
        if not self.varied:
            return np.array([columns], dtype=float)
        table = np.empty((self.count, len(columns)), dtype=np.result_type(float, *self.varied.values()))
        for index, column in enumerate(columns):
            table[:, index] = column
        return table

    @cached_property
    def base_parameters(self) -> np.ndarray:
        own = self.scenario.parameters
        return self._table([self.varied.get(name, own[name]) for name in self.equations.model.parameters])

    @cached_property
    def start(self) -> np.ndarray:
        """Of the equations' compartments, which for a split model are those of each group."""
        totals = self._table(list(self.scenario.starting_values(self.varied).values()))
        strata = self.equations.model.strata
        return totals @ strata.sharing if strata else totals

    def _of_interventions(self, field: str) -> np.ndarray:
        return self._table([change[field] for change in self._changes])

    @cached_property
    def windows(self) -> tuple[np.ndarray, np.ndarray]:
        """The start and end of each intervention, each (members, interventions). They may lie before day 0."""
        return self._of_interventions("start").real, self._of_interventions("end").real

    @cached_property
    def _strengths(self) -> np.ndarray:
        return self._of_interventions("value")

    @cached_property
    def triggered(self) -> np.ndarray:
        return np.array([change.trigger is not None for change in self.scenario.interventions], dtype=bool)

    @cached_property
    def valid(self) -> np.ndarray:
        """Which members would be accepted as scenarios of their own."""
        starts, ends = self.windows
        valid = (self.start >= 0).all(axis=1) & np.isfinite(self.start).all(axis=1)
        valid &= (ends >= starts).all(axis=1)
        for index, change in enumerate(self.scenario.interventions):
            if change.action == "multiply" or not may_go_negative(self.equations.model, change.parameter):
                valid &= self._strengths[:, index].real >= 0
        for parameter, values in self.varied.items():
            if parameter in self.scenario.parameters and not may_go_negative(self.equations.model, parameter):
                valid &= values >= 0
        return valid

    def in_window(self, day: float | np.ndarray) -> np.ndarray:
        starts, ends = self.windows
        moment = np.reshape(day, (-1, 1))
        return (starts <= moment) & (moment < ends)

    def parameters_on(self, day: float | np.ndarray) -> np.ndarray:
        """The parameters under the timed interventions of that day. Triggers need a run; see solver.schedule."""
        return self.parameters_under(self.in_window(day) & ~self.triggered, self.windows[0])

    def parameters_under(self, in_force: np.ndarray, since: np.ndarray) -> np.ndarray:
        """Of settings in force, the later start wins; multipliers then multiply that value, and each other."""
        shape = len(in_force), self.base_parameters.shape[1]  # a single member can serve many rows
        values = np.broadcast_to(self.base_parameters, shape).copy()
        strengths = np.broadcast_to(self._strengths, in_force.shape)
        factors = np.ones_like(values)
        latest = np.full(values.shape, -np.inf)
        for index, change in enumerate(self.scenario.interventions):
            column, on = self.equations.model.parameters.index(change.parameter), in_force[:, index]
            if change.action == "multiply":
                factors[on, column] *= strengths[on, index]
            else:
                wins = on & (since[:, index] >= latest[:, column])
                values[wins, column], latest[wins, column] = strengths[wins, index], since[wins, index]
        return values * factors
