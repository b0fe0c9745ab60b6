"""The Curves view: the main chart and its switches."""

from functools import lru_cache

from markupsafe import Markup

from lazaretto.figures.curves import MOST_LINES, curves
from lazaretto.figures.markup import h, join
from lazaretto.fitting.targets import targets_of
from lazaretto.model.model import Model
from lazaretto.scenario.options import Options
from lazaretto.words.fit import misfit

from ..context import Context, Rendered
from ..glossary import term
from ..player import player
from ..widgets import act, button, cautions, checkbox, menu, option, segmented, toolbar


def render(context: Context) -> Rendered:
    chart = curves(context.workspace, context.analysis, context.dragging)
    key = f"{misfit(context.analysis, targets_of(context.workspace))} {chart.key}".strip()
    switches = _switches(context.model, context.options, key)
    return Rendered(
        join(
            switches,
            chart.remark and h("p", chart.remark, id="extinction"),
            cautions(filter(None, [chart.caution])),
            context.options.play and player(context),
        ),
        [chart],
    )


def scale_switch(options: Options) -> Markup:
    return segmented("Scale", "scale", {"linear": "Linear", "log": "Log"}, options.scale)


@lru_cache(maxsize=128)
def _switches(model: Model, options: Options, key: str) -> Markup:
    more = [name for name in model.series if name not in model.compartments]
    if len(model.compartments) > MOST_LINES:
        more += model.compartments
    boxes = [
        checkbox(model.title(name), name in options.extras, act("toggle", key="extras", item=name)) for name in more
    ]
    return toolbar(
        menu("Also show", boxes, h("p.note", "What is ", term("Rt"), "?")),
        segmented("Layout", "layout", {"together": "Together", "separate": "Separate"}, options.layout),
        segmented("Units", "units", {"people": "People", "share": "Share"}, options.units),
        scale_switch(options),
        h("span.note.grow.key", key),
        not options.play and button("Play", option("play", value=True), id="play"),
        button("Pin to compare", act("pin")),
    )
