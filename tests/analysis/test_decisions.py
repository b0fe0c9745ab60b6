"""The ledger, the best plan and the trials of options, against closed forms and another solver."""

import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lazaretto
from lazaretto.analysis.decisions.robustness import robustness_of
from lazaretto.analysis.measuring import value_for, values_of
from lazaretto.outcomes.outcome import Outcome
from lazaretto.scenario.batch import Batch
from lazaretto.scenario.parameters import with_parameters
from lazaretto.words.comparison import rounded_table
from lazaretto.words.decision import trade_off, what_would_change
from lazaretto.words.headlines import comparison_headline
from lazaretto.workspace.results import compare
from tests.support import with_options

MORRIS = ("sir", "--set=beta=3/14", "--set=gamma=1/14", "--set=N=1e6", "--change=Lockdown:beta*0.5@10..37.6517")
SIR = lazaretto.load("sir")


def sir_peak(start, end, factor, beta=0.3, gamma=0.1, first=1e-3):
    """As a share: DOP853 up to the end of the measure, and the closed form from there."""
    state, peak = [1 - first, first], first
    for span, rate in (((0, start), beta), ((start, end), factor * beta)):
        if span[1] > span[0]:
            run = solve_ivp(
                lambda _, y, b: [-b * y[0] * y[1], b * y[0] * y[1] - gamma * y[1]],
                span, state, "DOP853", np.linspace(*span, 2000), args=(rate,), rtol=1e-10, atol=1e-14,
            )  # fmt: skip
            state, peak = run.y[:, -1], max(peak, run.y[1].max())
    susceptible, infectious = state
    turn = min(gamma / beta, susceptible)
    return max(peak, infectious + susceptible - turn + gamma / beta * math.log(turn / susceptible))


def optimised(cli, *arguments):
    status, out, *_ = cli("optimise", *arguments, "--json")
    assert status == 0
    return json.loads(out)


@pytest.mark.parametrize("days", [60, 400])
def test_the_best_plan_is_that_of_morris_and_others_whatever_the_horizon(cli, days):
    """Morris and others 2021, doi:10.1038/s42005-021-00570-y."""
    found = optimised(cli, *MORRIS, "--days", days, "--minimise=peak:I", "--vary=Lockdown.timing,1.strength")
    start, factor = found["values"]["Lockdown.timing"], found["values"]["1.strength"]
    assert (start, factor) == (pytest.approx(86.50, abs=0.02), pytest.approx(0.386, abs=0.01))
    assert found["outcome"] / 1e6 == pytest.approx(0.15056, abs=1e-4)
    for key, shift in (("earlier", -7), ("later", 7)):
        expected = sir_peak(start + shift, start + shift + 27.6517, factor, 3 / 14, 1 / 14, 1e-6)
        assert found["shifted"][key] / 1e6 == pytest.approx(expected, rel=1e-4)


def test_the_shortest_measure_that_meets_a_limit(cli):
    arguments = "--change=beta*0.5@20..40", "--minimise=days_in_force", "--vary=1.length=0..100"
    found = optimised(cli, "sir", *arguments, "--subject-to=peak:I<200")
    expected = brentq(lambda length: sir_peak(20, 20 + length, 0.5) - 0.2, 1, 100)
    assert found["outcome"] == pytest.approx(expected, abs=0.02)
    assert found["constraints"]["peak:I"] < 200


def test_a_limit_that_no_plan_meets_is_a_reason(cli):
    found = optimised(
        cli, "sir", "--change=beta*0.5@5..10", "--vary=1.timing", "--capacity=I=50", "--subject-to=days_over<1"
    )
    assert (found["values"], found["outcome"]) == (None, None)
    assert "keeps days over capacity below 1" in found["reason"]


