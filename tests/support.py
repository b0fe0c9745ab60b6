"""Shared by the tests: fixtures on disk, small models, and equations written by hand."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto.scenario.decisions import levers_of
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.workspace.lineup import listing_of
from lazaretto.workspace.opening import adjusted
from lazaretto.workspace.policies import with_scenario_added
from lazaretto.workspace.state import Changed, Workspace

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
PUBLISHED = ["seir-isolation", "sqir", "seqair", "sepihr"]
SIR = (FIXTURES / "closed-sir.toml").read_text("utf-8")


def fixture(name, **settings):
    return lazaretto.load(FIXTURES / f"{name}.toml", **settings)


def from_text(text):
    return preset_scenario(None, text, None, None)


def flow(rate, source=None, to=None, infection=False):
    ends = [f'{key} = "{end}"' for key, end in (("from", source), ("to", to)) if end]
    return "\n".join(["\n[[flows]]", *ends, f'rate = "{rate}"', f"infection = {str(infection).lower()}\n"])


def model(parameters, compartments, *flows, days=100, infected=("I",)):
    lines = ["format = 1", 'name = "Test"', f"days = {days}", "[parameters]"]
    lines += [f"{name} = {value}" for name, value in parameters.items()]
    lines += ["[compartments]"]
    lines += [f"{k} = {{ initial = {v}, infected = {str(k in infected).lower()} }}" for k, v in compartments.items()]
    return from_text("\n".join(lines) + "".join(flows))


def chain(stages):
    names = [f"I{index}" for index in range(stages)]
    return model(
        {"beta": 0.3, "onward": stages / 10, "mu": 0.001},
        {"S": 99_990} | {name: 10 * (name == "I0") for name in names},
        flow(f"beta * S * ({' + '.join(names)}) / 100000", "S", "I0", True),
        flow("mu * 100000", None, "S"),
        flow("mu * S^2 / 100000", "S"),
        *(flow(f"onward * {name}", name, after) for name, after in zip(names, [*names[1:], None], strict=True)),
        infected=names,
    )


def public_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is not beside this checkout")
    return path


def seir_isolation(y, p):
    S, E, I, R = y
    new = p["K1"] * p["beta"] * S * E + p["K2"] * p["pi"] * S * I
    return [
        p["delta"] - new - p["mu"] * S,
        new + (p["P1"] - p["gamma"] - p["mu"]) * E,
        p["alpha"] * p["gamma"] * E + (p["P2"] - p["epsilon"] - p["theta"] - p["mu"]) * I,
        (1 - p["alpha"]) * p["gamma"] * E + p["theta"] * I - p["mu"] * R,
    ]


def sqir(y, p):
    S, Q, I, R = y
    new = p["beta1"] * S * Q + p["beta2"] * S * I
    return [
        p["nu"] - new - p["mu"] * S,
        p["gamma"] * I - (p["mu"] + p["alpha1"] + p["rho1"]) * Q,
        new - (p["mu"] + p["gamma"] + p["alpha2"] + p["rho2"]) * I,
        p["rho1"] * Q + p["rho2"] * I - p["mu"] * R,
    ]


def seqair(y, p):
    S, E, Q, A, I, R = y
    new, mu = p["eta1"] * (I + p["psi"] * A) / sum(y) * S, p["mu"]
    silent, ill = p["theta"] * p["rho"], (1 - p["theta"]) * p["omega"]
    return [
        p["pi"] * p["N0"] + p["eta2"] * Q - new - mu * S,
        new - (p["beta1"] + silent + ill + mu) * E,
        p["beta1"] * E - (p["eta2"] + p["beta2"] + p["beta3"] + p["beta4"] + mu) * Q,
        silent * E + p["beta3"] * Q - (p["beta5"] + p["lambda_A"] + mu) * A,
        ill * E + p["beta2"] * Q + p["beta5"] * A - (p["lambda"] + mu) * I,
        p["lambda_A"] * A + p["lambda"] * I + p["beta4"] * Q - mu * R,
    ]


def sepihr(y, p):
    S, E, P, I, H, R = y
    effort = p["alpha"] * (I / p["N"]) ** 2
    new, Kq = p["beta0"] * I / p["N"] / (1 + effort) * S, p["Kq"] + p["adaptive"] * effort
    return [
        p["mu"] * (p["N"] - S) - new,
        new - (p["sigma"] + p["mu"] + Kq) * E,
        Kq * E - (p["gamma"] + p["phi"]) * P,
        p["sigma"] * E - (p["gamma"] + p["KI"] + p["mu"]) * I,
        p["KI"] * I + p["phi"] * P - p["gamma"] * H,
        p["gamma"] * (I + P + H) - p["mu"] * R,
    ]


BY_HAND = {"seir-isolation": seir_isolation, "sqir": sqir, "seqair": seqair, "sepihr": sepihr}


def closed_form_R0(name, p):
    if name == "seir-isolation":
        n, m = p["gamma"] + p["mu"] - p["P1"], p["epsilon"] + p["theta"] + p["mu"] - p["P2"]
        if min(n.real, m.real) <= 1e-14:
            return None
        return p["delta"] / p["mu"] * (p["K1"] * p["beta"] + p["K2"] * p["pi"] * p["alpha"] * p["gamma"] / m) / n
    if name == "sqir":
        d, w = p["mu"] + p["alpha1"] + p["rho1"], p["mu"] + p["gamma"] + p["alpha2"] + p["rho2"]
        return p["nu"] * (p["gamma"] * p["beta1"] + d * p["beta2"]) / (p["mu"] * w * d)
    if name == "seqair":  # days spent in each compartment by one newly exposed person
        E = 1 / (p["beta1"] + p["theta"] * p["rho"] + (1 - p["theta"]) * p["omega"] + p["mu"])
        Q = p["beta1"] * E / (p["eta2"] + p["beta2"] + p["beta3"] + p["beta4"] + p["mu"])
        A = (p["theta"] * p["rho"] * E + p["beta3"] * Q) / (p["beta5"] + p["lambda_A"] + p["mu"])
        I = ((1 - p["theta"]) * p["omega"] * E + p["beta2"] * Q + p["beta5"] * A) / (p["lambda"] + p["mu"])
        return p["eta1"] * (I + p["psi"] * A)
    return p["sigma"] * p["beta0"] / ((p["mu"] + p["sigma"] + p["Kq"]) * (p["mu"] + p["gamma"] + p["KI"]))


def by_radau(scenario, days, edges=(), parameters=None):
    """(days, compartments), piece by piece between `edges`, with `parameters(day)` in force."""
    equations, state = BY_HAND[scenario.model_name], list(scenario.starting_values().values())
    rows = np.zeros((len(days), len(state)))
    for start, end in pairwise([0, *edges, scenario.days]):
        p = parameters(start) if parameters else scenario.parameters
        piece = solve_ivp(
            lambda t, y, p=p: equations(y, p), (start, end), state, "Radau", dense_output=True, rtol=1e-9, atol=1e-12
        )
        inside = (days >= start) & (days <= end)
        if inside.any():
            rows[inside] = piece.sol(days[inside]).T
        state = piece.y[:, -1]
    return rows


def assert_same_curves(actual, expected, tolerance=1e-5):
    """To a share of each column's maximum."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert (np.abs(actual - expected) <= tolerance * np.abs(expected).max(axis=0) + 1e-9).all()


def with_options(shared, chosen=0, **options):
    """A workspace with "No action" and these options, each a scenario or a list of changes. `chosen` counts from 1."""
    workspace = Workspace.of(shared, levers_of(shared))
    for name, option in options.items():
        scenario = adjusted(shared, changes=option) if isinstance(option, list) else option
        workspace = with_scenario_added(workspace, name, scenario)
    return workspace.replace(chosen=workspace.policies[chosen - 1].id if chosen else 0)


def listed(workspace):
    """The scenario of the baseline and of every option, by name."""
    return {entry.name: entry.scenario for entry in listing_of(workspace).entries}


def after(start, *edits):
    """The workspace after these edits of a scenario or a workspace. Each is a function and its arguments."""
    return changed_by(start, *edits).workspace


def changed_by(start, *edits):
    """The same, with the notice of the last."""
    changed = Changed(start if isinstance(start, Workspace) else Workspace.of(start))
    for function, *arguments in edits:
        result = function(changed.workspace, *arguments)
        changed = result if isinstance(result, Changed) else Changed(result)
    return changed
