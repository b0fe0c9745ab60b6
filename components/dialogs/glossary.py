"""Short explanations, opened from wherever the words appear."""

from dash import MATCH, Input, callback, ctx, html

from ..widgets import button
from .frame import open_dialog

_TERMS = {
    "R0": (
        "R₀",
        "The number of people that one case infects, on average, in a population that has never met the disease and "
        "has come to rest, with any vaccination at its lasting level. Above 1, a few cases there grow into an outbreak. "
        "A run may start from another state; its Rt then says how it sets out.",
    ),
    "Rt": (
        "Rt",
        "The number of people that one case would infect under the conditions of a given moment. It changes as people "
        "gain or lose immunity and as interventions begin or end. While it is below 1, each generation of cases is "
        "smaller than the last.",
    ),
    "equilibrium": (
        "Equilibrium",
        "A state in which nothing changes any more, because every inflow matches an outflow. In a disease-free "
        "equilibrium nobody is infected. In an endemic one the disease holds a steady level. "
        "A run settles only at one that is stable, or neutral.",
    ),
    "stability": (
        "Stability",
        "What happens after a small nudge away from an equilibrium, such as a few new cases. Stable: the population "
        "returns to it. Unstable: it moves away. Neutral: it does neither, and rests at a nearby state.",
    ),
}
_TOGETHER = {"R0": ("R0", "Rt"), "Rt": ("Rt",), "stability": ("equilibrium", "stability")}


def term(key: str, text: str, where: str = "") -> html.Button:
    return button(text, {"type": "term", "key": key, "where": where}, "term", title="What is this?")


@callback(Input({"type": "term", "key": MATCH, "where": MATCH}, "n_clicks"), prevent_initial_call=True)
def explain(_clicks: int) -> None:
    entries = [_TERMS[key] for key in _TOGETHER[ctx.triggered_id["key"]]]
    paragraphs = [html.P([html.B(f"{name}. "), text]) for name, text in entries]
    open_dialog("What this means", "narrow stack", *paragraphs)
