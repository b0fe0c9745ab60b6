"""Every way of asking gives the same run, whatever the horizon and the step."""

import csv
import json

import numpy as np
import pytest

import lazaretto
from tests.support import FIXTURES, fixture, flow, model

FAULTS = FIXTURES / "faults"
PULSE = FAULTS / "short-pulse.toml"
PEAK = pytest.approx(30_056, abs=1)


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def test_a_starting_value_may_come_from_a_parameter():
    assert fixture("faults/start-from-parameter").starting_values()["I"] == 10


@pytest.mark.parametrize("days", [300, 700, 20_000])
def test_a_short_pulse_is_seen_by_every_command(cli, days):
    assert json.loads(cli("analyse", PULSE, "--days", days, "--json")[1])["peaks"]["I"]["value"] == PEAK
    swept = rows_of(cli("sweep", PULSE, "--days", days, "--over", "beta=0.3..0.4:3", "--outcome", "peak:I")[1])
    assert float(swept[0]["peak:I"]) == PEAK
    for step in (0.5, 250):
        assert lazaretto.simulate(lazaretto.load(PULSE, days=days), step).peak("I").value == PEAK


def test_bands_see_a_short_pulse(cli):
    found = json.loads(cli("analyse", PULSE, "--range", "beta=0.29..0.31", "--days", 9000, "--json")[1])
    assert found["quantiles"]["peak"]["0.5"] == pytest.approx(30_056, rel=1e-3)


def test_a_fit_sees_a_short_pulse(cli, tmp_path):
    days = np.arange(205, 300, 5)
    cases = lazaretto.simulate(lazaretto.load(PULSE)).at("I", days)
    file = tmp_path / "cases.csv"
    file.write_text("day,cases\n0,0\n" + "".join(f"{day},{count}\n" for day, count in zip(days, cases, strict=True)))
    arguments = ["--set", "beta=0.25", "--match", "cases=I", "--free", "beta=0.1..0.6", "--json"]
    assert json.loads(cli("fit", PULSE, file, *arguments)[1])["estimates"]["beta"]["value"] == pytest.approx(0.3, 1e-4)


@pytest.mark.parametrize(
    ("rate", "arrivals"),
    [
        ("exp(-((t - 4321) / 0.01)^2)", 0.01 * np.sqrt(np.pi)),
        ("max(0, 1 - 100 * (t - 777)^2)", 0.4 / 3),
        ("max(0, sin(t / 500) - 0.99999)", 2 * 500 * 4 / 3 * 1e-5 * np.sqrt(2e-5)),
    ],
)
def test_pulses_of_other_shapes(rate, arrivals):
    pulsed = model({"k": 1}, {"S": 1, "I": 0}, flow(f"k * {rate}", to="I"), days=5000)
    assert lazaretto.simulate(pulsed, 1000).final("I") == pytest.approx(arrivals, rel=1e-3)


def test_the_solver_does_not_look_past_the_horizon():
    run = lazaretto.simulate(fixture("faults/ends-at-horizon"))
    assert (run.end, run.stopped) == (100, None)


def test_triggers_that_share_their_levels_act_as_one():
    def analysed(*factors):
        changes = [f"beta*{factor}@I>100..I<50" for factor in factors]
        return lazaretto.analyse(lazaretto.load("sir", days=365, changes=changes))

    both, one = analysed(0.7, 0.8), analysed(0.56)
    assert both.infections == pytest.approx(one.infections) == pytest.approx(817, abs=0.5)
    assert [both.days_in_force(0), both.days_in_force(1)] == pytest.approx([one.days_in_force(0)] * 2)


def test_a_run_has_not_died_out_while_arrivals_are_to_come(cli):
    found = json.loads(cli("chance", FAULTS / "late-arrivals.toml", "--change", "seed=2@100..101", "--json")[1])
    assert found["extinction"]["probability"] == pytest.approx(np.exp(-2 * (1 - 1 / 3)), abs=0.03)


def test_a_table_has_no_negative_head_count(cli):
    rows = rows_of(cli("run", "sir", "--days", 1000)[1])
    assert min(float(row[name]) for row in rows for name in ("S", "I", "R", "incidence")) >= 0


def test_a_rate_that_cannot_be_computed_is_named_with_its_value(cli):
    message = cli("run", "two-ages", "--set", "N_c=0", "--set", "I_c=0")[2]
    assert "The rate of flow 1" in message
    assert 'divides by "N_c", which is 0' in message
