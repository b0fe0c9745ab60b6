"""Sentences that are easy to get wrong, with figures from an independent integration."""

import html
import json
import re

import pytest

import lazaretto
from lazaretto.analysis.decisions.solve import solve
from lazaretto.analysis.measuring import whole
from lazaretto.analysis.reproduction.lever_marks import LeverMark
from lazaretto.analysis.results import results_of
from lazaretto.charts.curves import curves_chart
from lazaretto.components.readouts import _readings_of
from lazaretto.outcomes.outcome import Outcome
from lazaretto.words import headlines, threshold
from lazaretto.words.comparison import table
from lazaretto.workspace.results import compare, curves_of
from lazaretto.workspace.state import Workspace
from tests.support import fixture, flow, model, with_options
from tests.words.generated import headline_against

LONG_LOCKDOWN = "Lockdown:beta*0.3@30..290"
SHORT_LOCKDOWN = "Lockdown:beta*0.5@24..120"


@pytest.fixture
def briefing(cli):
    def text(*arguments):
        page = re.sub(r"<(style|svg).*?</\1>", "", cli("report", *arguments)[1], flags=re.DOTALL)
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())

    return text


def test_a_postponed_wave_is_said_to_be_delayed(briefing):
    text = briefing("hospital", "--change", LONG_LOCKDOWN)
    delay = "by 376 days, to day 445, and lowers it by 6.5%; in the end, 1.2% fewer deaths"
    assert f"“Lockdown” delays the peak of intensive care {delay}" in text
    assert "cuts the peak" not in text
    assert "2,200 1.2% fewer" in text


def test_a_saving_up_to_the_horizon_is_not_given_for_the_final_one(briefing):
    text = briefing("hospital", "--days", 140, "--change", SHORT_LOCKDOWN)
    assert "2,190 1.8% fewer" in text
    assert "94% fewer" not in text


def test_the_capacity_comes_first():
    def headline(*changes):
        scenario = lazaretto.load("hospital", changes=changes)
        return headlines.headline(results_of(scenario), None).title

    assert headline("beta*0.5@30..90").startswith("Capacity is exceeded")
    assert headline("beta*0.3@10..").startswith("Capacity is kept")


def test_beyond_horizon(cli):
    def beyond(*arguments):
        return json.loads(cli("analyse", "hospital", *arguments, "--json")[1])["beyond_horizon"]

    assert beyond() is None
    later = beyond("--change", LONG_LOCKDOWN)
    assert later["peak"] == pytest.approx({"value": 1765, "day": 445}, abs=0.6)
    assert later["totals"]["deaths"] == pytest.approx(2205, abs=0.5)


@pytest.mark.parametrize("days", [100, 300, 1500])
def test_a_ranking_does_not_move_with_the_horizon(days):
    """Up to day 300 the lockdown looks far the better, but it only puts the wave off."""
    workspace = with_options(lazaretto.load("hospital", days=days), Lockdown=[LONG_LOCKDOWN], Masks=["beta*0.8@30.."])
    assert "“Masks” cuts the peak of intensive care" in headlines.comparison_headline(compare(workspace)).subtitle
    by_infections = compare(workspace.with_options(criterion="infections"))
    assert (
        "In the equations, “Masks” has the fewest infections" in headlines.comparison_headline(by_infections).subtitle
    )


@pytest.mark.parametrize("days", [60, 300])
def test_solve_cannot_meet_a_target_by_pushing_the_wave_out_of_sight(cli, days):
    found = json.loads(cli("solve", "hospital", "--days", days, "--for", "beta", "--target", "peak:C=500", "--json")[1])
    whole = lazaretto.load("hospital", days=3000, values={"beta": found["value"]})
    assert lazaretto.simulate(whole).peak("C").value == pytest.approx(500, rel=1e-5)


