"""Automatic fits and projections, on outbreaks that another solver integrates."""

import datetime
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import logsumexp
from scipy.stats import nbinom

import lazaretto
from lazaretto.data.choices import Choices
from lazaretto.data.reader import read_series
from lazaretto.fitting import matching
from lazaretto.fitting.automatic import fit_automatically
from lazaretto.fitting.losses import Noise
from lazaretto.fitting.targets import target_of
from lazaretto.fitting.unknowns import transmission_of
from lazaretto.scenario.observed import Observed
from tests.support import FIXTURES

MONDAY = datetime.date(2026, 9, 7)
PEOPLE = 5e5


def expected_cases(days, step=7, R0=2.4, share=0.3, factor=lambda t: 1):
    """Of the built-in SEIR model, caught in the middle of its early growth."""

    def slopes(t, y):
        new = 0.2 * R0 * factor(t) * y[0] * y[2] / PEOPLE
        return [-new, new - 0.14 * y[1], 0.14 * y[1] - 0.2 * y[2]]

    run = solve_ivp(slopes, (0, days), [PEOPLE - 80, 50, 30], t_eval=range(0, days + 1, step), rtol=1e-9, max_step=1)
    return -share * np.diff(run.y[0])


def noisy(mean, k=30, seed=1):
    return np.random.default_rng(seed).negative_binomial(k, k / (k + mean))


def cases_csv(values, step=7, name="cases"):
    return f"date,{name}\n" + "\n".join(
        f"{MONDAY + datetime.timedelta(step * at)},{it}" for at, it in enumerate(values)
    )


@pytest.fixture
def auto(cli, tmp_path):
    def run(text, *flags, target=("seir", f"--set=N={PEOPLE}")):
        (tmp_path / "cases.csv").write_text(text)
        code, out, err = cli("fit", target[0], tmp_path / "cases.csv", *target[1:], "--auto", "--json", *flags)
        assert code == 0, err
        return json.loads(out)

    return run


def test_a_weekly_series_gives_its_R0_its_share_and_its_next_weeks(auto):
    mean = expected_cases(133)
    found = auto(cases_csv(noisy(mean)[:15]), "--project=28", "--test=14")
    assert found["R0"] == pytest.approx(2.4, rel=0.04)
    share = found["estimates"]["share of cases reported"]
    assert share["low"] < 0.3 < share["high"] < 1.5 * share["low"]
    assert (found["loss"], found["changes"], found["growth_rate"]) == ("negbin", [], None)
    assert found["held_fixed"] == {"gamma": 0.2, "sigma": 0.14}
    assert "held fixed recovery rate (0.2 per day)" in found["summary"]
    assert f"its R₀ of {found['R0']:.2f} depends on that" in found["summary"]
    fan = found["projection"]["cases"]
    assert (fan["days"], fan["dates"][0]) == ([105, 112, 119, 126], "2026-12-21")
    assert list(fan["quantiles"]) == ["5", "25", "50", "75", "95"]
    assert (np.diff(list(fan["quantiles"].values()), axis=0) > 0).all()
    assert fan["quantiles"]["50"] == pytest.approx(mean[15:], rel=0.25)
    assert found["test"]["cases"]["observed"] == noisy(mean)[13:15].tolist()


def test_early_growth_settles_only_its_rate(auto):
    found = auto(cases_csv(noisy(expected_cases(42, 1)), 1))
    rate = np.roots([1, 0.34, 0.028 * (1 - 2.4)]).max()  # (r + σ)(r + γ) = σγR0
    assert found["growth_rate"]["low"] < rate < found["growth_rate"]["high"]
    assert "settle only the growth rate" in found["summary"]
    assert "cannot tell the share of cases reported" in found["summary"]
    assert set(found["estimates"]) == {"beta", "E", "I"}


