import pytest

import lazaretto
from lazaretto.analysis.results import results_of
from lazaretto.backends import tex
from lazaretto.charts.palette import VERMILIONS, colour_of
from lazaretto.model.catalogue import model_texts
from lazaretto.words.levers import against_baseline
from tests.support import SIR, fixture, from_text


@pytest.mark.parametrize(
    ("value", "baseline", "words"),
    [
        (4e-5, 8e-5, "Half the baseline"),
        (0.6, 0.5, "20% above the baseline"),
        (0.05, 0.5, "90% below the baseline"),
        (7, 2, "3.5 times the baseline"),
        (0, 2, "None"),
        (3, 0, "Up from none"),
        (-1, 2, "Below the baseline"),
    ],
)
def test_a_lever_against_its_baseline(value, baseline, words):
    assert against_baseline(value, baseline) == words


@pytest.mark.parametrize(
    ("scenario", "outlook"),
    [
        (lazaretto.load("sir"), "burns out"),
        (lazaretto.load("sir", values={"beta": 0.05}), "dies out"),
        (lazaretto.load("sirs"), "stays"),
        (lazaretto.load("sirs", values={"I": 0}), "would stay"),
        (lazaretto.load("sirs", changes=["beta*0.1@0..30"]), "dies out"),
        (lazaretto.load("sqir"), "trace"),
        (lazaretto.load("seasonal"), "waves"),
        (fixture("literature/reinfection"), "depends"),
    ],
)
def test_the_long_run(scenario, outlook):
    assert results_of(scenario).long_run.outlook == outlook


@pytest.mark.parametrize("name", model_texts())
def test_the_infectious_have_one_colour(name):
    model = lazaretto.load(name).model
    vermilion = [it for it in model.compartments if colour_of(model, it) in VERMILIONS]
    assert vermilion == [it for it in model.compartments if it.startswith("I")]


def test_a_symbol_cannot_break_out_of_a_formula():
    model = from_text(SIR.replace("beta = {", r"beta = { symbol = '$}\href{x}',")).model
    assert tex.symbol(model, "beta") == r"\text{＄｝＼href｛x｝}"
