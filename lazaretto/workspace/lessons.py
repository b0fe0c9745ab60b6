"""Taking a lesson, whether a model file holds it or a teacher wrote it in the page."""

from functools import lru_cache

from ..errors import InputError, at
from ..model.schema import Step, Wording
from ..scenario.decisions import decided
from ..scenario.scenario import Scenario, baseline_of, preset_scenario, with_setup
from ..scenario.sketch import Sketch
from .policies import NO_ACTION, Option, with_list
from .scenes import staged
from .state import LessonStep, Reply, Stage, Workspace

OWN = "(own)"
"""In place of a key of the model's lessons: the workspace's own."""
NO_PROGRESS = {"lesson": "", "step": 1, "guess": 0, "sketch": None}


def step_of_file(scenario: Scenario, step: Step) -> LessonStep:
    """A step of the scenario's model."""
    shown = staged(scenario, step)
    before = shown.scenario
    after = with_setup(before, step.then) if step.then else before
    shown = shown.replace(scenario=after)
    if step.policies:
        others = [
            Option(it.name, decided(after, {}).with_values(it.set).replace(interventions=it.interventions))
            for it in step.policies
        ]
        shown = with_list(shown, [Option(NO_ACTION, decided(after, {})), *others], len(others))
    if step.sketch:
        after.model.check_series(step.sketch)
    wording = {name: getattr(step, name) for name in Wording.model_fields}
    return LessonStep(**wording, stage=shown.stage, before=before if step.then else None)


@lru_cache(maxsize=64)
def _kept_step(name: str | None, text: str | None, key: str, number: int) -> LessonStep:
    scenario = preset_scenario(name, text, None, None)
    with at(f"lesson {key}, step {number}"):
        return step_of_file(scenario, scenario.model.file.lessons[key].steps[number - 1])


def length_of(workspace: Workspace) -> int:
    """The steps in the lesson in progress; 0 if there is none, or the model no longer has it."""
    key = workspace.options.lesson
    lesson = workspace.lesson if key == OWN else key and workspace.scenario.model.file.lessons.get(key)
    return len(lesson.steps) if lesson else 0


def title_of(workspace: Workspace) -> str:
    if workspace.options.lesson == OWN and workspace.lesson:
        return workspace.lesson.title or "Lesson"
    return workspace.scenario.model.file.lessons[workspace.options.lesson].title


def step_at(workspace: Workspace, number: int) -> LessonStep:
    if not 1 <= number <= length_of(workspace):
        raise InputError("that step is no longer there")
    if workspace.options.lesson == OWN and workspace.lesson:
        return workspace.lesson.steps[number - 1]
    scenario = workspace.scenario
    return _kept_step(scenario.model_name, scenario.model_text, workspace.options.lesson, number)


def open_step(workspace: Workspace) -> LessonStep | None:
    """None outside a lesson, at its recap, and where an edit to the model has broken the step."""
    if not workspace.options.lesson:
        return None
    try:
        return step_at(workspace, workspace.options.step)
    except InputError:
        return None


def is_at_recap(workspace: Workspace) -> bool:
    return 0 < length_of(workspace) < workspace.options.step


def open_question(workspace: Workspace) -> LessonStep | None:
    """The step, for as long as its question waits for an answer."""
    step = open_step(workspace)
    return step if step and step.question and not (workspace.options.guess or workspace.options.sketch) else None


def hides_results(workspace: Workspace) -> bool:
    """A link of format 1 may hold work done under an open question. That stays in sight."""
    step = open_step(workspace)
    if not step or not (step.curves_only or open_question(workspace)):
        return False
    stage = step.stage
    is_as_set = (workspace.view, workspace.policies, workspace.data) == (stage.view, stage.policies, stage.data)
    return is_as_set and workspace.scenario in (stage.scenario, step.before)


def task_parameters(workspace: Workspace) -> tuple[str, ...]:
    """The only ones that the task in hand lets the student move; none if it allows all."""
    step = open_step(workspace)
    return step.task.using if step and step.task and not open_question(workspace) else ()


def reply_to(workspace: Workspace, number: int) -> Reply:
    return next((reply for reply in workspace.replies if reply.step == number), Reply(step=number))


def _with_reply_kept(workspace: Workspace) -> Workspace:
    if not (step := open_step(workspace)):
        return workspace
    options = workspace.options
    is_tried = step.task and not open_question(workspace) and workspace.scenario != step.stage.scenario
    tried = workspace.scenario if is_tried else None
    reply = Reply(step=options.step, guess=options.guess, sketch=options.sketch, tried=tried)
    return workspace.replace(replies=[*(it for it in workspace.replies if it.step != reply.step), reply])


def _own_work(workspace: Workspace) -> Stage | None:
    """What the next step would overwrite, if the user would miss it."""
    if workspace.aside:
        return workspace.aside
    scenario = workspace.scenario
    if length_of(workspace):
        step = open_step(workspace)
        is_own = step and bool(workspace.policies or workspace.data) and not (step.stage.policies or step.stage.data)
    else:
        is_own = bool(workspace.policies or workspace.data or scenario.model_text) or scenario != baseline_of(scenario)
    return workspace.with_options(**NO_PROGRESS).stage if is_own or workspace.writing else None


def _showing(workspace: Workspace, number: int) -> Workspace:
    key = workspace.options.lesson
    if number > length_of(workspace) > 0:
        return workspace.replace(view="learn").with_options(**NO_PROGRESS | {"lesson": key, "step": number})
    step = step_at(workspace, number)
    reply = reply_to(workspace, number)
    shown = workspace.with_stage(step.stage)
    if reply.tried:
        shown = shown.replace(scenario=reply.tried)
    return shown.with_options(lesson=key, step=number, guess=reply.guess, sketch=reply.sketch)


def at_step(workspace: Workspace, number: int) -> Workspace:
    """A prediction stands once it is made, also on coming back."""
    return _showing(_with_reply_kept(workspace).replace(aside=_own_work(workspace)), number)


def started(workspace: Workspace, key: str, scenario: Scenario | None = None) -> Workspace:
    """`scenario` has the model that holds the lesson, if that is not the open one."""
    cleared = workspace.replace(aside=_own_work(workspace), replies=())
    if scenario:
        cleared = cleared.replace(scenario=scenario, policies=(), chosen=0)
    return _showing(cleared.with_options(lesson=key), 1)


def answered(workspace: Workspace, guess: int = 0, sketch: Sketch | None = None) -> Workspace:
    if not (step := open_question(workspace)):
        return workspace
    if not (sketch if step.sketch else 1 <= guess <= len(step.choices)):
        raise InputError("that is not one of the answers")
    if step.before:  # a link of format 1 holds that scenario
        workspace = workspace.replace(scenario=step.stage.scenario)
    return workspace.with_options(guess=guess, sketch=sketch)


def closed(workspace: Workspace) -> Workspace:
    shown = workspace.with_stage(workspace.aside) if workspace.aside else workspace
    return shown.replace(aside=None, replies=()).with_options(**NO_PROGRESS)


def for_students(workspace: Workspace) -> Workspace:
    """The lesson in progress at its present step, or else the own one at its first: nobody's answers, nobody's work."""
    is_under_way = bool(length_of(workspace))
    key = workspace.options.lesson if is_under_way else OWN
    number = workspace.options.step if open_step(workspace) else 1
    blank = Workspace(scenario=workspace.scenario, lesson=workspace.lesson if key == OWN else None)
    return _showing(blank.with_options(lesson=key), number)