def test_a_lockdown_is_found_and_not_taken_for_immunity(auto):
    found = auto(cases_csv(noisy(expected_cases(90, 1, factor=lambda t: 0.35 if t > 45 else 1)), 1))
    (change,) = found["changes"]
    assert change == {"day": pytest.approx(45, abs=1.5), "factor": pytest.approx(0.35, abs=0.05)}
    assert found["R0"] == pytest.approx(2.4, rel=0.08)
    assert "transmission rate fell by" in found["summary"]


def test_a_running_total_is_fitted_by_its_increases_and_projected_as_written(auto):
    counts = noisy(expected_cases(112))
    found = auto(cases_csv(counts.cumsum(), name="total"), "--project=14")
    assert found["series"]["total"]["values"] == counts[1:].tolist()
    assert found["R0"] == pytest.approx(2.4, rel=0.05)
    fan = found["projection"]["total"]
    assert fan["quantiles"]["50"][0] == pytest.approx(counts.sum() + fan["increases"]["50"][0])


def test_a_population_that_cannot_hold_the_counts_is_pointed_out(auto):
    found = auto(cases_csv(noisy(expected_cases(133))), target=("seir", "--set=N=1000"))
    assert "too many cases for a population of 1,000" in " ".join(found["warnings"])
    assert found["R0"] == pytest.approx(2.4, rel=0.05)
    assert found["series"]["cases"]["scale"]["value"] == pytest.approx(0.3 * PEOPLE / 1000, rel=0.15)


def test_more_deaths_than_the_model_allows_do_not_bend_R0(auto):
    run = lazaretto.simulate(lazaretto.load("hospital"))
    deaths = noisy(3 * np.diff(run.at("deaths", np.arange(0, 190, 7.0))))
    found = auto(cases_csv(deaths, name="deaths"), target=("hospital",))
    assert found["R0"] == pytest.approx(lazaretto.analyse(run.scenario).R0, rel=0.08)
    assert "more deaths than the model's severity" in " ".join(found["warnings"])


def test_deaths_are_not_passed_off_as_infections(auto):
    found = auto(cases_csv(noisy(expected_cases(133)), name="deaths"))
    assert "use a model that has this series" in " ".join(found["warnings"])


def test_a_first_week_that_is_dated_by_its_end_lies_inside_the_run(auto):
    found = auto(cases_csv(noisy(expected_cases(133))).replace("date", "week ending"))
    assert found["start_date"] == "2026-09-01"
    assert len(found["series"]["cases"]["values"]) == 19


def test_of_three_waves_the_latest_is_fitted(auto):
    waves = 300 * np.exp(1.5 * np.sin(np.arange(62) * 2 * np.pi / 24))
    found = auto(cases_csv(noisy(waves)))
    weeks = (datetime.date.fromisoformat(found["start_date"]) - MONDAY).days // 7
    assert weeks == pytest.approx(42, abs=1)
    assert f"leaves out the first {weeks} values" in " ".join(found["warnings"])


def test_noise_that_does_not_grow_with_the_counts_gets_least_squares(auto):
    values = np.round(expected_cases(180, 1) + np.random.default_rng(2).normal(0, 60, 180))
    found = auto(cases_csv(values, 1))
    assert (found["loss"], found["R0"]) == ("squares", pytest.approx(2.4, rel=0.03))


@pytest.mark.parametrize("name", ["people-and-mosquitoes", "water-not-marked", "one-equation-each"])
def test_models_of_other_shapes_get_their_own_R0_back(name):
    truth = lazaretto.load(FIXTURES / "literature" / f"{name}.toml")
    analysis = lazaretto.analyse(truth)
    days = np.linspace(0, 2 * analysis.peaks["I"].day, 30)
    totals = 0.4 * analysis.run.at("infections", days)
    data = Observed(name="n", days=days.tolist(), values=totals.tolist(), series="infections", free_scale=True)
    transmission = transmission_of(truth)
    guess = truth.with_values({transmission: 2 * truth.parameters[transmission]})
    fit = fit_automatically(guess, [data], (None, None), 1)
    assert fit.R0.value == pytest.approx(analysis.R0, rel=0.03)
    assert fit.curves[0].scale.value == pytest.approx(0.4, rel=0.05)


