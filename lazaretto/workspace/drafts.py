"""The model text that the editor works on."""

from typing import Any

from ..errors import InputError, at, validated
from ..model.editing import renamed, uses_of
from ..model.model import read_model
from ..scenario.own_model import adopted, flattened
from ..scenario.scenario import preset_scenario
from .policies import with_model_edited
from .state import Policy, Workspace


def text_being_edited(workspace: Workspace) -> str:
    if workspace.draft is not None:
        return workspace.draft
    return workspace.scenario.model_text or flattened(workspace.scenario)


def with_new_name(workspace: Workspace, old: str, new: str) -> Workspace:
    """Every value stays, and options, interventions, capacity, ranges and observed series follow the name."""
    own = adopted(workspace.scenario, text_being_edited(workspace))
    if own.ages and old in own.ages.by_age:
        raise InputError(f"{old} differs by age; make the groups alike before you rename it")
    text = renamed(own.model.text, old, new)

    def follow(data: Any) -> Any:
        if isinstance(data, dict):
            return {
                key: new if key in ("parameter", "series", "knob") and it == old else follow(it)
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
        scenario = own.replace(model_text=text, **fields)

    def follow_option(policy: Policy) -> Policy:
        levers = {new if name == old else name: value for name, value in policy.levers.items()}
        return validated(Policy, follow(policy.model_dump()) | {"levers": levers})

    edited = with_model_edited(workspace, scenario, follow_option)
    return edited.replace(data=[follow(item.model_dump()) for item in workspace.data])


def with_text(workspace: Workspace, text: str) -> Workspace:
    """Text with a mistake becomes the draft, and the last good model the user's own."""
    try:
        own = adopted(workspace.scenario, text)
        draft = None
    except InputError:
        own = adopted(workspace.scenario, text_being_edited(workspace.replace(draft=None)))
        draft = text
    return with_model_edited(workspace, own, lambda policy: policy).replace(draft=draft)


def fault_of(workspace: Workspace) -> str:
    """What is wrong with the draft, if there is one."""
    try:
        if workspace.draft is not None:
            adopted(workspace.scenario, workspace.draft)
    except InputError as error:
        return str(error)
    return ""
