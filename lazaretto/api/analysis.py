"""`lazaretto.analyse`, and the keys of `lazaretto analyse --json`. Every public member here is promised to last."""

from dataclasses import asdict
from typing import Any

from ..analysis.basics import Basics, basics_from
from ..analysis.equilibria.points import Equilibrium
from ..analysis.reproduction.threshold import Threshold
from ..analysis.results import Results, results_from
from ..lazy import cached_property
from ..outcomes.by_age import groups_in
from ..outcomes.course import course_from
from ..scenario.parameters import name_of
from ..scenario.scenario import Scenario
from ..solver.peaks import Peak
from ..solver.run import Run, run_of
from ..solver.runs import length_of
from ..solver.schedule import Period
from ..words import cautions, threshold


class Analysis:
    """What `analyse` returns. Each figure is computed when it is first asked for.

    R0, growth and equilibria describe the period that holds `day`. Peaks and totals stop at the horizon.
    """

    def __init__(self, scenario: Scenario, day: float = 0.0, run: Run | None = None) -> None:
        self._scenario = scenario
        self._day = day
        self._run = run

    @cached_property
    def _basics(self) -> Basics:
        """Its own, and not those that the page keeps, since a caller may change what it is given."""
        return basics_from(self._run or run_of(self._scenario), self._day)

    @cached_property
    def _results(self) -> Results:
        return results_from(self._basics, course_from(self.run))

    @property
    def scenario(self) -> Scenario:
        """What was analysed."""
        return self._scenario

    @property
    def day(self) -> float:
        """The day whose interventions R0 and the equilibria assume."""
        return self._day

    @property
    def run(self) -> Run:
        """The solution up to the horizon."""
        return self._basics.run

    @property
    def period(self) -> Period:
        """The stretch of the run that holds `day`, in which no parameter changes."""
        return self._basics.period

    @property
    def frozen(self) -> Scenario:
        """The scenario with that period's parameters for good, and no interventions."""
        return self._basics.frozen

    @property
    def threshold(self) -> Threshold:
        """The next-generation matrices behind R0."""
        return self._basics.threshold

    @property
    def R0(self) -> float | None:
        """The basic reproduction number. None where it is undefined; `R0_reason` then says why."""
        return self._basics.R0

    @property
    def R0_reason(self) -> str | None:
        """Why `R0` is None."""
        return threshold.R0_reason(self._basics)

    @property
    def R0_parts(self) -> dict[str, float]:
        """What each infectious compartment adds to R0. Empty where R0 is not such a sum."""
        return self._basics.R0_parts

    @property
    def disease_free_cycle(self) -> dict[str, Any] | None:
        """Where the rates repeat: its `period`, its `stability`, and the `R0_of_means` that the mean rates would give."""
        cycle = self._basics.threshold.cycle
        if cycle is None:
            return None
        return {"period": cycle.period, "stability": cycle.stability, "R0_of_means": cycle.R0_of_means}

    @property
    def R0_by_period(self) -> list[float | None]:
        """R0 in each of `run.periods`."""
        return list(self._basics.R0_by_period)

    @property
    def growth_rate(self) -> float | None:
        """Per day, for a few cases in the state that R0 describes. For this run's own day 0, see `start`."""
        return self._basics.growth_rate

    @property
    def doubling_time(self) -> float | None:
        """In days, at `growth_rate`. None unless that is above zero."""
        return self._basics.doubling_time

    @property
    def halving_time(self) -> float | None:
        """In days, at `growth_rate`. None unless that is below zero."""
        return self._basics.halving_time

    @property
    def start(self) -> dict[str, Any]:
        """`Rt`, `growth_rate`, `doubling_time` and `halving_time` on day 0 of this run, and `Rt_reason` if it has no Rt."""
        start = self._basics.start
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
        return list(self._results.equilibria)

    @property
    def peaks(self) -> dict[str, Peak]:
        """The `value` and `day` at which each compartment is highest, up to the horizon."""
        return {name: self.run.peak(name) for name in self.scenario.model.compartments}

    @property
    def infections(self) -> float:
        """New infections up to the horizon. The first cases and infected arrivals are not among them."""
        return self.run.infections

    @property
    def totals(self) -> dict[str, float]:
        """The model's running totals, such as deaths, at the horizon."""
        return {name: self.run.final(name) for name in self.scenario.model.totals}

    @property
    def over_capacity(self) -> list[tuple[float, float]]:
        """The first and last day of each stretch above the capacity, up to the horizon."""
        capacity = self.scenario.capacity
        return self.run.spans_above(capacity.series, capacity.level) if capacity else []

    @property
    def days_over_capacity(self) -> float | None:
        """Their length in all. None without a capacity."""
        return length_of(self.over_capacity) if self.scenario.capacity else None

    def days_in_force(self, index: int) -> float:
        """How long the intervention at this position acts, up to the horizon."""
        return length_of(self.run.spans_in_force(index))

    def names_in_force(self, period: Period) -> list[str]:
        """The interventions that act in one of `run.periods`."""
        return self._basics.names_in_force(period)

    @property
    def cautions(self) -> list[str]:
        """What a reader should know before repeating the numbers."""
        return cautions.cautions(self._results, self._results.course)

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
        whole = course.followed
        return {
            "peak": self._peak(course.peak(model.focus) or whole.peak(model.focus)),
            "later_wave": beyond.wave and self._peak(beyond.wave),
            "infections": whole.infections,
            "totals": {name: whole.final(name) for name in model.totals},
            "capacity": self._capacity(list(course.over_capacity)),
            "fate": course.fate,
            "last_day": whole.end,
        }

    @property
    def trough(self) -> dict[str, Any] | None:
        """Where the run comes back from less than one case: the fewest `cases` who infect or may yet, and their `day`.

        `first_day` is when they first become less than one, and `chance` that of a real outbreak ending in that trough.
        None if there is no such wave, or the model holds shares.
        """
        trough = self._results.course.trough
        return asdict(trough) | self._dated("date", trough.day) if trough else None

    @property
    def by_age(self) -> list[dict[str, Any]]:
        """For each age group: `from`, its lowest age; `population` on day 0; `infections` and `totals` by the horizon."""
        return [
            {"from": it.first_age, "population": it.population, "infections": it.infections, "totals": it.totals}
            for it in groups_in(self.run)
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
            "trough": self.trough,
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
