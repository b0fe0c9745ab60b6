"""Everything on the page as one value: what a link or a scenario file holds.

workspace = assumptions + options + data + what is on show
option    = a name + decisions
scenario  = an option's decisions, applied to the assumptions; it is derived, and never stored
"""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import ConfigDict, Field, model_validator

from .. import limits
from ..errors import InputError, Record, quoted, validated
from ..fitting.result import Fit
from ..lazy import cached_property
from ..model.schema import Label, Wording
from ..scenario.decisions import levers_of
from ..scenario.observed import Observed
from ..scenario.parameters import HORIZON, changed_parameters
from ..scenario.scenario import Scenario, assumed_changes, baseline_of, measures_of
from ..scenario.sketch import Sketch
from ..scenario.span import Name
from .decisions import NOTHING, Decisions, applied, assumptions_in, decisions_in
from .options import Options

View = Literal["curves", "ages", "compare", "stability", "sweep", "sensitivity", "data", "model", "learn"]
OptionName = Annotated[str, Field(min_length=1, max_length=200)]

NO_ACTION = "No action"
AS_PRESET = "The preset"
"""In place of "No action", where the preset brings measures."""
EXPLORING = 0
"""In place of an option's id: the baseline, with whatever is being tried on it."""
CALENDAR = ".start_date"
CAPACITY = ".capacity"
FRAME = {HORIZON: "days", CALENDAR: "start_date", CAPACITY: "capacity"}
"""The assumptions that are no value of the model, with their fields in a Scenario."""


class Policy(Record):
    """An option that the user has kept."""

    id: int = Field(ge=1)
    name: OptionName
    is_named: bool = True
    """Until the user names it, it goes by the names of its measures, if they have any."""
    decisions: Decisions = NOTHING
    assumptions: Scenario | None = None
    """In place of the shared ones. Only older links and lessons bring such an option; the page makes none."""

    def replace(self, **fields: Any) -> "Policy":
        return validated(Policy, dict(self) | fields)


class Stage(Record):
    """What is on show: the part of a workspace that a lesson's step sets."""

    model_config = ConfigDict(ignored_types=(cached_property,))

    assumptions: Scenario
    """With the levers at their baseline, and no measure."""
    given: tuple[Name, ...] = Field((), max_length=limits.PARAMETERS + limits.COMPARTMENTS + len(FRAME))
    """The assumptions that the user has set. They outlast a change of preset or model, where they can."""
    baseline: Decisions = NOTHING
    """The measures that the preset brings. Every new option starts with them."""
    baseline_name: OptionName = NO_ACTION
    exploring: Decisions = NOTHING
    """What is being tried, and has not been kept."""
    policies: tuple[Policy, ...] = ()
    chosen: int = EXPLORING
    """The id of the open option."""
    against: int = 0
    """The id of the option that the others are measured against, in place of the baseline."""
    next_id: int = Field(1, ge=1, le=2**40)
    """For an option or a measure. None is used twice, so an edit that comes late cannot reach another."""
    model_id: Annotated[str, Field(max_length=40)] = ""
    """That of the user's own model, once it has been edited; see `identity`."""
    data: tuple[Observed, ...] = ()
    fit: Fit | None = None
    """The last fit to `data`. It stays when the assumptions move away from it, so that the user can go back."""
    view: View = "curves"
    options: Options = Options()

    @model_validator(mode="after")
    def _check_lists(self) -> "Stage":
        if len(self.policies) >= limits.POLICIES:
            raise InputError(f"there can be at most {limits.POLICIES} options; remove one first")
        ids = [policy.id for policy in self.policies]
        if self.chosen not in (EXPLORING, *ids) or self.against not in (0, *ids):
            raise InputError("the open option, or the one that it is measured against, is not among the options")
        if len(set(ids)) < len(ids):
            raise InputError("two options have the same id")
        if len(self.data) > limits.DATA_SERIES:
            raise InputError(f"at most {limits.DATA_SERIES} observed series can be kept; remove one first")
        names = [self.baseline_name, *(policy.name for policy in self.policies)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"there is already an option called {quoted(repeated[0])}; choose another name")
        for assumptions in (self.assumptions, *(it.assumptions for it in self.policies if it.assumptions)):
            if measures_of(assumptions):
                raise InputError("a measure belongs to an option, and not to the assumptions")
        return self

    @property
    def policy(self) -> Policy | None:
        """The open one."""
        return next((policy for policy in self.policies if policy.id == self.chosen), None)

    @property
    def decisions(self) -> Decisions:
        """Those of the open option."""
        return self.policy.decisions if self.policy else self.exploring

    @property
    def decisions_by_id(self) -> dict[int, Decisions]:
        """Those of every option, and of what is being tried."""
        return {EXPLORING: self.exploring} | {policy.id: policy.decisions for policy in self.policies}

    @property
    def own_assumptions(self) -> Scenario | None:
        return self.policy.assumptions if self.policy else None

    @property
    def assumed(self) -> Scenario:
        """The assumptions of the open option: the shared ones, unless it has its own."""
        return self.own_assumptions or self.assumptions

    @cached_property
    def scenario(self) -> Scenario:
        """That of the open option."""
        return applied(self.assumed, self.decisions)

    @property
    def is_exploring(self) -> bool:
        return self.exploring != self.baseline

    @cached_property
    def current_fit(self) -> Fit | None:
        """The kept one, while the shared assumptions are the fitted ones."""
        return self.fit if self.fit and _world(self.fit.scenario) == _world(self.assumptions) else None

    @property
    def identity(self) -> str:
        """Tells the user's own models apart, and stays the same through every edit. Empty for a built-in one."""
        text = self.assumed.model_text
        if text is None:
            return ""
        if self.model_id and not self.own_assumptions:
            return self.model_id
        return identity_from(text)


