"""A student's predictions and results, for the lesson's card, its recap and the sheet."""

from collections.abc import Sequence

from ..scenario.parameters import field_of, title_of, value_of
from ..scenario.sketch import Sketch
from ..solver.run import Run
from ..text import in_sentence, listed, number, rounded
from ..workspace.recap import Taken
from . import outcomes
from .basics import joined, on_day, setting, when


def sketch_against(sketch: Sketch, truth: Run) -> str:
    """Both within the chart that it was drawn on."""
    scenario = truth.scenario
    values = sketch.values
    day = float(sketch.times[values == values.max()].mean())
    if values.max() - values[abs(sketch.times - day).argmin()] > 0:  # two tops, with a dip between them
        day = float(sketch.times[values.argmax()])
    height = number(values.max(), 2)
    is_flat = values.min() == values.max()
    drawn = (
        f"You drew a level line at about {height}."
        if is_flat
        else (f"Your curve is highest around {when(scenario, day)}, at about {height}.")
    )
    peak = truth.peak(sketch.series)
    told = f"{drawn} The model's is highest {on_day(scenario, peak.day)}, at {rounded(peak.value)}."
    end = min(float(sketch.times[-1]), truth.end)
    if 0 < peak.day < truth.end or end < sketch.times[-1]:
        return told
    # A curve that only rises or falls is told by where it ends.
    true_end = rounded(float(truth.at(sketch.series, [end])[0]))
    return f"By {when(scenario, end)} your curve is at about {number(values[-1], 2)}, and the model's at {true_end}."


def account(taken: Taken) -> list[tuple[str, str]]:
    """One step, as labelled lines."""
    step, reply = taken
    lines = [("Question", step.question)] if step.question else []
    if taken.is_skipped:
        return [*lines, ("Your prediction", "None. You skipped this step.")]
    if reply.sketch:
        lines.append(("Your sketch", sketch_against(reply.sketch, taken.truth)))
    elif step.answer and reply.guess <= len(step.choices):
        is_right = reply.guess == step.answer
        lines.append(("Your prediction" + ", right" * is_right, step.choices[reply.guess - 1]))
        lines += [] if is_right else [("The answer", step.choices[step.answer - 1])]
    if step.task:
        lines += [("Task", step.task.text), ("Your result", _result(taken))]
    is_undone = step.task and not (taken.attempt and taken.attempt.done)
    lines += [("Why", "" if is_undone else step.explanation), ("To remember", step.recap)]
    return [line for line in lines if line[1]] or [("Shown", step.text or step.name)]


def _result(taken: Taken) -> str:
    tried, scenario, task = taken.attempt, taken.reply.tried, taken.step.task
    if not (tried and scenario and task):
        return "Not tried."
    if tried.state == "others moved":
        return "Not done: something other than the task's levers was changed."
    values = [
        f"{in_sentence(title_of(scenario, parameter))} at {setting(scenario, parameter, value_of(scenario, parameter), 4)}"
        + "%" * (field_of(scenario, parameter) in ("cut", "rise"))
        for parameter in task.using
    ]
    return joined(outcomes.attempt(scenario, tried, task.using), f"With {listed(values)}." if values else "")


def tally(steps: Sequence[Taken]) -> str:
    """Sketches are not marked right or wrong."""
    choices = [it.reply.guess == it.step.answer for it in steps if it.step.answer]
    sketches = [bool(it.reply.sketch) for it in steps if it.step.sketch]
    tasks = [bool((tried := it.attempt) and tried.done) for it in steps if it.step.task]
    counts = {"Predictions right": choices, "Sketches drawn": sketches, "Tasks done": tasks}
    return " ".join(f"{name}: {sum(marks)} of {len(marks)}." for name, marks in counts.items() if marks)
