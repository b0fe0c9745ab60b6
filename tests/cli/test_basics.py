import csv
import json
import subprocess
import sys

import pytest

from tests.support import FIXTURES, PUBLISHED

SIR_FILE = FIXTURES / "closed-sir.toml"


def test_models_lists_presets(cli):
    code, out, _ = cli("models")
    assert code == 0
    assert all(name in out for name in [*PUBLISHED, "fig10-adaptive", "constant-inflow"])


def test_run_prints_csv(cli):
    code, out, _ = cli("run", "seir-isolation", "--step", 12, "--start-date", "2020-03-01")
    rows = list(csv.DictReader(out.splitlines()))
    assert code == 0
    assert list(rows[0]) == ["day", "date", "S", "E", "I", "R", "incidence", "infections", "deaths", "Rt"]
    assert (len(rows), rows[1]["date"], float(rows[1]["I"])) == (11, "2020-03-13", pytest.approx(11412.09879))


def test_a_run_that_stops_prints_its_rows_and_exits_with_1(cli):
    code, out, err = cli("run", "seir-isolation", "--variant", "as-printed")
    assert (code, len(out.splitlines())) == (1, 41)
    assert "E reaches zero" in err


@pytest.mark.parametrize("spelling", ["analyse", "analyze"])
def test_analyse(cli, spelling):
    result = json.loads(cli(spelling, "seir-isolation", "--json")[1])
    assert result["R0"] == pytest.approx(4.896303158)
    assert result["peaks"]["I"] == pytest.approx({"value": 33494.83, "day": 19.596}, rel=1e-4)
    assert "33,495 on day 20" in cli(spelling, "seir-isolation")[1]


def test_undefined_R0_is_null_with_a_warning(cli):
    result = json.loads(cli("analyse", "seir-isolation", "--set", "P1=0.23", "--json")[1])
    assert result["R0"] is None
    assert "arrive in E faster than they leave" in result["warnings"][0]


def test_solve(cli):
    result = json.loads(cli("solve", "sepihr", "--preset", "fig10", "--for", "Kq", "--target", "R0=1", "--json")[1])
    assert result["value"] == pytest.approx(1.239286, abs=1e-6)


def test_run_takes_a_link_and_a_saved_file(cli, tmp_path):
    settings = [SIR_FILE, "--set", "beta=0,5", "--change", "Masks:beta*0.4@3..9"]
    link = cli("link", *settings, "--save", tmp_path / "s.toml")[1].strip()
    assert cli("run", link) == cli("run", tmp_path / "s.toml") == cli("run", *settings)
    assert cli("run", link) != cli("run", SIR_FILE)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "sqir", "--set", "gama=1"], 'did you mean "gamma"'),
        (["run", SIR_FILE, "--set", "I=1200"], "S would start below zero"),
        (["run", "sqir", "--set", "gamma"], "NAME=VALUE"),
        (["run", "sqir", "--set", "gamma=nan"], "not a number"),
        (["run", "sqir", "--set", "gamma=-1"], "negative"),
        (["run", "sqir", "--set", "S=1,500"], "1500 or 1.500"),
        (["run", "sqir", "--days", "0"], "days"),
        (["run", "sqir", "--step", "0"], "above zero"),
        (["run", "sqri"], 'did you mean "sqir"'),
        (["run", "missing.toml"], "cannot read"),
        (["run", FIXTURES], "cannot read"),
        (["check", FIXTURES / "papers.json"], "not valid TOML"),
        (["solve", "sqir", "--for", "gamma", "--target", "peak:X=1"], "unknown series"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, words):
    code, out, err = cli(*arguments)
    assert (code, out) == (2, "")
    assert words in err


def test_a_plain_analysis_loads_none_of_the_slow_libraries():
    command = "app_for(['analyse'])(['analyse', 'sir'], standalone_mode=False)"
    code = f"import sys; from lazaretto.cli import app_for; {command}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"scipy.stats", "pandas", "dash", "sympy", "matplotlib"}.isdisjoint(loaded)
