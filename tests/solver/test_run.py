import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto.solver.run import continued, run_of
from lazaretto.solver.stepping import StepBudget
from tests.support import SIR, fixture, flow, from_text, model


def test_closed_population_sums_to_N_on_every_row():
    table = lazaretto.simulate(fixture("closed-sir")).table
    assert list(table) == ["day", "S", "I", "R", "incidence", "infections", "Rt"]
    np.testing.assert_allclose(table[["S", "I", "R"]].sum(axis=1), 1000, rtol=1e-12)
    np.testing.assert_allclose(table["Rt"], 3 * table["S"] / 1000, rtol=1e-12)
    np.testing.assert_allclose(table["infections"], 900 - table["S"], atol=1e-8)


@pytest.mark.parametrize("days", [160, 36_500])
def test_peak_comes_from_the_solution(days):
    peak = lazaretto.analyse(fixture("closed-sir", days=days)).peaks["I"]
    assert peak.value == pytest.approx(1000 - 1000 / 3 * (1 + math.log(2.7)), rel=2e-7)


def test_one_case_in_35_million_is_resolved():
    run = lazaretto.simulate(fixture("closed-sir", values={"N": 35e6, "I": 1}))
    assert run.table["I"][10] == pytest.approx(math.exp(2), rel=1e-5)


def test_a_constant_outflow_stops_at_zero():
    run = lazaretto.simulate(model({}, {"A": 1000}, flow("10", "A"), days=365))
    assert "A reaches zero on day 100" in run.stopped
    assert run.end == pytest.approx(100, abs=1e-4)


def test_incidence_comes_from_infection_flows():
    table = lazaretto.simulate(from_text(SIR + flow("0.05 * S", "S", "R")).with_values({"beta": 0})).table
    assert table["S"].iloc[-1] < 1
    assert not table["incidence"].any()


def test_two_flows_with_the_same_ends_each_count_once():
    run = lazaretto.simulate(model({}, {"A": 1, "B": 0}, flow("0.01 * A", "A", "B"), flow("0.01 * A", "A", "B")))
    assert run.final("A") == pytest.approx(math.exp(-2), rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        ("A", "without bound"),
        ("A^2", "without bound|too extreme"),
        ("sqrt(5 - t)", "cannot be computed on day 5"),
        ("1 / k", "day 0"),
    ],
)
def test_a_failed_run_has_a_reason_and_only_sound_rows(rate, words):
    run = lazaretto.simulate(model({"k": 0}, {"A": 1}, flow(rate, to="A")))
    assert re.search(words, run.stopped)
    assert np.isfinite(run.table["A"]).all()
    assert lazaretto.analyse(run.scenario).as_dict()["stopped"]


def test_a_run_has_a_step_budget():
    assert "steps" in lazaretto.simulate(model({}, {"A": 5}, flow("1e4 * sin(1e5 * t)", to="A"), days=1000)).stopped


def test_return_from_a_very_deep_trough_comes_on_the_right_day():
    births = [flow("0.001", to="S"), flow("0.001 * S", "S")]
    scenario = model({}, {"S": 1, "I": 1e-3}, flow("3 * S * I", "S", "I", True), flow("I", "I"), *births, days=1000)

    def in_logarithms(t, y):
        return [0.001 * (1 - y[0]) - 3 * y[0] * math.exp(min(y[1], 0)), 3 * y[0] - 1]

    days = np.arange(1001.0)
    expected = solve_ivp(
        in_logarithms, (0, 1000), [1, math.log(1e-3)], t_eval=days, rtol=1e-11, atol=1e-12, max_step=1
    ).y[1]
    assert expected.min() < -100
    np.testing.assert_allclose(np.log(lazaretto.simulate(scenario).table["I"]), expected, atol=1e-3)


def test_a_trough_too_deep_for_floats_is_a_reason_and_not_a_guess():
    assert "too close to zero" in lazaretto.simulate(lazaretto.load("sqir", days=8000)).stopped


def test_compartments_may_have_the_names_of_derived_columns():
    table = lazaretto.simulate(
        model({}, {"infections": 1, "day": 0}, flow("0.1 * infections", "infections", "day"))
    ).table
    assert list(table)[:3] == ["day_", "infections", "day"]
    assert table["infections"][10] == pytest.approx(math.exp(-1), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("seir-isolation", []),
        ("sirs", ["beta*0.5@20..60"]),
        ("hospital", []),
        ("sirs", ["beta*0.5@60..160"]),
        ("hospital", ["beta*0.3@H>300..H<100"]),
    ],
)
def test_a_run_that_is_continued_agrees_with_one_from_the_start(name, changes):
    scenario = lazaretto.load(name, changes=changes, days=100)
    first = run_of(scenario)
    longer = continued(first, 900, StepBudget(10**6))
    whole = lazaretto.simulate(scenario.replace(days=900))
    assert np.isin(first.days, longer.days).mean() > 0.9
    days = np.linspace(0, 900, 61)
    for series in ("I", "infections"):
        expected = whole.at(series, days)
        assert longer.at(series, days) == pytest.approx(expected, abs=1e-5 * expected.max())
