"""The Kerala fit from a cold start, and how often 95% intervals cover the truth on synthetic counts."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto.data.choices import Choices
from lazaretto.data.reader import read_series
from lazaretto.fitting import matching
from lazaretto.fitting.fit import fit
from lazaretto.fitting.space import bounds_of
from lazaretto.scenario.observed import Observed
from lazaretto.scenario.parameters import with_parameters

TRUTH = {"beta": 0.45, "gamma": 0.15, "R0": 3.0}
STUDIES = 200


def kerala(path: Path) -> None:
    scenario = with_parameters(
        lazaretto.load("sepihr", "kerala"), {"beta0": 1, "E": 500, "1.strength": 1, "1.start": 10}
    )
    active = matching.observed(scenario, read_series(path.read_bytes(), Choices(column="active")), "I")
    started = time.perf_counter()
    result = fit(scenario, [active], (None, None), bounds_of(scenario, None), "squares", 1)
    print(f"Kerala: RMSE {result.curves[0].rmse:.2f} in {time.perf_counter() - started:.1f} s")


def covered(loss: str, seed: int) -> list[bool]:
    """Sixty days of new cases in a town of 10,000, integrated by another solver and drawn with the loss's own noise."""

    def slopes(_: float, y: np.ndarray) -> list[float]:
        new = TRUTH["beta"] * y[0] * y[1] / 1e4
        return [-new, new - TRUTH["gamma"] * y[1]]

    mean = -np.diff(solve_ivp(slopes, (0, 60), [9990, 10], t_eval=range(61), rtol=1e-10, atol=1e-9).y[0])
    random = np.random.default_rng(seed)
    counts = {
        "squares": mean + random.normal(0, 20, 60),
        "poisson": random.poisson(mean),
        "negbin": random.negative_binomial(8, 8 / (8 + mean)),
    }[loss]
    scenario = lazaretto.load("sir", values={"N": 1e4, "I": 10})
    data = Observed(name="cases", days=range(60), values=counts.tolist(), series="incidence", counts="daily")
    result = fit(scenario, [data], (None, None), bounds_of(scenario, None), loss, seed)
    found = result.estimates | {"R0": result.R0}
    return [found[name].low <= value <= found[name].high for name, value in TRUTH.items()]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        kerala(Path(sys.argv[1]))
        sys.exit()
    with ProcessPoolExecutor() as pool:
        for loss in ("squares", "poisson", "negbin"):
            shares = np.mean(list(pool.map(covered, [loss] * STUDIES, range(STUDIES))), axis=0)
            print(loss, ", ".join(f"{name} {share:.1%}" for name, share in zip(TRUTH, shares, strict=True)), flush=True)
