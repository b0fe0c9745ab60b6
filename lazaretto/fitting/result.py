"""What a fit finds. Links and scenario files hold it, so these are stored formats."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record
from ..model.schema import Label
from ..scenario.draws import Column, Draws
from ..scenario.scenario import Scenario
from ..scenario.span import Name

Loss = Literal["squares", "poisson", "negbin"]
Values = Annotated[tuple[float, ...], Field(max_length=limits.OBSERVATIONS)]
ScaleKind = Literal["given", "free", "share", "unsettled", "excess"]
"""The last three are an automatic fit's: the share reported, estimated or else held at 1; or more than everyone."""


class Estimate(Record):
    """With its 95% interval; an end is None where the data set none."""

    value: float
    low: float | None = None
    high: float | None = None


class Drift(Record):
    """How the data stray from the model for weeks on end, on the scale of logarithms."""

    offset: float = Field(ge=-20, le=20)
    """At the end of the data."""
    pace: float = Field(ge=0, le=1e4)
    """The usual size of its change in one unit of time."""


class Scatter(Record):
    """For each draw, one series' scale and the size of its noise."""

    scales: Column
    sizes: Column
    unit: float = Field(1.0, gt=0)
    drift: Drift | None = None

    @model_validator(mode="after")
    def _check_signs(self) -> "Scatter":
        if min((*self.scales, *self.sizes), default=0) <= 0:
            raise InputError("scales and sizes of noise must be above zero")
        return self


class Curve(Record):
    """The fitted model at one series' observations, with the 95% band of that curve. A link leaves those lists out."""

    name: Label
    series: Label
    days: Values = ()
    values: Values = ()
    fitted: Values = ()
    low: Values = ()
    high: Values = ()
    rmse: float
    scale: Estimate
    scale_kind: ScaleKind = "given"
    dispersion: float | None = None
    scatter: Scatter | None = None


class Doubt(Record):
    """A reason not to trust a fit; `words.fit` words it."""

    kind: Literal[
        "negative counts",
        "interval cut",
        "idle",
        "lower bound",
        "upper bound",
        "loose",
        "entangled",
        "scatter",
        "runs",
        "strays",
        "earlier waves",
        "small share",
        "stray cases",
    ]
    names: tuple[Annotated[str, Field(max_length=500)], ...] = Field((), max_length=50)
    amount: float = 0


class Fit(Record):
    scenario: Scenario
    """With the estimates in place."""
    loss: Loss
    estimates: dict[Name, Estimate] = Field(max_length=limits.COMPARTMENTS + 50)
    R0: Estimate | None = None
    curves: tuple[Curve, ...] = Field(min_length=1, max_length=limits.DATA_SERIES)
    doubts: tuple[Doubt, ...] = Field((), max_length=100)
    last_data: float = Field(ge=0, le=limits.DAYS)
    """The end of the time that the fitted values cover."""
    growth: Estimate | None = None
    """The rate of exponential growth, where the data show no more than that."""
    held: tuple[Name, ...] = Field((), max_length=limits.PARAMETERS)
    """The parameters that were not fitted and that R0 depends on, the weightiest first."""
    automatic: bool = False
    first_cases: Estimate | None = None
    """Everyone infected on day 0, where an automatic fit has shared them out over several compartments."""
    draws: Draws | None = None

    @model_validator(mode="after")
    def _check_draws(self) -> "Fit":
        counts = {len(column) for it in self.curves if it.scatter for column in (it.scatter.scales, it.scatter.sizes)}
        if self.draws and (counts != {self.draws.count} or not all(it.scatter for it in self.curves)):
            raise InputError("every fitted series needs a scale and a size of noise for each draw")
        if min(curve.scale.value for curve in self.curves) <= 0:
            raise InputError("a scale must be above zero")
        return self

    def without_lists(self) -> "Fit":
        """They follow from the data and the scenario."""
        empty = dict.fromkeys(("days", "values", "fitted", "low", "high"), ())
        return self.model_copy(update={"curves": tuple(curve.model_copy(update=empty) for curve in self.curves)})