def test_the_draws_agree_with_a_posterior_on_a_grid():
    """With the share given, an SIR fit has three unknowns, few enough to sum over."""

    def means(beta, first):
        def slopes(_, y):
            S, I = y.reshape(2, -1)
            return np.r_[-beta * S * I / 1e4, beta * S * I / 1e4 - 0.1 * I]

        run = solve_ivp(slopes, (0, 42), np.r_[1e4 - first, first], t_eval=range(0, 43, 7), rtol=1e-8, atol=1e-8)
        return -np.diff(run.y[: len(beta)])

    counts = noisy(means(np.array([0.25]), np.array([10.0]))[0], k=20)
    beta, first = (it.ravel() for it in np.meshgrid(np.geomspace(0.17, 0.36, 90), np.geomspace(0.8, 120, 60)))
    k = np.geomspace(0.3, 3e4, 40)[:, None, None]
    prior = (-0.5 * np.log(k) - 2 / k)[..., 0]
    weights = logsumexp(nbinom.logpmf(counts, k, k / (k + means(beta, first))).sum(axis=2) + prior, axis=0)
    order = np.argsort(beta)
    shares = np.exp(weights - logsumexp(weights))[order].cumsum()
    expected = beta[order][np.searchsorted(shares, [0.025, 0.975])]

    data = Observed(name="n", days=range(0, 42, 7), values=counts.tolist(), series="incidence", counts="weekly")
    found = fit_automatically(lazaretto.load("sir", values={"N": 1e4}), [data], (None, None), 1).estimates["beta"]
    assert (found.low, found.high) == pytest.approx(expected, abs=0.15 * np.ptp(expected))


def test_a_ridge_ends_where_another_value_meets_its_bound(cli):
    flags = [
        "--set=N=1.4e9",
        "--set=I=40",
        "--match=cases=incidence",
        "--free=beta=0..5,gamma=0..5,I",
        "--loss=poisson",
    ]
    found = json.loads(cli("fit", "sir", FIXTURES / "faults" / "early-growth.csv", *flags, "--json")[1])
    assert found["estimates"]["beta"]["low"] == pytest.approx(0.195, abs=0.01)
    assert "settle only the growth rate, 0.2 a day" in found["summary"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--match"),
        (["--auto", "--to=2026-09-21"], "at least 5 values"),
        (["--auto", "--project=0"], "above zero"),
        (["--auto", "--project=9000"], "at most 400 values"),
        (["--auto", "--test=42"], "without the last 42 days"),
    ],
)
def test_refusals(cli, tmp_path, flags, cause):
    (tmp_path / "cases.csv").write_text(cases_csv([4, 9, 16, 35, 60, 131, 240, 500]))
    code, _, err = cli("fit", "sir", tmp_path / "cases.csv", "--set=N=1e6", *flags)
    assert code == 2
    assert cause in err


@pytest.mark.parametrize(
    ("text", "covers"),
    [
        ("year,n\n1999,4\n2000,7\n2001,9", [(0, 365), (365, 731), (731, 1096)]),
        ("year,n\n1935,4\n1935.083,7\n1935.167,9", [(0, 31), (31, 59), (59, 90)]),
    ],
)
def test_years_and_twelfths_are_matched_as_totals_of_their_time(text, covers):
    scenario = lazaretto.load("sir")
    item = matching.observed(scenario, read_series(text.encode(), Choices()), "incidence")
    assert list(zip(*target_of(matching.making_room(scenario, item)[0], item).covers, strict=True)) == covers


@given(st.integers(0, 5000), st.floats(0.01, 5000), st.floats(0.1, 1000))
def test_the_likelihood_is_the_negative_binomial(count, mean, k):
    found = Noise("negbin", k, 0.1).log_likelihood(np.array([count / 10]), np.array([mean / 10]))
    assert found == pytest.approx(nbinom.logpmf(count, k, k / (k + mean)), rel=1e-6, abs=1e-6)
