"""Play: the flow diagram with the run's values at every moment, for assets/play.js to step through."""

import numpy as np
import orjson
from markupsafe import Markup

from lazaretto.figures.diagram import diagram
from lazaretto.figures.markup import h
from lazaretto.model.ranges import even_days
from lazaretto.text import number
from lazaretto.words.basics import when

from .context import Context
from .widgets import button, command, option, scrolling


def _shares(values: np.ndarray) -> list:
    return np.round(np.maximum(np.nan_to_num(values), 0) / max(np.nanmax(values), 1e-300), 4).tolist()


def player(context: Context) -> Markup:
    scenario, run = context.scenario, context.analysis.run
    days = even_days(scenario.days)
    days = days[days <= run.end][:: len(days) // 400 + 1]
    values = {name: run.at(name, days) for name in context.model.compartments}
    film = {
        "days": days.tolist(),
        "dayZero": str(scenario.start_date),
        "times": [when(scenario, day, precise=True) for day in days],
        "flows": _shares(run.flow_rates(days).T),
        "compartments": {
            name: {
                "levels": _shares(it),
                "texts": [number(value) for value in np.where(abs(it) < 1e-7 * it.max(), 0, it)],
            }
            for name, it in values.items()
        },
    }
    return h(
        "div.player",
        h(
            "div.row",
            command("Pause", "pause", "primary", data_keep=True),
            h("input.grow", type="range", min=0, max=len(days) - 1, value=0, aria_label="Time", data_keep=True),
            h("output", aria_live="off"),
            button("Close", option("play", value=False), "link", aria_label="Close the player"),
        ),
        scrolling("Flow diagram", diagram(context.model, context.screen.theme, compact=True)),
        title="Each box is full at its own highest value. Thicker arrows carry more people.",
        data_film=orjson.dumps(film).decode(),
    )
