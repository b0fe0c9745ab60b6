"""Everything on the page as one value: what a link or a scenario file holds."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record, quoted, validated
from ..fitting.result import Fit
from ..model.schema import Label, Wording
from ..scenario.intervention import Intervention
from ..scenario.observed import Observed
from ..scenario.scenario import Scenario
from ..scenario.sketch import Sketch
from ..scenario.span import Span
from .options import Options

View = Literal["curves", "ages", "compare", "stability", "sweep", "sensitivity", "data", "model", "learn"]


class Policy(Record):
    """A policy option: what it does differently from the first, "No action". policies.py reads and writes these."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    levers: dict[str, float] = Field(default_factory=dict)
    """Those that it sets. The first option has all of them."""
    interventions: tuple[Intervention, ...] = Field((), max_length=limits.INTERVENTIONS)
    ranges: tuple[Span, ...] = Field((), max_length=50)
    """Those on its own measures."""
    scenario: Scenario | None = None
    """In place of all that, where its model or its assumptions are not those of the open option."""


class Stage(Record):
    """What is on show: the part of a workspace that a lesson's step sets."""

    scenario: Scenario
    """The open option, with the assumptions that the others share."""
    policies: tuple[Policy, ...] = ()
    """Empty until the user works with options. The open one has only its name here."""
    chosen: int = Field(0, ge=0)
    """The position of the open one."""
    data: tuple[Observed, ...] = ()
    fit: Fit | None = None
    """The last fit to `data`. It stays when the assumptions move away from it, so that the user can go back."""
    view: View = "curves"
    options: Options = Options()

    @model_validator(mode="after")
    def _check_lists(self) -> "Stage":
        if len(self.policies) > limits.POLICIES:
            raise InputError(f"there can be at most {limits.POLICIES} options; remove one first")
        if self.chosen >= max(len(self.policies), 1):
            raise InputError("the open option is not among the options")
        if len(self.data) > limits.DATA_SERIES:
            raise InputError(f"at most {limits.DATA_SERIES} observed series can be kept; remove one first")
        names = [policy.name for policy in self.policies]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"there is already an option called {quoted(repeated[0])}; choose another name")
        return self


class LessonStep(Wording):
    stage: Stage
    """What is shown once any question is answered."""
    before: Scenario | None = None
    """Where the question is about a change: the scenario without it, which the student may see."""

    @property
    def name(self) -> str:
        """For a list, where one without a title must be told from the others."""
        return self.title or self.question or (self.task.text if self.task else self.text) or "A scene"


class OwnLesson(Record):
    """One written in the page. Each step holds its whole scene, so no later edit can break it."""

    title: Label = ""
    steps: tuple[LessonStep, ...] = Field((), max_length=limits.LESSON_STEPS)


class Reply(Record):
    """What a student did in a step that they have left."""

    step: int = Field(ge=1)
    guess: int = Field(0, ge=0)
    sketch: Sketch | None = None
    tried: Scenario | None = None
    """Their last go at the task."""


class Workspace(Stage):
    draft: Annotated[str, Field(max_length=2 * limits.MODEL_CHARACTERS)] | None = None
    """Model text that has a mistake in it. The scenario still runs on the last good text."""
    equations: Annotated[str, Field(max_length=2 * limits.EQUATION_CHARACTERS)] = ""
    """What has been typed or pasted under "New model". The scenario runs on it only once the user says so."""
    lesson: OwnLesson | None = None
    writing: bool = False
    """Whether that lesson is open for writing."""
    replies: tuple[Reply, ...] = Field((), max_length=limits.LESSON_STEPS)
    """To the lesson in progress."""
    aside: Stage | None = None
    """The user's own work, which comes back when the lesson ends."""

    @classmethod
    def fresh(cls, scenario: Scenario) -> "Workspace":
        """How a model first opens: with the outbreak in the foreground."""
        return cls(scenario=scenario, options=Options(lines="outbreak"))

    def replace(self, **fields: Any) -> "Workspace":
        return validated(Workspace, dict(self) | fields)

    def with_options(self, **options: Any) -> "Workspace":
        return self.replace(options=validated(Options, dict(self.options) | options))

    @property
    def stage(self) -> Stage:
        return Stage(**{name: getattr(self, name) for name in Stage.model_fields})

    def with_stage(self, stage: Stage) -> "Workspace":
        return self.replace(**dict(stage))

    def with_horizon(self, days: float) -> "Workspace":
        """For every option, whatever its assumptions."""
        policies = [
            policy.model_copy(update={"scenario": policy.scenario.replace(days=days)}) if policy.scenario else policy
            for policy in self.policies
        ]
        return self.replace(scenario=self.scenario.replace(days=days), policies=policies)

    def as_data(self) -> dict[str, Any]:
        """Every value of every scenario, and the options that are not at their default."""
        return self.model_dump(mode="json", exclude_defaults=True)
