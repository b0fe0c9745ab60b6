"""`lazaretto.analyse`, and the keys of `lazaretto analyse --json`."""

from dataclasses import asdict
from typing import Any

from ..analysis.results import Results, length_of
from ..scenario.knobs import name_of
from ..scenario.scenario import Scenario
from ..solver.run import Peak
from ..words import cautions, threshold


class Analysis(Results):
    """What `analyse` returns. R0, growth and equilibria describe the period that holds `day`."""

    @property
    def R0_reason(self) -> str | None:
        """Why `R0` is None."""
        return threshold.R0_reason(self)

    @property
    def verdict(self) -> str:
        """How the run sets out, in words."""
        return threshold.verdict(self)

    @property
    def cautions(self) -> list[str]:
        """What a reader should know before repeating the numbers."""
        return cautions.cautions(self)

    @property
    def warnings(self) -> list[str]:
        """The cautions, and the reason wherever R0 or Rt is undefined."""
        return cautions.warnings(self)

    @property
    def notes(self) -> list[str]:
        """What explains a figure that is right, but could be misread."""
        return cautions.notes(self)

    @property
    def beyond_horizon(self) -> dict[str, Any] | None:
        """The whole outbreak, where something of note follows the horizon."""
        model = self.scenario.model
        if not (beyond := self.beyond(model.focus)):
            return None
        whole = self.course.run
        return {
            "peak": self._peak(self.course.peak(model.focus) or whole.peak(model.focus)),
            "later_wave": beyond.wave and self._peak(beyond.wave),
            "infections": whole.infections,
            "totals": {name: whole.final(name) for name in model.totals},
            "capacity": self._capacity(self.ever_over_capacity),
            "fate": self.course.fate,
            "last_day": whole.end,
        }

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
            "start": {
                "Rt": self.start.Rt,
                "Rt_reason": self.start.undefined and threshold.Rt_reason(scenario.model, self.start.undefined),
                "growth_rate": self.start.growth_rate,
                "doubling_time": self.start.doubling_time,
                "halving_time": self.start.halving_time,
            },
            "verdict": self.verdict,
            "equilibria": [equilibrium.as_dict() for equilibrium in self.equilibria],
            "peaks": {name: self._peak(peak) for name, peak in self.peaks.items()},
            "infections": self.infections,
            "infections_elsewhere": [{"compartments": list(names), "infections": count} for names, count in elsewhere],
            "totals": self.totals,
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
