"""Another preset. It brings the values in which it differs from the last one, and the user's own stay."""

from ..scenario.scenario import Scenario, baseline_of, preset_scenario
from ..text import date, listed, number
from .carrying import Carrier, label_in, measure_name, with_assumptions
from .decisions import NOTHING, Decisions, assumptions_in, decisions_in
from .state import AS_PRESET, CALENDAR, FRAME, NO_ACTION, Changed, Workspace, differing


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


def _has_own_times(workspace: Workspace) -> bool:
    """In a measure, in data, or in their window."""
    decided = workspace.decisions_by_id.values()
    has_measures = any(set(it.measures) - set(workspace.baseline.measures) for it in decided)
    has_window = (workspace.options.data_from, workspace.options.data_to) != (None, None)
    return has_measures or has_window or bool(workspace.data)


def lasting_assumptions(workspace: Workspace) -> set[str]:
    """Those that outlast another preset or model: what the user set, and a calendar that their dates rest on."""
    assumed = workspace.assumed
    given = set(differing(assumed, baseline_of(assumed)) if workspace.own_assumptions else workspace.given)
    if assumed.start_date and _has_own_times(workspace):
        given.add(CALENDAR)
    return given


def _swapped(decisions: Decisions, old: Decisions, new: Decisions) -> Decisions:
    """One that the option has changed is its own: it stays, and takes the place of the same one in the new baseline."""
    own = [measure for measure in decisions.measures if measure not in old.measures]
    kinds = {(measure.name, measure.parameter) for measure in own if measure.name}
    brought = [measure for measure in new.measures if (measure.name, measure.parameter) not in kinds]
    return decisions.replace(measures=(*brought, *own))


def with_standing(workspace: Workspace, standing: Decisions) -> Changed:
    """With other measures in the baseline, and so in every option."""
    old = workspace.baseline
    if old == standing:
        return Changed(workspace)
    policies = [
        policy if policy.assumptions else policy.replace(decisions=_swapped(policy.decisions, old, standing))
        for policy in workspace.policies
    ]
    name = AS_PRESET if standing.measures else NO_ACTION
    is_free = name not in (policy.name for policy in policies)
    changed = workspace.replace(
        baseline=standing,
        baseline_name=name
        if is_free and workspace.baseline_name in (NO_ACTION, AS_PRESET)
        else workspace.baseline_name,
        exploring=_swapped(workspace.exploring, old, standing),
        policies=policies,
        next_id=max([workspace.next_id, *(measure.id + 1 for measure in standing.measures)]),
    )
    if not workspace.policies and not workspace.is_exploring:
        return Changed(changed)
    told = []
    if old.measures:
        names = listed([measure_name(workspace.assumptions, measure) for measure in old.measures])
        told.append(f"The baseline no longer has {names}; only an option that changed it keeps it.")
    if standing.measures:
        names = listed([measure_name(workspace.assumptions, measure) for measure in standing.measures])
        told.append(f"The preset brings {names} to the baseline and to every option.")
    return Changed(changed, " ".join(told))


def with_measures_of(workspace: Workspace, assumptions: Scenario, carrier: Carrier | None = None) -> Changed:
    """Other assumptions, whose preset's measures take the place of the last one's."""
    if workspace.own_assumptions:
        return with_assumptions(workspace, assumptions, carrier)
    preset = baseline_of(assumptions)
    changed = with_standing(workspace, NOTHING)
    changed = changed.then(with_assumptions(changed.workspace, assumptions, carrier))
    standing = decisions_in(preset, preset, NOTHING, workspace.next_id)
    return changed.then(with_standing(changed.workspace, standing))


def with_preset(workspace: Workspace, name: str) -> Changed:
    old = workspace.assumed
    former = baseline_of(old)
    preset = preset_scenario(old.model_name, old.model_text, name, old.variant)
    lasting = lasting_assumptions(workspace)
    offered = _values_of(preset)
    own = _values_of(old)

    typed = [key for key in offered if key in lasting]
    replaced = [key for key in typed if offered[key] != _values_of(former)[key]]
    kept = {key: own[key] for key in typed if key not in replaced}
    kept |= {key: own[key] for key in own if key not in offered}  # age groups add these, and no preset knows them
    frame = [field for key, field in FRAME.items() if key in lasting]
    new = assumptions_in(preset, {}).replace(
        ages=old.ages,
        costs=old.costs,
        ranges=[span for span in old.ranges if "." not in span.knob],  # a fit's changes go with its values
        **{field: getattr(old, field) for field in frame},
    )

    told = []
    overwritten = [key for key in replaced if offered[key] != own[key]]
    if overwritten:
        pairs = [f"{label_in(old, key)} to {_shown(offered[key])}, not your {_shown(own[key])}" for key in overwritten]
        told.append(f"The preset sets {'; '.join(pairs)}.")
    for field in frame:
        if getattr(preset, field) not in (None, getattr(former, field), getattr(old, field)):
            told.append(f"Your {frame_in_words(old, field)} stays, in place of the preset's.")
    if new.start_date and not old.start_date and _has_own_times(workspace):
        told.append(f"The preset brings a {frame_in_words(new, 'start_date')}, so your days now have dates.")
    if old.interventions and not workspace.current_fit:
        told.append("The changes that a fit found are gone.")

    marked = workspace.with_given(lasting, removed=replaced).with_options(figure="")
    return with_measures_of(marked, new.with_values(kept)).telling(*told)
