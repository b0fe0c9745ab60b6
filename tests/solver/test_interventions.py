import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto import InputError
from tests.support import assert_same_curves, by_radau, fixture, flow, model, sepihr

windows = st.tuples(st.integers(0, 130), st.integers(0, 80)).map(lambda pair: (pair[0], pair[0] + pair[1]))


@settings(max_examples=6)
@given(
    st.lists(st.tuples(st.sampled_from(["K1", "K2", "P1"]), st.floats(0, 2), windows), min_size=1, max_size=3), windows
)
def test_matches_piecewise_integration_by_another_solver(multipliers, setting):
    changes = [f"{name}*{factor!r}@{a}..{b}" for name, factor, (a, b) in multipliers]
    scenario = lazaretto.load("seir-isolation", changes=[*changes, "K1=3e-5@{}..{}".format(*setting)])

    def parameters(day):
        p = dict(scenario.parameters) | ({"K1": 3e-5} if setting[0] <= day < setting[1] else {})
        for name, factor, (a, b) in multipliers:
            p[name] *= factor if a <= day < b else 1
        return p

    edges = sorted({day for *_, window in [*multipliers, (setting,)] for day in window if 0 < day < 120})
    table = lazaretto.simulate(scenario).table
    assert_same_curves(table[["S", "E", "I", "R"]], by_radau(scenario, table["day"].to_numpy(), edges, parameters))


def test_half_a_day_in_a_flat_run_has_its_full_effect():
    scenario = model({"k": 0}, {"A": 1}, flow("k * A", "A"), days=365).with_change("k=2@200..200.5")
    assert lazaretto.simulate(scenario).final("A") == pytest.approx(math.exp(-1), rel=1e-6)


def test_overlapping_multipliers_multiply_and_say_so():
    analysis = lazaretto.analyse(fixture("closed-sir", changes=["beta*0.6@10..40", "beta*0.4@20..60"]), day=25)
    assert pytest.approx(3 * 0.24) == analysis.R0
    assert analysis.R0_by_period == pytest.approx([3, 1.8, 0.72, 1.2, 3])
    assert "together they cut β by 76%" in analysis.warnings[0]


def test_of_two_settings_the_later_start_wins():
    analysis = lazaretto.analyse(fixture("closed-sir", changes=["beta=0.1@20..30", "beta=0.2@10..50"]))
    assert analysis.R0_by_period == pytest.approx([3, 2, 1, 2, 3])


def test_Rt_shows_the_step():
    table = lazaretto.simulate(fixture("closed-sir", changes=["beta*0.5@10.."])).table
    np.testing.assert_allclose(table["Rt"] / table["S"] * 1000, np.where(table["day"] < 10, 3, 1.5))


@pytest.mark.parametrize(
    ("window", "days"), [("0..10", 10), ("150..999", 10), ("500..600", 0), ("20..", 140), ("5..5", 0)]
)
def test_windows_at_and_past_the_ends_of_the_run(window, days):
    analysis = lazaretto.analyse(fixture("closed-sir", changes=[f"beta*0.5@{window}"]))
    assert analysis.run.stopped is None
    assert analysis.days_in_force(0) == days


@pytest.mark.parametrize(
    ("spec", "words"),
    [("beta*0.5@30..20", "before it starts"), ("bta*0.5@1..", 'did you mean "beta"'), ("beta*0.5", "write it like"),
     ("beta*x@1..", "not a number"), ("beta*-1@1..", "negative"), ("beta*0.5@I>5..I<9", "above where it switches on")],
)  # fmt: skip
def test_bad_interventions_are_refused(spec, words):
    with pytest.raises(InputError, match=words):
        fixture("closed-sir", changes=[spec])


def test_a_longer_horizon_changes_nothing_before_it():
    short, long = (lazaretto.load("sepihr", days=days, changes=["Kq*2@30..60"]) for days in (180, 720))
    np.testing.assert_allclose(
        lazaretto.simulate(short).table.iloc[100], lazaretto.simulate(long).table.iloc[100], rtol=1e-9
    )
    assert lazaretto.simulate(long).spans_in_force(0) == [(30, 60)]


def test_triggers_match_events_of_another_solver():
    scenario = lazaretto.load("sepihr", changes=["Kq*3@I>50000..I<20000"])
    run, state, day, switches = lazaretto.simulate(scenario), list(scenario.starting_values().values()), 0, []
    while day < 150:
        on = len(switches) % 2
        p = dict(scenario.parameters) | {"Kq": 1.5 if on else 0.5}

        def crossing(t, y, level=(50_000, 20_000)[on]):
            return y[3] - level

        crossing.terminal = True
        piece = solve_ivp(
            lambda t, y, p=p: sepihr(y, p), (day, 150), state, "DOP853", events=crossing, rtol=1e-11, atol=1e-9
        )
        day, state = piece.t[-1], piece.y[:, -1]
        switches += list(piece.t_events[0])
    assert len(switches) > 5
    assert np.ravel(run.spans_in_force(0))[: len(switches)] == pytest.approx(switches, abs=1e-5)
    assert [run.final(name) for name in scenario.start] == pytest.approx(state, rel=1e-5)


def test_a_trigger_already_passed_is_on_from_the_start():
    spans = lazaretto.simulate(fixture("closed-sir", changes=["beta*0@I>50..I<10"])).spans_in_force(0)
    assert spans[0] == (0, pytest.approx(10 * math.log(10), abs=1e-5))


@pytest.mark.parametrize("spec", ["beta*0@I>200", "beta*0@incidence>30..incidence<20"])
def test_endless_switching_is_stopped(spec):
    assert "switches on and off without end" in lazaretto.simulate(fixture("closed-sir", changes=[spec])).stopped


def test_capacity_days_match_a_closed_form():
    scenario = model({}, {"A": 100, "B": 0}, flow("0.1 * A", "A", "B"), infected=())
    falling = lazaretto.analyse(scenario.replace(capacity={"series": "A", "level": 50})).as_dict()["capacity"]
    rising = lazaretto.analyse(scenario.replace(capacity={"series": "B", "level": 50})).as_dict()["capacity"]
    assert (falling["first_day"], falling["days_over"]) == (0, pytest.approx(10 * math.log(2), abs=1e-4))
    assert (rising["first_day"], rising["days_over"]) == pytest.approx(
        (10 * math.log(2), 100 - 10 * math.log(2)), abs=1e-4
    )
