"""Taking a lesson, whether a model file holds it or a teacher wrote it in the page."""

from functools import lru_cache

from ..errors import InputError, at
from ..model.schema import Step, Wording
from ..scenario.decisions import decided, has_same_model, levers_of
from ..scenario.scenario import Scenario, preset_scenario, with_setup
from ..scenario.scenes import scenario_of_scene
from ..scenario.sketch import Sketch
from .policies import with_scenario_added
from .scenes import measured_against, staged
from .state import Changed, LessonStep, Reply, Stage, Workspace
from .values import with_scenario

OWN = "(own)"
"""In place of a key of the model's lessons: the workspace's own."""
NO_PROGRESS = {"lesson": "", "step": 1, "guess": 0, "sketch": None, "shows_work": False}


def step_of_file(scenario: Scenario, step: Step) -> LessonStep:
    """A step of the scenario's model."""
    before = scenario_of_scene(scenario, step)
    after = with_setup(before, step.then) if step.then else before
    shown = staged(after, step, levers_of(before))
    if step.policies:
        shared = decided(after, {})
        shown = staged(shared, step, levers_of(shared))
        for option in step.policies:
            own = shared.with_values(option.set).replace(interventions=option.interventions)
            shown = with_scenario_added(shown, option.name, own)
        shown = measured_against(shown, step.options.get("baseline"))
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
    lesson = workspace.lesson if key == OWN else key and workspace.assumed.model.file.lessons.get(key)
    return len(lesson.steps) if lesson else 0


def title_of(workspace: Workspace) -> str:
    if workspace.options.lesson == OWN and workspace.lesson:
        return workspace.lesson.title or "Lesson"
    return workspace.assumed.model.file.lessons[workspace.options.lesson].title


def step_at(workspace: Workspace, number: int) -> LessonStep:
    if not 1 <= number <= length_of(workspace):
        raise InputError("that step is no longer there")
    if workspace.options.lesson == OWN and workspace.lesson:
        return workspace.lesson.steps[number - 1]
    scenario = workspace.assumed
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
    step = open_step(workspace)
    if not step or workspace.options.shows_work:
        return False
    return step.curves_only or bool(open_question(workspace))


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
    """What was on the page before any lesson began."""
    return workspace.aside if workspace.options.lesson else workspace.with_options(**NO_PROGRESS).stage


def _showing(workspace: Workspace, number: int) -> Workspace:
    key = workspace.options.lesson
    if number > length_of(workspace) > 0:
        return workspace.replace(view="learn").with_options(**NO_PROGRESS | {"lesson": key, "step": number})
    step = step_at(workspace, number)
    reply = reply_to(workspace, number)
    shown = workspace.with_stage(step.stage)
    if reply.tried and has_same_model(reply.tried, shown.scenario):
        shown = with_scenario(shown, reply.tried).workspace
    return shown.with_options(lesson=key, step=number, guess=reply.guess, sketch=reply.sketch)


def _left_behind(workspace: Workspace) -> str:
    """Each step sets the whole scene."""
    step = open_step(workspace)
    if step and (len(workspace.policies) > len(step.stage.policies) or workspace.data != step.stage.data):
        return "The options or data that you added belonged to that step, and are gone."
    return ""


def at_step(workspace: Workspace, number: int) -> Changed:
    """A prediction stands once it is made, also on coming back."""
    return Changed(_showing(_with_reply_kept(workspace), number), _left_behind(workspace))


def started(workspace: Workspace, key: str, scenario: Scenario | None = None) -> Workspace:
    """`scenario` has the model that holds the lesson, if that is not the open one."""
    cleared = workspace.replace(aside=_own_work(workspace), replies=())
    if scenario:
        cleared = cleared.with_stage(Workspace.of(scenario).stage)
    return _showing(cleared.with_options(lesson=key), 1)


def answered(workspace: Workspace, guess: int = 0, sketch: Sketch | None = None) -> Workspace:
    if not (step := open_question(workspace)):
        return workspace
    if not (sketch if step.sketch else 1 <= guess <= len(step.choices)):
        raise InputError("that is not one of the answers")
    if step.before:  # a link of format 1 holds that scenario
        workspace = with_scenario(workspace, step.stage.scenario).workspace
    return workspace.with_options(guess=guess, sketch=sketch)


def with_answers_of(earlier: Workspace, later: Workspace) -> Workspace:
    """After the browser's Back within a lesson, the predictions that were made later still stand."""
    is_same_lesson = (earlier.options.lesson, earlier.lesson) == (later.options.lesson, later.lesson)
    if not length_of(earlier) or not is_same_lesson:
        return earlier
    if earlier.options.lesson != OWN and not has_same_model(earlier.scenario, later.scenario):
        return earlier
    replies = {reply.step: reply for reply in earlier.replies}
    for reply in _with_reply_kept(later).replies:
        if reply.guess or reply.sketch:
            own = reply_to(earlier, reply.step)
            replies[reply.step] = own.model_copy(update={"guess": reply.guess, "sketch": reply.sketch})
    standing = earlier.replace(replies=list(replies.values()))
    present = reply_to(standing, earlier.options.step)
    return answered(standing, present.guess, present.sketch) if present.guess or present.sketch else standing


def closed(workspace: Workspace) -> Workspace:
    shown = workspace.with_stage(workspace.aside) if workspace.aside else workspace
    return shown.replace(aside=None, replies=()).with_options(**NO_PROGRESS)


def for_students(workspace: Workspace) -> Workspace:
    """The lesson in progress at its present step, or else the own one at its first: nobody's answers, nobody's work."""
    is_under_way = bool(length_of(workspace))
    key = workspace.options.lesson if is_under_way else OWN
    number = workspace.options.step if open_step(workspace) else 1
    blank = Workspace.of(workspace.assumed, lesson=workspace.lesson if key == OWN else None)
    return _showing(blank.with_options(lesson=key), number)
