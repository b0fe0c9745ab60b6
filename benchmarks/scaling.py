"""What ten times the horizon, the sweep and the data file cost in time and in peak memory."""

import datetime
import tracemalloc
from collections.abc import Callable
from functools import partial

import lazaretto
from benchmarks.peer import seconds_each
from lazaretto.analysis.sensitivity.sweep import Varied, sweep
from lazaretto.data.choices import Choices
from lazaretto.data.reader import read_series
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import Outcome


def horizon(size: int) -> Callable[[], object]:
    scenario = lazaretto.load("seasonal", days=730 * size)
    return lambda: lazaretto.simulate(scenario).table


def cells(size: int) -> Callable[[], object]:
    axes = [Varied("K1", Range(1e-5, 2e-4), 40 * size), Varied("K2", Range(1e-5, 2e-4), 50)]
    return partial(sweep, lazaretto.load("seir-isolation"), axes, Outcome("peak", "I"))


def rows(size: int) -> Callable[[], object]:
    days = [datetime.date(2020, 1, 1) + datetime.timedelta(day) for day in range(1000)]
    lines = [
        f"{day:%d.%m.%Y};Region {region};{(7 * region + day.day) % 900}" for region in range(20 * size) for day in days
    ]
    return partial(
        read_series, "\n".join(["Datum;Region;Fälle", *lines]).encode(), Choices(where={"Region": "Region 7"})
    )


def peak_bytes(task: Callable[[], object]) -> int:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    for name, made in (
        ("horizon, 730 days", horizon),
        ("sweep, 2,000 cells", cells),
        ("data file, 20,000 rows", rows),
    ):
        tasks = made(1), made(10)
        small, large = seconds_each(*tasks, repeats=3)
        print(
            f"{name} ({small:.2f} s), ten times: time × {large / small:.1f}, memory × {peak_bytes(tasks[1]) / peak_bytes(tasks[0]):.1f}"
        )
