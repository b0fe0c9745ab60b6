"""What the lessons tell students, checked against the engine."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lazaretto
from lazaretto.analysis.decisions.tasks import attempt
from lazaretto.model.catalogue import model_texts
from lazaretto.scenario.parameters import with_parameters
from lazaretto.workspace.lessons import step_of_file
from lazaretto.workspace.state import Workspace
from tests.support import PUBLISHED, listed


def step_of(name, number):
    scenario = lazaretto.load(name)
    step = step_of_file(scenario, next(iter(scenario.model.file.lessons.values())).steps[number - 1])
    return step, step.stage.scenario


def before_and_after(name, number):
    step, scenario = step_of(name, number)
    return lazaretto.analyse(step.before), lazaretto.analyse(scenario)


@pytest.mark.parametrize(
    ("name", "solution"),
    list(zip(PUBLISHED, [{"K1": 2e-5}, {"beta1": 0.001, "beta2": 0.001}, {"beta1": 0.38}, {"Kq": 1.24}], strict=True)),
)
def test_each_task_starts_undone_and_can_be_done_only_by_its_levers(name, solution):
    step, scenario = step_of(name, 3)
    assert attempt(scenario, scenario, step.task).state == "not yet"
    assert attempt(scenario.with_values(solution), scenario, step.task).done
    assert attempt(scenario.with_values(solution | {"mu": 0.01}), scenario, step.task).state == "others moved"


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


def solved(scenario, slope, start):
    """By SciPy, from equations written out here. Only the values come from the step."""
    values = scenario.parameters

    def beta(time):
        factors = [it.value for it in scenario.interventions if it.start <= time < it.end]
        return values["beta"] * np.prod(factors)

    days = np.arange(0, 1500, 0.1)
    found = solve_ivp(lambda t, y: slope(beta(t), values, *y), (0, 1500), start, t_eval=days, rtol=1e-8, max_step=1)
    return found.y


def sir(scenario):
    def slope(beta, values, S, I):
        return -beta * S * I / 1000, beta * S * I / 1000 - values["gamma"] * I

    return solved(scenario, slope, [999, 1])


def hospital(scenario):
    def slope(beta, v, S, I, H, C, _):
        new, admitted, critical = beta * S * I / 1e6, v["h"] * v["gamma"] * I, v["c"] * v["delta"] * H
        return -new, new - v["gamma"] * I, admitted - v["delta"] * H, critical - v["kappa"] * C, v["f"] * v["kappa"] * C

    *_, beds, deaths = solved(scenario, slope, [1e6 - 20, 20, 0, 0, 0])
    return beds, deaths[-1]


def in_options(number):
    return list(
        listed(Workspace.of(lazaretto.load("hospital")).with_stage(step_of("hospital", number)[0].stage)).values()
    )


def facts_of_sir():
    """Each step's figures, in the order in which its words give them."""
    values = step_of("sir", 1)[1].parameters
    R0 = values["beta"] / values["gamma"]
    S, I = sir(step_of("sir", 2)[1])
    final = 1000 * brentq(lambda z: 1 - 0.999 * np.exp(-R0 * z) - z, 0.1, 1)
    herd = 1000 * (1 - 1 / R0)
    paused = step_of("sir", 4)[1]
    (pause,) = paused.interventions
    late = sir(paused)[1]
    assert round((late.argmax() - I.argmax()) / 70) == 6, "weeks later"
    flat = sir(step_of("sir", 5)[1])
    assert step_of("sir", 5)[1].parameters["beta"] == values["beta"] / 2
    assert pytest.approx(2 / 3) == 1 - 1 / R0
    assert step_of("sir", 3)[0].before.days == round(I.argmax() / 10)
    return [
        [values["N"], 1 / values["gamma"], R0, I[70], round(I[210], -1), I[70], I[140], I[210], I[140] / I[70]],
        [step_of("sir", 2)[1].days, 1, 1000 / S[I.argmax()]],
        [herd, final, I.max(), final - herd, 1000 - final],
        [100 * (1 - pause.value), pause.start, pause.end, I.max(), late.max()],
        [I.max(), flat[1].max(), 1000 - flat[0][-1], final],
        [1, 1],
    ]


def facts_of_hospital():
    city = step_of("hospital", 1)[1]
    values, beds = city.parameters, city.capacity.level
    _, early, late = in_options(2)
    _, again, mild = in_options(3)
    assert again.interventions == late.interventions
    lengths = [it.interventions[0].end - it.interventions[0].start for it in (early, late, mild)]
    assert lengths == [60, 60, 180]
    assert hospital(early)[1] == pytest.approx(hospital(city)[1], rel=0.002)
    plan = step_of("hospital", 4)[1]
    needed = {cut: hospital(with_parameters(plan, {"1.cut": cut}))[0] for cut in (30, *range(36, 43), 50, 80)}
    works = [cut for cut, curve in needed.items() if curve.max() < beds]
    assert needed[36].argmax() < 2100 < needed[42].argmax()
    (rules,) = plan.interventions
    (late_beds, late_deaths), (mild_beds, mild_deaths) = hospital(late), hospital(mild)
    assert mild_beds[2500:].max() > 1.5 * mild_beds[2200:2500].min(), "a second wave"
    return [
        [
            beds,
            values["beta"] / values["gamma"],
            1000 * values["h"] * values["c"],
            1000,
            hospital(city)[0].max() / beds,
        ],
        [lengths[0], hospital(early)[1], late_deaths],
        [mild_beds.max(), late_beds.max(), mild_deaths, late_deaths],
        [rules.start, rules.end, beds, works[0], works[-1], rules.end],
    ]


@pytest.mark.parametrize(("name", "facts"), [("sir", facts_of_sir), ("hospital", facts_of_hospital)])
def test_every_figure_in_the_words_is_what_another_solver_gives(name, facts):
    for number, truths in enumerate(facts(), 1):
        step, _ = step_of(name, number)
        right = step.choices[step.answer - 1] if step.answer else ""
        words = " ".join(
            [step.text, step.question, right, step.task.text if step.task else "", step.explanation, step.recap]
        )
        figures = [int(it.replace(",", "")) for it in re.findall(r"\b[0-9][0-9,]*", words)]
        # One that ends in a zero may be rounded to tens.
        assert len(figures) == len(truths), words
        for figure, truth in zip(figures, truths, strict=True):
            assert figure in (round(truth), round(truth, -1)), words


@pytest.mark.parametrize(("name", "number", "solution"), [("sir", 6, {"beta": 0.09}), ("hospital", 4, {"1.cut": 39})])
def test_the_last_task_can_be_done(name, number, solution):
    step, scenario = step_of(name, number)
    assert attempt(scenario, scenario, step.task).state == "not yet"
    assert attempt(with_parameters(scenario, solution), scenario, step.task).done
    assert attempt(with_parameters(scenario, solution | {"gamma": 0.3}), scenario, step.task).state == "others moved"


def test_moving_a_measure_in_time_is_not_cutting_it():
    step, scenario = step_of("hospital", 4)
    assert (
        attempt(with_parameters(scenario, {"1.cut": 39, "1.timing": 31}), scenario, step.task).state == "others moved"
    )


def test_no_lesson_is_left_unchecked():
    assert {name for name in model_texts() if lazaretto.load(name).model.file.lessons} == {
        *PUBLISHED,
        "sir",
        "hospital",
    }
