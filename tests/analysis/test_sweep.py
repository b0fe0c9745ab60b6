import csv

import numpy as np
import pytest

import lazaretto
from lazaretto.analysis.sensitivity.sweep import Varied, grid_of, sweep, threshold_curves
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import parse_outcome
from lazaretto.scenario.parameters import range_of, with_parameters


def single(scenario, outcome):
    analysis = lazaretto.analyse(scenario)
    if outcome in ("R0", "endemic:I"):
        return analysis.R0 and (analysis.R0 if outcome == "R0" else analysis.equilibria[-1].state["I"])
    peak = analysis.peaks["I"]
    values = {"peak:I": peak.value, "peak_day:I": peak.day, "infections": analysis.infections, **analysis.totals}
    return None if analysis.run.stopped else values[outcome]


@pytest.mark.parametrize("outcome", ["R0", "peak:I", "peak_day:I", "infections", "deaths", "endemic:I"])
def test_cells_match_single_runs_into_the_undefined_region(cli, outcome):
    over = ["--over", "K1=1e-6..1e-2:4:log", "--over", "P1=0..0.6:5"]
    _, out, err = cli("sweep", "seir-isolation", *over, "--outcome", outcome)
    headings, *rows = csv.reader(out.splitlines())
    assert (headings, len(rows)) == (["K1", "P1", outcome], 20)
    for K1, P1, cell in rows:
        expected = single(lazaretto.load("seir-isolation", values={"K1": float(K1), "P1": float(P1)}), outcome)
        assert float(cell or "nan") == pytest.approx(np.nan if expected is None else expected, rel=1e-4, nan_ok=True)
    assert "cells are empty" in err


def test_an_interventions_start_and_strength_can_be_swept():
    scenario = lazaretto.load("sepihr", changes=["Lockdown:beta0*0.4@20..70"])
    axes = [Varied("Lockdown.start", Range(0, 45), 4), Varied("1.strength", Range(0.1, 1), 3)]
    expected = [
        [single(with_parameters(scenario, {"1.start": start, "1.strength": size}), "peak:I") for size in axes[1].values]
        for start in axes[0].values
    ]
    assert sweep(scenario, axes, parse_outcome(scenario, "peak:I")).values == pytest.approx(
        np.array(expected), rel=1e-4
    )


def test_threshold_curves_match_the_closed_form():
    over, KI = Varied("Kq", Range(0, 1), 5), np.array([0, 0.5, 1])
    found = threshold_curves(lazaretto.load("sepihr"), Varied("beta0", Range(0, 20)), over, {"KI": KI})
    assert found == pytest.approx(7 * np.outer(0.3 + KI, 0.1 + 1 / 7 + over.values))


@pytest.mark.parametrize(("name", "preset"), [("sepihr", "fig9"), ("sirs", None), ("sqir", None)])
def test_sharp_and_early_peaks_over_whole_slider_ranges(name, preset):
    scenario = lazaretto.load(name, preset)
    axes = [Varied(parameter, range_of(scenario, parameter), 4) for parameter in scenario.model.levers[:2]]
    expected = [single(grid_of(scenario, axes).single(cell), "peak:I") or np.nan for cell in range(16)]
    assert sweep(scenario, axes, parse_outcome(scenario, "peak:I")).values.ravel() == pytest.approx(
        expected, rel=1e-4, nan_ok=True
    )
