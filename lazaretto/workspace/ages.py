"""Age groups from what a user names, which is a country, files or both; and a workspace in other groups."""

import math
from itertools import pairwise

from ..analysis.splitting import split
from ..data.countries import ages_in, tables_of
from ..data.mixing import USUAL_BOUNDS, Survey, check_edges, grouped, survey_of
from ..errors import InputError
from ..model.ages import Ages, Census
from ..model.outline import is_factor_by_age
from ..scenario.parameters import changed_parameters
from ..text import listed
from .carrying import Carrier, label_in, with_assumptions
from .decisions import Measure
from .state import Changed, Workspace


def chosen_ages(
    present: Ages | None,
    bounds: tuple[int, ...] | None = None,
    country: str | None = None,
    census: Census | None = None,
    survey: Survey | None = None,
) -> Ages:
    """What is not given stays as it is. A file of the user's takes the place of the country's table."""
    country = country or (present.country if present else "")
    own = survey.bounds if survey else census.bounds if census and not (country or present) else None
    if bounds is None:
        bounds = present.bounds if present else USUAL_BOUNDS
        if own and not set(bounds) <= set(own):
            bounds = own
    if country and not census and not survey:
        return ages_in(country, bounds)
    credits = []
    if census:
        check_edges(bounds, census.bounds, "the population")
    if survey:
        check_edges(bounds, survey.bounds, "the contacts")
    if census and survey:
        check_edges(survey.bounds, census.bounds, "the population")
    elif country:
        _, usual_census, usual_survey, credit = tables_of(country)
        credits.append(f"In part the user's own numbers, and in part: {credit}")
        census, survey = census or usual_census, survey or usual_survey
    elif present:
        credits.append(present.credit)
        census = census or present.census
        if not survey and (survey := survey_of(present)):
            check_edges(bounds, survey.bounds, "the contacts")
    if not census:
        raise InputError("age groups need a population: name a country, or give a file of people by age")
    return grouped(bounds, census, survey, credit="".join(credits))


def _order_within(order: tuple[int, ...], old: tuple[int, ...], new: tuple[int, ...]) -> tuple[int, ...]:
    """Each new group takes the earliest turn of the old groups that it overlaps. In a tie the older goes first."""
    old_ends = dict(pairwise((*old, math.inf)))
    turns = {}
    for low, high in pairwise((*new, math.inf)):
        overlapping = [turn for turn, age in enumerate(order) if age < high and low < old_ends.get(age, 0)]
        if overlapping:
            turns[int(low)] = min(overlapping)
    return tuple(sorted(turns, key=lambda age: (turns[age], -age)))


def with_ages(workspace: Workspace, ages: Ages | None) -> Changed:
    """Other groups, or none. A campaign's order follows the ages, and so do values by age where they can."""
    old = workspace.assumed
    new = split(old, ages)
    told = []
    gone = [name for name in changed_parameters(old) if name not in (*new.parameters, *new.start)]
    if old.ages and old.ages.by_age and not (new.ages and new.ages.by_age):
        differing = listed([label_in(old, name) for name in old.ages.by_age])
        told.append(f"The values by age of {differing} belonged to the old groups, and are gone.")
    lost = [label_in(old, name) for name in gone if not is_factor_by_age(old.model, name)]
    if lost:
        told.append(f"Your setting of {listed(lost)} belonged to the old groups, and is gone.")
    ranges = [span for span in new.ranges if span.knob in new.parameters or span.knob not in old.parameters]
    if len(ranges) < len(new.ranges):
        told.append("A range on one of the old groups is gone.")

    def follow(measure: Measure) -> Measure:
        campaign = measure.campaign
        if not ages or not campaign or isinstance(campaign.order, str):
            return measure
        former = old.ages.bounds if old.ages else tuple(sorted({0, *campaign.order}))
        order = _order_within(campaign.order, former, ages.bounds)
        if order != campaign.order:
            names = dict(zip(ages.bounds, ages.names, strict=True))
            told.append(f"Vaccination now goes to ages {', '.join(names[age] for age in order)}, in that order.")
        return measure.replace(campaign=dict(campaign) | {"order": order})

    new = new.replace(ranges=ranges)
    changed = with_assumptions(workspace.with_given(removed=gone), new, Carrier(old, new, measure=follow))
    if not ages and workspace.view == "ages":
        changed = changed.with_workspace(changed.workspace.replace(view="curves"))
    return changed.telling(*dict.fromkeys(told))
