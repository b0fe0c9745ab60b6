"""The form for one step of the teacher's own lesson."""

from typing import Any, Literal

from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    Patch,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.errors import InputError, Record, at, validated
from lazaretto.model.schema import Task, Wording
from lazaretto.outcomes.outcome import R0, usual_outcomes
from lazaretto.scenario.parameters import all_parameters
from lazaretto.scenario.scenario import Scenario
from lazaretto.text import exact, field_number
from lazaretto.workspace.authoring import (
    Before,
    befores_of,
    place_of,
    scene_of,
    seems_possible,
    steps_of,
    with_steps,
    written,
)
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.storage import fragment_of

from ..context import Child
from ..edits import edit, spliced, workspace_of
from ..spans import parameter_titles
from ..widgets import button, data, dropdown, row, text_area, text_field
from .frame import close_dialog, open_dialog

Kind = Literal["choice", "sketch", "task", "show"]

_KINDS = {"choice": "Choose an answer", "sketch": "Sketch the curve", "task": "Reach a goal", "show": "Just look"}
_BEFORES = {
    "kept": "The curves that they saw so far",
    "baseline": "The baseline's curves",
    "previous": "The previous step's curves",
    "nothing": "No curves",
}
_SCENES = {"kept": "As it was saved", "present": "The one on the page now"}
_AFTERWARDS = {"all": "Every result, and the levers", "curves": "Only the curves"}
_UNREACHED = "Saved, but no value tried along that slider meets the goal. Try the lesson before you share it."
_ANY = "(any)"


class Form(Record):
    """The dialog's fields, as typed."""

    kind: Kind = "choice"
    title: str = ""
    text: str = ""
    question: str = ""
    choices: str = ""
    answer: str = ""
    sketch: str = ""
    before: Before = "nothing"
    outcome: str = R0.key
    sign: Literal["<", ">"] = "<"
    target: str = "1"
    using: str = _ANY
    afterwards: Literal["all", "curves"] = "all"
    explanation: str = ""
    scene: Literal["kept", "present"] = "present"


def _form_of(step: Wording) -> Form:
    fields: dict[str, Any] = {
        name: getattr(step, name) for name in ("title", "text", "question", "sketch", "explanation")
    }
    fields |= {"choices": "\n".join(step.choices), "answer": str(step.answer or ""), "scene": "kept"}
    fields["kind"] = "sketch" if step.sketch else "choice" if step.question else "task" if step.task else "show"
    fields["afterwards"] = "curves" if step.curves_only else "all"
    if task := step.task:
        outcome, sign, target = task.goal.partition("<" if "<" in task.goal else ">")
        fields |= {"question": task.text, "outcome": outcome.strip(), "sign": sign, "target": target.strip()}
        fields["using"] = task.using[0] if task.using else _ANY
    return Form(**fields)


def _wording_of(form: Form) -> Wording:
    fields: dict[str, Any] = {"title": form.title.strip()}
    fields |= {"text": form.text.strip(), "explanation": form.explanation.strip()}
    fields["curves_only"] = form.afterwards == "curves" and form.kind in ("choice", "sketch")
    question = form.question.strip()
    if form.kind != "show" and not question:
        raise InputError("the question or task is missing")
    if form.kind == "choice":
        choices = [line.strip() for line in form.choices.splitlines() if line.strip()]
        if not 2 <= len(choices) <= limits.CHOICES:
            raise InputError(f"a question needs 2 to {limits.CHOICES} choices, one to a line; it has {len(choices)}")
        if form.answer.strip() not in [str(it + 1) for it in range(len(choices))]:
            raise InputError(f"the right answer should be the number of its line, from 1 to {len(choices)}")
        fields |= {"question": question, "choices": choices, "answer": int(form.answer)}
    elif form.kind == "sketch":
        fields |= {"question": question, "sketch": form.sketch}
    elif form.kind == "task":
        with at("the goal"):
            goal = f"{form.outcome} {form.sign} {exact(field_number(form.target))}"
        fields["task"] = validated(
            Task, {"text": question, "goal": goal, "using": [] if form.using == _ANY else [form.using]}
        )
    return validated(Wording, fields)


