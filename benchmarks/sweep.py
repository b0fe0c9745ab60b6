"""A 50×50 sweep of the peak, against a libRoadRunner loop at the same tolerance."""

import numpy as np

import lazaretto
from benchmarks.peer import runner, seconds_each
from lazaretto.analysis.sensitivity.sweep import Varied, sweep
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import Outcome

scenario = lazaretto.load("seir-isolation")
axes = [Varied("K1", Range(1e-5, 2e-4), 50), Varied("K2", Range(1e-5, 2e-4), 50)]
peer = runner(scenario)
peer.timeCourseSelections = ["I"]


def ours() -> np.ndarray:
    return sweep(scenario, axes, Outcome("peak", "I")).values


def theirs() -> np.ndarray:
    """The highest daily value, which is less work than locating the peak."""
    peaks = []
    for K1 in axes[0].values:
        for K2 in axes[1].values:
            peer.reset()
            peer["K1"], peer["K2"] = K1, K2
            peaks.append(peer.simulate(0, scenario.days, int(scenario.days) + 1).max())
    return np.reshape(peaks, (50, 50))


if __name__ == "__main__":
    assert np.allclose(ours(), theirs(), rtol=0.02)
    own, other = seconds_each(ours, theirs, repeats=7)
    print(f"Lazaretto {own:.3f} s, libRoadRunner {other:.3f} s: {other / own:.1f} times as fast")
