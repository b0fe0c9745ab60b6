import json

import numpy as np
import pytest

import lazaretto
from lazaretto.analysis.reproduction.formula import formula_of
from lazaretto.analysis.sensitivity.sobol import indices_of
from lazaretto.model.expression import evaluate
from tests.support import FIXTURES, PUBLISHED, closed_form_R0


@pytest.mark.parametrize("name", PUBLISHED)
def test_elasticities_match_the_closed_forms(cli, name):
    p, found = dict(lazaretto.load(name).parameters), json.loads(cli("sensitivity", name, "--json")[1])["elasticities"]
    exact = {key: closed_form_R0(name, p | {key: p[key] * (1 + 1e-20j)}) for key in p}
    assert found == pytest.approx({key: it.imag / it.real * 1e20 for key, it in exact.items()}, abs=1e-9)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_formula_holds_away_from_where_it_was_derived(name):
    scenario = lazaretto.load(name)
    formula = formula_of(lazaretto.analyse(scenario).threshold)
    p = {key: value * (1 + 0.01 * index) for index, (key, value) in enumerate(scenario.parameters.items())}
    assert sum(evaluate(term, p) for term in formula.terms) == pytest.approx(closed_form_R0(name, p))


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(shares):
        x, y, z = np.pi * (2 * shares.T - 1)
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    found = indices_of(ishigami, 3, 4096, seed=1)
    for index, first, total in zip(found, (0.3139, 0.4424, 0), (0.5576, 0.4424, 0.2437), strict=True):
        assert (index.first.value, index.total.value) == pytest.approx((first, total), abs=0.02)
        assert index.first.low < first < index.first.high


def test_global_indices_of_a_ratio_are_seeded_and_match_its_moments(cli):
    ranges = ["--over", "beta=0.2..0.4", "--over", "gamma=0.1..0.2"]
    command = ["sensitivity", FIXTURES / "closed-sir.toml", *ranges, "--outcome", "R0", "--json"]
    found = json.loads(cli(*command)[1])["global"]["indices"]
    mean, square, inverse, inverse_square = 0.3, 0.09 + 0.04 / 12, 10 * np.log(2), 50
    variance = square * inverse_square - (mean * inverse) ** 2
    assert found["beta"]["first"]["value"] == pytest.approx(0.04 / 12 * inverse**2 / variance, abs=0.01)
    assert found["beta"]["prcc"]["value"] > 0.9 > -0.9 > found["gamma"]["prcc"]["value"]
    assert json.loads(cli(*command)[1])["global"]["indices"] == found
