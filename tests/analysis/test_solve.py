import math

import pytest

import lazaretto
from lazaretto.analysis.decisions.solve import solve
from lazaretto.analysis.reproduction.lever_marks import lever_marks
from lazaretto.outcomes.outcome import R0, parse_outcome
from tests.support import closed_form_R0, fixture


def test_quarantine_needed_for_the_threshold():
    scenario = lazaretto.load("sepihr", "fig10")
    assert solve(scenario, "Kq", R0, 1).value == pytest.approx(1.239286, abs=1e-6)
    assert lever_marks(scenario, ["Kq"])["Kq"].share == pytest.approx(1.239286 / 2, abs=1e-3)


def test_peak_target_matches_the_closed_form():
    scenario = fixture("closed-sir")
    threshold = 1000 * 0.1 / solve(scenario, "beta", parse_outcome(scenario, "peak:I"), 200).value
    assert 1000 - threshold * (1 + math.log(900 / threshold)) == pytest.approx(200, rel=1e-6)


def test_out_of_reach_gives_the_best_there_is():
    scenario = lazaretto.load("seir-isolation")
    answer, best = solve(scenario, "K1", R0, 1), closed_form_R0("seir-isolation", {**scenario.parameters, "K1": 1e-7})
    assert answer.value is None
    assert answer.obstacle == "too high"
    assert answer.best_outcome == pytest.approx(best)
    assert lever_marks(scenario, ["K1"])["K1"].lowest == pytest.approx(best)


def test_a_lever_without_effect_says_so():
    assert solve(lazaretto.load("sepihr"), "alpha", R0, 1).obstacle == "no effect"


def test_root_just_before_R0_becomes_undefined():
    scenario = lazaretto.load("seir-isolation", values={"K1": 1e-7, "K2": 1e-7})
    value = solve(scenario, "P1", R0, 1).value
    assert closed_form_R0("seir-isolation", {**scenario.parameters, "P1": value}) == pytest.approx(1)
