"""How often the fan of an automatic fit holds what comes next, on seeded series and on real ones.

`python -m benchmarks.projection` runs the seeded series, and with a folder of public data, the real ones.
"""

import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto.analysis.sensitivity.uncertainty import QUANTILES
from lazaretto.data.choices import Choices
from lazaretto.data.reader import read_series
from lazaretto.fitting import matching
from lazaretto.fitting.automatic import fit_automatically
from lazaretto.fitting.projection import Fan, trial_on_last
from lazaretto.fitting.targets import target_of
from lazaretto.scenario.observed import Observed

AHEAD = 28
STUDIES = 60
CUTS = {"Three weeks before the peak": -21, "At the peak": 0, "Three weeks after": 21}
PEOPLE = 1e6
REAL_CUTS = 8
POPULATIONS = {
    "de_rki_nowcast.csv": 83e6,
    "at_ages_timeline.csv": 8.9e6,
    "us_cdc_daily_trends.csv": 331e6,
    "de_rki_sari_isoweeks.tsv": 1e5,  # its values are per 100,000
    "ebola_2014_countries.csv": 11e6,
    "jhu_confirmed_wide.csv": 60e6,
    "in_national_no_year.csv": 1.38e9,
    "jp_nagano_shiftjis.csv": 2e6,
    "se_fohm.xlsx": 10e6,
    "ebola_sierra_leone_linelist.csv": 7e6,
    "measles_jhu_weekly.csv": 31e6,
    "kerala_2020.csv": 35e6,
}
"""Roughly. The monthly and yearly series are left out, since 28 days hold no value of them."""


class Study(NamedTuple):
    fan: Fan
    holds_R0: bool
    has_change: bool
    seconds: float


def _trial(scenario: lazaretto.Scenario, item: Observed, last: float | None, seed: int) -> tuple:
    data = [item.model_copy(update={"free_scale": True})]
    started = time.perf_counter()
    trial = trial_on_last(
        scenario, data, (None, last), AHEAD, lambda window: fit_automatically(scenario, data, window, seed)
    )
    return trial, time.perf_counter() - started


def seeded(cut: int, seed: int) -> Study:
    """An SEIR outbreak from another solver. R0, the share reported and the noise vary; every other series is weekly."""
    random = np.random.default_rng([seed, cut + 100])
    R0 = random.uniform(1.6, 3)
    share = 10 ** random.uniform(-1.3, 0)
    k = 10 ** random.uniform(0.7, 2)

    def slopes(_: float, y: np.ndarray) -> list[float]:
        new = 0.2 * R0 * y[0] * y[2] / PEOPLE
        return [-new, new - 0.14 * y[1], 0.14 * y[1] - 0.2 * y[2]]

    susceptible = solve_ivp(slopes, (0, 500), [PEOPLE - 50, 0, 50], t_eval=range(501), rtol=1e-9, atol=1e-9).y[0]
    step = 7 if seed % 2 else 1
    end = (int(np.diff(susceptible).argmin()) + cut) // step * step + AHEAD
    mean = -share * np.diff(susceptible[: end + 1 : step])
    counts = random.negative_binomial(k, k / (k + mean))
    kind = "weekly" if seed % 2 else "daily"
    item = Observed(name="cases", days=range(0, end, step), values=counts.tolist(), series="incidence", counts=kind)
    trial, seconds = _trial(lazaretto.load("seir", values={"N": PEOPLE}, days=500), item, None, seed)
    return Study(
        trial.fans[0], trial.fit.R0.low <= R0 <= trial.fit.R0.high, bool(trial.fit.scenario.interventions), seconds
    )


def interval_score(quantiles: np.ndarray, observed: np.ndarray) -> float:
    """The weighted interval score (Bracher et al. 2021, doi:10.1371/journal.pcbi.1008618), as twice the pinball loss."""
    levels = np.array(QUANTILES)[:, None]
    return float(2 * np.mean(((observed < quantiles) - levels) * (quantiles - observed)))


def flat_forecast(past: np.ndarray, count: int, block: int) -> np.ndarray:
    """The last week's mean, with the errors that this rule has made so far at each distance, taken both ways."""
    levels = np.convolve(past, np.ones(block) / block, "valid")
    columns = []
    for ahead in range(1, count + 1):
        distance = min(ahead, len(levels) - 1)
        errors = past[block - 1 + distance :] - levels[:-distance]
        columns.append(levels[-1] + np.quantile(np.r_[errors, -errors], QUANTILES))
    return np.maximum(np.array(columns).T, 0)


