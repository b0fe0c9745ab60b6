"""Random models of many shapes, each with a solver of its own that shares no code with Lazaretto."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from lazaretto.analysis.decisions.effect import contrast_of
from lazaretto.scenario.intervention import Intervention
from lazaretto.words.basics import joined
from lazaretto.words.headlines import headline
from tests.support import flow, model

PEOPLE = 100_000
SHAPES = ["plain", "latent", "vector", "strains", "reservoir", "vaccination"]


@dataclass
class Generated:
    parameters: dict
    start: dict
    infected: list
    flows: list = field(default_factory=list)
    """(rate, source, target, whether it is an infection)"""
    days: int = 100
    is_open: bool = False

    def scenario(self, measure=None):
        made = model(
            self.parameters, self.start, *(flow(*it) for it in self.flows), days=self.days, infected=self.infected
        )
        if not measure:
            return made
        factor, first, last = measure
        return made.replace(
            interventions=(Intervention(parameter="beta", action="multiply", value=factor, start=first, end=last),)
        )

    def slopes(self, factor=1.0):
        """Of the compartments, and then of the count of people infected."""
        names = list(self.start)
        rates = compile(f"[{', '.join(it[0] for it in self.flows)}]", "rates", "eval")
        effects = np.zeros((len(names) + 1, len(self.flows)))
        for column, (_, source, target, infection) in enumerate(self.flows):
            if source:
                effects[names.index(source), column] -= 1
            if target:
                effects[names.index(target), column] += 1
            effects[-1, column] = infection and source != "U"
        values = self.parameters | {"beta": self.parameters["beta"] * factor}
        return lambda t, y: effects @ eval(rates, values | dict(zip(names, y, strict=False)))

    def integrate(self, days, measure=None, start=None):
        """Each series by name, on these days."""
        factor, first, last = measure or (1, 0, 0)
        state = [*(start or self.start).values(), 0]
        rows = np.zeros((len(days), len(state)))
        for low, high in pairwise(sorted({0, first, last, days[-1]})):
            slopes = self.slopes(factor if first <= low < last else 1)
            piece = solve_ivp(
                slopes, (low, high), state, "DOP853", dense_output=True, rtol=1e-9, atol=1e-30, first_step=1e-3
            )
            inside = (days >= low) & (days <= high)
            if inside.any():
                rows[inside] = piece.sol(days[inside]).T
            state = piece.y[:, -1]
        return dict(zip([*self.start, "infections"], rows.T, strict=True))


def generate(seed):
    """The seed's remainder picks the shape, so a few consecutive seeds cover them all."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(f"{random.uniform(low, high):.4g}")

    gamma = between(0.08, 0.4)
    R0 = between(0.3, 0.9) if random.random() < 0.2 else between(1.3, 5)
    immune = round(PEOPLE * between(0.2, 0.8)) if random.random() < 0.3 else 0
    made = Generated(
        parameters={"beta": round(R0 * gamma, 5), "gamma": gamma, "N": PEOPLE},
        start={"I": 10, "S": PEOPLE - immune - 10, "R": immune},
        infected=["I"],
        flows=[("gamma * I", "I", "R", False)],
        days=int(random.choice([30, 100, 400])),
        is_open=bool(random.random() < 0.4),
    )
    _add_transmission(made, SHAPES[seed % len(SHAPES)], between)
    if made.is_open:
        made.parameters["mu"] = between(0.004, 0.02)
        made.flows += [(f"mu * {name}", name, None, False) for name in made.start if name not in "UVW"]
        made.flows.append(("mu * N", None, "S", False))
    return made


def _add_transmission(made, shape, between):
    direct = ("beta * S * I / N", "S", "I", True)
    if shape == "plain":
        made.flows.append(direct)
    elif shape == "latent":
        made.parameters["sigma"] = between(0.1, 1)
        made.start["E"] = 0
        made.infected.append("E")
        made.flows += [("beta * S * I / N", "S", "E", True), ("sigma * E", "E", "I", False)]
    elif shape == "vector":
        made.parameters["nu"] = between(0.07, 0.3)
        made.start |= {"U": 3 * PEOPLE, "V": 0}
        made.infected.append("V")
        made.flows += [
            ("beta * S * V / N", "S", "I", True),
            ("nu / 3 * U * I / N", "U", "V", True),
            ("nu * 3 * N", None, "U", False),
            ("nu * U", "U", None, False),
            ("nu * V", "V", None, False),
        ]
    elif shape == "strains":
        made.parameters["edge"] = between(0.5, 0.9)
        made.start["J"] = 5
        made.infected.append("J")
        made.flows += [direct, ("edge * beta * S * J / N", "S", "J", True), ("gamma * J", "J", "R", False)]
    elif shape == "reservoir":  # left unmarked, as a modeller might
        made.parameters["decay"] = between(0.1, 1)
        made.start["W"] = 0
        made.flows += [
            ("beta * S * (I + 2 * W) / (3 * N)", "S", "I", True),
            ("decay * I", None, "W", False),
            ("decay * W", "W", None, False),
        ]
    else:
        made.parameters["jab"] = between(0.002, 0.02)
        made.start["P"] = 0
        made.flows += [direct, ("jab * S", "S", "P", False)]


def measure_for(seed):
    """A factor on beta, and its first and last day."""
    random = np.random.default_rng([seed, 1])
    first = int(random.integers(0, 30))
    return round(random.uniform(0.3, 0.8), 2), first, first + int(random.integers(20, 90))


def headline_against(results, preset):
    return joined(*headline(results, contrast_of(results.course, preset.course, results.series)))
