"""The unit of a file's time."""

import math
from typing import Any

import libsbml

from ..clock import UNITS, TimeUnit

_SECONDS_A_DAY = 86_400
_LEEWAY = 0.04  # a month of 30 days, or a year of 360


def unit_in(model: Any) -> TimeUnit | None:
    """None unless the file declares one that a model file has."""
    definition = model.getUnitDefinition(model.getTimeUnits() or "time")
    if not definition or definition.getNumUnits() != 1 or not definition.getUnit(0).isSecond():
        return None
    unit = definition.getUnit(0)
    days = unit.getMultiplier() * 10.0 ** min(unit.getScale(), 30) / _SECONDS_A_DAY
    return next((it for it in UNITS.values() if math.isclose(it.days, days, rel_tol=_LEEWAY)), None)


def declare(model: Any, time_unit: TimeUnit) -> None:
    definition = model.createUnitDefinition()
    definition.setId(time_unit.name)
    unit = definition.createUnit()
    unit.setKind(libsbml.UNIT_KIND_SECOND)
    unit.setExponent(1)
    unit.setScale(0)
    unit.setMultiplier(round(time_unit.days * _SECONDS_A_DAY))
    model.setTimeUnits(time_unit.name)
