"""Links and scenario files of format 1, whose pins were whole scenarios."""

from typing import Annotated, Any

from pydantic import Field

from ..errors import Record, validated
from ..scenario.decisions import framed_like, shares_assumptions
from ..scenario.scenario import Scenario
from .policies import NO_ACTION, Option, free_name, no_action, with_list
from .state import Workspace

_UNPINNED = "Current scenario"


class _Pin(Record):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    scenario: Scenario


class _Pins(Record):
    pins: tuple[_Pin, ...] = Field((), max_length=6)


def from_format_1(data: Any) -> Workspace:
    """Each pin becomes an option, and so does the scenario on screen. They are compared with the same one as before."""
    pinned = {"pins": data.pop("pins")} if isinstance(data, dict) and "pins" in data else {}
    workspace = validated(Workspace, data)
    options = [Option(pin.name, pin.scenario) for pin in validated(_Pins, pinned).pins]
    if not options:
        return workspace
    current = workspace.scenario
    names = [option.name for option in options]
    baseline = next((option for option in options if option.name == workspace.options.baseline), options[0])
    shown = next((option for option in options if framed_like(option.scenario, current) == current), None)
    if shown is None:
        shown = Option(free_name(_UNPINNED, names), current)
        options.append(shown)
    if baseline.scenario.interventions or not shares_assumptions(baseline.scenario, current):
        first = Option(free_name(NO_ACTION, names), no_action(workspace))
    else:
        first = baseline
        options.remove(baseline)
    # The scenario on screen gives the frame, and names the preset, for all.
    shared = framed_like(first.scenario, current).replace(preset=current.preset)
    options.insert(0, Option(first.name, shared))
    chosen = [option.name for option in options].index(shown.name)
    migrated = with_list(workspace, options, chosen).replace(scenario=current)
    return migrated if first is baseline else migrated.with_options(baseline=baseline.name)
