import json

import numpy as np
import pytest

import lazaretto
from lazaretto.analysis.equilibria import stability
from lazaretto.analysis.equilibria.bifurcation import bifurcation
from lazaretto.model.ranges import Range
from tests.support import BY_HAND, FIXTURES, closed_form_R0, fixture


@pytest.mark.parametrize(
    ("name", "over", "points", "direction"),
    [
        ("leaky-vaccine", "beta=1..10", [("fold", 4.4738), ("transcritical", 6.69125)], "backward"),
        ("staged-waning", "beta=0.1..2", [("transcritical", 0.5), ("hopf", 0.585644), ("hopf", 0.692004)], "forward"),
    ],
)
def test_points_match_the_headers_of_the_reference_models(cli, name, over, points, direction):
    found = json.loads(cli("bifurcation", FIXTURES / f"{name}.toml", "--over", over, "--json")[1])
    assert [(it["type"], pytest.approx(it["value"], rel=1e-4)) for it in found["points"]] == points
    assert found["direction"] == direction


@pytest.mark.parametrize(
    ("name", "parameter", "high", "values"),
    [
        ("seir-isolation", "delta", 2000, {}),
        ("sqir", "nu", 0.03, {}),
        ("seqair", "eta1", 2, {}),
        *(("sepihr", "beta0", 10, {"alpha": alpha}) for alpha in (0, 1e3, 1e12)),
    ],
)
def test_published_models_bifurcate_forward_at_one(name, parameter, high, values):
    scenario = lazaretto.load(name, values=values)
    diagram = bifurcation(scenario, parameter, Range(high / 100, high))
    (point,) = diagram.points
    assert (point.type, point.direction) == ("transcritical", "forward")
    assert closed_form_R0(name, {**scenario.parameters, parameter: point.value}) == pytest.approx(1)
    for branch in diagram.branches:
        value, state = branch.values[len(branch.values) // 2], branch.states[len(branch.values) // 2]
        assert np.abs(BY_HAND[name](state, {**scenario.parameters, parameter: value})).max() < 1e-8 * state.max()
        assert (branch.stability == "stable") == ((branch.kind == "endemic") == (value > point.value))


def test_two_stable_equilibria_are_said_to_depend_on_the_start():
    assert "depends on the start" in lazaretto.analyse(fixture("leaky-vaccine", values={"beta": 5.5})).verdict


def test_routh_hurwitz_agrees_with_the_eigenvalues():
    random = np.random.default_rng(1)
    for _ in range(100):
        values = np.linalg.eigvals(random.normal(size=(5, 5)) - 1.5 * np.eye(5))
        determinants = stability.hurwitz_determinants(stability.characteristic_polynomial(tuple(values)))
        assert all(it > 0 for it in determinants) == (values.real < 0).all()
    assert stability.hurwitz_determinants([6, 11, 6]) == [6, 60, 360]


def test_oscillation_and_herd_immunity():
    assert stability.oscillation((-0.1 + 0.5j, -0.1 - 0.5j, -1)) == stability.Oscillation(4 * np.pi, 10)
    assert stability.herd_immunity(lazaretto.analyse(fixture("closed-sir"))) == pytest.approx(2 / 3)
    assert stability.herd_immunity(lazaretto.analyse(lazaretto.load("seir-isolation", "contained"))) is None
