"""The cards that edit interventions."""

from markupsafe import Markup

from lazaretto.figures.markup import h, join
from lazaretto.scenario.intervention import Intervention
from lazaretto.scenario.knobs import effect_of, range_of, symbol_of, value_of
from lazaretto.text import sentence
from lazaretto.words.basics import when
from lazaretto.words.measures import time_in_force

from .context import Context
from .slider import slider
from .widgets import act, button, checkbox, select


def render(context: Context) -> Markup:
    return join(
        (_card(context, index, change) for index, change in enumerate(context.scenario.interventions)),
        h(
            "div.row",
            button("+ On a day", act("add_intervention")),
            button("+ When cases rise", act("add_intervention", triggered=True)),
        ),
    )


def _card(context: Context, index: int, change: Intervention) -> Markup:
    scenario, model = context.scenario, context.model

    def edit(field: str) -> str:
        return act("edit_intervention", index=index, field=field)

    def knob(field: str, label: str, unit: str = "") -> Markup:
        name, is_day = f"{index + 1}.{field}", field in ("start", "end")
        value = value_of(scenario, name)
        if is_day and scenario.start_date:
            unit = when(scenario, value)
        span = range_of(scenario, name)
        return slider(
            name, join(label), symbol_of(scenario, name), value, span, unit, whole=is_day and scenario.days >= 50
        )

    parameters = {name: model.title(name) for name in (*model.levers, *model.parameters)}
    timing = [knob("start", "From day"), change.end is not None and knob("end", "To day")]
    if trigger := change.trigger:
        watched = select("Watch", {name: model.title(name) for name in model.series}, trigger.series, edit("series"))
        limited = change.start or change.end is not None
        timing = [watched, knob("above", "On above"), knob("below", "Off below"), *(timing if limited else ())]
    else:
        timing.append(checkbox("Never ends", change.end is None, edit("lasting")))
    return h(
        "div.card",
        h(
            "div.row",
            h("input.grow", type="text", value=change.name, placeholder=effect_of(scenario, change), maxlength=200,
              aria_label=f"Name of intervention {index + 1}", data_action=edit("name")),
            button("Remove", act("remove_intervention", index=index), "link", aria_label=f"Remove intervention {index + 1}"),
        ),
        h(
            "div.row",
            select("Action", {"multiply": "Multiply", "set": "Set"}, change.action, edit("action"), unseen=True),
            select("Parameter", parameters, change.parameter, edit("parameter"), unseen=True),
        ),
        knob("strength", "By" if change.action == "multiply" else "To"),
        timing,
        h("p.note", sentence(time_in_force(context.analysis, index))),
        id=f"intervention-{index + 1}",
    )  # fmt: skip
