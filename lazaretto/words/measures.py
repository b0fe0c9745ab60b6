"""Interventions, and what else a scenario changes."""

from .. import text
from ..analysis.choices import ranges_of
from ..analysis.results import Results
from ..scenario.intervention import Intervention
from ..scenario.knobs import changed_knobs, effect_of, symbol_of, value_of
from ..scenario.scenario import Scenario, baseline_of
from ..solver.schedule import Period
from ..text import number
from .basics import stretch, when


def period_name(results: Results, period: Period) -> str:
    acting = text.listed(results.names_in_force(period)) or "no intervention"
    scenario = results.scenario
    precise = not any(change.trigger for change in scenario.interventions)
    return f"{stretch(scenario, period.start, period.end, precise)} ({acting})"


def intervention(scenario: Scenario, change: Intervention) -> str:
    """ "β × 0.4, day 30 to 60"."""
    parts = [effect_of(scenario, change)]
    if trigger := change.trigger:
        symbol = scenario.model.symbol(trigger.series)
        parts.append(f"on when {symbol} passes {number(trigger.above)} and off below {number(trigger.below)}")
    if not trigger or change.start or change.end is not None:
        parts.append(stretch(scenario, change.start, change.end))
    return ", ".join(parts)


def described(scenario: Scenario) -> list[str]:
    return [f"{it.name}: " * bool(it.name) + intervention(scenario, it) for it in scenario.interventions]


def time_in_force(results: Results, index: int) -> str:
    spans = results.run.spans_in_force(index)
    horizon = when(results.scenario, results.run.end)
    later = results.in_force_later(index)
    if not spans:
        return f"not in force until after {horizon}" if later else "never in force in this run"
    spells = f", in {len(spans)} spells" if len(spans) > 1 else ""
    stated = f"in force for {text.days(results.days_in_force(index))}{spells}"
    return f"{stated} up to {horizon}, and after that too" if later else stated


def assumptions(scenario: Scenario) -> list[str]:
    """What was changed from the preset."""
    preset = baseline_of(scenario)
    changes = [
        f"{symbol_of(scenario, knob)} {number(value_of(preset, knob), 4)} → {number(value_of(scenario, knob), 4)}"
        for knob in changed_knobs(scenario)
    ]
    changes += [
        f"{symbol_of(scenario, it.knob)} uncertain, {number(it.span.low, 4)} to {number(it.span.high, 4)}"
        for it in ranges_of(scenario, scenario.ranges)
    ]
    own = described(scenario)
    usual = described(preset.model_copy(update={"start_date": scenario.start_date}))
    return changes + [it for it in own if it not in usual] + [f"without {it}" for it in usual if it not in own]


def settings(results: Results) -> str:
    """For the foot of a picture."""
    R0 = f"R₀ {text.reproduction_number(results.R0)}"
    if results.scenario.interventions:
        R0 += f" with {text.listed(results.names_in_force(results.period)) or 'no intervention'} in force"
    changes = "; ".join(assumptions(results.scenario))
    return f"{R0}. " + (f"Changed: {changes}." if changes else "No assumption changed.")
