"""Interventions: a parameter set or multiplied between two days, or while a series is high."""

import re
from typing import Annotated, Literal

from pydantic import Field, model_validator

from .. import limits
from ..clock import Calendar
from ..dates import typed_day
from ..errors import InputError, Record, at, quoted
from ..model.ages import Campaign
from ..model.expression import constant
from ..model.outline import DOSES
from ..model.schema import Label
from ..text import exact, typed_number

Day = Annotated[float, Field(ge=-1e6, le=1e6)]
"""A measure that began before day 0 is in force from the start of the run."""
Cost = Annotated[float, Field(ge=0, le=limits.COST)]
"""In any one currency, or in any other unit."""


class Trigger(Record):
    """On when `series` rises past `above`; off when it falls below `below`."""

    series: str
    above: float
    below: float

    @model_validator(mode="after")
    def _check_levels(self) -> "Trigger":
        if self.below > self.above:
            raise InputError(f"it would switch off at {exact(self.below)}, above where it switches on")
        return self


class Intervention(Record):
    """In force from `start` up to `end` (None: for good), and with a trigger, only while that is on."""

    name: Label = ""
    parameter: str
    action: Literal["multiply", "set"]
    value: float
    start: Day = 0
    end: Day | None = None
    trigger: Trigger | None = None
    cost: Cost | None = None
    """For each day in force."""
    campaign: Campaign | None = None
    """Makes it a vaccination campaign, whose `value` is the doses a day. It ends by itself once every group is done."""
    assumed: bool = False
    """Something that has happened, such as a change that a fit found. It is no one's measure, and every option has it."""

    @property
    def never_ends(self) -> bool:
        return self.end is None and not self.trigger and not self.campaign

    @model_validator(mode="after")
    def _check_days(self) -> "Intervention":
        if self.end is not None and self.end < self.start:
            raise InputError(f"it ends at time {exact(self.end)}, before it starts at time {exact(self.start)}")
        if self.action == "multiply" and self.value < 0:
            raise InputError("a multiplier cannot be negative")
        if self.campaign and (self.parameter, self.action) != (DOSES, "set"):
            raise InputError(f"a campaign sets {quoted(DOSES)}")
        if self.assumed and (self.action != "multiply" or self.trigger or self.cost):
            raise InputError("an assumed change is a dated multiplier, without a cost")
        return self


_SPEC = re.compile(r"(?:(?P<name>[^@]*):)?\s*(?P<parameter>\w+)\s*(?P<sign>[*×=])(?P<value>[^@]+)@(?P<when>.+)")
_TRIGGER = re.compile(r"\s*(?P<series>\w+)\s*>(?P<above>[^<]+?)(?:\.\.\s*(?:(?P=series)\s*)?<(?P<below>.+))?")


def parse_change(spec: str, calendar: Calendar | None = None) -> dict[str, object]:
    """Read `beta*0.4@30..60`, `Lockdown:K1=2e-5@30..` or `beta*0.4@I>5000..I<1000` into an intervention's fields."""
    with at(f"change {quoted(spec)}"):
        found = _SPEC.fullmatch(spec.strip())
        if not found or not (".." in found["when"] or ">" in found["when"]):
            raise InputError("write it like beta*0.4@30..60, K1=2e-5@30.. or beta*0.4@I>5000..I<1000")
        fields: dict[str, object] = {
            "name": (found["name"] or "").strip(),
            "parameter": found["parameter"],
            "action": "set" if found["sign"] == "=" else "multiply",
            "value": constant(found["value"]),
        }
        if trigger := _TRIGGER.fullmatch(found["when"]):
            above, below = typed_number(trigger["above"]), typed_number(trigger["below"] or trigger["above"])
            return fields | {"trigger": {"series": trigger["series"], "above": above, "below": below}}
        start, _, end = found["when"].partition("..")
        last = typed_day(end, calendar) if end.strip() else None
        return fields | {"start": typed_day(start or "0", calendar), "end": last}
