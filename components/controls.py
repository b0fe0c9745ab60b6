"""The side panel: levers first, everything else in folded groups."""

from collections import defaultdict
from typing import Any

from markupsafe import Markup

from lazaretto.analysis.choices import smooth_knobs
from lazaretto.analysis.outcomes import R0, outcome_or, usual_outcomes
from lazaretto.analysis.plans import ranges_of
from lazaretto.analysis.solve import Reach, reach_of
from lazaretto.figures.findings import changed_knobs
from lazaretto.figures.markup import h, join
from lazaretto.scenario.knobs import HORIZON, all_knobs, range_of, symbol_of, title_of, value_of
from lazaretto.scenario.scenario import baseline_of, counts_people

from . import cards, interventions, lesson
from .context import Context
from .slider import reset_button, slider
from .spans import range_list
from .widgets import (
    act,
    button,
    cautions,
    checkbox,
    choices_of,
    labelled,
    number_field,
    number_input,
    option,
    select,
    symbol,
)

_CHANCE = {"off": "Off", "lines": "20 thin lines", "band": "A band"}


def render(context: Context) -> Markup:
    scenario, model = context.scenario, context.model
    changed = set(changed_knobs(scenario)) | ({HORIZON} if scenario.days != baseline_of(scenario).days else set())
    sliding = [name for name in model.levers[:12] if not model.file.parameters[name].switch]
    marks = reach_of(scenario, sliding, context.options.period)
    groups: dict[str, list[str]] = defaultdict(list)
    for name, item in model.file.parameters.items():
        if name not in model.levers:
            groups[item.group or "Other parameters"].append(name)
    groups["Starting values"] += model.compartments
    return join(
        lesson.card(context) or cards.figure_card(context),
        h("div.heading", h("h2", "Levers"), button("Reset all", act("reset"), "link", hidden=not changed), id="levers"),
        h("div.levers", (_control(context, name, name in changed, marks.get(name)) for name in model.levers)),
        _group("Interventions", interventions.render(context), count=len(scenario.interventions)),
        _group("What would it take?", _goal(context)),
        _group(
            "Uncertainty and chance",
            _uncertainty(context),
            count=len(scenario.ranges) + (context.options.chance != "off"),
        ),
        _group("Horizon, dates and capacity", _frame(context, HORIZON in changed), count=HORIZON in changed),
        (
            _group(
                title, [_control(context, name, name in changed) for name in names], len(changed.intersection(names))
            )
            for title, names in groups.items()
        ),
    )


def _group(title: str, content: Any, count: int = 0) -> Markup:
    badge = h("span.badge", int(count)) if count else None
    return h("details.group", h("summary", title, badge), content, id="group-" + "-".join(title.lower().split()))


def _control(context: Context, name: str, changed: bool, reach: Reach | None = None) -> Markup:
    scenario, model = context.scenario, context.model
    item, spoken = model.quantity(name), title_of(scenario, name)
    label = join(symbol(model, name), " ", item.label)
    if name in scenario.parameters and model.file.parameters[name].switch:
        switch = checkbox(item.label or name, bool(scenario.parameters[name]), act("set", knob=name))
        return h(
            "div.control.switch" + ".changed" * changed, switch, reset_button(name, spoken, changed),
            h("span.help", item.help), data_parameter=name, id=f"knob-{name}",
        )  # fmt: skip
    formula = scenario.start.get(name)
    unit = f"follows {formula}" if isinstance(formula, str) else item.unit
    value = value_of(scenario, name)
    if isinstance(formula, str):
        value = float(f"{value:.12g}")
    return slider(name, label, spoken, value, range_of(scenario, name), unit, item.help, changed, reach)


def _goal(context: Context) -> Markup:
    scenario, options = context.scenario, context.options
    outcomes = {it.key: it.label(scenario) for it in usual_outcomes(scenario) if it.kind != "peak_day"}
    knobs = {knob: title_of(scenario, knob) for knob in all_knobs(scenario)}
    outcome = outcome_or(scenario, options.goal_outcome, R0)
    return h(
        "form.stack",
        labelled("To bring", h("select", choices_of(outcomes, outcome.key), name="outcome")),
        labelled("to", number_input(1 if options.goal_value is None else options.goal_value, name="target")),
        labelled("change", h("select", choices_of(knobs, options.goal_lever), name="knob")),
        h("button.primary", "Solve", type="submit"),
        data_action=act("solve"),
    )


def _uncertainty(context: Context) -> Markup:
    scenario = context.scenario
    ranges = ranges_of(scenario, scenario.ranges)
    outside = [
        symbol_of(scenario, it.knob) for it in ranges if not it.span.low <= value_of(scenario, it.knob) <= it.span.high
    ]
    return h(
        "div.stack",
        h(
            "p.note",
            "Give values a range to get bands on the chart. Until you type its ends, a range is ±25% and follows the slider.",
        ),
        range_list(scenario, "ranges", ranges, smooth_knobs(scenario), "Add an uncertain value"),
        cautions(f"{name} is set outside its range, so the bands do not follow it." for name in outside),
        counts_people(scenario) and select("Chance", _CHANCE, context.options.chance, option("chance")),
        context.options.chance != "off" and number_field("Seed", context.options.seed, option("seed")),
    )


def _frame(context: Context, changed: bool) -> Markup:
    scenario, model = context.scenario, context.model
    capacity, span = scenario.capacity, range_of(scenario, HORIZON)
    series = {"": "None"} | {name: model.title(name) for name in (*model.compartments, "incidence")}
    if capacity:
        series[capacity.series] = model.title(capacity.series)
    date = h("input", type="date", value=scenario.start_date or "", max="4999-12-31", data_action=act("start_date"))
    return join(
        slider(HORIZON, join("Horizon"), "Horizon", scenario.days, span, "days", changed=changed, whole=True),
        h(
            "div.stack",
            labelled("Day 0 is", date),
            select("Capacity on", series, capacity.series if capacity else "", act("capacity_series")),
            capacity and number_field("Capacity", capacity.level, act("capacity_level")),
        ),
    )
