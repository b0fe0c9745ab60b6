"""LaTeX that reads back, and a script that gives the same curves."""

import json
import runpy

import pytest

import lazaretto
from lazaretto.export.latex import latex_text
from lazaretto.export.script import script_text
from lazaretto.model.catalogue import model_texts
from tests.paste.test_reading import scenario_of
from tests.support import assert_same_curves, flow, model

ODD = model(
    {"lambda": 0.4, "np": 0.1, "β": 2, "e": 0.5, "pi": 3, "rate_of_loss": 1e-5, "day": 1},
    {"S": '"1000 - I_1"', "I_1": 5, "y": 0},
    flow(
        "lambda * if(10 < t <= 20 or mod(t, 7) > 6, 0.5, abs(cos(π * t))) * S * I_1 / 1000", "S", "I_1", infection=True
    ),
    flow("np * I_1 * tanh(β)^2 * e^day + floor(t / 30) * I_1 / pi", "I_1", "y"),
    flow("rate_of_loss * ln(2) * min(y, 2e2) * 2e-1^2", "y", None),
    days=60,
    infected=("I_1",),
)
SCENARIOS = {name: lazaretto.load(name) for name in model_texts()} | {
    "measures": lazaretto.load("sir", changes=["beta*0.5@10..30", "beta*0.2@20..22", "gamma=0.2@50.."]),
    "odd": ODD,
}


def curves(scenario):
    return lazaretto.simulate(scenario).table[list(scenario.start)].to_numpy()


@pytest.mark.parametrize("name", SCENARIOS)
def test_latex_reads_back(name):
    scenario = SCENARIOS[name]
    back = scenario_of(latex_text(scenario))
    assert_same_curves(curves(back), curves(scenario), 1e-6)
    if name in model_texts():
        assert pytest.approx(lazaretto.analyse(scenario).R0) == lazaretto.analyse(back).R0


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_script_gives_the_same_curves(name, tmp_path):
    scenario = SCENARIOS[name]
    text = script_text(scenario)
    (tmp_path / "model.py").write_text(text, "utf-8")
    script = runpy.run_path(str(tmp_path / "model.py"))
    run = lazaretto.simulate(scenario)
    assert "import lazaretto" not in text
    assert_same_curves(script["solve"]().T[0], run.at(script["NAMES"][0], script["TIMES"]), 1e-6)
    assert script["solve"]()[-1] == pytest.approx(curves(scenario)[-1], rel=1e-5, abs=1e-3)


def test_a_name_stays_a_comment():
    scenario = lazaretto.load("sir")
    hostile = scenario.model.text.replace('"SIR"', json.dumps('x"""\nraise SystemExit \\input{a}\rcoding: rot13'))
    changed = scenario.replace(model_name=None, model_text=hostile.replace("Recovery rate", "a\\nraise SystemExit"))
    for text, mark in ((script_text(changed), "#"), (latex_text(changed), "%")):
        assert all(mark in line.partition("raise")[0] for line in text.splitlines() if "raise" in line)
    compile(script_text(changed).encode(), "model.py", "exec")


def test_equations_are_a_target_and_convert_both_ways(cli, tmp_path):
    (tmp_path / "in.txt").write_text("S' = -βSI/N\nI' = βSI - γI\nβ = 0.3, N = 1000, S(0) = 999, I(0) = 1", "utf-16")
    status, _, messages = cli("convert", tmp_path / "in.txt", tmp_path / "out.toml")
    assert status == 0
    assert "the division by N" in messages
    assert "placeholders" in messages
    cli("convert", "seir", tmp_path / "seir.tex")
    assert json.loads(cli("analyse", tmp_path / "seir.tex", "--json")[1])["R0"] == pytest.approx(2.5)
    assert "has a trigger" in cli("convert", "sir", tmp_path / "x.py", "--change=beta*0.5@I>5..I<1")[2]