def real(path: Path, choices: Choices, cut: int) -> tuple[Fan, np.ndarray, float] | None:
    """The cuts are evenly spaced, from five weeks after the 50th case to four weeks before the end."""
    series = read_series(path.read_bytes(), choices)
    scenario = lazaretto.load("seir", values={"N": POPULATIONS[path.name]})
    item = matching.by_increases(scenario, matching.observed(scenario, series, matching.usual_series(scenario, series)))
    scenario = matching.making_room(scenario, item)[0]
    target = target_of(scenario, item)
    first = target.days[np.searchsorted(target.values.cumsum(), min(50, target.values.sum() / 10))] + 35
    cuts = np.unique(np.round(np.linspace(min(first, target.days[-1] - AHEAD), target.days[-1] - AHEAD, REAL_CUTS) / 7))
    if cut >= len(cuts):
        return None
    trial, seconds = _trial(scenario, item, 7 * cuts[cut] + AHEAD, 1)
    fan = trial.fans[0]
    end = target.days[target.days <= 7 * cuts[cut] + AHEAD]
    lengths = (target.covers[1] - target.covers[0])[: len(end)]
    rates = target.values[: len(end)] / lengths
    flat = flat_forecast(rates[: -len(fan.days)], len(fan.days), 7 if np.median(lengths) == 1 else 1)
    return fan, flat * lengths[-len(fan.days) :], seconds


def report_seeded(pool: ProcessPoolExecutor) -> None:
    for name, cut in CUTS.items():
        studies = list(pool.map(seeded, [cut] * STUDIES, range(STUDIES)))
        wide, narrow = ([np.mean(it.fan.inside(band)) for it in studies] for band in (0, 1))
        print(
            f"{name}: 90% band {np.mean(wide):.1%} ± {np.std(wide) / STUDIES**0.5:.1%} "
            f"(daily {np.mean(wide[::2]):.0%}, weekly {np.mean(wide[1::2]):.0%}), 50% band {np.mean(narrow):.1%}, "
            f"R0 held {np.mean([it.holds_R0 for it in studies]):.0%}, "
            f"false changes {np.mean([it.has_change for it in studies]):.0%}, "
            f"slowest {max(it.seconds for it in studies):.1f} s",
            flush=True,
        )


def report_real(pool: ProcessPoolExecutor, folder: Path) -> None:
    files = {folder / "kerala_2020.csv": Choices(column="confirmed")}
    for listing in sorted(folder.glob("*/expected.json")):
        for case in json.loads(listing.read_text("utf-8")):
            files[listing.parent / case["file"]] = Choices(
                **{key: case[key] for key in case if key in Choices.model_fields}
            )
    coverages = []
    ratios = []
    for path, choices in files.items():
        if path.name not in POPULATIONS:
            continue
        found = list(filter(None, pool.map(real, [path] * REAL_CUTS, [choices] * REAL_CUTS, range(REAL_CUTS))))
        own = [interval_score(np.array(fan.quantiles), np.array(fan.observed)) for fan, _, _ in found]
        flat = [interval_score(quantiles, np.array(fan.observed)) for fan, quantiles, _ in found]
        inside = [np.mean(fan.inside()) for fan, _, _ in found]
        coverages += inside
        ratios += (np.add(own, 1e-9) / np.add(flat, 1e-9)).tolist()
        print(
            f"{path.name}: {len(found)} cuts, 90% band {np.mean(inside):.0%}, score {sum(own) / sum(flat):.2f} of flat, "
            f"slowest {max(seconds for _, _, seconds in found):.1f} s",
            flush=True,
        )
    print(
        f"All {len(ratios)} cuts: 90% band {np.mean(coverages):.0%}, score {np.median(ratios):.2f} of flat "
        f"(median), better than flat in {np.mean(np.array(ratios) < 1):.0%}"
    )


if __name__ == "__main__":
    with ProcessPoolExecutor() as workers:
        if len(sys.argv) > 1:
            report_real(workers, Path(sys.argv[1]))
        else:
            report_seeded(workers)
