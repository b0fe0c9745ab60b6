"""How each view is set. Links leave out options at their default, so a default here can never change."""

from typing import Annotated, Literal

from pydantic import Field

from .. import limits
from ..errors import Record
from ..scenario.sketch import Sketch
from ..scenario.span import Name, Span

MOST_REMOVED_ROWS = 200
Names = Annotated[tuple[Name, ...], Field(max_length=250)]


class Options(Record):
    """An empty name, or one that the model lacks, means that the view chooses."""

    period: float = Field(0.0, ge=0)
    """A day within the period that R0 and stability describe."""

    layout: Literal["together", "separate"] = "together"
    lines: Literal["all", "outbreak"] = "all"
    """Which compartments share the chart. A fresh page has "outbreak"; see `Workspace.fresh`."""
    units: Literal["people", "share"] = "people"
    scale: Literal["linear", "log"] = "linear"
    extras: Names = ()
    hidden: Names = ()

    chance: Literal["off", "lines", "band"] = "off"
    play: bool = False
    compared: Name = ""
    compare_part: Literal["curves", "trade-off", "doubts"] = "curves"
    criterion: Literal["peak", "infections", "deaths", "days_over", "cost"] = "peak"
    """What the options are judged by, and what the search for the best plan makes least."""
    burden: Literal["days_in_force", "weighted_days", "measures_cost"] = "days_in_force"
    plan_varies: Names = ("timing", "strength")
    plan_within_capacity: bool = False
    goal_lever: Name = ""
    goal_outcome: Name = ""
    goal_value: float | None = None

    stability_part: Literal["R0", "equilibria", "phase", "bifurcation"] = "R0"
    phase_x: Name = ""
    phase_y: Name = ""
    branch_over: Span = Span()
    branch_axis: Literal["parameter", "R0"] = "parameter"
    branch_series: Name = ""

    sweep_kind: Literal["family", "map", "threshold", "definition"] = "family"
    sweep_x: Span = Span()
    sweep_y: Span = Span()
    sweep_lines: Span = Span()
    sweep_along: Span = Span()
    sweep_outcome: Name = ""
    sweep_definition: Name = ""

    sensitivity_part: Literal["local", "global"] = "local"
    sensitivity_outcome: Name = ""
    sensitivity_ranges: tuple[Span, ...] = Field((), max_length=50)
    sensitivity_samples: int = Field(512, ge=64, le=16_384)
    data_from: float | None = None
    data_to: float | None = None
    """The days of the data that count; None for no limit."""
    fit_free: tuple[Span, ...] | None = Field(None, max_length=20)
    fit_loss: Literal["squares", "poisson", "negbin"] = "squares"
    data_part: Literal["fit", "test", "manual"] = "fit"
    ahead: float | None = Field(None, gt=0, le=limits.DAYS)
    """How far to project, and how much to hold back in a test. None for four weeks, or four values if that is more."""
    model_part: Literal["overview", "tables", "text", "new"] = "overview"
    asked_values: Names = ()
    """Under "New model", the values that have had a field. It stays once it is filled, so that the next does not move."""
    removed_rows: tuple[tuple[Name, int], ...] = Field((), max_length=MOST_REMOVED_ROWS)
    """In the model's tables, the section and slot of each. The rows under them keep their slots."""
    seed: int = Field(1, ge=0, lt=2**32)

    figure: Name = ""
    """The paper's figure whose card is open."""
    lesson: Name = ""
    step: int = Field(1, ge=1)
    """The one after the last is the recap."""
    guess: int = Field(0, ge=0)
    """The number of the choice made in this step; 0 before the prediction."""
    sketch: Sketch | None = None
    """The prediction in this step, if it is one to draw."""
    shows_work: bool = False
    """Release 1 let a student work under an open question. A link that holds such work keeps it in sight."""