def test_bounds_may_be_dates_and_an_end_of_the_range_is_named(cli):
    bounds = "--vary=1.timing=2021-01-03..2021-01-11"
    found = optimised(cli, "sir", "--start-date=2021-01-01", "--change=beta*0.5@5..25", bounds)
    assert found["values"]["1.timing"] == pytest.approx(10)
    assert "at the end of the range" in found["notes"][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary=2.timing"], 'did you mean "1.timing"'),
        (["--vary=1.timing,1.start"], "vary one of them"),
        (["--vary=1.timing,1.timing"], "chosen twice"),
        (["--vary=1.timing", "--subject-to=deaths"], "write it like"),
        (["--vary=1.timing", "--minimise=cost"], "--cost"),
        (["--vary=1.timing", "--cost=deaths=3"], "unknown total or measure"),
        (["--vary=1.timing", "--cost=1=-3"], "at least 0"),
    ],
)
def test_a_bad_search_names_the_cause(cli, arguments, words):
    status, _, error = cli("optimise", "sir", "--change=beta*0.5@5..25", *arguments)
    assert status == 2
    assert words in error


@settings(max_examples=15, deadline=None)
@given(st.lists(st.integers(0, 150), min_size=4, max_size=4), st.integers(1, 30), st.sampled_from([0, 0.4, 2]))
def test_timing_keeps_the_length_and_days_are_counted_once(starts, length, factor):
    scenario = lazaretto.load("sir", changes=[f"beta*{factor}@0..{length}", "beta*0.5@20..50"])
    batch = Batch(scenario, {"1.timing": np.array(starts, dtype=float)})
    days = np.arange(160) + 0.5
    for index, start in enumerate(starts):
        first, second = (start < days) & (days < start + length), (days > 20) & (days < 50)
        left = np.where(first, factor, 1) * np.where(second, 0.5, 1)
        weights = 1 - np.minimum(left, 1 / np.maximum(left, 1))
        for kind, expected in (("days_in_force", (first | second).sum()), ("weighted_days", weights.sum())):
            assert values_of(Outcome(kind), batch)[index] == pytest.approx(expected)
            assert value_for(Outcome(kind), with_parameters(scenario, {"1.timing": start})) == pytest.approx(expected)


def test_costs_are_those_given_over_the_whole_outbreak():
    shared = SIR.replace(days=30, costs={"infections": 2})
    measure = {"parameter": "beta", "action": "multiply", "value": 0.4, "start": 20, "end": 60, "cost": 10}
    workspace = with_options(
        shared, Priced=shared.replace(interventions=[measure]), Lasting=shared.with_values({"beta": 0.15})
    )
    comparison = compare(workspace)
    none, priced, lasting = comparison.entries
    final = brentq(lambda z: 1 - z - 0.999 * math.exp(-3 * z), 0.1, 1)
    assert comparison.columns["cost"].values[none] == pytest.approx(2 * (1000 * final - 1), rel=1e-5)
    later = lazaretto.simulate(priced.scenario.replace(days=3000)).infections
    assert comparison.columns["cost"].values[priced] == pytest.approx(400 + 2 * later, rel=1e-4)
    assert (priced.ledger.days, priced.ledger.weighted_days) == pytest.approx((40, 24))
    assert (lasting.ledger.goes_on, lasting.ledger.weighted_days) == (True, pytest.approx(lasting.ledger.until / 2))
    assert lazaretto.simulate(lasting.scenario.replace(days=lasting.ledger.until)).final("I") < 1  # it is over by then
    assert rounded_table(comparison)[1][2][-1].remark == "not all priced"


def test_an_option_is_beaten_only_on_both_counts():
    options = {"Good": ["beta*0.4@28..58"], "Late": ["beta*0.4@70..110"], "For good": ["beta*0.4@28.."]}
    comparison = compare(with_options(SIR.replace(days=40), **options))
    beaten = {entry.name: better.name for entry, better in comparison.beaten("days_in_force").items()}
    assert beaten == {"Late": "Good", "For good": "Good"}  # though up to the horizon, the last is the shortest
    assert trade_off(comparison, "days_in_force") == "“Good” beats “Late” and “For good” on both counts"


