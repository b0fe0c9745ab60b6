"""Links and scenario files of formats 1 and 2, which stored whole scenarios and not decisions."""

from typing import Any

from pydantic import Field

from .. import limits
from ..errors import InputError, Record, at, quoted, validated
from ..fitting.result import Fit
from ..model.schema import Label, Wording
from ..scenario.decisions import decided, framed_like, has_same_model, levers_of, shares_assumptions
from ..scenario.intervention import Intervention
from ..scenario.observed import Observed
from ..scenario.scenario import Scenario, baseline_of
from ..scenario.span import Name, Span
from . import lessons
from .decisions import NOTHING, assumptions_in
from .names import free_name
from .options import Options
from .policies import with_scenario_added
from .scenes import measured_against
from .state import EXPLORING, NO_ACTION, Draft, Equations, LessonStep, OptionName, Reply, View, Workspace
from .values import with_scenario

_UNPINNED = "Current scenario"


class _Options(Options):
    baseline: Name = ""


class _Policy(Record):
    """The first had the baseline of the levers, the open one only its name, and any other what it changed."""

    name: OptionName
    levers: dict[str, float] = Field(default_factory=dict)
    interventions: tuple[Intervention, ...] = Field((), max_length=limits.INTERVENTIONS)
    ranges: tuple[Span, ...] = Field((), max_length=50)
    scenario: Scenario | None = None


class _Stage(Record):
    scenario: Scenario
    """The open option."""
    policies: tuple[_Policy, ...] = Field((), max_length=limits.POLICIES)
    chosen: int = Field(0, ge=0)
    data: tuple[Observed, ...] = ()
    fit: Fit | None = None
    view: View = "curves"
    options: _Options = _Options()


class _Step(Wording):
    stage: _Stage
    before: Scenario | None = None


class _Lesson(Record):
    title: Label = ""
    steps: tuple[_Step, ...] = Field((), max_length=limits.LESSON_STEPS)


class _Format2(_Stage):
    draft: Draft | None = None
    equations: Equations = ""
    lesson: _Lesson | None = None
    writing: bool = False
    replies: tuple[Reply, ...] = Field((), max_length=limits.LESSON_STEPS)
    aside: _Stage | None = None


class _Pin(Record):
    name: OptionName
    scenario: Scenario


class _Format1(_Format2):
    pins: tuple[_Pin, ...] = Field((), max_length=6)


def _alone(old: _Stage) -> Workspace:
    """Without options. The baseline of the levers was the preset's, or the fit's."""
    scenario = old.scenario
    usual = old.fit.scenario if old.fit and has_same_model(old.fit.scenario, scenario) else baseline_of(scenario)
    workspace = Workspace.of(scenario, levers_of(usual))
    if old.view == "compare":  # there a preset's measures were compared with none
        return workspace.replace(baseline=NOTHING, baseline_name=NO_ACTION)
    return workspace


def _listed(name: str, shared: Scenario, options: list[tuple[str, Scenario]], opened: int | None) -> Workspace:
    """`shared` is the baseline, and has that name. One capacity, calendar and set of prices judged every option."""
    workspace = Workspace.of(assumptions_in(shared, {}), levers_of(shared), baseline_name=name)
    for option, scenario in options:
        workspace = with_scenario_added(workspace, option, framed_like(scenario, shared))
    return workspace.replace(chosen=EXPLORING if opened is None else workspace.policies[opened].id)


def _with_policies(old: _Stage) -> Workspace:
    if old.chosen >= len(old.policies):
        raise InputError("the open option is not among the options")
    first, *others = old.policies
    shared = decided(old.scenario, {})
    if old.chosen:
        shared = first.scenario or decided(old.scenario, first.levers)
    options = []
    for position, policy in enumerate(others, 1):
        with at(f"option {quoted(policy.name)}"):
            own = policy.scenario or decided(shared, policy.levers, policy.interventions, policy.ranges)
        options.append((policy.name, old.scenario if position == old.chosen else own))
    if old.chosen:
        return _listed(first.name, shared, options, old.chosen - 1)
    return with_scenario(_listed(first.name, shared, options, None), old.scenario).workspace


def _with_pins(old: _Format1) -> tuple[Workspace, str]:
    """Each pin becomes an option, and so does the scenario on screen. Also the name of the one compared with."""
    current = old.scenario
    options = {pin.name: pin.scenario for pin in old.pins}
    if len(options) < len(old.pins):
        raise InputError("two pins have the same name")
    baseline = old.options.baseline if old.options.baseline in options else old.pins[0].name
    shown = next((name for name, it in options.items() if framed_like(it, current) == current), None)
    shown = shown or free_name(_UNPINNED, options)
    options[shown] = current
    if options[baseline].interventions or not shares_assumptions(options[baseline], current):
        first = free_name(NO_ACTION, options)
        shared = decided(current, levers_of(baseline_of(current)))
    else:
        first = baseline
        shared = decided(current, levers_of(options.pop(baseline)))
    opened = list(options).index(shown) if shown in options else None
    return _listed(first, shared, list(options.items()), opened), baseline


def _converted(old: _Stage) -> Workspace:
    against = old.options.baseline
    if isinstance(old, _Format1) and old.pins:
        workspace, against = _with_pins(old)
    elif old.policies:
        workspace = _with_policies(old)
    else:
        workspace = _alone(old)
    options = Options(**old.options.model_dump(exclude={"baseline"}))
    workspace = workspace.replace(data=old.data, fit=old.fit, view=old.view, options=options)
    if workspace.current_fit:
        workspace = workspace.with_given(removed=workspace.current_fit.estimates)
    return measured_against(workspace, against)


def _whole(old: _Format2) -> Workspace:
    lesson = None
    if old.lesson:
        steps = [
            LessonStep(**dict(step) | {"id": id, "stage": _converted(step.stage).stage})
            for id, step in enumerate(old.lesson.steps, 1)
        ]
        lesson = {"title": old.lesson.title, "steps": steps, "next_id": len(steps) + 1}
    return _converted(old).replace(
        draft=old.draft,
        equations=old.equations,
        lesson=lesson,
        writing=old.writing,
        replies=old.replies,
        aside=_converted(old.aside).stage if old.aside else None,
    )


def from_format_2(data: Any) -> Workspace:
    return _whole(validated(_Format2, data))


def from_format_1(data: Any) -> Workspace:
    workspace = _whole(validated(_Format1, data))
    step = lessons.open_step(workspace)
    if not step:
        return workspace
    has_moved = workspace.scenario not in (step.stage.scenario, step.before)
    has_work = has_moved or workspace.policies or workspace.data or workspace.view != step.stage.view
    return workspace.with_options(shows_work=bool(has_work))
