"""Which name in one model stands for a name in another."""

from dataclasses import dataclass, field
from typing import Any

from ..model.model import Model
from ..model.outline import may_be_added
from ..text import listed
from .decisions import Measure, Move


@dataclass(frozen=True)
class Counterparts:
    """A shared name is not enough: `gamma` is the rate of recovery in one model, and of quarantine in another."""

    old: Model
    new: Model
    is_edit: bool = False
    """Whether the new is the old with an edit. Then a name that stays means what it meant."""
    guessed: dict[str, None] = field(default_factory=dict)
    """The names that had no label to go by."""

    def _alike(self, name: str, among: tuple[str, ...]) -> str | None:
        def label(model: Model, name: str) -> str:
            return model.quantity(name).label.casefold()

        wanted = label(self.old, name)
        if name in among:
            found = label(self.new, name)
            if self.is_edit:
                return name
            if not wanted or not found:
                self.guessed[name] = None
                return name
            if wanted in found or found in wanted:
                return name
        return next((other for other in among if wanted and label(self.new, other) == wanted), None)

    def parameter(self, name: str) -> str | None:
        return self._alike(name, self.new.parameters)

    def series(self, name: str) -> str | None:
        return self._alike(name, self.new.series)

    def value(self, name: str) -> str | None:
        """For a number that keeps its size, which needs the same unit too."""
        is_start = name in self.old.compartments
        among = self.new.compartments if is_start else self.new.parameters
        if self.is_edit:
            return self._alike(name, among)
        unit = self.old.quantity(name).unit
        if not (unit or is_start or may_be_added(name)):
            return None
        return self._alike(name, tuple(other for other in among if self.new.quantity(other).unit == unit))

    def move(self, move: Move) -> Move | None:
        lever = self.parameter(move.lever) if move.is_proportion else self.value(move.lever)
        return move.model_copy(update={"lever": lever}) if lever else None

    def measure(self, measure: Measure) -> Measure | None:
        if self.old.time_unit != self.new.time_unit and not self.is_edit:
            return None
        fields: dict[str, Any] = {}
        if not measure.campaign:
            find = self.parameter if measure.action == "multiply" else self.value
            fields["parameter"] = find(measure.parameter)
            if not fields["parameter"]:
                return None
        if measure.trigger:
            series = self.series(measure.trigger.series)
            if not series:
                return None
            fields["trigger"] = dict(measure.trigger) | {"series": series}
        return measure.replace(**fields)

    @property
    def notice(self) -> str:
        if not self.guessed:
            return ""
        symbols = listed([self.new.symbol(name) for name in self.guessed])
        return f"Matched by name alone, so check that it means the same here: {symbols}."
