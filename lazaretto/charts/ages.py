"""One series in each age group."""

import numpy as np

from ..analysis.results import Results
from ..model.outline import of_age
from ..text import in_sentence, sentence
from ..words import ages as words
from .chart import Axis, Chart, Panel, Trace
from .curves import intervention_marks, time_axis

_MOST_LINES = 8


def by_age(results: Results) -> Chart:
    """As shares of each group, which a small group's count would hide. Of many groups, every other one."""
    scenario = results.scenario
    model = scenario.model
    run = results.run
    series = results.series if results.series in model.hosts else next(it for it in model.infected if it in model.hosts)
    groups = results.by_age
    traces = []
    for colour, group in enumerate(groups[:: -(-len(groups) // _MOST_LINES)]):
        name = of_age(series, group.first_age)

        def sample(days: np.ndarray, name: str = name, size: float = group.population) -> np.ndarray:
            return run.at(name, days) / size

        traces.append(Trace(f"Ages {group.name}", run.days, run.series(name) / group.population, colour, sample=sample))
    y = Axis(f"{model.label(series)}, share of the group at the start", percent=True)
    title = words.hardest_hit(scenario, groups, run.end)
    summary = f"{sentence(title)} The lines are {in_sentence(model.label(series))} in each age group."
    return Chart("ages", title, summary, [[Panel(time_axis(scenario), y, traces, intervention_marks(results))]])
