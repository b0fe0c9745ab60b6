"""Controls for a Span: which knob to vary, and between which values."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from lazaretto.analysis.outcomes import Outcome, usual_outcomes
from lazaretto.analysis.sweep import Varied
from lazaretto.figures.markup import h, join
from lazaretto.scenario.knobs import title_of
from lazaretto.scenario.scenario import Scenario

from .widgets import act, button, labelled, number_input, option, select


def knob_titles(scenario: Scenario, knobs: Iterable[str]) -> dict[str, str]:
    return {knob: title_of(scenario, knob) for knob in knobs}


def outcome_picker(scenario: Scenario, key: str, chosen: Outcome) -> Markup:
    outcomes = {it.key: it.label(scenario) for it in (*usual_outcomes(scenario), chosen)}
    return select("Outcome", outcomes, chosen.key, option(key))


def _edit(key: str, varied: Varied, field: str, **more: Any) -> str:
    """The action carries the range on screen, so that typing one end keeps the other."""
    shown = {"knob": varied.knob, "low": varied.span.low, "high": varied.span.high}
    return act("span", key=key, shown=shown, field=field, **more)


def _ends(name: str, key: str, varied: Varied, **more: Any) -> Markup:
    return join(
        number_input(varied.span.low, data_action=_edit(key, varied, "low", **more), aria_label=f"{name}, from"),
        h("span.note", "to"),
        number_input(varied.span.high, data_action=_edit(key, varied, "high", **more), aria_label=f"{name}, to"),
    )


def span_row(label: str, key: str, varied: Varied, choices: dict[str, str], counted: str = "") -> Markup:
    count = counted and labelled(
        counted, number_input(varied.count, data_action=_edit(key, varied, "count"), data_short=True)
    )
    return h(
        "div.span", select(label, choices, varied.knob, _edit(key, varied, "knob")), _ends(label, key, varied), count
    )


def range_list(
    scenario: Scenario, key: str, ranges: list[Varied], knobs: Iterable[str], label: str = "Add a range"
) -> Markup:
    """One row for each range, and a menu that adds another."""
    listed = [it.knob for it in ranges]
    rows = [
        h(
            "div.span",
            h("span.grow", title := title_of(scenario, it.knob)),
            _ends(title, key, it, listed=listed),
            button("×", _edit(key, it, "remove", listed=listed), "link", aria_label=f"Remove {title}"),
        )
        for it in ranges
    ]
    others = {"": "Add a parameter…"} | knob_titles(scenario, (knob for knob in knobs if knob not in listed))
    return h("div.ranges", rows, select(label, others, "", act("add_span", key=key, listed=listed), unseen=True))
