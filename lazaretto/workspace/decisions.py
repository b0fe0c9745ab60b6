"""What an option decides, in a form that keeps its meaning when an assumption changes."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from pydantic import Field

from .. import limits
from ..errors import Record, unknown, validated
from ..model.outline import DOSES, VACCINATED
from ..scenario.intervention import Intervention
from ..scenario.scenario import Capacity, Scenario, assumed_changes, campaign_of, measures_of
from ..scenario.span import Name, Span


class Move(Record):
    """A lever moved from its baseline. If the baseline changes, the lever follows it, so a cut stays a cut."""

    lever: Name
    value: float
    baseline: float
    """As it was when the value was chosen."""

    @property
    def is_proportion(self) -> bool:
        """From a baseline of zero, or across it, there is none. Then it is the difference that stays."""
        return self.baseline > 0 and self.value >= 0

    def wanted_under(self, assumptions: Scenario) -> float:
        now = assumptions.parameters[self.lever]
        if now == self.baseline or assumptions.model.file.parameters[self.lever].switch:
            return self.value
        wanted = self.value * now / self.baseline if self.is_proportion else self.value + now - self.baseline
        return float(f"{wanted:.12g}")

    def under(self, assumptions: Scenario) -> float:
        """A share that follows its baseline stops at 1."""
        wanted = self.wanted_under(assumptions)
        if assumptions.model.quantity(self.lever).unit == "share" and self.value <= 1:
            return min(wanted, 1.0)
        return wanted


class FieldRange(Span):
    """An uncertain field of a measure. Its `knob` is the field alone, such as "strength"."""

    place: int = Field(ge=0)
    """Among all the scenario's ranges. Their order decides which draws each one gets."""


class Measure(Intervention):
    id: int = Field(ge=1)
    """Edits name it by this, since its position changes when another is removed. A copy of an option keeps it."""
    ranges: tuple[FieldRange, ...] = Field((), max_length=10)
    former_length: float | None = Field(None, ge=0)
    """Of one that never ends: how long it lasted before that, and would again."""

    @property
    def intervention(self) -> Intervention:
        return Intervention.model_construct(**{name: getattr(self, name) for name in Intervention.model_fields})

    def replace(self, **fields: Any) -> "Measure":
        return validated(Measure, dict(self) | fields)


class Decisions(Record):
    moves: tuple[Move, ...] = Field((), max_length=limits.PARAMETERS)
    measures: tuple[Measure, ...] = Field((), max_length=limits.INTERVENTIONS)
    # A command can set these two, which exist only with this option's campaign.
    capacity: Capacity | None = None
    """On the vaccinated. Any other is an assumption."""
    doses: float = Field(0.0, ge=0)
    """A day, outside the campaign."""

    def replace(self, **fields: Any) -> "Decisions":
        return validated(Decisions, dict(self) | fields)

    def without_moves(self, levers: Iterable[str]) -> "Decisions":
        gone = set(levers)
        return self.replace(moves=[move for move in self.moves if move.lever not in gone])

    def with_levers(self, assumptions: Scenario, values: Mapping[str, float]) -> "Decisions":
        """A lever that is put back at its baseline is no longer moved."""
        moves = [move for move in self.moves if move.lever not in values]
        for lever, value in values.items():
            if value != assumptions.parameters[lever]:
                moves.append(Move(lever=lever, value=value, baseline=assumptions.parameters[lever]))
        return self.replace(moves=sorted(moves, key=lambda move: move.lever))


NOTHING = Decisions()


@lru_cache(maxsize=128)
def applied(assumptions: Scenario, decisions: Decisions) -> Scenario:
    """The scenario of an option."""
    if decisions == NOTHING:
        return assumptions
    for move in decisions.moves:
        if move.lever not in assumptions.model.levers:
            raise unknown("lever", move.lever, assumptions.model.levers)
    levers = {move.lever: move.under(assumptions) for move in decisions.moves}
    if decisions.doses:
        levers[DOSES] = decisions.doses
    measures = [measure.intervention for measure in decisions.measures]
    return assumptions.replace(
        parameters={**assumptions.parameters, **levers},
        interventions=(*measures, *assumptions.interventions),
        ranges=_all_ranges(assumptions, decisions),
        capacity=decisions.capacity or assumptions.capacity,
    )


def _renumbered(span: Span, by: int) -> Span:
    """A range on an assumed change names it by its position, which is after the measures."""
    number, dot, field = span.knob.partition(".")
    if not (dot and number.isdecimal()):
        return span
    return span.model_copy(update={"knob": f"{int(number) + by}.{field}"})


def _all_ranges(assumptions: Scenario, decisions: Decisions) -> list[Span]:
    ranges = [_renumbered(span, len(decisions.measures)) for span in assumptions.ranges]
    own = [(span, number) for number, measure in enumerate(decisions.measures, 1) for span in measure.ranges]
    for span, number in sorted(own, key=lambda pair: pair[0].place):
        fields = span.model_dump(exclude={"place"}) | {"knob": f"{number}.{span.knob}"}
        ranges.insert(span.place, Span(**fields))
    return ranges


def _measure_of(scenario: Scenario, span: Span) -> int | None:
    """The position of the measure that a range is on."""
    which = span.knob.rpartition(".")[0]
    for index, change in enumerate(measures_of(scenario)):
        if which and which in (change.name, str(index + 1)):
            return index
    return None


def _has_own_capacity(scenario: Scenario) -> bool:
    return bool(campaign_of(scenario) and scenario.capacity and scenario.capacity.series == VACCINATED)


def assumptions_in(scenario: Scenario, levers: Mapping[str, float]) -> Scenario:
    """The scenario without its measures, and with these as the baseline of its levers."""
    count = len(measures_of(scenario))
    assumed = [str(number) for number in range(count + 1, len(scenario.interventions) + 1)]
    ranges = [span for span in scenario.ranges if span.knob.rpartition(".")[0] in ("", *assumed)]
    return scenario.replace(
        parameters={**scenario.parameters, **levers},
        interventions=assumed_changes(scenario),
        ranges=[_renumbered(span, -count) for span in ranges],
        capacity=None if _has_own_capacity(scenario) else scenario.capacity,
    )


def decisions_in(scenario: Scenario, assumptions: Scenario, former: Decisions, first_id: int) -> Decisions:
    """What turns the assumptions into the scenario.

    Measures take the ids of the former ones, in order, and any further ones are numbered from `first_id`.
    """
    measures = []
    for index, change in enumerate(measures_of(scenario)):
        known = dict(former.measures[index]) if index < len(former.measures) else {"id": first_id + index}
        ranges = [
            dict(span) | {"knob": span.knob.rpartition(".")[2], "place": place}
            for place, span in enumerate(scenario.ranges)
            if _measure_of(scenario, span) == index
        ]
        measures.append(known | dict(change) | {"ranges": ranges})
    levers = {lever: scenario.parameters[lever] for lever in scenario.model.levers}
    kept = [move for move in former.moves if move.lever in levers and move.under(assumptions) == levers[move.lever]]
    for move in kept:
        del levers[move.lever]
    capacity = scenario.capacity if _has_own_capacity(scenario) else None
    doses = scenario.parameters[DOSES] if campaign_of(scenario) else 0.0
    decisions = validated(Decisions, {"moves": kept, "measures": measures, "capacity": capacity, "doses": doses})
    return decisions.with_levers(assumptions, levers)
