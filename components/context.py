"""What every part of the page is drawn from, and what a view returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple

from dash.development.base_component import Component
from pydantic import Field

from lazaretto import limits
from lazaretto.analysis.basics import Basics, basics_from, basics_of
from lazaretto.analysis.results import Results, results_of
from lazaretto.backends.plotly import Json, figure
from lazaretto.backends.plotly_grid import Style
from lazaretto.charts.chart import Chart
from lazaretto.charts.questions import with_legends
from lazaretto.errors import Record, validated
from lazaretto.lazy import cached_property
from lazaretto.model.model import Model
from lazaretto.scenario.scenario import Scenario
from lazaretto.workspace.options import Options
from lazaretto.workspace.results import rough_run
from lazaretto.workspace.state import Workspace

from .answers import digest
from .bands import with_grips
from .edits import workspace_of

Child = Component | str | None


class KeptModel(Record):
    id: Annotated[str, Field(max_length=40)]
    name: Annotated[str, Field(max_length=200)]


class Screen(Record):
    """What belongs to the device and not to a link."""

    theme: Literal["light", "dark"] = "light"
    narrow: bool = False
    presenting: bool = False
    width: int = Field(900, ge=300, le=20_000)
    """Of the area for views, roughly."""
    kept_models: tuple[KeptModel, ...] = Field((), max_length=limits.KEPT_MODELS)
    """The user's own models that this browser holds, the oldest first."""

    @property
    def style(self) -> Style:
        return Style(self.theme, self.narrow, self.presenting, self.width)


@dataclass(frozen=True)
class Context:
    workspace: Workspace
    screen: Screen = field(default_factory=Screen)
    job_results: dict[str, Any] = field(default_factory=dict)
    """Those that the browser holds for the open view, by key."""
    open_folds: tuple[str, ...] = ()
    """The titles of those in the side bar."""
    dragging: bool = False
    """A frame of a drag, which leaves out whatever needs many runs."""
    is_rough: bool = False
    """For a first answer on a busy server: its runs are only good for drawing."""

    @classmethod
    def of(cls, workspace: Json | None, screen: Json | None, job_results: Json | None = None) -> "Context":
        """From the stores of the same names."""
        return cls(workspace_of(workspace), validated(Screen, screen or {}), job_results or {})

    @cached_property
    def key(self) -> str:
        """Of all that it holds but its job results and open folds."""
        return digest(self.workspace.model_dump_json(), self.screen, self.dragging)

    @property
    def scenario(self) -> Scenario:
        return self.workspace.scenario

    @property
    def options(self) -> Options:
        return self.workspace.options

    @property
    def model(self) -> Model:
        return self.scenario.model

    @cached_property
    def basics(self) -> Basics:
        if self.is_rough:
            return basics_from(rough_run(self.scenario), self.options.period)
        return basics_of(self.scenario, self.options.period)

    @property
    def results(self) -> Results:
        return results_of(self.scenario, self.options.period)

    def figure(self, chart: Chart) -> Json:
        if self.screen.narrow and self.options.lesson:
            chart = with_legends(chart)
        return figure(with_grips(chart, self.workspace), self.screen.style)


class Rendered(NamedTuple):
    """A view."""

    children: Sequence[Child]
    charts: tuple[Chart, ...] = ()
    """Those among the children, for Export."""


class Reading(NamedTuple):
    """A text that follows a drag, and the classes of its element."""

    text: str
    kind: str = ""


WORKING = "…"
"""In place of a text that is not known yet."""
