"""Slider positions of the built-in models, and the whole page for each. For the scan in benchmarks/, and its quick form."""

import random

import lazaretto
from lazaretto.components import page
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.errors import InputError
from lazaretto.workspace.state import Workspace


def presets_of(name):
    return [lazaretto.load(name, preset) for preset in lazaretto.load(name).model.file.presets or [None]]


def values_of(scenario, lever):
    if scenario.model.file.parameters[lever].switch:
        return [0.0, 1.0]
    scale = scale_of(scenario, lever)
    return [scale.value_at(position) for position in range(scale.last + 1)]


def single_moves(scenario, every=1):
    """Each lever alone, from end to end."""
    for lever in scenario.model.levers:
        values = values_of(scenario, lever)
        for value in dict.fromkeys([*values[::every], values[-1]]):
            yield {lever: value}


def random_pairs(scenario, count, seed=1):
    """Any two sliders, levers or not."""
    choose = random.Random(seed)
    for _ in range(count):
        pair = choose.sample(list(scenario.parameters), 2)
        yield {parameter: choose.choice(values_of(scenario, parameter)) for parameter in pair}


def draw_page(scenario, moved):
    """All that a finished change shows. Returns False for values that are refused, such as more cases than people."""
    try:
        workspace = Workspace.fresh(scenario.with_values(moved))
    except InputError:
        return False
    page.finish_page({}, workspace.as_data(), {}, None, None, None)
    return True
