"""Actions on observed series and fits."""

import datetime
from typing import Any, Literal

import numpy as np

from lazaretto.data.reader import spacing_of
from lazaretto.errors import InputError, at, quoted
from lazaretto.fitting.matching import counts_for, data_of, making_room, preset_of
from lazaretto.scenario.knobs import turned
from lazaretto.scenario.observed import Counts, Observed
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import typed_number

from .registry import Told, action, item_at, spliced
from .settings import with_model


@action
def add_data(
    workspace: Workspace,
    items: list[Observed],
    series: str | None = None,
    spacing: Counts = "daily",
    cumulative: bool = False,
) -> Told:
    """A series of the same name is replaced."""
    scenario, told = workspace.scenario, []
    if series:
        items = [
            it.model_copy(update={"series": series, "counts": counts_for(scenario, series, spacing, cumulative)})
            for it in items
        ]
    for item in items:
        scenario, change = making_room(scenario, item)
        told.append(change)
    kept = {item.name: item for item in (*workspace.data, *items)}
    return workspace.replace(scenario=scenario, data=list(kept.values())), " ".join(filter(None, told))


@action
def edit_data(
    workspace: Workspace, index: int, field: Literal["series", "counts", "scale", "fitted"], value: str | bool
) -> Workspace:
    data = data_of(workspace)
    old = item_at(data, index)
    new: dict[str, Any] = dict(old) | {field: value}
    if field == "scale":
        free = str(value).strip().lower() in ("", "auto", "free")
        new |= {"free_scale": free, "scale": 1.0 if free else typed_number(str(value))}
    elif field == "series" and workspace.scenario.model.check_series(str(value)) in workspace.scenario.start:
        new["counts"] = "level"
    elif value == "incidence" and new["counts"] == "level":
        new["counts"] = spacing_of(np.array(old.days), "date", "")
    return workspace.replace(data=spliced(data, index, new))


@action
def remove_data(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(data=spliced(workspace.data, index))


@action
def data_window(workspace: Workspace, key: Literal["data_from", "data_to"], value: str) -> Workspace:
    start, day = workspace.scenario.start_date, None
    with at("The window"):
        if value.strip():
            try:
                day = (datetime.date.fromisoformat(value) - start).days if start else typed_number(value)
            except ValueError:
                raise InputError(f"{quoted(value)} is not a {'date' if start else 'day number'}") from None
    return workspace.with_options(**{key: day})


@action
def open_example(workspace: Workspace, name: str, preset: str) -> Workspace:
    scenario = preset_scenario(name, None, preset, None)
    if not preset_of(scenario).example:
        raise InputError("that preset has no example data")
    return with_model(workspace, scenario)


@action
def apply_fit(workspace: Workspace, values: dict[str, float]) -> Workspace:
    return workspace.replace(
        scenario=turned(workspace.scenario, {knob: float(f"{it:.6g}") for knob, it in values.items()})
    )
