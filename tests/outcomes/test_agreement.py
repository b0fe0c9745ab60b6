"""Every surface is asked for the same outcome, and all must give one figure."""

import csv
import io
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto.analysis.decisions.plan import best_plan
from lazaretto.analysis.decisions.solve import solve
from lazaretto.analysis.measuring import measure_each, value_for, whole
from lazaretto.analysis.results import results_of
from lazaretto.analysis.sensitivity.sweep import Varied, sweep
from lazaretto.export.briefing import briefing
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import Outcome
from lazaretto.scenario.batch import Batch
from lazaretto.words import comparison as comparison_words
from lazaretto.words.basics import about
from lazaretto.workspace.results import compare, compare_over_ranges
from lazaretto.workspace.state import Workspace
from tests.support import SIR, from_text, with_options
from tests.words.generated import generate, measure_for

PEAK = Outcome("peak", "I")
INFECTIONS = Outcome("total", "infections")
DAYS = np.r_[np.arange(0, 600, 0.05), np.arange(600, 4000.1, 0.5)]
PUT_OFF = "beta*0.3@10..150"


def around(scenario, name, share):
    value = scenario.parameters[name]
    return Range((1 - share) * value, (1 + share) * value)


@settings(max_examples=20)
@given(seed=st.integers(0, 10_000), asked=st.sampled_from([PEAK, INFECTIONS]), has_measure=st.booleans())
def test_every_surface_gives_the_same_figure(seed, asked, has_measure):
    made = generate(seed)
    measure = measure_for(seed) if has_measure else None
    scenario = made.scenario(measure)
    outcome = whole(asked, scenario)
    narrow = around(scenario, "gamma", 1e-7)

    truth = made.integrate(DAYS, measure)
    if asked == PEAK:
        expected = truth["I"].max()
    else:
        expected = np.interp(outcome.window.named_day or np.inf, DAYS, truth["infections"])

    results = results_of(scenario)
    ranged = Workspace.of(scenario.replace(ranges=[{"knob": "gamma", "low": narrow.low, "high": narrow.high}]))
    comparison = compare_over_ranges(ranged)
    column = comparison.columns["peak" if asked == PEAK else "infections"]
    swept = sweep(scenario, [Varied("beta", around(scenario, "beta", 1e-3), 5)], outcome)
    found = {
        "readout": results.course.top("I").value if asked == PEAK else results.counts["infections"].value,
        "one run": value_for(outcome, scenario),
        "sweep": swept.values[2],
    }
    # Beside "No action" a count may be taken on a later day, and then says so.
    if column.day == outcome.window.named_day:
        found["Compare"] = column.values[comparison.opened]
        found["ranges"] = comparison.uncertainties[comparison.opened].spreads[asked.key].quantiles[2]
    else:
        later = np.interp(column.day, DAYS, truth["infections"])
        assert column.values[comparison.opened] == pytest.approx(later, rel=1e-3)
    assert swept.outcome == outcome
    assert found == pytest.approx(dict.fromkeys(found, expected), rel=1e-3)
    assert found == pytest.approx(dict.fromkeys(found, found["readout"]), rel=2e-4)


@pytest.mark.parametrize("seed", [1, 5, 10, 12])
def test_solving_optimising_and_the_briefing_give_that_figure_too(seed):
    scenario = generate(seed).scenario(measure_for(seed))
    peak = results_of(scenario).course.top("I").value
    answer = solve(scenario, "beta", whole(PEAK, scenario), peak, within=around(scenario, "beta", 0.01))
    assert results_of(scenario.with_values({"beta": answer.value})).course.top("I").value == pytest.approx(peak, 2e-5)
    plan = best_plan(scenario, [Varied("beta", around(scenario, "beta", 0.01))], PEAK)
    assert plan.goal.value == results_of(plan.scenario).course.top("I").value <= peak
    assert re.search(rf"<td>\s*{about(scenario, peak, 'I')}\s*<", briefing(Workspace.of(scenario), "http://localhost/"))


