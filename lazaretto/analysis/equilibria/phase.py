"""Paths through the plane of two compartments, from several starts."""

from dataclasses import dataclass

from ...scenario.scenario import Scenario
from ...solver.run import Run, run_of
from ..results import Results
from .points import Equilibrium


@dataclass(frozen=True, eq=False)
class PhasePlane:
    results: Results
    x: str
    y: str
    others: list[Run]
    resting: list[Equilibrium]
    """The equilibria that have a place in this plane."""


def phase_plane(results: Results, x: str, y: str) -> PhasePlane:
    resting = [point for point in results.equilibria if point.state[x] is not None and point.state[y] is not None]

    def reach(name: str) -> float:
        return max([results.run.peak(name).value, *(point.state[name] or 0 for point in resting)])

    starts = _other_starts(results.frozen, x, y, (reach(x), reach(y)))
    return PhasePlane(results, x, y, [run_of(start) for start in starts], resting)


def _other_starts(scenario: Scenario, x: str, y: str, reach: tuple[float, float]) -> list[Scenario]:
    """Starts around the trajectory. The difference goes to the other compartments, so the population is the same."""
    start = {name: float(value) for name, value in scenario.starting_values().items()}
    total, others = sum(start.values()), [name for name in start if name not in (x, y)]
    spare = [name for name in others if name not in scenario.model.infected] or others
    found = []
    for across, up in ((0.15, 0.1), (0.4, 0.02), (0.7, 0.02), (0.3, 0.9), (0.55, 0.7), (0.75, 0.4)):
        values = start | {y: min(up * reach[1], total)}
        values[x] = min(across * reach[0], total - values[y]) if others else total - values[y]
        room, held = max(total - values[x] - values[y], 0.0), sum(start[name] for name in others)
        if room < held:
            values |= {name: start[name] * room / held for name in others}
        elif spare:
            values[spare[-1]] += room - held
        found.append(scenario.with_values({name: max(value, 0.0) for name, value in values.items()}))
    return found
