"""The joint uncertainty of a fit, as draws that any option over the fitted assumptions can be run on."""

from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record
from .intervention import Intervention
from .scenario import Scenario
from .span import Name

Column = Annotated[tuple[float, ...], Field(max_length=limits.DRAWS)]


class Drawn(Record):
    knob: Name
    fitted: float
    values: Column
    change: Intervention | None = None
    """The fitted intervention, if the parameter is one of its fields. Its position differs from option to option."""


class Draws(Record):
    """Each is equally likely, and their order is random."""

    knobs: tuple[Drawn, ...] = Field(min_length=1, max_length=limits.COMPARTMENTS + 50)
    last_data: float = Field(ge=0, le=limits.DAYS)
    """Nothing can be decided before this day."""

    @model_validator(mode="after")
    def _check_lengths(self) -> "Draws":
        if self.count < 2 or any(len(it.values) != self.count for it in self.knobs):
            raise InputError("every fitted value needs the same number of draws, and at least two")
        return self

    @property
    def count(self) -> int:
        return len(self.knobs[0].values)

    def under(self, scenario: Scenario) -> dict[str, np.ndarray]:
        """By parameter. An option that halves a fitted lever halves every draw of it."""
        found = {}
        for drawn in self.knobs:
            values = np.array(drawn.values)
            if drawn.change and drawn.change in scenario.interventions:
                position = scenario.interventions.index(drawn.change) + 1
                found[f"{position}.{drawn.knob.rpartition('.')[2]}"] = values
            elif drawn.knob in scenario.parameters:
                own = scenario.parameters[drawn.knob]
                found[drawn.knob] = values * own / drawn.fitted if drawn.fitted else values + own
            elif drawn.knob in scenario.start:
                found[drawn.knob] = values
        return found
