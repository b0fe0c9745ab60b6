"""No wave from less than one case."""

import json
import math
import re

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import lazaretto
from lazaretto.analysis.results import results_of
from lazaretto.components.readouts import _readings_of
from lazaretto.outcomes.course import course_of
from lazaretto.words.comparison import troughs
from lazaretto.words.headlines import comparison_headline
from lazaretto.workspace.policies import opened
from lazaretto.workspace.results import compare
from tests.support import flow, model, with_options


def test_the_trough_of_a_total_lockdown_is_plain_decay(cli):
    trough = json.loads(cli("analyse", "sir", "--change=beta*0@0..150", "--json")[1])["trough"]
    assert (trough["cases"], trough["day"]) == pytest.approx((math.exp(-15), 150), rel=1e-6)


def locked_down(start, *more_flows):
    spreading = flow("b * S * I / (S + I)", "S", "I", True), flow("0.1 * I", "I")
    return model({"b": 0.3}, start, *spreading, *more_flows).with_change("b*0@0..150")


@pytest.mark.parametrize("scenario", [
    lambda: lazaretto.load("sir"),
    lambda: lazaretto.load("sir", changes=["beta*0@0.."]),
    lambda: lazaretto.load("sir", changes=["beta*0.3@10..150"]),
    lambda: locked_down({"S": 0.999, "I": 0.001}),
    lambda: locked_down({"S": 999, "I": 5}, flow("0.001", None, "I")),
], ids=["one wave", "no return", "never under one", "shares", "arrivals"])  # fmt: skip
def test_where_there_is_none(scenario):
    assert lazaretto.analyse(scenario()).as_dict()["trough"] is None


@pytest.mark.parametrize(("first", "factor", "length"), [(3, 0, 25), (5, 0.1, 30), (20, 0.2, 110), (2, 0, 8)])
def test_the_chance_is_that_of_kendalls_birth_and_death_process(first, factor, length):
    """One line survives with the chance 1 / (1 + ∫ γ exp(∫ (γ − β)))."""
    values = {"I": first, "N": 1e9}
    trough = course_of(lazaretto.load("sir", values=values, changes=[f"beta*{factor}@0..{length}"])).trough
    days = np.linspace(0, length + 200, 40_001)
    decay = cumulative_trapezoid(0.1 - 0.3 * np.where(days < length, factor, 1), days, initial=0)
    survives = 1 / (1 + np.trapezoid(0.1 * np.exp(decay), days))
    assert trough.chance == pytest.approx((1 - survives) ** first, abs=0.005)


def test_the_chance_with_a_latent_stage_is_that_of_runs_with_whole_people():
    scenario = lazaretto.load("seir", values={"I": 6, "E": 0, "N": 1e8}, changes=["beta*0@0..24"])
    rates = scenario.parameters
    random = np.random.default_rng(1)
    ended = 0
    for _ in range(1500):
        day, exposed, infectious = 0.0, 0, 6
        while 0 < exposed + infectious < 40:
            events = np.array([rates["beta"] * infectious, rates["sigma"] * exposed, rates["gamma"] * infectious])
            day += random.exponential(1 / events.sum())
            event = np.searchsorted(events.cumsum(), random.random() * events.sum())
            exposed += (event == 0 and day > 24) - int(event == 1)
            infectious += int(event == 1) - int(event == 2)
        ended += not exposed + infectious
    assert course_of(scenario).trough.chance == pytest.approx(ended / 1500, abs=0.035)


def test_those_in_hospital_are_no_cases_left():
    scenario = lazaretto.load("hospital", changes=["beta*0.1@40..130"], days=600)
    trough = course_of(scenario).trough
    run = lazaretto.simulate(scenario, 0.1)
    assert trough.cases == pytest.approx(run.table["I"][400:2000].min(), rel=1e-3)
    assert run.at("H", [trough.day])[0] + run.at("C", [trough.day])[0] > 1 > trough.cases


@pytest.mark.parametrize("arguments", ["sir --change beta*0@0..150", "hospital --change beta*0.1@40..130 --days 600"])
def test_the_briefing_says_it_first(cli, arguments):
    title = re.search("<h1>(.*)</h1>", cli("report", *arguments.split())[1])[1]
    assert re.match(
        r"With .* less than one case is left by day \d+, so the outbreak would very likely end there", title
    )


def test_it_is_said_of_an_option_that_is_not_open():
    workspace = with_options(lazaretto.load("sir"), Total=["beta*0@0..150"], Mild=["beta*0.8@10..40"])
    comparison = compare(opened(workspace, workspace.policies[1].id))
    assert comparison_headline(comparison).title.startswith("With “Total”, less than one case is left by day 7,")
    assert [text[:30] for text in troughs(comparison)] == ["Total: Less than one case is l"]


def test_the_optimiser_says_when_a_figure_rests_on_a_rebound(cli):
    arguments = "--change=beta*0@53..253", "--minimise=deaths", "--vary=1.timing=53..56"
    out = cli("optimise", "hospital", *arguments)[1]
    assert re.search(r"Acting a week early makes deaths \d+% higher.* a rebound from less than one case", out)


def test_the_sentence_is_about_the_first_trough_and_the_figures_about_the_deepest():
    scenario = lazaretto.load("hospital", changes=["beta*0.1@20..75", "beta*0.1@110..300"])
    trough = course_of(scenario).trough
    assert lazaretto.simulate(scenario).at("I", [trough.first_day])[0] == pytest.approx(1, rel=0.02)
    assert (trough.first_day < 75, trough.day) == (True, 300)
    assert 0.84 < trough.chance < 0.99  # 0.16 cases are expected on day 75


def test_a_start_below_one_case_hides_no_trough():
    scenario = lazaretto.load("sir", values={"I": 0.9}, changes=["beta*0@0..150"])
    assert course_of(scenario).trough.cases == pytest.approx(0.9 * math.exp(-15))


def test_readouts_that_count_the_rebound_say_so():
    said = _readings_of(results_of(lazaretto.load("hospital", changes=["beta*0.3@30..300"])))
    assert [
        name for name in ("peak-timing", "infections-timing", "capacity") if "if it comes back" not in said[name].text
    ] == []
