"""Short explanations, opened from wherever the words appear."""

from functools import cache

from markupsafe import Markup

from lazaretto.figures.markup import h, join

_TERMS = {
    "R0": (
        "R₀",
        "The number of people that one case infects, on average, in a population that has never met the disease and "
        "has come to rest, with any vaccination at its lasting level. Above 1, a few cases there grow into an outbreak. "
        "A run may start from another state; its Rt then says how it sets out.",
    ),
    "Rt": (
        "Rt",
        "The number of people that one case would infect under the conditions of a given day. It changes as people "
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


def term(key: str, text: str | None = None) -> Markup:
    return h("button.term", text or _TERMS[key][0], type="button", title="What is this?", popovertarget=f"about-{key}")


@cache
def explanations() -> Markup:
    return join(
        h("div.about", h("b", title), h("p", text), id=f"about-{key}", popover=True)
        for key, (title, text) in _TERMS.items()
    )
