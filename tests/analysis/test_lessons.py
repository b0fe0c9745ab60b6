"""What the lessons tell students, checked against the engine."""

import numpy as np
import pytest

import lazaretto
from lazaretto.analysis.tasks import attempt
from lazaretto.scenario.scenario import with_setup
from lazaretto.workspace.scenes import staged
from tests.support import PUBLISHED


def step_of(name, number):
    scenario = lazaretto.load(name)
    step = next(iter(scenario.model.file.lessons.values())).steps[number - 1]
    return step, staged(scenario, step).scenario


def before_and_after(name, number):
    step, scenario = step_of(name, number)
    return lazaretto.analyse(scenario), lazaretto.analyse(with_setup(scenario, step.then))


@pytest.mark.parametrize(
    ("name", "solution"),
    list(zip(PUBLISHED, [{"K1": 2e-5}, {"beta1": 0.001, "beta2": 0.001}, {"beta1": 0.38}, {"Kq": 1.24}], strict=True)),
)
def test_each_task_starts_undone_and_can_be_done_only_by_its_levers(name, solution):
    step, scenario = step_of(name, 3)
    assert attempt(scenario, step, step.task).state == "not yet"
    assert attempt(scenario.with_values(solution), step, step.task).done
    assert attempt(scenario.with_values(solution | {"mu": 0.01}), step, step.task).state == "others moved"


def test_the_explanations_hold():
    before, after = before_and_after("seir-isolation", 1)
    assert before.run.final("I") == pytest.approx(100, rel=0.2)
    assert after.run.at("I", np.arange(200, 300)).max() > 4000
    assert pytest.approx(4.65, abs=0.005) == before_and_after("seir-isolation", 2)[1].R0
    for number, peak, delay in ((1, 333, 1), (2, 267, 2)):
        before, after = (it.peaks["I"] for it in before_and_after("sqir", number))
        assert (round(before.value), round(after.value), round(after.day / before.day, 1)) == (375, peak, delay)
    for number, share in ((1, 0.98), (2, 0.48)):
        before, after = before_and_after("seqair", number)
        assert after.peaks["I"].value / before.peaks["I"].value == pytest.approx(share, abs=0.01)
    for number, level in ((1, 47_000), (2, 155)):
        before, after = before_and_after("sepihr", number)
        assert (after.run.final("I"), after.R0) == (pytest.approx(level, rel=0.01), before.R0)