def test_a_wave_after_the_horizon_is_the_peak_all_over_the_page():
    scenario = lazaretto.load("sir", changes=[PUT_OFF]).replace(
        ranges=[{"knob": "gamma", "low": 0.0999, "high": 0.1001}]
    )
    comparison = compare_over_ranges(Workspace.of(scenario))
    for headings, rows in (comparison_words.table(comparison), comparison_words.spread_table(comparison)):
        assert rows[-1][headings.index("Infectious at peak")].value == "267"


@pytest.mark.parametrize(("flags", "peak", "said"), [
    ((), 7.3, "up to the horizon, day 160"),
    (("--until", "horizon"), 7.3, "up to the horizon, day 160"),
    (("--until", "end"), 267, "whole outbreak"),
])  # fmt: skip
def test_a_sweep_names_its_window(cli, flags, peak, said):
    _, out, err = cli("sweep", "sir", "--change", PUT_OFF, "--over", "gamma=0.09..0.11:3", *flags)
    assert float(list(csv.reader(io.StringIO(out)))[2][1]) == pytest.approx(peak, rel=0.01)
    assert said in err


@pytest.mark.parametrize(("command", "usual"), [
    ("sensitivity --over gamma --samples 64", "horizon"),
    ("solve --for gamma --target peak=100", "end"),
    ("optimise --vary 1.strength=0.2..0.4", "end"),
])  # fmt: skip
def test_the_other_commands_keep_their_window_and_name_it(cli, command, usual):
    name, *flags = command.split()
    printed = {
        until: cli(name, "sir", "--change", PUT_OFF, *flags, "--json", "--until", until) for until in ("horizon", "end")
    }
    assert cli(name, "sir", "--change", PUT_OFF, *flags, "--json") == printed[usual]
    assert "up to the horizon, day 160" in printed["horizon"][2]
    assert "whole outbreak" in printed["end"][2]
    assert printed["horizon"][1] != printed["end"][1]


def test_where_one_run_of_a_sweep_has_no_end_all_are_taken_on_a_named_day(cli):
    _, out, err = cli(
        "sweep", "sirs", "--set=beta=0.05", "--over=beta=0.05..0.3:4", "--outcome=infections", "--until=end"
    )
    day = float(re.search(r"up to day ([\d,]+), because it has no final value", err)[1].replace(",", ""))
    for beta, infections in list(csv.reader(io.StringIO(out)))[1:]:
        run = lazaretto.simulate(lazaretto.load("sirs", values={"beta": float(beta)}, days=day))
        assert float(infections) == pytest.approx(run.infections, rel=1e-4)


def test_of_equal_waves_the_first_is_the_peak_alone_and_in_a_stack():
    scenario = lazaretto.load("seasonal", values={"swing": 0.1}, days=36_500)
    settled = lazaretto.simulate(scenario)
    on_cycle = scenario.with_values({name: settled.final(name) for name in scenario.start}).replace(days=3650)
    day = Outcome("peak_day", "I")
    stacked = measure_each([day], Batch(on_cycle, {"swing": np.full(4, 0.1)}))[0].by_day
    assert stacked == pytest.approx(value_for(day, on_cycle), abs=0.1)
    assert stacked.max() < 365


def test_deaths_by_age_add_up_to_those_of_the_whole_outbreak():
    scenario = lazaretto.load("hospital", ages=[0, 20, 65], country="Kenya", changes=["beta*0.4@20..280"])
    results = results_of(scenario)
    whole_outbreak = lazaretto.simulate(scenario.replace(days=3000)).final("deaths")
    assert results.run.final("deaths") < 0.5 * whole_outbreak
    assert sum(group.totals["deaths"] for group in results.by_age.groups) == pytest.approx(whole_outbreak, rel=1e-4)
    assert compare(Workspace.of(scenario)).columns["deaths"].day is None


