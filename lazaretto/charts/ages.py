"""One series in each age group."""

import math

import numpy as np

from ..analysis.results import Results
from ..model.outline import of_age
from ..outcomes.by_age import Group
from ..text import in_sentence, sentence
from ..words import ages as words
from ..words.trough import if_it_returns
from .chart import Axis, Chart, Panel, Trace
from .curves import intervention_marks, time_axis

_MOST_LINES = 8


def _drawn(groups: list[Group]) -> list[Group]:
    """Those that the title names, and others at even steps."""
    if len(groups) <= _MOST_LINES:
        return groups
    rates = [group.attack_rate for group in groups]
    even = np.linspace(0, len(groups) - 1, _MOST_LINES - 2).round().astype(int)
    return [groups[index] for index in sorted({*even, int(np.argmin(rates)), int(np.argmax(rates))})]


def by_age(results: Results) -> Chart:
    """As shares of each group, which a small group's count would hide. Of many groups, only some."""
    scenario = results.scenario
    model = scenario.model
    run = results.run
    series = results.series if results.series in model.hosts else next(it for it in model.infected if it in model.hosts)
    assert results.by_age
    groups = list(results.by_age.groups)
    drawn = _drawn(groups)
    traces = []
    for colour, group in enumerate(drawn):
        name = of_age(series, group.first_age)

        def sample(days: np.ndarray, name: str = name, size: float = group.population) -> np.ndarray:
            return run.at(name, days) / size

        traces.append(Trace(f"Ages {group.name}", run.days, run.series(name) / group.population, colour, sample=sample))
    y = Axis(f"{model.label(series)}, share of the group at the start", percent=True)
    title = words.hardest_hit(scenario, results.by_age)
    title += if_it_returns(results.course, results.by_age.window.day or math.inf)
    summary = f"{sentence(title)} The lines are {in_sentence(model.label(series))} in each age group."
    caution = f"The chart has {len(drawn)} of the {len(groups)} groups." * (len(drawn) < len(groups))
    panel = Panel(time_axis(scenario), y, traces, intervention_marks(run))
    return Chart("ages", title, summary, [[panel]], caution=caution)
