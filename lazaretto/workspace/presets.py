"""Another preset. It brings the values in which it differs from the last one, and the user's own stay."""

from ..model.outline import DOSES
from ..scenario.scenario import Scenario, baseline_of, measures_of, preset_scenario
from ..text import date, listed, number
from .carrying import label_in, with_assumptions
from .decisions import NOTHING, Decisions, assumptions_in, decisions_in
from .state import AS_PRESET, FRAME, NO_ACTION, Changed, Workspace


def _values_of(scenario: Scenario) -> dict[str, float | str]:
    return {**scenario.parameters, **scenario.start}


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else number(value, 4)


def frame_in_words(scenario: Scenario, field: str) -> str:
    """ "capacity of 600"."""
    if field == "days":
        return f"horizon of {scenario.model.time_unit.count(scenario.days)}"
    if field == "capacity":
        return f"capacity of {number(scenario.capacity.level)}" if scenario.capacity else "choice of no capacity"
    return f"calendar from {date(scenario.start_date)}" if scenario.start_date else "choice of no calendar"


def with_standing(workspace: Workspace, standing: Decisions) -> Workspace:
    """With other measures in the baseline, and so in every option. One that an option has changed is its own."""
    old = workspace.baseline.measures

    def swapped(decisions: Decisions) -> Decisions:
        own = [measure for measure in decisions.measures if measure not in old]
        return decisions.replace(measures=(*standing.measures, *own))

    name = workspace.baseline_name
    if name in (NO_ACTION, AS_PRESET) and all(it.name not in (NO_ACTION, AS_PRESET) for it in workspace.policies):
        name = AS_PRESET if standing.measures else NO_ACTION
    return workspace.replace(
        baseline=standing,
        baseline_name=name,
        exploring=swapped(workspace.exploring),
        policies=[it if it.assumptions else it.replace(decisions=swapped(it.decisions)) for it in workspace.policies],
        next_id=max([workspace.next_id, *(measure.id + 1 for measure in standing.measures)]),
    )


def measures_brought(workspace: Workspace, preset: Scenario) -> Workspace:
    """The baseline gets the preset's measures."""
    if workspace.own_assumptions or not measures_of(preset):
        return workspace
    return with_standing(workspace, decisions_in(preset, preset, NOTHING, workspace.next_id))


def with_preset(workspace: Workspace, name: str) -> Changed:
    old = workspace.assumed
    source = old.model_name, old.model_text
    preset = preset_scenario(*source, name, old.variant)
    former = _values_of(baseline_of(old))
    offered = _values_of(preset)
    own = _values_of(old)

    # Age groups add values of their own, of which no preset knows.
    kept = {key: value for key, value in own.items() if key not in offered and key != DOSES}
    typed = [key for key in workspace.given if key in offered]
    replaced = [key for key in typed if offered[key] != former[key]]
    kept |= {key: own[key] for key in typed if key not in replaced}
    frame = [field for key, field in FRAME.items() if key in workspace.given]
    new = assumptions_in(preset, {}).replace(
        ages=old.ages,
        costs=old.costs,
        ranges=[span for span in old.ranges if "." not in span.knob],  # a fit's changes go with its values
        **{field: getattr(old, field) for field in frame},
    )

    told = []
    if changes := [key for key in replaced if offered[key] != own[key]]:
        pairs = [f"{label_in(old, key)} to {_shown(offered[key])}, not your {_shown(own[key])}" for key in changes]
        told.append(f"The preset sets {'; '.join(pairs)}.")
    if overruled := [field for field in frame if getattr(preset, field) != getattr(baseline_of(old), field)]:
        stays = listed([frame_in_words(old, field) for field in overruled])
        told.append(f"Your {stays} {'stays' if len(overruled) == 1 else 'stay'} in place of the preset's.")
    if old.interventions and not workspace.current_fit:
        told.append("The changes that a fit found are gone.")

    bare = workspace if workspace.own_assumptions else with_standing(workspace, NOTHING)
    changed = with_assumptions(bare.with_given(removed=replaced), new.with_values(kept))
    return changed.with_workspace(measures_brought(changed.workspace, preset).with_options(figure="")).telling(*told)
