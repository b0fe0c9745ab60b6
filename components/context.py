"""What every part of the page is rendered from, and what a view returns."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from markupsafe import Markup
from pydantic import Field

from lazaretto.analysis.results import Results, remembered
from lazaretto.errors import Record
from lazaretto.figures.chart import Chart
from lazaretto.model.model import Model
from lazaretto.scenario.options import Options
from lazaretto.scenario.scenario import Scenario
from lazaretto.scenario.workspace import Workspace

Address = Annotated[str, Field(pattern=r"^https?://[^\s#?]+$", max_length=500)]
"""The page's own, as the browser sees it."""


class Screen(Record):
    """What belongs to the device and not to a link."""

    theme: Literal["light", "dark"] = "light"
    narrow: bool = False
    presenting: bool = False


@dataclass(frozen=True)
class Context:
    workspace: Workspace
    screen: Screen
    results: dict[str, Any] = field(default_factory=dict)
    """Of long jobs, by key, as the browser sent them."""
    dragging: bool = False
    """A frame of a drag, which leaves out whatever needs many runs."""

    @property
    def scenario(self) -> Scenario:
        return self.workspace.scenario

    @property
    def options(self) -> Options:
        return self.workspace.options

    @property
    def model(self) -> Model:
        return self.scenario.model

    @property
    def analysis(self) -> Results:
        return remembered(self.scenario, self.options.period, self.dragging)


@dataclass(frozen=True)
class Rendered:
    html: Markup
    charts: list[Chart] = field(default_factory=list)
    """Each is drawn in the `widgets.plot` of its name; "curves" in the page's own dcc.Graph."""
    results: list[str] = field(default_factory=list)
    """The keys of the job results that the view shows, or would show."""
