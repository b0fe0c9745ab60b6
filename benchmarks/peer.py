"""libRoadRunner on the same model, and timing in turns so that both sides meet the same machine."""

import statistics
import time
from collections.abc import Callable

import roadrunner

from lazaretto import Scenario
from lazaretto.sbml.writer import sbml_text
from lazaretto.scenario.batch import Batch
from lazaretto.solver import accuracy


def runner(scenario: Scenario) -> roadrunner.RoadRunner:
    """With the relative tolerance of Lazaretto, and its absolute one for each compartment."""
    made = roadrunner.RoadRunner(sbml_text(scenario))
    made.integrator.relative_tolerance = accuracy.RELATIVE
    made.integrator.maximum_num_steps = 10**6
    tolerances = accuracy.absolute(scenario.equations, Batch(scenario).start)[0]
    for name, tolerance in zip(scenario.model.compartments, tolerances, strict=False):
        made.integrator.setIndividualTolerance(name, float(tolerance))
    made.timeCourseSelections = list(scenario.model.compartments)
    return made


def seconds_each(*tasks: Callable[[], object], repeats: int) -> list[float]:
    """The median time of each task, after one round to warm up."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats + 1):
        for task, taken in zip(tasks, times, strict=True):
            started = time.perf_counter()
            task()
            taken.append(time.perf_counter() - started)
    return [statistics.median(taken[1:]) for taken in times]
