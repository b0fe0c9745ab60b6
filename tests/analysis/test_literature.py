"""Models of shapes that are not built in, against closed forms and Newton's method from random starts."""

import csv
import json

import numpy as np
import pytest

from lazaretto import analyse
from tests.support import FIXTURES, fixture, flow, model

FOLDER = FIXTURES / "literature"
ANSWERS = json.loads((FOLDER / "answers.json").read_text("utf-8"))


def analysed(name):
    return analyse(fixture(f"literature/{name}"))


@pytest.mark.parametrize("name", ANSWERS)
def test_the_model_gives_its_answers(name):
    answer, analysis = ANSWERS[name], analysed(name)
    assert pytest.approx(answer["R0"], rel=1e-6) == analysis.R0
    if "infections" in answer:
        assert analysis.infections == pytest.approx(answer["infections"], rel=1e-5)
    if "Rt_at_start" in answer:
        assert analysis.start["Rt"] == pytest.approx(answer["Rt_at_start"])

    endemic = [point for point in analysis.equilibria if point.kind == "endemic"]
    assert len(endemic) == len(answer.get("endemic", []))
    for expected in answer.get("endemic", []):
        (match,) = [point for point in endemic if point.state == pytest.approx(expected["state"], rel=1e-6, abs=1e-12)]
        assert match.stability == expected["stability"]


def test_prey_and_predators_settle():
    analysis = analysed("prey-and-predator")
    assert analysis.equilibria[0].state == pytest.approx({"S": 200, "I": 0, "P": 80})
    assert analysis.equilibria[0].stability == "stable"


@pytest.mark.parametrize("name", ["deaths-no-births", "growing-population"])
def test_R0_is_said_to_be_that_of_the_starting_population(name):
    assert any("that of the starting population" in caution for caution in analysed(name).cautions)


def test_an_unmarked_reservoir_is_named(cli):
    assert "W is not marked as infected" in analysed("water-not-marked").cautions[0]
    assert "W is not marked as infected" in cli("check", FOLDER / "water-not-marked.toml")[2]


def test_an_unmarked_relapsing_class_counts():
    """Each spell of illness is followed by another with probability 0.05 / (0.05 + mu), if its end is lived to see."""
    relapsing = model(
        {"beta": 0.08, "mu": 0.01},
        {"S": 999, "I": 1, "L": 0},
        flow("beta * S * I / 1000", "S", "I", infection=True),
        flow("0.1 * I", "I", "L"),
        flow("0.05 * L", "L", "I"),
        flow("mu * 1000", to="S"),
        *(flow(f"mu * {name}", name) for name in "SIL"),
    )
    assert pytest.approx(0.08 / (0.11 - 0.1 * 0.05 / 0.06)) == analyse(relapsing).R0


def test_mosquitoes_are_counted_apart():
    result = analysed("people-and-mosquitoes").as_dict()
    assert [group["compartments"] for group in result["infections_elsewhere"]] == [["U", "V"]]
    assert "counted apart" in result["notes"][0]


def test_a_sweep_finds_the_endemic_level_of_logistic_hosts(cli):
    out = cli("sweep", FOLDER / "logistic-hosts.toml", "--over", "b=5e-6..2e-4:9", "--outcome", "endemic:I")[1]
    b, level = np.array(list(csv.reader(out.splitlines()))[1:], dtype=float).T
    assert level == pytest.approx(np.maximum(0.1 * (1 - 0.11 / b / 1e4) / b, 0), rel=1e-6)


def test_a_second_infection_invades_where_it_should(cli):
    """The two do not hinder each other, so the second can invade wherever b2 > g + mu."""
    found = json.loads(cli("bifurcation", FOLDER / "two-infections.toml", "--over", "b2=0.05..0.3", "--json")[1])
    assert {round(point["value"], 6) for point in found["points"]} == {0.1}
    assert "can invade" in cli("bifurcation", FOLDER / "two-infections.toml", "--over", "b2=0.05..0.3")[1]


def test_no_R0_is_shown_that_the_jacobian_contradicts():
    """Signs alone do not show that X drives infection: cases lower X, and a low X raises them."""
    hidden = model(
        {"beta": 0.05},
        {"S": 1000, "I": 1, "X": 100},
        flow("beta * S * I / 1000", "S", "I", infection=True),
        flow("0.002 * S * (100 - X)", "S", "I", infection=True),
        flow("0.1 * I", "I", "S"),
        flow("0.1 * (100 - X)", to="X"),
        flow("0.0005 * I * X", "X"),
    )
    analysis = analyse(hidden)
    assert analysis.peaks["I"].value > 100
    assert analysis.R0 is None or analysis.R0 > 1
    assert "dies out" not in analysis.verdict


def test_a_missing_Rt_comes_with_its_reason(cli):
    arguments = ("seir-isolation", "--set", "P1=0.23")
    start = json.loads(cli("analyse", *arguments, "--json")[1])["start"]
    assert start["Rt"] is None
    assert "faster than they leave" in start["Rt_reason"]
    assert "Rt is undefined" in cli("run", *arguments)[2]


def test_two_towns_are_added_up_even_if_infection_passes_one_way():
    towns = model(
        {"g": 0.1},
        {"S1": 990, "I1": 10, "R1": 0, "S2": 5000, "I2": 0, "R2": 0},
        flow("0.4 * S1 * I1 / 1000", "S1", "I1", infection=True),
        flow("S2 * (0.2 * I2 + 0.01 * I1) / 5000", "S2", "I2", infection=True),
        flow("g * I1", "I1", "R1"),
        flow("g * I2", "I2", "R2"),
        infected=("I1", "I2"),
    )
    run = analyse(towns).run
    assert run.infections == pytest.approx(5990 - run.final("S1") - run.final("S2"))


def test_an_equilibrium_of_a_closed_population_holds_everyone():
    vaccinating = model(
        {"v": 0.005},
        {"S": 990, "I": 10, "R": 0, "V": 0},
        flow("0.3 * S * I / 1000", "S", "I", infection=True),
        flow("0.1 * I", "I", "R"),
        flow("v * S", "S", "V"),
    )
    (point,) = analyse(vaccinating).equilibria
    assert sum(point.state.values()) == pytest.approx(1000)
    assert point.state["R"] == pytest.approx(analyse(vaccinating.replace(days=2000)).run.final("R"), rel=0.05)
