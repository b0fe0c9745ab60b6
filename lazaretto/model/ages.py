"""Age groups and a vaccination campaign, as they are stored. `model.strata` turns them into a larger model."""

from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from .. import limits
from ..errors import InputError, Record, checked_once
from .schema import Label, Prose

Age = Annotated[int, Field(ge=0, le=limits.AGE_BANDS)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Setting = Literal["home", "school", "work", "other", "all"]


def check_bounds(bounds: tuple[int, ...]) -> None:
    if not bounds or bounds[0] or any(later <= bound for bound, later in pairwise(bounds)):
        raise InputError("the lower bounds of the ages must start at 0 and rise, as in 0,20,65")


def band_names(bounds: tuple[int, ...]) -> list[str]:
    closed = [f"{low}–{high - 1}" if high > low + 1 else str(low) for low, high in pairwise(bounds)]
    return [*closed, f"{bounds[-1]}+"]


class Census(Record):
    """People by age, as finely as their source has them."""

    bounds: tuple[Age, ...] = Field(max_length=limits.AGE_BANDS)
    counts: tuple[Amount, ...]

    @model_validator(mode="after")
    def _check(self) -> "Census":
        check_bounds(self.bounds)
        if len(self.counts) != len(self.bounds):
            raise InputError("each band of ages needs one count")
        return self

    def within(self, bounds: tuple[int, ...]) -> np.ndarray:
        """People are taken to be spread evenly within a band."""
        if bounds[-1] > self.bounds[-1]:
            raise InputError(
                f"the oldest band of the population is {self.bounds[-1]}+, so no group can start at {bounds[-1]}"
            )
        younger = np.cumsum([0, *self.counts])
        return np.diff(np.append(np.interp(bounds, self.bounds, younger[:-1]), younger[-1]))


class Contacts(Record):
    setting: Setting
    rows: tuple[tuple[Amount, ...], ...]
    """The contacts a day that one person of the row's group has with the column's."""


class Ages(Record):
    """It holds the numbers themselves, so a link opens the same wherever their source is missing or has changed."""

    bounds: tuple[Age, ...] = Field(min_length=2, max_length=limits.AGE_GROUPS)
    census: Census
    contacts: tuple[Contacts, ...] = Field((), max_length=4)
    """Without any, everyone mixes evenly."""
    by_age: tuple[Label, ...] = Field((), max_length=limits.PARAMETERS_BY_AGE)
    """The parameters that have a factor for each group."""
    country: Label = ""
    credit: Prose = ""
    lopsided: float = Field(0.0, ge=0, le=1)
    """The share of contacts that were moved to make them reciprocal."""
    strength: float = Field(1.0, gt=0, le=1e6)
    """A correction that keeps R0 where infection also passes in ways that ignore contacts."""

    @model_validator(mode="after")
    def _check(self) -> "Ages":
        check_bounds(self.bounds)
        for name, count in zip(self.names, self.people, strict=True):
            if count <= 0:
                raise InputError(f"nobody is aged {name}; join that group to another")
        size = len(self.bounds)
        if any(len(it.rows) != size or any(len(row) != size for row in it.rows) for it in self.contacts):
            raise InputError("the contacts need a row and a column for each group")
        if len({it.setting for it in self.contacts}) < len(self.contacts) or len(set(self.by_age)) < len(self.by_age):
            raise InputError("a setting or a parameter is listed twice")
        if np.abs(np.linalg.eigvals(self.matrix)).max() <= 0:
            raise InputError("the contacts are zero, so nobody could be infected")
        return self

    _once = checked_once()

    def __hash__(self) -> int:  # every use of a scenario's model looks it up, so the long lists are left out
        return hash((self.bounds, self.by_age, self.country, self.strength, self.lopsided))

    @property
    def names(self) -> list[str]:
        return band_names(self.bounds)

    @property
    def people(self) -> np.ndarray:
        return self.census.within(self.bounds)

    @property
    def shares(self) -> np.ndarray:
        return self.people / self.people.sum()

    @property
    def by_setting(self) -> dict[Setting, np.ndarray]:
        even: dict[Setting, np.ndarray] = {"all": np.tile(self.shares, (len(self.bounds), 1))}
        return {it.setting: np.array(it.rows) for it in self.contacts} or even

    @property
    def matrix(self) -> np.ndarray:
        return np.sum(list(self.by_setting.values()), axis=0)


class Campaign(Record):
    """Doses go to one group after another, whoever is in it. A dose protects fully or not at all, and for good."""

    efficacy: float = Field(0.9, ge=0, le=1)
    uptake: float = Field(0.8, gt=0, le=1)
    """A group is done when this share of it has had a dose."""
    order: tuple[Age, ...] | Literal["oldest", "youngest", "together"] = Field("oldest")
    """Or the lower bounds of the groups in turn; those that it leaves out get none."""

    def turns(self, bounds: tuple[int, ...]) -> list[list[int]]:
        """The positions of the groups that are vaccinated at the same time."""
        everyone = list(range(len(bounds)))
        if self.order == "together" or len(bounds) == 1:
            return [everyone]
        if isinstance(self.order, str):
            return [[index] for index in (everyone[::-1] if self.order == "oldest" else everyone)]
        if not self.order or len(set(self.order)) < len(self.order) or set(self.order) - set(bounds):
            raise InputError(
                f"the order of vaccination must list groups by their lowest age, from {', '.join(map(str, bounds))}"
            )
        return [[bounds.index(age)] for age in self.order]
