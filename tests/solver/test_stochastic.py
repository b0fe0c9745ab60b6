import json
from functools import cache

import numpy as np
import pytest

import lazaretto
from lazaretto.model.ranges import even_days
from lazaretto.solver.stochastic import ensemble
from tests.support import FIXTURES, SIR, flow, model


def runs_of(scenario, count, seed=1):
    return ensemble(lazaretto.simulate(scenario), count, seed, even_days(scenario.days), tuple(scenario.start)).series


@pytest.mark.parametrize(("beta", "N"), [(0.3, 1000), (0.15, 1e7)])
def test_early_extinction_from_one_case_is_one_over_R0(cli, beta, N):
    out = cli("chance", "sir", f"--set=beta={beta}", f"--set=N={N}", "--days=600", "--runs=4000", "--json")[1]
    assert json.loads(out)["extinction"]["probability"] == pytest.approx(0.1 / beta, abs=3 * 0.0075)


def test_small_counts_follow_the_exact_final_size():
    @cache
    def spared(S, I):
        catching = 3 * S / 20 / (3 * S / 20 + 1)
        return S if not (S and I) else catching * spared(S - 1, I + 1) + (1 - catching) * spared(S, I - 1)

    left = runs_of(lazaretto.load("sir", days=300, values={"N": 20}), 4000)["S"][:, -1]
    assert left.mean() == pytest.approx(spared(19, 1), abs=3 * left.std() / 4000**0.5)


def test_large_counts_follow_the_equations_through_an_intervention():
    scenario = lazaretto.load("sepihr", values={"E": 50_000}, changes=["beta0*0.6@20.5..60"])
    expected = lazaretto.simulate(scenario).table["I"].to_numpy()
    assert np.abs(runs_of(scenario, 20)["I"].mean(axis=0) - expected).max() < 0.01 * expected.max()


def test_each_run_has_its_own_trigger():
    runs = runs_of(lazaretto.load("sir", values={"I": 5}, changes=["beta*0@I>30..I<10"]), 50)
    assert 25 < runs["I"].max() <= 31


@pytest.mark.parametrize(("name", "preset"), [("seir-isolation", "fig2"), ("sqir", None), ("vector-host", None)])
def test_counts_are_whole_never_negative_and_seeded(name, preset):
    scenario = lazaretto.load(name, preset, days=3 if preset else None)
    first = np.array(list(runs_of(scenario, 4).values()))
    assert first.min() >= 0
    assert (first == first.round()).all()
    assert name != "sqir" or (first == list(runs_of(scenario, 4).values())).all()


def test_a_constant_outflow_stops_at_zero():
    assert runs_of(model({}, {"A": 500}, flow("10", "A"), infected=()), 20)["A"].min() == 0


def test_shares_are_refused(cli):
    assert "counts people" in cli("chance", FIXTURES / "leaky-vaccine.toml")[2]


def test_no_odds_are_given_where_cases_keep_arriving_or_none_is_whole(cli, tmp_path):
    (tmp_path / "imports.toml").write_text(SIR + flow("0.0002 * S", "S", "I"))
    assert "cannot die out" in cli("chance", tmp_path / "imports.toml")[2]
    assert "one whole infected person" in cli("chance", "sir", "--set", "I=0.4")[2]
