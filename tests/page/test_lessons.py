"""Taking and writing lessons, through the page's edits and panels."""

import random

import orjson
import pytest
from plotly.io.json import to_json_plotly

import lazaretto
from lazaretto import limits
from lazaretto.components import page
from lazaretto.components.dialogs import lesson_step
from lazaretto.components.header import choose_model
from lazaretto.components.sidebar import slider, writing
from lazaretto.components.views import learn, question
from lazaretto.export.sheet import sheet
from lazaretto.model.catalogue import model_texts
from lazaretto.words.lessons import account, sketch_against, tally
from lazaretto.workspace import lessons
from lazaretto.workspace.authoring import seems_possible
from lazaretto.workspace.recap import steps_taken
from lazaretto.workspace.state import OwnLesson, Workspace
from lazaretto.workspace.storage import file_text, fragment_of, read_file, read_link
from tests.support import from_text, with_options

LESSONS = [(name, key) for name in model_texts() for key in lazaretto.load(name).model.file.lessons]
HILL = question.Drawn(first=5, heights=[*range(0, 80, 4), *range(80, 0, -4)])
CHOICE = {"kind": "choice", "question": "Lower?", "choices": "Yes\nNo", "answer": "1", "before": "baseline"}


@pytest.fixture(autouse=True)
def no_dialog(monkeypatch):
    monkeypatch.setattr(lesson_step, "_done", lambda id: None)


def at_step(workspace, number):
    return lessons.at_step(workspace, number).workspace


def set_value(workspace, value, parameter):
    return slider.set_value(workspace, value, parameter).workspace


def with_model(workspace, name):
    return choose_model(workspace, name).workspace


def sent(workspace):
    """All that the server gives the browser."""
    stored = workspace.as_data()
    return to_json_plotly(page.finish_page({}, stored, {}, None, None, None)[:-1])


def answer(workspace):
    step = lessons.open_step(workspace)
    return question.commit_sketch(workspace, HILL) if step.sketch else lessons.answered(workspace, guess=1)


def saved(workspace, index=99, **fields):
    lesson = workspace.lesson or OwnLesson()
    id = lesson.steps[index].id if index < len(lesson.steps) else lesson.next_id
    return lesson_step.save_step(workspace, [{"name": name} for name in fields], list(fields.values()), id)[0]


@pytest.mark.parametrize(("name", "key"), LESSONS)
def test_a_question_sends_no_result_until_it_is_answered(name, key):
    workspace = read_link(f"?model={name}&lesson={key}")
    while step := lessons.open_step(workspace):
        explanation = orjson.dumps(step.explanation[:12]).decode()[1:-1]
        if step.question:
            asking = sent(workspace)
            assert [it for it in ("r0-value", "headline", "callout", "slider", explanation) if it in asking] == []
            workspace = answer(workspace)
            assert explanation in sent(workspace)
        assert ("r0-value" in sent(workspace)) != step.curves_only
        workspace = read_link(fragment_of(at_step(workspace, workspace.options.step + 1)))
    assert "What you found" in sent(workspace)


def test_the_sketch_pad_holds_no_true_curve():
    workspace = at_step(read_link("?model=sir&lesson=first"), 2)
    figure = orjson.loads(sent(workspace))[-2]
    assert [set(trace["y"]) for trace in figure["data"]] == [{None}]
    with pytest.raises(lazaretto.InputError, match="half of the chart"):
        question.commit_sketch(workspace, question.Drawn(first=0, heights=[1, 2]))
    sketch = answer(workspace).options.sketch
    assert sketch_against(sketch, steps_taken(workspace)[1].truth) == (
        "Your curve is highest around day 80, at about 400. The model's is highest on day 38, at 301."
    )


def test_a_prediction_stands_and_a_skipped_answer_stays_hidden():
    workspace = lessons.answered(read_link("?model=sir&lesson=first"), guess=1)
    workspace = lessons.answered(at_step(at_step(workspace, 2), 1), guess=3)
    workspace = at_step(set_value(at_step(workspace, 6), 0.05, "beta"), 7)
    steps = steps_taken(read_file(file_text(workspace)))
    assert tally(steps) == "Predictions right: 0 of 3. Sketches drawn: 0 of 2. Tasks done: 1 of 1."
    assert ("The answer", "About 60.") in account(steps[0])
    assert "940" not in str(account(steps[2]))
    assert lessons.open_question(lessons.for_students(workspace))


