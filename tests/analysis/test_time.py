"""Conditions, periodic rates, and units of time other than the day."""

import json
import math
import re

import numpy as np
import pytest
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lazaretto
from lazaretto.analysis.measuring import values_of
from lazaretto.components import readouts, views
from lazaretto.components.context import Context
from lazaretto.components.sidebar import assumptions, measures
from lazaretto.export.briefing import briefing
from lazaretto.fitting.targets import target_of
from lazaretto.outcomes.outcome import Outcome
from lazaretto.scenario.batch import Batch
from lazaretto.scenario.observed import Observed
from tests.callbacks import text_of
from tests.paste.test_reading import scenario_of
from tests.support import flow, model, with_options


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        ("if(t < 30, 2, 1)", 1030),
        ("if(500 < t < 500.001, 1e6, 0)", 1000),
        ("t >= 990 || t <= 5", 15),
        ("mod(t, 100) < 0.5", 5),
        ("floor(t / 400)", 800),
        ("abs(t - 500) * not(t > 500)", 125_000),
        ("tanh(t) + ln(2) * sin(pi / 2)", 1000 + 999 * math.log(2)),
        ("if(X < 10 * k, 1, 0.5)", 505),
        ("if(X > 0, X / X, 1)", 1000),
    ],
)
def test_a_rate_with_conditions_is_integrated_exactly(rate, total):
    scenario = model({"k": 1}, {"X": 0}, flow(f"k * ({rate})", None, "X"), days=1000)
    assert lazaretto.simulate(scenario).final("X") == pytest.approx(total, rel=1e-6)
    stacked = values_of(Outcome("final", "X"), Batch(scenario, {"k": np.array([1.0, 2, 3])}))
    assert stacked == pytest.approx([total, 2 * total, 3 * total], rel=1e-4)


def test_a_name_shadows_pi():
    assert lazaretto.simulate(model({"pi": 2}, {"X": 0}, flow("pi + π", None, "X"), days=1)).final(
        "X"
    ) == pytest.approx(2 + math.pi)


def test_the_seasonal_model_has_the_R0_of_its_mean():
    analysis = lazaretto.analyse(lazaretto.load("seasonal"))
    assert (analysis.R0, analysis.growth_rate) == pytest.approx((2, 0.2))
    assert analysis.disease_free_cycle == {
        "period": pytest.approx(365),
        "stability": "unstable",
        "R0_of_means": pytest.approx(2),
    }
    assert (
        lazaretto.analyse(lazaretto.load("seasonal", values={"beta0": 0.19})).disease_free_cycle["stability"]
        == "stable"
    )


def by_monodromy(transmission, period, sigma, gamma):
    def multiplier(divisor):
        def slope(t, x):
            return (np.array([[-sigma, transmission(t) / divisor], [sigma, -gamma]]) @ x.reshape(2, 2)).ravel()

        end = solve_ivp(
            slope, (0, period), np.eye(2).ravel(), "DOP853", rtol=1e-10, atol=1e-40, max_step=period / 40
        ).y[:, -1]
        return math.log(np.abs(np.linalg.eigvals(end.reshape(2, 2))).max())

    return brentq(multiplier, 0.5, 6, xtol=1e-9)


LATENT = "S' = {births} - S - b S I\nE' = b S I - 8 E\nI' = 8 E - 5 I\nb = {b}\nS(0) = 1, E(0) = 0, I(0) = 0.001\ntime_unit = year"


@pytest.mark.parametrize(
    ("births", "b", "transmission", "period"),
    [
        ("1", "14 (1 + 0.8 cos(2π t))", lambda t: 14 * (1 + 0.8 * math.cos(2 * math.pi * t)), 1),
        ("1", "if(mod(t, 1) < 0.25, 30, 5)", lambda t: 30 if t < 0.25 else 5, 1),
        (
            "1",
            "14 + 5 sin(π t) + 5 sin(2π t/3)",
            lambda t: 14 + 5 * math.sin(math.pi * t) + 5 * math.sin(2 * math.pi * t / 3),
            6,
        ),
        # S' = 1 + cos(wt) - S has the cycle 1 + (cos(wt) + w sin(wt)) / (1 + w²).
        ("1 + cos(t)", "14", lambda t: 14 * (1 + (math.cos(t) + math.sin(t)) / 2), 2 * math.pi),
    ],
)
def test_with_a_latent_class_R0_is_not_that_of_the_mean(births, b, transmission, period):
    text = LATENT.format(births=births, b=b)
    analysis = lazaretto.analyse(scenario_of(text).replace(days=2))
    assert pytest.approx(by_monodromy(transmission, period, 8, 5), rel=1e-5) == analysis.R0
    assert abs(analysis.R0 / analysis.disease_free_cycle["R0_of_means"] - 1) > 0.005


@pytest.mark.parametrize(
    "b",
    [
        "14 exp(-t/1000) (1 + cos(t))",
        "(14 + cos(t)) if(400 < t < 401, 0.5, 1)",
        "14 + cos(t) + cos(π t)",
        "14 + cos(t^2)",
    ],
)
def test_rates_that_do_not_repeat_have_no_R0(b):
    assert lazaretto.analyse(scenario_of(LATENT.format(births=1, b=b)).replace(days=2)).R0 is None


RABIES = """X' = 0.5 X (1 - (X + E + I)/2) - 79.7 X I
E' = 79.7 X I - (13 + 0.5) E
I' = 13 E - (g + 0.5) I
g = 73 per year
X(0) = 2, E(0) = 0, I(0) = 0.01"""


@pytest.mark.parametrize("view", ["curves", "compare", "stability", "sweep", "model"])
def test_a_model_in_years_never_says_days(view):
    shared = scenario_of(RABIES).replace(capacity={"series": "I", "level": 0.01}, days=20)
    workspace = with_options(shared, 1, Cull=["g*2@1..3"]).replace(view=view).with_options(stability_part="equilibria")
    context = Context(workspace, open_folds=("Horizon, dates and capacity",))
    rendered = views.render(context)
    parts = [rendered.children, measures.layout(context), assumptions.layout(context), readouts.layout(context)]
    said = text_of(json.loads(to_json_plotly(parts)))
    said += " ".join(
        f"{chart.title} {chart.summary} {panel.x.title} {panel.y.title}"
        for chart in rendered.charts
        for panel in chart.panels
    )
    if view == "compare":
        said += Markup(briefing(workspace, "https://example.org/")).striptags()
    assert "year" in said
    assert not re.findall(r".{20}\b(?:[Dd]ays?|on year|trace)\b", said)


def test_a_calendar_and_data_follow_the_unit():
    scenario = scenario_of(RABIES).replace(start_date="2020-01-01").with_change("g*2@2021-01-01..2022-07-02")
    assert (scenario.interventions[0].start, scenario.interventions[0].end) == pytest.approx((1, 2 + 182 / 365))
    assert list(lazaretto.simulate(scenario).table["date"][:3]) == ["2020-01-01", "2021-01-01", "2022-01-01"]
    counts = Observed(
        name="n", first_date="2021-01-01", days=[0, 31], values=[1, 2], series="incidence", counts="monthly"
    )
    assert np.ravel(target_of(scenario, counts).covers) == pytest.approx(1 + np.array([0, 31, 31, 59]) / 365)
    with pytest.raises(lazaretto.InputError, match="before the year 9000"):
        scenario.replace(days=20_000)
