"""The side panel: levers first, everything else in folded groups."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

from markupsafe import Markup

from lazaretto.analysis.choices import smooth_knobs
from lazaretto.analysis.outcomes import R0, outcome_or, usual_outcomes
from lazaretto.analysis.plans import ranges_of
from lazaretto.analysis.reach import Reach, reach_of
from lazaretto.figures.markup import h, join
from lazaretto.scenario.knobs import HORIZON, all_knobs, changed_knobs, range_of, symbol_of, title_of, value_of
from lazaretto.scenario.options import Options
from lazaretto.scenario.scenario import Scenario, baseline_of, counts_people
from lazaretto.words.threshold import NO_LEVER_ENOUGH

from . import figure_card, interventions, lesson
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
    scenario, model, baseline = context.scenario, context.model, baseline_of(context.scenario)
    changed = changed_knobs(scenario)
    sliding = [name for name in model.levers[:12] if not model.file.parameters[name].switch]
    marks = reach_of(scenario, sliding, context.options.period)
    none_enough = len(marks) > 1 and all(it.share is None for it in marks.values())
    reset = button("Reset all", act("reset"), "link", hidden=not changed and scenario.days == baseline.days)
    return join(
        lesson.card(context) or figure_card.card(context),
        h("div.heading", h("h2", "Levers"), reset, id="levers"),
        h("div.levers", (_control(scenario, name, name in changed, marks.get(name)) for name in model.levers)),
        none_enough and h("p.pairs", button(NO_LEVER_ENOUGH, act("show_pairs"), "link.unless-presenting")),
        _group("Interventions", interventions.render(context), count=len(scenario.interventions)),
        _folded(_without_lever_moves(scenario, baseline), context.options),
    )


def _without_lever_moves(scenario: Scenario, baseline: Scenario) -> Scenario:
    """Unless they show in the folded groups, which can then be kept from one move of a lever to the next."""
    values = scenario.parameters | {name: baseline.parameters[name] for name in scenario.model.levers}
    calm = scenario.model_copy(update={"parameters": type(scenario.parameters)(values)})
    return scenario if scenario.ranges or calm.starting_values() != scenario.starting_values() else calm


@lru_cache(maxsize=64)
def _folded(scenario: Scenario, options: Options) -> Markup:
    model, changed = scenario.model, set(changed_knobs(scenario))
    other_horizon = scenario.days != baseline_of(scenario).days
    groups: dict[str, list[str]] = defaultdict(list)
    for name, item in model.file.parameters.items():
        if name not in model.levers:
            groups[item.group or "Other parameters"].append(name)
    groups["Starting values"] += model.compartments
    return join(
        _group("What would it take?", _goal(scenario, options)),
        _group(
            "Uncertainty and chance",
            _uncertainty(scenario, options),
            count=len(scenario.ranges) + (options.chance != "off"),
        ),
        _group("Horizon, dates and capacity", _frame(scenario, other_horizon), count=other_horizon),
        (
            _group(
                title, [_control(scenario, name, name in changed) for name in names], len(changed.intersection(names))
            )
            for title, names in groups.items()
        ),
    )


def _group(title: str, content: Any, count: int = 0) -> Markup:
    badge = h("span.badge", int(count)) if count else None
    return h("details.group", h("summary", title, badge), content, id="group-" + "-".join(title.lower().split()))


def _control(scenario: Scenario, name: str, changed: bool, reach: Reach | None = None) -> Markup:
    model = scenario.model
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


def _goal(scenario: Scenario, options: Options) -> Markup:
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


def _uncertainty(scenario: Scenario, options: Options) -> Markup:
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
        counts_people(scenario) and select("Chance", _CHANCE, options.chance, option("chance")),
        options.chance != "off" and number_field("Seed", options.seed, option("seed")),
    )


def _frame(scenario: Scenario, changed: bool) -> Markup:
    model = scenario.model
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
