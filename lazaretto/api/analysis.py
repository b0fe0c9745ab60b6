"""`lazaretto.analyse`, and the keys of `lazaretto analyse --json`. Every public member here is promised to last."""

from dataclasses import asdict
from typing import Any

from ..analysis.equilibria import Equilibrium
from ..analysis.results import Results, length_of
from ..analysis.threshold import Threshold
from ..scenario.knobs import name_of
from ..scenario.scenario import Scenario
from ..solver.run import Peak, Run
from ..solver.schedule import Period
from ..words import cautions, threshold


class Analysis:
    """What `analyse` returns. Each figure is computed when it is first asked for.

    R0, growth and equilibria describe the period that holds `day`. Peaks and totals stop at the horizon.
    """

    def __init__(self, scenario: Scenario, day: float = 0.0, run: Run | None = None) -> None:
        self._results = Results(scenario, day, run)

    @property
    def scenario(self) -> Scenario:
        """What was analysed."""
        return self._results.scenario

    @property
    def day(self) -> float:
        """The day whose interventions R0 and the equilibria assume."""
        return self._results.day

    @property
    def run(self) -> Run:
        """The solution up to the horizon."""
        return self._results.run

    @property
    def period(self) -> Period:
        """The stretch of the run that holds `day`, in which no parameter changes."""
        return self._results.period

    @property
    def frozen(self) -> Scenario:
        """The scenario with that period's parameters for good, and no interventions."""
        return self._results.frozen

    @property
    def threshold(self) -> Threshold:
        """The next-generation matrices behind R0."""
        return self._results.threshold

    @property
    def R0(self) -> float | None:
        """The basic reproduction number. None where it is undefined; `R0_reason` then says why."""
        return self._results.R0

    @property
    def R0_reason(self) -> str | None:
        """Why `R0` is None."""
        return threshold.R0_reason(self._results)

    @property
    def R0_parts(self) -> dict[str, float]:
        """What each infectious compartment adds to R0. Empty where R0 is not such a sum."""
        return self._results.R0_parts

    @property
    def disease_free_cycle(self) -> dict[str, Any] | None:
        """Where the rates repeat: its `period`, its `stability`, and the `R0_of_means` that the mean rates would give."""
        cycle = self._results.threshold.cycle
        if cycle is None:
            return None
        return {"period": cycle.period, "stability": cycle.stability, "R0_of_means": cycle.R0_of_means}

    @property
    def R0_by_period(self) -> list[float | None]:
        """R0 in each of `run.periods`."""
        return self._results.R0_by_period

    @property
    def growth_rate(self) -> float | None:
        """Per day, for a few cases in the state that R0 describes. For this run's own day 0, see `start`."""
        return self._results.growth_rate

    @property
    def doubling_time(self) -> float | None:
        """In days, at `growth_rate`. None unless that is above zero."""
        return self._results.doubling_time

    @property
    def halving_time(self) -> float | None:
        """In days, at `growth_rate`. None unless that is below zero."""
        return self._results.halving_time

    @property
    def start(self) -> dict[str, Any]:
        """`Rt`, `growth_rate`, `doubling_time` and `halving_time` on day 0 of this run, and `Rt_reason` if it has no Rt."""
        start = self._results.start
        return {
            "Rt": start.Rt,
            "Rt_reason": start.undefined and threshold.Rt_reason(self.scenario.model, start.undefined),
            "growth_rate": start.growth_rate,
            "doubling_time": start.doubling_time,
            "halving_time": start.halving_time,
        }

    @property
    def verdict(self) -> str:
        """How the run sets out, in words."""
        return threshold.verdict(self._results)

    @property
    def equilibria(self) -> list[Equilibrium]:
        """Those that were found, each with its `kind`, `state`, `stability` and `eigenvalues`."""
        return self._results.equilibria

    @property
    def peaks(self) -> dict[str, Peak]:
        """The `value` and `day` at which each compartment is highest, up to the horizon."""
        return self._results.peaks

    @property
    def infections(self) -> float:
        """New infections up to the horizon. The first cases and infected arrivals are not among them."""
        return self._results.infections

    @property
    def totals(self) -> dict[str, float]:
        """The model's running totals, such as deaths, at the horizon."""
        return self._results.totals

    @property
    def over_capacity(self) -> list[tuple[float, float]]:
        """The first and last day of each stretch above the capacity, up to the horizon."""
        return self._results.over_capacity

    @property
    def days_over_capacity(self) -> float | None:
        """Their length in all. None without a capacity."""
        return self._results.days_over_capacity

    def days_in_force(self, index: int) -> float:
        """How long the intervention at this position acts, up to the horizon."""
        return self._results.days_in_force(index)

    def names_in_force(self, period: Period) -> list[str]:
        """The interventions that act in one of `run.periods`."""
        return self._results.names_in_force(period)

    @property
    def cautions(self) -> list[str]:
        """What a reader should know before repeating the numbers."""
        return cautions.cautions(self._results)

    @property
    def warnings(self) -> list[str]:
        """The cautions, and the reason wherever R0 or Rt is undefined."""
        return cautions.warnings(self._results)

    @property
    def notes(self) -> list[str]:
        """What explains a figure that is right, but could be misread."""
        return cautions.notes(self._results)

    @property
    def beyond_horizon(self) -> dict[str, Any] | None:
        """The whole outbreak, where something of note follows the horizon."""
        model = self.scenario.model
        if not (beyond := self._results.beyond(model.focus)):
            return None
        course = self._results.course
        whole = course.run
        return {
            "peak": self._peak(course.peak(model.focus) or whole.peak(model.focus)),
            "later_wave": beyond.wave and self._peak(beyond.wave),
            "infections": whole.infections,
            "totals": {name: whole.final(name) for name in model.totals},
            "capacity": self._capacity(self._results.ever_over_capacity),
            "fate": course.fate,
            "last_day": whole.end,
        }

    @property
    def by_age(self) -> list[dict[str, Any]]:
        """For each age group: `from`, its lowest age; `population` on day 0; `infections` and `totals` by the horizon."""
        return [
            {"from": it.first_age, "population": it.population, "infections": it.infections, "totals": it.totals}
            for it in self._results.by_age
        ]

    def as_dict(self) -> dict[str, Any]:
        """Plain data, as `lazaretto analyse --json` prints it."""
        scenario = self.scenario
        elsewhere = zip(scenario.model.other_populations, self.run.infections_elsewhere, strict=True)
        return {
            "R0": self.R0,
            "R0_reason": self.R0_reason,
            "R0_parts": self.R0_parts,
            "growth_rate": self.growth_rate,
            "doubling_time": self.doubling_time,
            "halving_time": self.halving_time,
            "start": self.start,
            "verdict": self.verdict,
            "equilibria": [equilibrium.as_dict() for equilibrium in self.equilibria],
            "disease_free_cycle": self.disease_free_cycle,
            "time_unit": scenario.model.file.time_unit,
            "peaks": {name: self._peak(peak) for name, peak in self.peaks.items()},
            "infections": self.infections,
            "infections_elsewhere": [{"compartments": list(names), "infections": count} for names, count in elsewhere],
            "totals": self.totals,
            "by_age": self.by_age,
            "beyond_horizon": self.beyond_horizon,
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
            "capacity": self._capacity(self.over_capacity),
            "last_day": self.run.end,
            "stopped": self.run.stopped,
            "warnings": self.warnings,
            "notes": self.notes,
        }

    def _dated(self, key: str, day: float | None) -> dict[str, str | None]:
        if not self.scenario.start_date:
            return {}
        return {key: None if day is None else str(self.scenario.date_of(day))}

    def _peak(self, peak: Peak) -> dict[str, Any]:
        return asdict(peak) | self._dated("date", peak.day)

    def _capacity(self, spans: list[tuple[float, float]]) -> dict[str, Any] | None:
        if not self.scenario.capacity:
            return None
        first = spans[0][0] if spans else None
        over = {"first_day": first, "days_over": length_of(spans)}
        return self.scenario.capacity.model_dump() | over | self._dated("first_date", first)


def analyse(scenario: Scenario, day: float = 0.0) -> Analysis:
    """R0, equilibria, peaks and totals. With interventions, R0 and equilibria are those in force on `day`."""
    return Analysis(scenario, day)
