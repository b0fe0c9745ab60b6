"""The readouts of a scenario, gathered in one object. Each is computed when first asked for."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from ..lazy import cached_property
from ..scenario.knobs import name_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario, counts_people
from ..solver.run import Peak, Run, sketch
from ..solver.schedule import Period
from ..text import listed, number, percent, sentence, side_of_one
from .equilibria import Equilibrium, equilibria_of
from .system import systems
from .threshold import Threshold


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


class Analysis:
    """What `analyse` returns. R0, growth and equilibria describe the period that holds `day`."""

    def __init__(self, scenario: Scenario, day: float = 0.0, run: Run | None = None) -> None:
        self.scenario, self.day, self._run = scenario, day, run

    @cached_property
    def run(self) -> Run:
        return self._run or sketch(self.scenario)

    @cached_property
    def period(self) -> Period:
        return next((period for period in self.run.periods if self.day < period.end), self.run.periods[-1])

    @cached_property
    def threshold(self) -> Threshold:
        members = Members(self.scenario)
        p = self.period.parameters[None] if self.scenario.interventions else members.base_parameters
        return Threshold(next(systems(members.equations, p, members.start))[1])

    @cached_property
    def frozen(self) -> Scenario:
        """The scenario with this period's parameters for good, and no interventions."""
        if not self.scenario.interventions:
            return self.scenario
        parameters = dict(zip(self.scenario.model.parameters, self.period.parameters.tolist(), strict=True))
        start = {name: float(value) for name, value in self.scenario.starting_values().items()}
        return self.scenario.replace(parameters=parameters, start=start, interventions=())

    @property
    def R0(self) -> float | None:
        """None where it is undefined; `R0_reason` then says why."""
        return finite(self.threshold.R0[0])

    @property
    def R0_reason(self) -> str | None:
        return self.threshold.reason()

    @property
    def R0_parts(self) -> dict[str, float]:
        return self.threshold.parts()

    @property
    def growth_rate(self) -> float | None:
        """Per day, while cases are few."""
        return 0.0 if self.R0 is not None and not side_of_one(self.R0) else self.threshold.growth_rate

    @property
    def doubling_time(self) -> float | None:
        return math.log(2) / rate if (rate := self.growth_rate) and rate > 0 else None

    @property
    def halving_time(self) -> float | None:
        return math.log(2) / -rate if (rate := self.growth_rate) and rate < 0 else None

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        return equilibria_of(self.threshold)

    @property
    def peaks(self) -> dict[str, Peak]:
        return {name: self.run.peak(name) for name in self.scenario.model.compartments}

    @property
    def infections(self) -> float:
        return self.run.infections

    @property
    def totals(self) -> dict[str, float]:
        return {name: self.run.final(name) for name in self.scenario.model.totals}

    @cached_property
    def over_capacity(self) -> list[tuple[float, float]]:
        capacity = self.scenario.capacity
        return self.run.spans_above(capacity.series, capacity.level) if capacity else []

    @property
    def days_over_capacity(self) -> float | None:
        return float(sum(end - start for start, end in self.over_capacity)) if self.scenario.capacity else None

    def days_in_force(self, index: int) -> float:
        return float(sum(end - start for start, end in self.run.spans_in_force(index)))

    def names_in_force(self, period: Period) -> list[str]:
        changes = zip(self.scenario.interventions, period.in_force, strict=True)
        return [name_of(self.scenario, change) for change, on in changes if on]

    @cached_property
    def R0_by_period(self) -> list[float | None]:
        p = np.array([period.parameters for period in self.run.periods])
        values = np.empty(len(p))
        for rows, system in systems(self.scenario.equations, p, np.tile(Members(self.scenario).start, (len(p), 1))):
            values[rows] = Threshold(system).R0
        return [finite(value) for value in values]

    @cached_property
    def cautions(self) -> list[str]:
        """What a reader should know before repeating the numbers."""
        found = [sentence(self.run.stopped)] if self.run.stopped else []
        found += self._negative_compartments() + self._backward_flows() + self._overlaps() + self._deep_trough()
        if self.threshold.drained[0] and self.R0 is not None:
            found.append("R₀ is for a population that is all susceptible. Even without the disease, none stay so.")
        return found

    @property
    def warnings(self) -> list[str]:
        return self.cautions + ([f"R0 is undefined. {self.R0_reason}"] if self.R0 is None else [])

    def _negative_compartments(self) -> list[str]:
        lowest = {name: self.run.series(name).min() for name in self.scenario.model.may_be_negative}
        return [
            f"{name} falls to {number(value)}. No real count can be negative: this variant shows a faulty equation."
            for name, value in lowest.items()
            if value < -1e-9 * self.run.population()[0]
        ]

    def _backward_flows(self) -> list[str]:
        rates = self.run.flow_rates(self.run.days[:: max(1, len(self.run.days) // 20)])
        backward = rates.min(axis=0) < -1e-6 * np.abs(rates).max() if not self.scenario.model.may_be_negative else []
        return [
            f"The flow from {flow.source or 'outside'} to {flow.target or 'outside'} is negative at times. "
            "Check for a share above 1."
            for flow, negative in zip(self.scenario.model.flows, backward, strict=False)
            if negative
        ][:2]

    def _overlaps(self) -> list[str]:
        found = {}
        for period in self.run.periods if len(self.scenario.interventions) > 1 else ():
            acting = [change for change, on in zip(self.scenario.interventions, period.in_force, strict=True) if on]
            for parameter in dict.fromkeys(change.parameter for change in acting):
                together = tuple(it for it in acting if it.parameter == parameter and it.action == "multiply")
                if len(together) > 1:
                    factor, symbol = math.prod(it.value for it in together), self.scenario.model.symbol(parameter)
                    effect = f"{'cut' if factor <= 1 else 'raise'} {symbol} by {percent(factor - 1)}"
                    names = listed([name_of(self.scenario, change) for change in together])
                    found[together] = f"Where {names} overlap they multiply: together they {effect}."
        return list(found.values())[:3]

    def _deep_trough(self) -> list[str]:
        if not self.scenario.model.infected or not counts_people(self.scenario):
            return []
        infected = np.sum([self.run.series(name) for name in self.scenario.model.infected], axis=0)
        between = np.logical_or.accumulate(infected > 1) & np.logical_or.accumulate(infected[::-1] > 1)[::-1]
        if not (gone := between & (infected < 0.5)).any():
            return []
        day = number(self.run.days[gone.argmax()])
        return [f"Less than one person is infected around day {day}. A real outbreak would probably end, not return."]

    def as_dict(self) -> dict[str, Any]:
        """Plain data, as `lazaretto analyse --json` prints it."""
        scenario = self.scenario

        def dated(key: str, day: float | None) -> dict[str, str | None]:
            return {key: None if day is None else str(scenario.date_of(day))} if scenario.start_date else {}

        first_over = self.over_capacity[0][0] if self.over_capacity else None
        return {
            "R0": self.R0,
            "R0_reason": self.R0_reason,
            "R0_parts": self.R0_parts,
            "growth_rate": self.growth_rate,
            "doubling_time": self.doubling_time,
            "halving_time": self.halving_time,
            "equilibria": [equilibrium.as_dict() for equilibrium in self.equilibria],
            "peaks": {name: asdict(peak) | dated("date", peak.day) for name, peak in self.peaks.items()},
            "infections": self.infections,
            "totals": self.totals,
            "period": {"start": self.period.start, "end": self.period.end},
            "periods": [
                {"start": period.start, "end": period.end, "R0": R0, "in_force": self.names_in_force(period)}
                for period, R0 in zip(self.run.periods, self.R0_by_period, strict=True)
            ],
            "interventions": [
                {
                    "name": name_of(scenario, change),
                    "days_in_force": self.days_in_force(index),
                    "spans": [list(span) for span in self.run.spans_in_force(index)],
                }
                for index, change in enumerate(scenario.interventions)
            ],
            "capacity": scenario.capacity
            and scenario.capacity.model_dump()
            | {"first_day": first_over, "days_over": self.days_over_capacity}
            | dated("first_date", first_over),
            "last_day": self.run.end,
            "stopped": self.run.stopped,
            "warnings": self.warnings,
        }


def analyse(scenario: Scenario, day: float = 0.0) -> Analysis:
    """R0, equilibria, peaks and totals. With interventions, R0 and equilibria are those in force on `day`."""
    return Analysis(scenario, day)