def test_the_users_own_work_comes_back_and_is_not_handed_out():
    own = with_options(lazaretto.load("seir"), Secret=["beta*0.5@10..20"])
    taking = at_step(learn.start_lesson(own, "hospital", "policies"), 3)
    assert lessons.closed(taking) == own
    assert "Secret" in [it.name for it in with_model(taking, "sirs").policies]
    assert "Secret" not in lessons.for_students(taking).model_dump_json()
    link = sheet(at_step(taking, 5), "https://example.org/").partition('href="')[2].partition('"')[0]
    assert "Secret" not in read_link(link.replace("&amp;", "&")).model_dump_json()


def test_a_lesson_is_written_over_two_models_and_travels_by_link_and_file():
    own = from_text(model_texts()["sirs"].replace('name = "', 'name = "My ', 1))
    workspace = writing.start_writing(Workspace.fresh(own))
    workspace = saved(set_value(workspace, 0.2, "beta"), **CHOICE, title="<script>")
    workspace = saved(with_model(workspace, "seir"), kind="sketch", question="Draw", sketch="incidence")
    workspace = saved(workspace, kind="task", question="End it", outcome="R0", sign="<", target="1", using="gamma")
    shared = lessons.for_students(workspace)
    assert read_file(file_text(shared)) == read_link(fragment_of(shared)) == shared
    assert lessons.open_step(shared).before.parameters == own.parameters
    shared = answer(at_step(answer(shared), 2))
    shared = at_step(set_value(at_step(shared, 3), 1, "gamma"), 4)
    printed = sheet(shared, "https://example.org/", "<i>Ada")
    assert "Predictions right: 1 of 1. Sketches drawn: 1 of 1. Tasks done: 1 of 1." in printed
    assert ("<script>" in printed, "<i>" in printed, printed.count("<svg")) == (False, False, 1)


def test_editing_a_step_keeps_its_scene_unless_told():
    workspace = saved(set_value(Workspace.fresh(lazaretto.load("sir")), 0.2, "beta"), **CHOICE)
    moved = set_value(workspace, 0.25, "beta")
    for scene, beta in (("kept", 0.2), ("present", 0.25)):
        (step,) = saved(moved, 0, **CHOICE, scene=scene).lesson.steps
        assert step.stage.scenario.parameters["beta"] == beta


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"question": " "}, "question or task is missing"),
        ({"choices": "Only"}, "2 to 6 choices"),
        ({"answer": "3"}, "from 1 to 2"),
        ({"kind": "sketch", "sketch": "Z"}, "Z"),
        ({"kind": "task", "target": "many"}, "the goal"),
        ({"kind": "task", "target": "5"}, "already meets"),
    ],
)
def test_a_step_that_could_not_be_taken_is_refused(fields, message):
    with pytest.raises(lazaretto.InputError, match=message):
        saved(Workspace.fresh(lazaretto.load("sir")), **CHOICE | fields)


def test_a_lesson_has_a_limit():
    workspace = Workspace.fresh(lazaretto.load("sir"))
    for _ in range(limits.LESSON_STEPS):
        workspace = saved(workspace, kind="show")
    with pytest.raises(lazaretto.InputError, match="at most 50 steps"):
        saved(workspace, kind="show")


@pytest.mark.parametrize("seed", range(5))
def test_first_answers_survive_any_walk_through_a_lesson(seed):
    rng = random.Random(seed)
    workspace, first = read_link("?model=sir&lesson=first"), {}
    for _ in range(25):
        number, choice = rng.choice([1, 3, 4]), rng.randint(1, 3)
        workspace = at_step(read_link(fragment_of(workspace)), number)
        if rng.random() < 0.3:
            first.setdefault(number, choice)
            workspace = lessons.answered(workspace, guess=choice)
    assert {it.step: it.guess for it in at_step(workspace, 7).replies if it.guess} == first


@pytest.mark.parametrize(("lever", "is_possible"), [("beta", True), ("h", False)])
def test_a_task_that_its_lever_cannot_do_is_noticed(lever, is_possible):
    workspace = saved(Workspace.fresh(lazaretto.load("hospital")), kind="task", question="End it", using=lever)
    assert seems_possible(workspace.lesson.steps[0]) == is_possible


def test_a_curve_that_only_falls_is_compared_at_its_end():
    workspace = saved(Workspace.fresh(lazaretto.load("sir")), kind="sketch", question="Draw", sketch="S")
    workspace = question.commit_sketch(lessons.for_students(workspace), question.Drawn(first=0, heights=[20] * 51))
    assert sketch_against(workspace.options.sketch, steps_taken(workspace)[0].truth) == (
        "By day 160 your curve is at about 210, and the model's at 59.5."
    )
