"""The model text that the editor works on."""

from typing import Any

from ..errors import InputError, at, validated
from ..model.editing import Editor, renamed, uses_of
from ..model.lint import check_arithmetic
from ..model.model import Model, read_model
from ..scenario.own_model import adopted, flattened
from ..scenario.scenario import Scenario, baseline_of, measures_of, preset_scenario
from ..text import listed
from .carrying import Carrier, rebased, telling_of_fit, with_assumptions
from .counterparts import Counterparts
from .decisions import Measure, Move
from .fits import data_of, has_measures
from .lessons import OWN
from .presets import with_measures_of
from .state import Changed, Workspace


def text_being_edited(workspace: Workspace) -> str:
    if workspace.draft is not None:
        return workspace.draft
    return workspace.assumed.model_text or flattened(workspace.assumed)


def _as_own(workspace: Workspace) -> Workspace:
    """Before an edit: the model's identity is fixed, and a preset's example data become the user's."""
    if workspace.options.lesson not in ("", OWN) and workspace.assumed.model_name:
        raise InputError("the lesson is part of this model; close the lesson before you edit the model")
    own = workspace.replace(data=data_of(workspace))
    return own if workspace.own_assumptions else own.replace(model_id=workspace.identity)


def with_new_name(workspace: Workspace, old: str, new: str) -> Changed:
    """Every value stays, and options, capacity, ranges and observed series follow the name."""
    own = adopted(workspace.assumed, text_being_edited(workspace))
    if own.ages and old in own.ages.by_age:
        raise InputError(f"{old} differs by age; make the groups alike before you rename it")
    text = renamed(own.model.text, old, new)

    def follow(data: Any) -> Any:
        if isinstance(data, dict):
            return {
                key: new if key in ("parameter", "series", "knob", "lever") and it == old else follow(it)
                for key, it in data.items()
            }
        return [follow(it) for it in data] if isinstance(data, tuple) else data

    fields = follow(own.model_dump(include={"interventions", "capacity", "ranges"}))
    for key, values in (("parameters", own.parameters), ("start", own.start)):
        fields[key] = {
            new if name == old else name: uses_of(old).sub(new, it) if isinstance(it, str) else it
            for name, it in values.items()
        }
    with at("this name can only be changed in the text"):
        for preset in read_model(text).file.presets:
            preset_scenario(None, text, preset, None)
        assumptions = own.replace(model_text=text, **fields)

    def follow_move(move: Move) -> Move:
        return validated(Move, follow(move.model_dump()))

    def follow_measure(measure: Measure) -> Measure:
        return validated(Measure, follow(measure.model_dump()) | {"ranges": measure.ranges})

    workspace = _as_own(workspace)
    following = workspace.replace(
        data=[follow(item.model_dump()) for item in workspace.data],
        given=[new if name == old else name for name in workspace.given],
    )
    carrier = Carrier(workspace.assumed, assumptions, follow_move, follow_measure)
    return with_assumptions(following, assumptions, carrier)


def _adopting(assumptions: Scenario, text: str) -> Scenario:
    own = adopted(assumptions, text).replace(interventions=assumptions.interventions)
    check_arithmetic(own.model)
    return own


def _equations_of(model: Model) -> tuple:
    """All that the results depend on besides the values. Labels and the sliders' ranges are not among it."""
    names = set(model.parameters), model.compartments, model.infected
    return names, model.flows, dict(model.definitions), model.time_unit, model.may_be_negative


def _with_fit_following(workspace: Workspace, own: Scenario) -> Workspace:
    """A fit is to the equations, so it outlasts an edit that leaves those alone."""
    fit = workspace.fit
    old = workspace.assumptions
    if not fit or workspace.own_assumptions or fit.scenario.model.text != old.model.text:
        return workspace
    if _equations_of(old.model) != _equations_of(own.model):
        return workspace
    source = {key: getattr(own, key) for key in ("model_name", "model_text", "variant", "preset")}
    return workspace.replace(fit=fit.model_copy(update={"scenario": fit.scenario.replace(**source)}))


def _vanished(old: Scenario, new: Scenario) -> list[str]:
    return [name for name in (*old.parameters, *old.start) if name not in (*new.parameters, *new.start)]


def _without_leftovers(workspace: Workspace, new: Scenario) -> tuple[Scenario, list[str]]:
    """What the user had set for names that the text no longer has; and the notice of it."""
    old = workspace.assumed
    vanished = _vanished(old, new)
    lost = [f"your value of {name}" for name in vanished if name in workspace.given]
    lost += [f"the range of {span.knob}" for span in old.ranges if span.knob in vanished]
    lost += [f"the cost of {name}" for name in old.costs if name not in new.costs]
    told = [f"Gone with the name: {listed(lost)}."] if lost else []
    if old.model.time_unit != new.model.time_unit and (has_measures(workspace) or old.start_date):
        told.append(f"Times keep their numbers, which now count {new.model.time_unit.name}s.")
    return new.replace(ranges=[span for span in new.ranges if span.knob not in vanished]), told


def with_text(workspace: Workspace, text: str) -> Changed:
    """Text with a mistake becomes the draft, and the last good model the user's own."""
    old = workspace.assumed
    try:
        own = _adopting(old, text)
        draft = None
    except InputError:
        own = adopted(old, text_being_edited(workspace.replace(draft=None)))
        draft = text
    counterparts = Counterparts(old.model, own.model, is_edit=True)
    carrier = Carrier(old, own, counterparts.move, counterparts.measure)
    edited = _with_fit_following(_as_own(workspace), own).replace(draft=draft)
    own, told = _without_leftovers(edited, own)
    has_other_measures = old.model_text and measures_of(baseline_of(old)) != measures_of(baseline_of(own))
    edited = edited.with_given(removed=_vanished(old, own))
    changed = (with_measures_of if has_other_measures else rebased)(edited, own, carrier)
    return telling_of_fit(workspace, changed).telling(*told)


def with_model_name(workspace: Workspace, name: str) -> Changed:
    if not name.strip():
        raise InputError("a model needs a name")
    editor = Editor(text_being_edited(workspace))
    editor.document["name"] = name.strip()
    return with_text(workspace, editor.text)


def fault_of(workspace: Workspace) -> str:
    """What is wrong with the draft, if there is one."""
    try:
        if workspace.draft is not None:
            _adopting(workspace.assumed, workspace.draft)
    except InputError as error:
        return str(error)
    return ""