def test_a_peak_that_was_solved_to_equal_the_capacity_is_within_it():
    scenario = lazaretto.load("hospital")
    capacity = scenario.capacity
    answer = solve(scenario, "beta", whole(Outcome("peak", capacity.series), scenario), capacity.level)
    for nudge in (1 - 1e-8, 1 + 1e-8):
        assert results_of(scenario.with_values({"beta": answer.value * nudge})).course.over_capacity == ()
    assert results_of(scenario.with_values({"beta": answer.value * 1.0001})).course.over_capacity != ()


def test_a_measure_that_never_ends_is_counted_over_the_outbreak_that_it_acts_on(cli):
    arguments = "--change=beta*0.5@30..", "--minimise=days_in_force", "--vary=1.timing=0..60", "--days=40", "--json"
    found = json.loads(cli("optimise", "hospital", *arguments, "--subject-to=peak:C<1200")[1])
    day = float(re.search(r"taken by day ([\d,]+)", found["notes"][0])[1].replace(",", ""))
    start = found["values"]["1.timing"]
    assert found["outcome"] == pytest.approx(day - start)
    assert lazaretto.simulate(lazaretto.load("hospital", changes=[f"beta*0.5@{start}.."], days=day)).final("I") < 1


def test_a_ledger_covers_a_measure_that_begins_after_the_horizon():
    ledger = compare(with_options(lazaretto.load("hospital", days=40), Late=["beta*0.5@41.."])).entries[1].ledger
    assert ledger.days == pytest.approx(ledger.until - 41)
    run = lazaretto.simulate(lazaretto.load("hospital", changes=["beta*0.5@41.."], days=3000))
    assert run.at("infections", [ledger.until])[0] > 0.99 * run.infections


def test_a_plan_typed_in_again_as_it_is_printed_gives_the_same_peak(cli):
    dated = "hospital", "--start-date=2021-01-01"
    out = cli("optimise", *dated, "--change=beta*0.5@30..120", "--vary=1.timing,1.strength", "--minimise=peak:C")[1]
    cut, day, month, length = re.search(r"by ([\d.]+)% from (\d+) (Jan|Feb|Mar) 2021 for (\d+) days", out).groups()
    start = int(day) - 1 + {"Jan": 0, "Feb": 31, "Mar": 59}[month]
    again = lazaretto.load(
        "hospital", changes=[f"beta*{1 - float(cut) / 100}@{start}..{start + int(length)}"], days=2000
    )
    printed = float(re.search(r"\(C\): ([\d,.]+)\.\n", out)[1].replace(",", ""))
    assert lazaretto.simulate(again).peak("C").value == pytest.approx(printed, rel=1e-4)


def test_capacity_is_not_called_kept_where_most_of_the_range_exceeds_it(cli):
    arguments = "hospital", "--change=beta*0.61@30..210", "--days=600"
    page = cli("report", *arguments, "--range=beta=0.3..0.5")[1]
    share = float(re.search(r"apacity is exceeded over (\d+)% of the range", page)[1])
    scenario = lazaretto.load("hospital", changes=["beta*0.61@30..210"], days=3000)
    peaks = [
        lazaretto.simulate(scenario.with_values({"beta": beta})).peak("C").value
        for beta in np.linspace(0.302, 0.498, 50)
    ]
    assert share == pytest.approx(100 * np.mean(np.array(peaks) > scenario.capacity.level), abs=2.5)
    assert "apacity is kept" not in page


def test_a_plan_in_years_starts_on_the_date_that_is_printed():
    yearly = from_text(SIR.replace("days = 160", 'time_unit = "year"\ndays = 1')).with_values(
        {"beta": 110, "gamma": 36}
    )
    scenario = yearly.replace(start_date="2020-01-01").with_change("beta*0.5@0.1..0.3")
    start = best_plan(scenario, [Varied("1.timing", Range(0.0301, 0.5))], PEAK).values["1.timing"]
    typed = scenario.with_change(f"beta*0.5@{scenario.date_of(start)}..")
    assert typed.interventions[1].start == start > 0
