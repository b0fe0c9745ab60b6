"""Age groups from what a user names: a country, files, or both."""

from ..data.countries import ages_in, tables_of
from ..data.mixing import USUAL_BOUNDS, Survey, check_edges, grouped, survey_of
from ..errors import InputError
from ..model.ages import Ages, Census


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
