import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar
from scipy.stats import nbinom, poisson

import lazaretto
from lazaretto.analysis.sensitivity.uncertainty import QUANTILES, Wanted, uncertainty_of
from lazaretto.fitting.losses import Noise
from lazaretto.outcomes.outcome import R0
from lazaretto.words.cautions import missing_bands
from tests.support import public_data

IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]


@pytest.fixture
def fitted(cli, tmp_path):
    def run(target, rows, *flags, heading="day"):
        (tmp_path / "data.csv").write_text("\n".join([f"{heading},n", *(f"{day},{value}" for day, value in rows)]))
        code, out, err = cli("fit", target, tmp_path / "data.csv", "--json", *flags)
        assert code == 0, err
        found = json.loads(out)
        return {name: it["value"] for name, it in found["estimates"].items()}, found

    return run


def sir(days, beta=lambda t: 0.4, first=5):
    """S and I of the textbook model, by another solver."""

    def slopes(t, y):
        return [-beta(t) * y[0] * y[1] / 1000, beta(t) * y[0] * y[1] / 1000 - 0.1 * y[1]]

    return solve_ivp(slopes, (0, days[-1]), [1000 - first, first], t_eval=days, rtol=1e-9, atol=1e-9).y


@pytest.mark.parametrize(("loss", "beta", "gamma"), [("squares", 1.6998, 0.44687), ("poisson", 1.7204, 0.47624)])
def test_boarding_school(fitted, loss, beta, gamma):
    values, found = fitted(
        "sir", enumerate(IN_BED), "--set=N=763", "--set=I=3", "--match=n=I", "--free=beta,gamma", f"--loss={loss}"
    )
    assert values == pytest.approx({"beta": beta, "gamma": gamma}, rel=1e-4)
    assert found["R0_interval"]["low"] < found["R0"] == pytest.approx(beta / gamma, rel=1e-4)
    assert loss == "poisson" or found["rmse"]["n"] == pytest.approx(16.64, abs=0.005)


def test_weekly_counts_are_totals_over_the_week_and_a_scale_is_found(fitted):
    weekly = -0.3 * np.diff(sir(np.arange(0, 78, 7))[0])
    rows = [(f"2020-W{10 + week}", value) for week, value in enumerate(weekly)]
    values, found = fitted("sir", rows, "--match=n=incidence", "--free=beta,I", "--scale=n=free", heading="week")
    assert values == pytest.approx({"beta": 0.4, "I": 5}, rel=1e-3)
    assert found["series"]["n"]["scale"]["value"] == pytest.approx(0.3, rel=1e-3)


def test_an_interventions_start_and_strength_are_recovered(fitted):
    rows = enumerate(sir(np.arange(60), lambda t: 0.4 if t < 12.5 else 0.14)[1])
    values, _ = fitted(
        "sir", rows, "--set=I=5", "--change=Cut:beta*1@40..", "--match=n=I", "--free=beta,Cut.start,Cut.strength"
    )
    assert values == pytest.approx({"beta": 0.4, "Cut.start": 12.5, "Cut.strength": 0.35}, rel=1e-3)


def test_bounds_and_values_that_cannot_be_told_apart_are_warned_of(fitted):
    _, found = fitted("sir", enumerate(IN_BED), "--preset=boarding-school", "--match=n=I", "--free=beta=0.1..1,gamma")
    assert "β sits on its upper bound" in " ".join(found["warnings"])
    _, found = fitted("sir", enumerate(IN_BED), "--preset=boarding-school", "--match=n=I", "--free=beta=1.69..5,gamma")
    assert "interval of β ends at a bound" in " ".join(found["warnings"])
    table = lazaretto.simulate(lazaretto.load("seir-isolation", days=30)).table
    _, found = fitted("seir-isolation", zip(table["day"], table["I"], strict=True), "--match=n=I", "--free=K1,beta")
    assert "cannot tell K₁ and β apart" in " ".join(found["warnings"])
    assert found["estimates"]["K1"]["high"] > 100 * found["estimates"]["K1"]["low"]
    assert found["R0"] == pytest.approx(4.8963, rel=1e-4)


def test_the_negative_binomial_loss_is_its_deviance():
    counts, k = np.array([0.0, 3, 40]), 2.5

    def likelihood(mean):
        return nbinom.logpmf(counts, k, k / (k + mean))

    means = np.array([1.5, 7, 30])
    assert Noise("negbin", k).residuals(counts, means) ** 2 == pytest.approx(
        2 * (likelihood(counts) - likelihood(means))
    )


def test_the_kerala_preset_is_a_fit_to_the_active_cases():
    rows = [line.split(",") for line in public_data("kerala_2020.csv").read_text().splitlines()]
    active = [float(row[2]) for row in rows if "2020-03-01" <= row[0] <= "2020-05-05"]
    assert np.sqrt(np.mean((lazaretto.simulate(lazaretto.load("sepihr", "kerala")).table["I"] - active) ** 2)) < 17


def test_bands_are_the_quantiles_of_a_monotone_response():
    scenario = lazaretto.load("sir", values={"I": 5}).replace(ranges=[{"knob": "beta", "low": 0.2, "high": 0.4}])
    betas = 0.2 + 0.2 * np.array(QUANTILES)
    found = uncertainty_of(Wanted(scenario, series=("I",), outcomes=(R0,)))
    assert found.spreads["R0"].quantiles == pytest.approx(10 * betas, rel=2e-3)
    assert found.band("I")[:, 10] == pytest.approx([sir([0, 10], lambda t, b=b: b)[1, 1] for b in betas], rel=5e-3)


def test_ranges_reach_the_briefing(cli):
    assert "In the middle 90% of draws from the ranges" in cli("report", "sir", "--range", "beta=0.2..0.4")[1]


def test_runs_that_fail_leave_no_band_but_a_reason():
    scenario = lazaretto.load("sir").replace(ranges=[{"knob": "I", "low": 1, "high": 2000, "log": False}])
    found = uncertainty_of(Wanted(scenario, series=("I",)))
    assert found.bands == {}
    assert "because 50% of the runs in these ranges are invalid or stop early" in missing_bands(found)


def test_an_interval_ends_where_the_profile_likelihood_says(fitted):
    counts = np.random.default_rng(3).poisson(sir(np.arange(12))[1])
    _, found = fitted("sir", enumerate(counts), "--match=n=I", "--free=beta,I", "--loss=poisson")

    def best_at(beta):
        return minimize_scalar(
            lambda first: -2 * poisson.logpmf(counts, sir(np.arange(12), lambda t: beta, first)[1]).sum(),
            bounds=(1, 15),
        ).fun

    value, low, high = map(best_at, found["estimates"]["beta"].values())
    assert (low - value, high - value) == pytest.approx((3.84, 3.84), abs=0.05)