def test_a_campaign_still_to_come_does_not_slow_the_start():
    analysis = lazaretto.analyse(lazaretto.load("vaccination"))
    assert (analysis.start["Rt"], analysis.start["doubling_time"]) == pytest.approx((3, 3.5), abs=0.04)
    assert analysis.doubling_time == pytest.approx(45, abs=0.5)
    assert re.search(r"double every 3.5 days. Rt starts at 3.00: R₀ is for the resting state", analysis.verdict)


def test_prior_immunity_is_given_as_the_reason():
    verdict = lazaretto.analyse(fixture("literature/mostly-immune")).verdict
    assert verdict.startswith("It dies out")
    assert "Rt starts at 0.90, because 70% are already immune" in verdict


def test_more_infections_than_people_are_explained():
    notes = lazaretto.analyse(lazaretto.load("sepihr", preset="fig10")).notes
    assert "population of 5,000,000, because births or arrivals renew the susceptible" in notes[0]


def test_a_lever_that_falls_short_is_judged_within_its_range():
    assert (
        threshold.out_of_reach(LeverMark(share=None, lowest=1.5, idle=False))
        == "Within this slider's range, R₀ is 1.50 at best."
    )


def SI():
    return model({"b": 0.1}, {"S": 999, "I": 1}, flow("b * S * I / 1000", "S", "I", infection=True), days=60)


def test_of_equal_peaks_the_first_is_the_peak():
    """I grows from 1 at a little under 0.2 a day, so it reaches 50 around day 20."""
    analysis = lazaretto.analyse(lazaretto.load("sir", changes=["beta*0.2@I>50..I<10"]))
    assert analysis.peaks["I"].day == pytest.approx(analysis.run.spans_in_force(0)[0][0])
    assert analysis.peaks["I"].day < 21
    assert not analysis.beyond_horizon["later_wave"] or analysis.beyond_horizon["peak"]["day"] < 21


def test_curves_that_level_off_are_compared_by_their_levels():
    headings, rows = table(compare(with_options(SI(), Slowed=["b*0.5@10.."])))
    cells = dict(zip(headings, rows[1], strict=True))
    assert (cells["I at peak"][:2], cells["Peak day"].value) == (("1,000", "same"), "no peak")


def test_the_last_day_followed_is_not_taken_for_a_peak():
    """For any b above zero, everyone is infected in the end."""
    assert solve(SI(), "b", whole(Outcome("peak", "I"), SI()), 500).value is None


def test_a_headline_names_its_series_where_there_are_several_of_the_kind():
    scenario = lazaretto.load("two-ages")
    changed = scenario.with_change(f"{scenario.model.levers[0]}*0.5@0..")
    assert "the peak of infectious adults" in headline_against(results_of(changed), results_of(scenario))


def test_a_halving_time_is_one_that_the_curve_bears_out():
    analysis = lazaretto.analyse(lazaretto.load("sepihr", values={"Kq": 1.24}, days=2000))
    days = float(re.search(r"cases fall to half in (\d+) days", analysis.verdict)[1])
    peak = analysis.peaks["I"]
    assert analysis.run.at("I", [peak.day + days])[0] == pytest.approx(peak.value / 2, rel=0.01)


def test_a_run_that_stops_has_no_clear_outcome():
    results = results_of(lazaretto.load("seir-isolation", variant="as-printed"))
    assert results.run.stopped
    assert results.long_run.outlook == "unclear"


def test_each_count_has_its_noun_and_people_are_whole():
    said = _readings_of(results_of(lazaretto.load("seir-isolation", "contained")))
    assert (said["infections-value"].text, said["infections-timing"].text) == ("643", "in the end, with 9 deaths")


def test_with_shares_on_the_peak_is_labelled_as_a_share():
    workspace = Workspace.of(lazaretto.load("sqir")).with_options(units="share")
    (callout,) = curves_chart(curves_of(workspace), workspace.options).panels[0].callouts
    assert callout.label.startswith(f"Peak: {callout.y:.0%} ")
