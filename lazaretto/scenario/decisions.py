"""The two halves of a scenario: what one decides, which is levers and measures, and what one assumes."""

from collections.abc import Mapping, Sequence

from .intervention import Intervention
from .scenario import Scenario, assumed_changes
from .span import Span


def levers_of(scenario: Scenario) -> dict[str, float]:
    return {name: scenario.parameters[name] for name in scenario.model.levers}


def levers_moved(scenario: Scenario, usual: Scenario) -> dict[str, float]:
    return {name: value for name, value in levers_of(scenario).items() if value != usual.parameters.get(name, value)}


def decided(
    scenario: Scenario,
    levers: Mapping[str, float],
    interventions: Sequence[Intervention] = (),
    ranges: Sequence[Span] = (),
) -> Scenario:
    """The same assumptions, assumed changes among them, under other decisions. `ranges` are those on the new measures."""
    changes = (*(change for change in interventions if not change.assumed), *assumed_changes(scenario))
    assumed = [span for span in scenario.ranges if "." not in span.knob]
    parameters = {**scenario.parameters, **levers}
    return scenario.replace(parameters=parameters, interventions=changes, ranges=(*assumed, *ranges))


def framed_like(scenario: Scenario, current: Scenario) -> Scenario:
    """One capacity and one set of prices judge every option; and one without a calendar takes the present one."""
    model = scenario.model
    usable = current.capacity and current.capacity.series in model.series
    frame = {
        "capacity": current.capacity if usable else scenario.capacity,
        "start_date": scenario.start_date or current.start_date,
        "costs": {name: cost for name, cost in current.costs.items() if name in ("infections", *model.totals)},
    }
    return scenario if all(getattr(scenario, key) == it for key, it in frame.items()) else scenario.replace(**frame)


def has_same_model(scenario: Scenario, other: Scenario) -> bool:
    return (scenario.model_name, scenario.model_text) == (other.model_name, other.model_text)


def shares_assumptions(scenario: Scenario, other: Scenario) -> bool:
    if not has_same_model(scenario, other):
        return False
    own = decided(framed_like(scenario, other), levers_of(other))
    return own.model_copy(update={"preset": other.preset}) == decided(other, {})