RIVALS = {"Early": (20, 50, 0.5), "Late": (30, 60, 0.5)}


def rivals(shared):
    return compare(with_options(shared, **{name: [f"beta*{it[2]}@{it[0]}..{it[1]}"] for name, it in RIVALS.items()}))


def test_how_often_an_option_is_best_is_the_share_of_the_range_where_it_is():
    comparison = rivals(SIR.replace(days=40, ranges=[{"knob": "beta", "low": 0.2, "high": 0.5}]))
    crossing = brentq(lambda beta: sir_peak(*RIVALS["Early"], beta) - sir_peak(*RIVALS["Late"], beta), 0.22, 0.4)
    shares = {entry.name: share for entry, share in robustness_of(comparison).contest.shares.items()}
    late = (crossing - 0.2) / 0.3
    assert shares == pytest.approx({"No action": 0, "Early": 1 - late, "Late": late}, abs=0.01)


def test_what_would_change_the_conclusion_does():
    comparison = rivals(SIR)
    told = " ".join(what_would_change(comparison, robustness_of(comparison)))
    claims = re.findall(r"If (transmission|recovery) rate were 25% (higher|lower), “(\w+)” would have the lowest", told)
    assert claims
    for rate, way, winner in claims:
        factor = 1.25 if way == "higher" else 0.75
        rates = (0.3 * factor, 0.1) if rate == "transmission" else (0.3, 0.1 * factor)
        assert winner == min(RIVALS, key=lambda name: sir_peak(*RIVALS[name], *rates))
        assert winner != min(RIVALS, key=lambda name: sir_peak(*RIVALS[name]))


def test_a_range_on_a_lever_does_not_undo_an_option_that_sets_it():
    shared = SIR.replace(ranges=[{"knob": "beta", "low": 0.25, "high": 0.5}])
    contest = robustness_of(compare(with_options(shared, Halved=shared.with_values({"beta": 0.15})))).contest
    assert list(contest.shares.values()) == [0, 1]


def test_a_measure_that_never_ends_costs_more_than_one_that_does():
    def priced(end):
        measure = {"parameter": "beta", "action": "multiply", "value": 0.5, "start": 20, "end": end, "cost": 10}
        return SIR.replace(interventions=[measure])

    comparison = compare(with_options(SIR, Long=priced(420), Lasting=priced(None)))
    costs = comparison.columns["cost"]
    assert list(costs.values.values()) == pytest.approx([0, 4000, 10 * (costs.day - 20)])
    assert rounded_table(comparison)[0][-1] == f"Total cost by day {costs.day:,.0f}"


def test_of_two_even_waves_the_first_is_the_peak():
    values = {"beta": 3 / 14, "gamma": 1 / 14, "N": 1e6}
    for start in (86.4975, 86.4979):  # on either side of the optimum
        planned = lazaretto.load("sir", values=values, days=400, changes=[f"beta*0.3857@{start}..{start + 27.6517}"])
        assert lazaretto.analyse(planned).peaks["I"].day < 100


@pytest.mark.parametrize(
    ("options", "headline"),
    [
        ({"A": ["beta*0.5@28..58"], "B": ["beta*0.5@28..58"]}, "“A” and “B” share the lowest peak"),
        ({"A": ["beta*2@28..58"], "B": ["beta*1.5@28..58"]}, "“No action” has the lowest peak"),
        ({"A": ["beta*0.5@28..58"], "Other": lazaretto.load("sir", "boarding-school")}, "“A” cuts the peak"),
        ({"Other": lazaretto.load("seir")}, "2 options compared"),
    ],
)
def test_a_headline_names_all_who_lead_and_nobody_from_another_model(options, headline):
    assert headline in comparison_headline(compare(with_options(SIR, **options))).title
