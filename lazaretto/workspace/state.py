"""Everything on the page as one value: what a link or a scenario file holds."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record, quoted, validated
from ..scenario.observed import Observed
from ..scenario.scenario import Scenario
from .options import Options

View = Literal["curves", "compare", "stability", "sweep", "sensitivity", "data", "model", "learn"]


class Pin(Record):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    scenario: Scenario


class Workspace(Record):
    scenario: Scenario
    pins: tuple[Pin, ...] = ()
    data: tuple[Observed, ...] = ()
    draft: Annotated[str, Field(max_length=2 * limits.MODEL_CHARACTERS)] | None = None
    """Model text that has a mistake in it. The scenario still runs on the last good text."""
    view: View = "curves"
    options: Options = Options()

    @model_validator(mode="after")
    def _check_lists(self) -> "Workspace":
        if len(self.pins) > limits.PINS:
            raise InputError(f"at most {limits.PINS} scenarios can be pinned; remove one first")
        if len(self.data) > limits.DATA_SERIES:
            raise InputError(f"at most {limits.DATA_SERIES} observed series can be kept; remove one first")
        names = [pin.name for pin in self.pins]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"a scenario is already pinned as {quoted(repeated[0])}; choose another name")
        return self

    @classmethod
    def fresh(cls, scenario: Scenario) -> "Workspace":
        """How a model first opens: with the outbreak in the foreground."""
        return cls(scenario=scenario, options=Options(lines="outbreak"))

    def replace(self, **fields: Any) -> "Workspace":
        return validated(Workspace, dict(self) | fields)

    def with_options(self, **options: Any) -> "Workspace":
        return self.replace(options=validated(Options, dict(self.options) | options))

    def with_horizon(self, days: float) -> "Workspace":
        """For the scenario and every pin."""
        pins = [Pin(name=pin.name, scenario=pin.scenario.replace(days=days)) for pin in self.pins]
        return self.replace(scenario=self.scenario.replace(days=days), pins=pins)

    def as_data(self) -> dict[str, Any]:
        """Every value of every scenario, and the options that are not at their default."""
        return self.model_dump(mode="json", exclude_defaults=True)
