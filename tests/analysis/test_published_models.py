import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto.scenario.parameters import range_of
from tests.support import BY_HAND, FIXTURES, PUBLISHED, assert_same_curves, by_radau, closed_form_R0

CASES = json.loads((FIXTURES / "papers.json").read_text())["cases"]


@pytest.mark.parametrize(
    "case", CASES, ids=lambda case: f"{case['model']}-{case['preset'] or case['set']}-{case['variant']}"
)
def test_reference_case(case):
    values = {} if case["preset"] else case["set"]
    scenario = lazaretto.load(case["model"], case["preset"], variant=case["variant"], days=case["days"], values=values)
    analysis, table = lazaretto.analyse(scenario), lazaretto.simulate(scenario, 0.5).table.set_index("day")
    for day, state in case["states"].items():
        for name, value in state.items():
            assert table[name][float(day)] == pytest.approx(value, abs=1e-6 * table[name].abs().max())
    assert analysis.peaks["I"].value == pytest.approx(case["peak_I"]["value"], rel=5e-7)
    assert analysis.peaks["I"].day == pytest.approx(case["peak_I"]["day"], abs=3e-3)
    if "R0" not in case:
        return
    assert pytest.approx(case["R0"], rel=1e-8) == analysis.R0
    assert analysis.R0_parts == pytest.approx(case["R0_parts"], rel=1e-8)
    for found, expected in zip(analysis.as_dict()["equilibria"], case["equilibria"], strict=True):
        assert (found["kind"], found["stability"]) == (expected["kind"], expected["stability"])
        assert found["state"] == pytest.approx(expected["state"], rel=1e-8)
        np.testing.assert_allclose(found["eigenvalues"], expected["eigenvalues"], rtol=1e-7)


@st.composite
def slider_positions(draw, name, only_levers=False):
    scenario, values = lazaretto.load(name), {}
    for parameter in scenario.model.levers if only_levers else scenario.parameters:
        count = 2 if scenario.model.file.parameters[parameter].switch else 41
        values[parameter] = float(range_of(scenario, parameter).spread(count)[draw(st.integers(0, count - 1))])
    return scenario.with_values(values)


def assert_right_verdict(scenario):
    name, p, analysis = scenario.model_name, scenario.parameters, lazaretto.analyse(scenario)
    expected = closed_form_R0(name, p)
    if expected is None:
        assert analysis.R0 is None
        assert "than they" in analysis.R0_reason
        assert all(point.stability != "stable" for point in analysis.equilibria)
        return
    assert pytest.approx(expected, rel=1e-8) == analysis.R0
    if abs(expected - 1) < 1e-9:
        return
    healthy, *endemic = analysis.equilibria
    assert (healthy.kind, healthy.stability) == ("disease-free", "unstable" if expected > 1 else "stable")
    assert (analysis.doubling_time is not None) == (expected > 1)
    # Arrivals and fixed births aside, each of these models has one endemic state exactly when R0 > 1.
    assert len(endemic) == (expected > 1)
    for point in endemic:
        state = np.array(list(point.state.values()))
        assert np.abs(BY_HAND[name](state, p)).max() < 1e-8 * state.max()
        if name in ("seir-isolation", "sqir"):
            births = p["delta"] if name == "seir-isolation" else p["nu"]
            assert point.state["S"] == pytest.approx(births / p["mu"] / expected, rel=1e-7)
            assert point.stability == "stable"


@pytest.mark.parametrize("name", PUBLISHED)
@settings(max_examples=120)
@given(data=st.data())
def test_random_sliders_match_closed_forms(name, data):
    assert_right_verdict(data.draw(slider_positions(name)))


@pytest.mark.parametrize("name", PUBLISHED)
@settings(max_examples=6)
@given(data=st.data())
def test_random_levers_match_another_solver(name, data):
    scenario = data.draw(slider_positions(name, only_levers=True))
    assume(closed_form_R0(name, scenario.parameters) is not None)
    table = lazaretto.simulate(scenario).table
    assert_same_curves(table[list(scenario.start)], by_radau(scenario, table["day"].to_numpy()))


@pytest.mark.parametrize("name", PUBLISHED)
def test_both_ends_of_every_parameter(name):
    scenario = lazaretto.load(name)
    for parameter in scenario.parameters:
        for value in range_of(scenario, parameter).spread(3)[[0, -1]]:
            assert_right_verdict(scenario.with_values({parameter: value}))


@pytest.mark.parametrize("excess", [1e-3, 1e-6, -1e-6])
def test_endemic_state_is_found_right_at_the_threshold(excess):
    scenario = lazaretto.load("sepihr")
    assert_right_verdict(
        scenario.with_values({"beta0": 8.3 / closed_form_R0("sepihr", scenario.parameters) * (1 + excess)})
    )


@pytest.mark.parametrize("preset", ["fig7", "fig10-adaptive"])
def test_Rt_is_one_at_a_non_linear_endemic_state(preset):
    assert lazaretto.simulate(lazaretto.load("sepihr", preset, days=1000)).table["Rt"].iloc[-1] == pytest.approx(
        1, abs=1e-6
    )


def test_as_printed_stops_where_E_turns_negative():
    run = lazaretto.simulate(lazaretto.load("seir-isolation", variant="as-printed"))
    assert "E reaches zero on day 38" in run.stopped
    assert 38 < run.table["day"].iloc[-1] < 39


def test_constant_inflow_has_an_endemic_state_and_no_R0():
    analysis = lazaretto.analyse(lazaretto.load("seir-isolation", variant="constant-inflow"))
    assert analysis.R0 is None
    assert "no disease-free state" in analysis.R0_reason
    assert [(point.kind, point.stability) for point in analysis.equilibria] == [("endemic", "stable")]


@pytest.mark.parametrize("name", PUBLISHED)
def test_every_parameter_and_preset_is_described(name):
    file = lazaretto.load(name).model.file
    assert all(
        it.label and it.unit and it.help and it.source and None not in (it.min, it.max)
        for it in file.parameters.values()
    )
    assert all(preset.title for preset in file.presets.values())
