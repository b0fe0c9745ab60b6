"""Contacts and people by age, merged into the groups that a model is to have."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError, validated
from ..model.ages import Ages, Census, Setting, check_bounds
from ..text import typed_number

USUAL_BOUNDS = (0, 20, 65)


class Survey(NamedTuple):
    """Contacts in the bands of their source."""

    bounds: tuple[int, ...]
    matrices: Mapping[Setting, np.ndarray]


def typed_bounds(text: str) -> tuple[int, ...]:
    ages = [typed_number(part.removesuffix("+")) for part in text.replace(",", " ").replace(";", " ").split()]
    if any(age % 1 or not 0 <= age <= limits.AGE_BANDS for age in ages):
        raise InputError(f"ages are whole numbers from 0 to {limits.AGE_BANDS}")
    bounds = tuple(map(int, ages))
    check_bounds(bounds)
    return bounds


def _merged(survey: Survey, matrix: np.ndarray, census: Census, bounds: tuple[int, ...]) -> np.ndarray:
    """All contacts a day between each two groups. Within a band of the survey, everyone is alike."""
    fine = tuple(sorted({*survey.bounds, *bounds}))
    people = census.within(fine)
    band, group = (np.searchsorted(edges, fine, "right") - 1 for edges in (survey.bounds, bounds))
    share_of_band = people / np.maximum(np.bincount(band, people)[band], 1e-300)
    between = people[:, None] * matrix[np.ix_(band, band)] * share_of_band
    membership = np.eye(len(bounds))[group]
    return membership.T @ between @ membership


def grouped(
    bounds: tuple[int, ...], census: Census, survey: Survey | None, country: str = "", credit: str = ""
) -> Ages:
    """If the young report more contacts with the old than the old with the young, both get the mean."""
    check_bounds(bounds)
    if not 2 <= len(bounds) <= limits.AGE_GROUPS:
        raise InputError(f"there can be 2 to {limits.AGE_GROUPS} age groups, not {len(bounds)}")
    people = np.maximum(census.within(bounds), 1e-300)
    contacts = []
    moved = total = 0.0
    for setting, matrix in survey.matrices.items() if survey else ():
        assert survey
        between = _merged(survey, matrix, census, bounds)
        reciprocal = (between + between.T) / 2
        moved += np.abs(between - reciprocal).sum() / 2
        total += between.sum()
        rows = [[float(f"{min(value, 1e15):.9g}") for value in row] for row in reciprocal / people[:, None]]
        contacts.append({"setting": setting, "rows": rows})
    fields = {"bounds": bounds, "census": census, "contacts": contacts, "country": country, "credit": credit}
    return validated(Ages, fields | {"lopsided": round(moved / total, 4) if total else 0.0})


def survey_of(ages: Ages) -> Survey | None:
    return Survey(ages.bounds, ages.by_setting) if ages.contacts else None


def check_edges(bounds: tuple[int, ...], edges: tuple[int, ...], source: str) -> None:
    """A user's own bands are merged, and never cut."""
    if inside := [bound for bound in bounds if bound not in edges]:
        listed = ", ".join(map(str, edges[:25])) + ", …" * (len(edges) > 25)
        raise InputError(f"no band of {source} starts at {inside[0]}; they start at {listed}")
