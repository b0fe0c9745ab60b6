"""Next-generation matrices (van den Driessche and Watmough 2002, doi:10.1016/S0025-5564(02)00108-6), and Rt."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..deadline import check_time
from .compiled import Equations


def solve_each(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Solve a stack of linear systems. A singular one gives NaN and leaves the others alone."""
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        result = np.full(sides.shape, np.nan, dtype=np.result_type(matrices, sides))
        regular = np.linalg.slogdet(matrices)[0] != 0
        with suppress(np.linalg.LinAlgError):
            result[regular] = np.linalg.solve(matrices[regular], sides[regular])
        return result


def split_matrices(
    equations: Equations, per_infected: np.ndarray, for_V: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """F (new infections) and V (all other movement), from each flow's rate per infected person."""
    balance = equations.stoichiometry[equations.infected]
    new = np.maximum(balance, 0) * equations.is_infection
    F = new @ per_infected
    V = (new - balance) @ (per_infected if for_V is None else for_V)
    for name in equations.model.unmarked:
        # With its relapse or shedding set to zero it carries nothing, and how long people stay there must not count.
        column = equations.model.carriers.index(name)
        leads_on = F[:, :, column].any(axis=1) | np.delete(V[:, :, column], column, axis=1).any(axis=1)
        V[~leads_on, column, column] = np.abs(V[~leads_on]).max(axis=(1, 2))
    return F, V


def residence_times(V: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """V⁻¹, and whether V is a non-singular M-matrix, that is, whether every infected person eventually leaves."""
    identity = np.eye(V.shape[-1])
    inverse = solve_each(V, np.broadcast_to(identity, V.shape))
    size = np.abs(V).max(axis=(1, 2))
    proper = (V * (1 - identity) <= 1e-13 * size[:, None, None]).all(axis=(1, 2))
    # For a matrix with that sign pattern, positive row sums of the inverse prove it an M-matrix.
    stay = inverse.sum(axis=2)
    return inverse, proper & (stay > 0).all(axis=1) & (stay.max(axis=1) * np.abs(V).sum(axis=1).min(axis=1) < 1e14)


def spectral_radius(equations: Equations, F: np.ndarray, V: np.ndarray) -> np.ndarray:
    """ρ(F V⁻¹) for each member, or NaN where the method's conditions fail."""
    result = np.full(len(F), np.nan)
    if not len(equations.infected):
        return result
    with np.errstate(all="ignore"):
        inverse, usable = residence_times(V)
        entry = equations.entries
        generations = F[:, entry] @ inverse[:, :, entry]
        usable &= np.isfinite(generations).all(axis=(1, 2)) & (F >= 0).all(axis=(1, 2))
    if len(entry) == 1:
        result[usable] = np.abs(generations[usable, 0, 0])
    elif len(entry):
        result[usable] = np.abs(np.linalg.eigvals(generations[usable])).max(axis=1)
    return result


def effective_reproduction(equations: Equations, x: np.ndarray, p: np.ndarray, t: Any = 0.0) -> np.ndarray:
    """Rt: the spectral radius with the day's rates per person in place of derivatives.

    F·x and V·x are then the true flows, so Rt is exactly 1 at an endemic equilibrium, however non-linear the rates.
    """
    rows = equations.chunk()
    if len(x) > rows:
        t, p = np.broadcast_to(t, len(x)), np.broadcast_to(p, (len(x), p.shape[1]))
        parts = [slice(start, start + rows) for start in range(0, len(x), rows)]
        return np.concatenate([effective_reproduction(equations, x[part], p[part], t[part]) for part in parts])
    F, V, imported = matrices_of_the_day(equations, x, p, t)
    return np.where(imported, np.nan, spectral_radius(equations, F, V))


def growth_of_the_day(
    equations: Equations, compartments: np.ndarray, x: np.ndarray, p: np.ndarray, t: Any = 0.0
) -> np.ndarray:
    """The rate at which some infected compartments would grow if the day's rates per person held. NaN with imports."""
    return growth_from(equations, compartments, *matrices_of_the_day(equations, x, p, t))


def growth_from(
    equations: Equations, compartments: np.ndarray, F: np.ndarray, V: np.ndarray, imported: np.ndarray
) -> np.ndarray:
    """The same, from the day's matrices."""
    change, usable = _change_among(equations, compartments, F, V, imported)
    rates = np.full(len(change), np.nan)
    rates[usable] = np.linalg.eigvals(change[usable]).real.max(axis=1, initial=-np.inf)
    return rates


def grows_on_the_day(
    equations: Equations, compartments: np.ndarray, x: np.ndarray, p: np.ndarray, t: Any
) -> np.ndarray:
    """Whether that rate is above zero. One linear solve rules most rows out, more cheaply than eigenvalues."""
    change, grows = _change_among(equations, compartments, *matrices_of_the_day(equations, x, p, t))
    if grows.any():
        with np.errstate(all="ignore"):
            grows &= ~residence_times(-change)[1]
        grows[grows] = np.linalg.eigvals(change[grows]).real.max(axis=1, initial=-np.inf) > 0
    return grows


def _change_among(
    equations: Equations, compartments: np.ndarray, F: np.ndarray, V: np.ndarray, imported: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """F − V among some infected compartments, and where it has a meaning."""
    places = np.searchsorted(equations.infected, compartments)
    change = (F - V)[:, places[:, None], places]
    return change, np.isfinite(change).all(axis=(1, 2)) & ~imported & bool(len(places))


def matrices_of_the_day(
    equations: Equations, x: np.ndarray, p: np.ndarray, t: Any = 0.0
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """F and V from the rates per infected person, and whether cases also come whatever the number infected."""
    check_time("working out Rt")
    infected = equations.infected
    # Solver noise around zero has no meaning per person, and an empty compartment has its limiting rates.
    state = np.maximum(x[:, : equations.size], 0)
    clean = state.copy()
    clean[:, infected] = 0
    state[:, infected] = people = np.maximum(state[:, infected], 1e-100)
    rates, here = equations.linearised(state, p, t)
    rates_without, shares = equations.linearised(clean, p, t)
    touching = equations.stoichiometry[infected].any(axis=0)
    own = equations.sources[:, None] == infected

    def per_person(shares: np.ndarray) -> np.ndarray:
        weight = (shares * people[:, None, :]).sum(axis=2)
        return np.where(touching[:, None], shares * np.where(weight != 0, rates / weight, 0)[:, :, None], 0)

    with np.errstate(all="ignore"):
        # A flow belongs to those who drive it: while cases are few if it runs then, otherwise now.
        shares, here = shares[:, :, infected], here[:, :, infected]
        usable = np.isfinite(shares).all(axis=2, keepdims=True) & shares.any(axis=2, keepdims=True)
        drivers = np.where(own, 0, np.maximum(here, 0))
        shares = np.where(usable, shares, np.where(drivers.any(axis=2, keepdims=True), drivers, here))
        # Leaving an infected compartment always belongs to that compartment, even where it is to a second infection.
        F, V = split_matrices(
            equations, per_person(shares), per_person(np.where(own.any(axis=1)[:, None], own, shares))
        )
    return F, V, (np.abs(rates_without[:, touching]) > 0).any(axis=1)