def _fields(form: Form, scenario: Scenario, befores: list[Before], is_new: bool) -> list[Child]:
    """The style sheet shows those whose class has the chosen kind."""
    model = scenario.model

    def id(name: str) -> dict[str, str]:
        return {"type": "step-field", "name": name}

    def line(label: str, name: str, most: int) -> html.Label:
        return text_field(label, getattr(form, name), id(name), reports="every key", maxLength=most)

    def lines(label: str, name: str, rows: int) -> html.Label:
        return text_area(label, getattr(form, name), id(name), reports="every key", rows=rows, maxLength=2000)

    def pick(label: str, name: str, choices: dict[str, str], usual: str = "") -> html.Div:
        chosen = getattr(form, name)
        return dropdown(label, choices, chosen if chosen in choices else usual, id(name))

    outcomes = {it.key: it.label(scenario) for it in usual_outcomes(scenario)}
    parameters = {_ANY: "Anything"} | parameter_titles(scenario, all_parameters(scenario))
    goal = [
        pick("Goal", "outcome", outcomes, R0.key),
        pick("must be", "sign", {"<": "below", ">": "above"}),
        line("this", "target", 30),
    ]
    return [
        row(line("Title (optional)", "title", 200), pick("Students are to", "kind", _KINDS)),
        lines("What they read first (optional)", "text", 2),
        html.Div(line("Question or task", "question", 2000), className="choice sketch task"),
        row(lines("Choices, one to a line", "choices", 3), line("Number of the right one", "answer", 2), kind="choice"),
        row(pick("Curve to draw", "sketch", {it: model.title(it) for it in model.series}, model.focus), kind="sketch"),
        row(
            pick("Until they answer, they see", "before", {it: _BEFORES[it] for it in befores}),
            pick("Then they see", "afterwards", _AFTERWARDS),
            kind="choice sketch",
        ),
        row(*goal, kind="task"),
        row(pick("They may change", "using", parameters, _ANY), kind="task"),
        lines("What they read afterwards, and in the recap (optional)", "explanation", 2),
        None if is_new else pick("Scene", "scene", _SCENES),
    ]


_FIELDS = State({"type": "step-field", "name": ALL}, "id"), State({"type": "step-field", "name": ALL}, "value")


def _typed(ids: list[dict[str, str]], values: list[str | None]) -> Form:
    return validated(Form, {id.get("name"): value for id, value in zip(ids, values, strict=False) if value is not None})


def stores() -> list[dcc.Store]:
    return [dcc.Store(id="unsaved-steps", data={})]


def _done(id: int) -> None:
    forgotten = Patch()
    forgotten[str(id)] = None
    set_props("unsaved-steps", {"data": forgotten})
    close_dialog()


@callback(
    Input({"type": "step-form", "id": MATCH}, "n_clicks"),
    State("unsaved-steps", "data"),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def open_form(_clicks: int, unsaved: Json, stored: Json) -> None:
    """A form that was closed unsaved comes back as it was typed, as after Esc, or after a change to the scene."""
    workspace = workspace_of(stored)
    id = ctx.triggered_id["id"]
    index = place_of(workspace, id)
    old = next(iter(steps_of(workspace)[index:]), None)
    stage = old.stage if old else scene_of(workspace)
    befores = [*befores_of(workspace, stage, index), "nothing"]
    before = "nothing" if old and not old.before else befores[0]
    form = (_form_of(old) if old else Form()).model_copy(update={"before": before})
    if typed := unsaved.get(str(id)):
        form = validated(Form, dict(form) | typed)
        form = form if form.before in befores else form.model_copy(update={"before": before})
    buttons = row(
        button("Save the step", {"type": "save-step", "id": id}, "primary"),
        html.Span(className="grow"),
        button("Remove the step", {"type": "remove-step", "id": id}, "link") if old else None,
    )
    fields = _fields(form, stage.scenario, befores, not old)
    holder = html.Div(fields, id="step-form", className=f"for-{form.kind}", **data(step=id))
    open_dialog(f"Step {index + 1}", "step", holder, buttons)


clientside_callback(
    ClientsideFunction("lazaretto", "keepUnsavedStep"),
    Input({"type": "step-field", "name": ALL}, "value"),
    State({"type": "step-field", "name": ALL}, "id"),
    prevent_initial_call=True,
)


@callback(
    Output("step-form", "className"), Input({"type": "step-field", "name": "kind"}, "value"), prevent_initial_call=True
)
def show_fields_for(kind: str | None) -> str:
    return f"for-{kind}"


@edit(Input({"type": "save-step", "id": MATCH}, "n_clicks"), *_FIELDS)
def save_step(workspace: Workspace, ids: list[dict[str, str]], values: list[str | None], id: int) -> Changed:
    form = _typed(ids, values)
    steps = steps_of(workspace)
    index = place_of(workspace, id)
    old = next(iter(steps[index:]), None)
    stage = old.stage if old and form.scene == "kept" else scene_of(workspace)
    step = written(id, _wording_of(form), stage, befores_of(workspace, stage, index).get(form.before))
    saved = with_steps(workspace, spliced(steps, index, step) if old else [*steps, step])
    fragment_of(saved)  # a lesson that has grown too large is refused while the form is still open
    _done(id)
    return Changed(saved, "" if seems_possible(step) else _UNREACHED)


@edit(Input({"type": "remove-step", "id": MATCH}, "n_clicks"))
def remove_step(workspace: Workspace, id: int) -> Changed:
    others = [step for step in steps_of(workspace) if step.id != id]
    _done(id)
    if len(others) == len(steps_of(workspace)):
        return Changed(workspace)
    return Changed(with_steps(workspace, others), f"Removed step {place_of(workspace, id) + 1}.")
