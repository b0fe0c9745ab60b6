import math

import pytest

import lazaretto
from lazaretto.analysis.basics import basics_of
from lazaretto.analysis.equilibria.effort import Effort
from lazaretto.analysis.equilibria.reduction import endemic_by_reduction
from lazaretto.analysis.equilibria.search import endemic_states
from lazaretto.text import reproduction_number
from tests.positions import random_pairs
from tests.support import PUBLISHED, SIR, fixture, flow, from_text, model


def verdicts(scenario):
    return [(point.kind, point.stability) for point in lazaretto.analyse(scenario).equilibria]


@pytest.mark.parametrize("start", [{}, {"I": 1, "R": 600}])
def test_closed_population_is_all_susceptible_without_the_disease(start):
    analysis = lazaretto.analyse(fixture("closed-sir", values=start))
    assert pytest.approx(3) == analysis.R0
    assert analysis.equilibria[0].state == pytest.approx({"S": 1000, "I": 0, "R": 0})


def test_conservation_is_not_instability():
    assert verdicts(fixture("closed-sir", values={"beta": 0.05})) == [("disease-free", "neutral")]
    assert verdicts(fixture("staged-waning", values={"beta": 0.4})) == [("disease-free", "stable")]
    assert verdicts(fixture("staged-waning", values={"beta": 0.55}))[1] == ("endemic", "stable")
    assert verdicts(fixture("staged-waning"))[1] == ("endemic", "unstable")


def test_backward_bifurcation_has_three_equilibria():
    analysis = lazaretto.analyse(fixture("leaky-vaccine"))
    assert pytest.approx(0.821969, abs=1e-6) == analysis.R0
    assert [point.stability for point in analysis.equilibria] == ["stable", "unstable", "stable"]
    assert [point.state["I"] for point in analysis.equilibria] == pytest.approx([0, 0.0508046, 0.6201045], abs=1e-7)
    assert "depends on the start" in analysis.verdict


@pytest.mark.parametrize(("beta", "count"), [(4.47, 1), (4.4739, 3), (4.48, 3), (6.69, 3), (6.7, 2)])
def test_both_roots_are_found_beside_the_fold(beta, count):
    assert len(verdicts(fixture("leaky-vaccine", values={"beta": beta}))) == count


@pytest.mark.parametrize(
    ("R0", "shown", "words"),
    [(1.001, "1.001", "double"), (1, "1.00", "neither grows nor falls"), (0.98, "0.98", "fall to half")],
)
def test_words_and_digits_near_the_threshold(R0, shown, words):
    analysis = lazaretto.analyse(fixture("closed-sir", values={"beta": R0 / 10}))
    assert reproduction_number(analysis.R0) == shown
    assert words in analysis.verdict
    pace = analysis.doubling_time or analysis.halving_time
    assert pace == (None if R0 == 1 else pytest.approx(math.log(2) / abs(R0 / 10 - 0.1)))


def test_births_that_replace_deaths_are_a_conservation_law():
    deaths = [flow(f"0.01 * {name}", name) for name in "SIR"]
    scenario = model(
        {"b": 0.5}, {"S": 900, "I": 50, "R": 50}, flow("b * S * I / (S + I + R)", "S", "I", True),
        flow("0.09 * I", "I", "R"), flow("0.01 * (S + I + R)", to="S"), *deaths,
    )  # fmt: skip
    analysis = lazaretto.analyse(scenario)
    assert pytest.approx(5) == analysis.R0
    assert analysis.equilibria[1].state == pytest.approx({"S": 200, "I": 80, "R": 720})
    assert analysis.equilibria[1].stability == "stable"


def test_a_growing_tally_does_not_hide_the_endemic_state():
    scenario = model(
        {"b": 0.001}, {"S": 999, "I": 1, "D": 0}, flow("10", to="S"), flow("0.01 * S", "S"),
        flow("b * S * I", "S", "I", True), flow("0.2 * I", "I", "D"),
    )  # fmt: skip
    assert lazaretto.analyse(scenario).equilibria[1].state == {
        "S": pytest.approx(200),
        "I": pytest.approx(40),
        "D": None,
    }


def test_each_strain_has_its_own_equilibrium():
    scenario = model(
        {"a": 0.3, "b": 0.2}, {"S": 0.98, "I": 0.01, "J": 0.01}, flow("a * S * I", "S", "I", True),
        flow("b * S * J", "S", "J", True), flow("0.1 * I", "I", "S"), flow("0.1 * J", "J", "S"), infected="IJ",
    )  # fmt: skip
    points = lazaretto.analyse(scenario).equilibria
    assert [(round(point.state["S"], 6), point.stability) for point in points] == [
        (1, "unstable"), (0.5, "unstable"), (0.333333, "stable"),
    ]  # fmt: skip


def test_logistic_births_settle_at_the_carrying_capacity():
    scenario = model(
        {"b": 0.001}, {"S": 10, "I": 1}, flow("0.1 * S * (1 - S / 500)", to="S"), flow("b * S * I", "S", "I", True),
        flow("0.2 * I", "I"),
    )  # fmt: skip
    assert pytest.approx(2.5) == lazaretto.analyse(scenario).R0


def test_vaccinating_a_closed_population_keeps_R0_and_says_what_it_means():
    analysis = lazaretto.analyse(from_text(SIR + flow("0.01 * S", "S", "R")))
    assert pytest.approx(3) == analysis.R0
    assert "all susceptible" in analysis.warnings[0]


@pytest.mark.parametrize("name", PUBLISHED)
def test_one_equation_gives_the_equilibria_that_the_search_finds(name):
    scenario = lazaretto.load(name)
    reduced = 0
    for moved in random_pairs(scenario, 40):
        if {"N", "S"}.isdisjoint(moved):
            threshold = basics_of(scenario.with_values(moved)).threshold
            if (found := endemic_by_reduction(threshold)) is not None:
                live = threshold.system.structure.live
                searched = endemic_states(threshold.system, Effort())[0]
                assert found[:, live] == pytest.approx(searched[:, live], rel=1e-7), moved
                reduced += 1
    assert reduced > 20