def identity_from(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _world(scenario: Scenario) -> tuple:
    """All that a fit depends on."""
    model = scenario.model_name, scenario.model_text, scenario.variant
    values = assumptions_in(scenario, {}).parameters, scenario.start
    return model, values, scenario.ages, scenario.start_date, assumed_changes(scenario)


class LessonStep(Wording):
    id: int = Field(0, ge=0)
    """Of a step that was written in the page."""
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
    next_id: int = Field(1, ge=1, le=2**40)


class Reply(Record):
    """What a student did in a step that they have left."""

    step: int = Field(ge=1)
    guess: int = Field(0, ge=0)
    sketch: Sketch | None = None
    tried: Scenario | None = None
    """Their last go at the task."""


Draft = Annotated[str, Field(max_length=2 * limits.MODEL_CHARACTERS)]
Equations = Annotated[str, Field(max_length=2 * limits.EQUATION_CHARACTERS)]


class Workspace(Stage):
    draft: Draft | None = None
    """Model text that has a mistake in it. The scenario still runs on the last good text."""
    equations: Equations = ""
    """What has been typed or pasted under "New model". The scenario runs on it only once the user says so."""
    lesson: OwnLesson | None = None
    writing: bool = False
    """Whether that lesson is open for writing."""
    replies: tuple[Reply, ...] = Field((), max_length=limits.LESSON_STEPS)
    """To the lesson in progress."""
    aside: Stage | None = None
    """The user's own work, which comes back when the lesson ends."""

    @classmethod
    def of(cls, scenario: Scenario, levers: Mapping[str, float] | None = None, **fields: Any) -> "Workspace":
        """One that shows this scenario. `levers` is their baseline, which is otherwise the preset's."""
        preset = baseline_of(scenario)
        assumptions = assumptions_in(scenario, levers_of(preset) if levers is None else levers)
        baseline = decisions_in(preset, preset, NOTHING, 1)
        if not has_measures_of_preset(scenario, preset):
            baseline = NOTHING
        exploring = decisions_in(scenario, assumptions, baseline, 1)
        state = {
            "assumptions": assumptions,
            "given": differing(assumptions, preset),
            "baseline": baseline,
            "baseline_name": AS_PRESET if baseline.measures else NO_ACTION,
            "exploring": exploring,
            "next_id": len(exploring.measures) + 1,
        }
        return validated(cls, state | fields)

    @classmethod
    def fresh(cls, scenario: Scenario) -> "Workspace":
        """How a model first opens: with the outbreak in the foreground."""
        return cls.of(scenario, options=Options(lines="outbreak"))

    def replace(self, **fields: Any) -> "Workspace":
        return validated(Workspace, _fields_of(self, Workspace) | fields)

    def with_options(self, **options: Any) -> "Workspace":
        return self.replace(options=validated(Options, dict(self.options) | options))

    def with_policy(self, policy: Policy) -> "Workspace":
        """In place of the one with its id."""
        by_id = {old.id: old for old in self.policies} | {policy.id: policy}
        return self.replace(policies=list(by_id.values()))

    def with_decisions(self, decisions: Decisions) -> "Workspace":
        """For the open option."""
        applied(self.assumed, decisions)  # refuses what cannot be run
        next_id = max([self.next_id, *(measure.id + 1 for measure in decisions.measures)])
        if self.policy:
            return self.with_policy(self.policy.replace(decisions=decisions)).replace(next_id=next_id)
        return self.replace(exploring=decisions, next_id=next_id)

    def with_given(self, added: Iterable[str] = (), removed: Iterable[str] = ()) -> "Workspace":
        if self.own_assumptions:
            return self
        return self.replace(given=sorted({*self.given, *added}.difference(removed)))

    @property
    def stage(self) -> Stage:
        return Stage(**_fields_of(self, Stage))

    def with_stage(self, stage: Stage) -> "Workspace":
        return self.replace(**_fields_of(stage, Stage))

    def as_data(self) -> dict[str, Any]:
        """Every value of the assumptions, and whatever else is not at its default."""
        return self.model_dump(mode="json", exclude_defaults=True)


def _fields_of(stage: Stage, kind: type[Stage]) -> dict[str, Any]:
    """Without the cached properties."""
    return {name: getattr(stage, name) for name in kind.model_fields}


def has_measures_of_preset(scenario: Scenario, preset: Scenario) -> bool:
    """Whether its first measures are the preset's, at whatever strength and time."""
    wanted = [(change.name, change.parameter) for change in measures_of(preset)]
    return [(change.name, change.parameter) for change in measures_of(scenario)][: len(wanted)] == wanted


def differing(assumptions: Scenario, preset: Scenario) -> list[str]:
    """For a scenario from outside the page, these stand for the values that its user set."""
    frame = [name for name, field in FRAME.items() if getattr(assumptions, field) != getattr(preset, field)]
    return sorted([*changed_parameters(assumptions, preset), *frame])


class Changed(NamedTuple):
    """A workspace after an edit, and what the user must be told: all that changed or went without being named."""

    workspace: Workspace
    notice: str = ""

    def telling(self, *sentences: str) -> "Changed":
        """With these before its own."""
        return Changed(self.workspace, " ".join(filter(None, [*sentences, self.notice])))

    def then(self, later: "Changed") -> "Changed":
        return later.telling(self.notice)

    def with_workspace(self, workspace: Workspace) -> "Changed":
        return Changed(workspace, self.notice)
