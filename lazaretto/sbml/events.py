"""SBML events at fixed times, as interventions."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from ..errors import InputError, at, quoted
from ..model.expression import COMPARISONS, TIME, Expression, Operation, evaluate, names, substitute, unparse
from ..model.model import dependency_order
from .formulas import Formulas, size_of

_LARGEST_WRITTEN_OUT = 2_000  # operations in a rule, once the rules that it names are put in


class Events:
    """Each assignment sets a parameter until the next one does. Its formula is worked out once, with the file's values."""

    def __init__(
        self, model: Any, formulas: Formulas, parameters: Mapping[str, float], derived: Mapping[str, Expression]
    ) -> None:
        self._events = list(model.getListOfEvents())
        self._formulas = formulas
        self._parameters = parameters
        self._changing = {self._target(it) for event in self._events for it in event.getListOfEventAssignments()}
        self._derived: dict[str, Expression] = {}
        for name in dependency_order(derived, "rules"):
            if size_of(tree := substitute(derived[name], self._derived)) < _LARGEST_WRITTEN_OUT:
                self._derived[name] = tree
        self.left_out: list[str] = []
        """Parameters that an event sets and that nothing reads, such as a record of the epidemic's size."""

    def interventions(self, used: Collection[str]) -> list[dict[str, Any]]:
        """`used` has the names that the rates, the rules or another event read."""
        firings = []
        for event in self._events:
            with at(f"event {quoted(event.getId() or event.getName())}"):
                assignments = self._that_matter(event, used)
                if assignments:
                    firings += [(day, delay, event, assignments) for day, delay in self._firings(event)]
        values = dict(self._parameters)
        found: list[dict[str, Any]] = []
        for day, delay, event, assignments in sorted(firings, key=lambda firing: firing[0]):
            is_early = bool(delay and event.getUseValuesFromTriggerTime())
            known = values | {TIME: day - delay if is_early else day}
            with at(f"event {quoted(event.getId() or event.getName())}"):
                new = {name: self._number(tree, "value", known, is_early) for name, tree in assignments.items()}
            for change in found:
                if change["parameter"] in new and "end" not in change:
                    change["end"] = day
            values |= new
            label = (event.getName() or event.getId())[:200]
            found += [
                {"name": label, "parameter": name, "action": "set", "value": value, "start": day}
                for name, value in new.items()
                if value != self._parameters[name]
            ]
        return found

    def read(self) -> set[str]:
        """The names in the events' own formulas."""
        nodes = [it.getMath() for event in self._events for it in event.getListOfEventAssignments()]
        nodes += [event.getTrigger().getMath() for event in self._events if event.isSetTrigger()]
        return {name for node in nodes if node is not None for name in names(self._formulas.of(node))}

    def _target(self, assignment: Any) -> str:
        return str(self._formulas.scope.get(assignment.getVariable()))

    def _tree(self, holder: Any) -> Expression:
        return substitute(self._formulas.of(holder and holder.getMath()), self._derived)

    def _that_matter(self, event: Any, used: Collection[str]) -> dict[str, Expression]:
        found = {}
        for assignment in event.getListOfEventAssignments():
            name = self._target(assignment)
            if name not in self._parameters:
                target = quoted(assignment.getVariable())
                raise InputError(f"it changes {target}; only changes to parameters can be represented")
            if name in used:
                found[name] = self._tree(assignment)
            else:
                self.left_out.append(name)
        return found

    def _number(self, tree: Expression, what: str, known: Mapping[str, float], fixed: bool) -> float:
        """What must be `fixed` may not name a parameter that an event changes."""
        if strangers := [name for name in names(tree) if name not in known or (fixed and name in self._changing)]:
            raise InputError(
                f"its {what} depends on {quoted(strangers[0])}; only fixed times and values can be represented"
            )
        if not math.isfinite(value := float(evaluate(tree, known))):
            raise InputError(f"its {what} is not a number")
        return value

    def _firings(self, event: Any) -> Iterator[tuple[float, float]]:
        """Each day on which it acts, with its delay. It fires whenever its trigger turns true, be it for an instant."""
        if event.isSetPriority():
            raise InputError("a priority cannot be represented")
        trigger = self._tree(event.getTrigger())
        delay = self._number(self._tree(event.getDelay()), "delay", self._parameters, True) if event.isSetDelay() else 0

        def value(tree: Expression, day: float) -> float:
            return self._number(tree, "trigger", {**self._parameters, TIME: day}, fixed=True)

        days = {0.0}
        for gap in _gaps(trigger):
            first, second, far = value(gap, 0), value(gap, 1), value(gap, 1000.37)
            if second == first or not math.isclose(far, first + 1000.37 * (second - first), rel_tol=1e-6, abs_tol=1e-9):
                raise InputError(f"its trigger {quoted(unparse(trigger))} does not compare the time with fixed days")
            days.add(max(float(f"{first / (first - second):.12g}"), 0.0))
        ordered = sorted(days)
        held = bool(event.getTrigger().getInitialValue())
        for day, following in zip(ordered, [*ordered[1:], ordered[-1] + 2], strict=True):
            now = bool(value(trigger, day))
            afterwards = bool(value(trigger, (day + following) / 2))
            if (now and not held) or (afterwards and not now):
                yield day + delay, delay
            held = afterwards


def _gaps(tree: Expression) -> Iterator[Expression]:
    """For each comparison that involves the time, the difference of its sides."""
    if isinstance(tree, Operation) and TIME in names(tree):
        if tree.op in COMPARISONS:
            yield Operation("-", tree.args)
        else:
            yield from (gap for argument in tree.args for gap in _gaps(argument))
