"""SBML events at fixed times, as interventions."""

import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, at, quoted
from ..model.expression import TIME, Expression, evaluate, names
from .formulas import Formulas
from .library import libsbml

_AFTER = (libsbml.AST_RELATIONAL_GT, libsbml.AST_RELATIONAL_GEQ)
_BEFORE = (libsbml.AST_RELATIONAL_LT, libsbml.AST_RELATIONAL_LEQ)


def interventions_of(
    model: Any, formulas: Formulas, parameters: Mapping[str, float], derived: Mapping[str, Expression]
) -> list[dict[str, Any]]:
    """Each assignment sets a parameter until the next one does. Its formula is worked out once, with the file's values."""
    events = list(model.getListOfEvents())
    changing = {formulas.scope.get(it.getVariable()) for event in events for it in event.getListOfEventAssignments()}
    values = dict(parameters)

    def number(tree: Expression, what: str, fixed: bool = False, depth: int = 0) -> float:
        known = values | {
            name: number(derived[name], what, fixed, depth + 1)
            for name in set(names(tree)) & derived.keys()
            if depth < 8
        }
        if strangers := [name for name in names(tree) if name not in known or (fixed and name in changing)]:
            raise InputError(
                f"its {what} depends on {quoted(strangers[0])}; only fixed times and values can be represented"
            )
        if not math.isfinite(value := float(evaluate(tree, known))):
            raise InputError(f"its {what} is not a number")
        return value

    timed = []
    for event in events:
        with at(f"event {quoted(event.getId() or event.getName())}"):
            moment, strict = _moment(event.getTrigger(), formulas)
            day = number(moment, "trigger", fixed=True)
            delay = number(formulas.of(event.getDelay().getMath()), "delay", fixed=True) if event.isSetDelay() else 0.0
            if event.isSetPriority():
                raise InputError("a priority cannot be represented")
            # A trigger that is true from the start fires only if it is declared false just before.
            if day > 0 or (day == 0 and strict) or not event.getTrigger().getInitialValue():
                timed.append((max(day, 0.0) + delay, delay, event))
    found: list[dict[str, Any]] = []
    for day, delay, event in sorted(timed, key=lambda item: item[0]):
        with at(f"event {quoted(event.getId() or event.getName())}"):
            new = {}
            for assignment in event.getListOfEventAssignments():
                if (name := formulas.scope.get(assignment.getVariable())) not in parameters:
                    raise InputError(
                        f"it changes {quoted(assignment.getVariable())}; only changes to parameters can be represented"
                    )
                early = bool(delay and event.getUseValuesFromTriggerTime())
                new[str(name)] = number(formulas.of(assignment.getMath()), "value", fixed=early)
        for change in found:
            if change["parameter"] in new and "end" not in change:
                change["end"] = day
        values |= new
        label = (event.getName() or event.getId())[:200]
        found += [
            {"name": label, "parameter": name, "action": "set", "value": it, "start": day}
            for name, it in new.items()
            if it != parameters[name]
        ]
    return found


def _moment(trigger: Any, formulas: Formulas) -> tuple[Expression, bool]:
    """The time that the trigger waits for, and whether it must be passed and not only reached."""
    node = trigger and trigger.getMath()
    if node and node.getNumChildren() == 2 and node.getType() in _AFTER + _BEFORE:
        clock, moment = (
            formulas.of(node.getChild(index)) for index in ((0, 1) if node.getType() in _AFTER else (1, 0))
        )
        if clock == TIME:
            return moment, node.getType() in (_AFTER[0], _BEFORE[0])
    raise InputError(
        f"its trigger {quoted(libsbml.formulaToL3String(node) if node else '')} is not of the form time ≥ day"
    )
