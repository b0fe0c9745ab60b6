"""What can lie over or behind a curve: observed points, bands, and runs with chance."""

import numpy as np

from ..analysis.sensitivity.uncertainty import QUANTILES
from ..clock import TimeUnit
from ..fitting.targets import Match
from ..scenario.sketch import Sketch
from ..text import number
from .chart import Colour, Trace


def band_traces(name: str, days: np.ndarray, quantiles: np.ndarray, colour: Colour) -> list[Trace]:
    lowest, low, median, high, highest = quantiles
    return [
        Trace(f"{name}, 90% band", days, highest, colour, "band", labelled=False, low=lowest),
        Trace(f"{name}, 50% band", days, high, colour, "band", labelled=False, low=low),
        Trace(f"{name}, median", days, median, colour, "threads", labelled=False, dashed=True),
    ]


def observed_trace(match: Match, colour: Colour, unit: TimeUnit) -> Trace:
    """In the model's units: without the scale, and new cases per day, at the middle of the time they cover."""
    target = match.target
    scale = match.scale
    days = target.days
    name = f"Observed: {target.observed.name}"
    values = target.values / scale
    if target.covers:
        start, end = target.covers
        days, values, name = (
            (start + end) / 2,
            values / (end - start),
            name + f", per {unit.name}" * bool((end - start != 1).any()),
        )
    return Trace(name + f" ÷ {number(scale)}" * (scale != 1), days, values, colour, "points", labelled=False)


def chance_traces(name: str, days: np.ndarray, runs: np.ndarray, colour: Colour, as_band: bool) -> list[Trace]:
    if as_band:
        return band_traces(f"{name} with chance", days, np.quantile(runs, QUANTILES, axis=0), colour)
    return [
        Trace(f"{name}, run {i}", days, run, colour, "threads", faint=True, labelled=False)
        for i, run in enumerate(runs[:20], 1)
    ]


def sketch_trace(sketch: Sketch) -> Trace:
    return Trace("Your sketch", sketch.times, sketch.values, "ink", dashed=True)
