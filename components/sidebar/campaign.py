"""The parts of a measure's card that only a vaccination campaign has."""

from typing import Any, Literal

from dash import MATCH, Input

from lazaretto.errors import InputError
from lazaretto.model.ages import Campaign
from lazaretto.scenario.scenario import Scenario
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.values import measure_with, with_measure

from ..context import Child
from ..edits import edit
from ..widgets import dropdown, number_field, row
from .fields import typed_share


def _orders(scenario: Scenario) -> dict[str, str]:
    """A group in the middle can go first too, and the others then follow by age."""
    bounds = scenario.ages.bounds if scenario.ages else ()
    orders = {"oldest": "Oldest first", "youngest": "Youngest first", "together": "All ages together"}
    for bound, name in list(zip(bounds, scenario.ages.names if scenario.ages else (), strict=True))[1:-1]:
        orders[",".join(map(str, [bound, *(it for it in bounds[::-1] if it != bound)]))] = f"{name} first"
    return orders


def fields(scenario: Scenario, id: int, campaign: Campaign) -> list[Child]:
    def id_of(field: str) -> dict[str, Any]:
        return {"type": "campaign", "id": id, "field": field}

    order = campaign.order if isinstance(campaign.order, str) else ",".join(map(str, campaign.order))
    orders = {order: f"From ages {order}"} | _orders(scenario)
    shares = [
        number_field(f"{name.capitalize()} %", round(100 * getattr(campaign, name), 6), id_of(name))
        for name in ("efficacy", "uptake")
    ]
    return [dropdown("Order", orders, order, id_of("order")) if scenario.ages else None, row(*shares, kind="shares")]


@edit(Input({"type": "campaign", "id": MATCH, "field": MATCH}, "value"))
def edit_campaign(
    workspace: Workspace, typed: str, id: int, field: Literal["order", "efficacy", "uptake"]
) -> Workspace:
    old = measure_with(workspace, id)
    if not old.campaign:
        raise InputError("that measure is no longer a campaign")
    value: Any = typed if typed.isalpha() else typed.split(",")
    if field != "order":
        value = typed_share(typed)
    return with_measure(workspace, id, campaign=dict(old.campaign) | {field: value})
