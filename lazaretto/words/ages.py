"""What age groups and a campaign assume, and what they show."""

from ..model.outline import direct_terms_exist, of_age
from ..outcomes.by_age import ByAge
from ..scenario.intervention import Intervention
from ..scenario.scenario import Scenario, campaign_of, written_model
from ..text import in_sentence, listed, number, percent, sentence
from .basics import about, eventually, joined

_MUCH_MOVED = 0.03  # of all contacts
_MOST_LISTED = 6
_ORDERS = {"oldest": "oldest first", "youngest": "youngest first", "together": "all ages together"}


def groups(scenario: Scenario) -> str:
    ages = scenario.ages
    if not ages:
        return ""
    which = f"ages {listed(ages.names)}" if len(ages.bounds) <= _MOST_LISTED else f"{len(ages.bounds)} age groups"
    return f"Split into {which}" + (f", as in {ages.country}." if ages.country else ".")


def method(scenario: Scenario) -> str:
    ages = scenario.ages
    if not ages:
        return ""
    model = written_model(scenario)
    contacts = "Transmission is scaled so that the split itself leaves R₀ as it was."
    if not direct_terms_exist(model):
        contacts = "People do not infect each other in this model, so contacts play no part, and R₀ is as it was."
    elif not ages.contacts:
        contacts = "Without a table of contacts, all ages mix evenly, and R₀ is as it was."
    has_arrivals = any(move.source is None and move.target in model.hosts for move in model.moves)
    elsewhere = [model.label(name) for name in model.carriers if name not in model.hosts]
    return joined(
        contacts,
        "Nobody ages"
        + (", and births and arrivals join each group in proportion to its size." if has_arrivals else "."),
        f"Infection from {in_sentence(listed(elsewhere[:2]))} falls on all ages alike." if elsewhere else "",
    )


def lopsided(scenario: Scenario) -> str:
    if not scenario.ages or scenario.ages.lopsided < _MUCH_MOVED:
        return ""
    share = percent(scenario.ages.lopsided)
    return f"The groups reported different numbers of contacts with each other; making them agree moved {share} of all."


def _by_age(scenario: Scenario, name: str) -> list[tuple[str, float]]:
    ages, values = scenario.ages, scenario.parameters
    bands = zip(ages.names, ages.bounds, strict=True) if ages else ()
    return [(band, values[name] * values[of_age(name, bound)]) for band, bound in bands]


def differences(scenario: Scenario) -> list[str]:
    """ "cases needing hospital 0.001 at 0–19, 0.02 at 20–64 and 0.15 at 65+"."""
    return [
        f"{in_sentence(scenario.model.label(name))} {listed([f'{number(it)} at {band}' for band, it in _by_age(scenario, name)])}"
        for name in (scenario.ages.by_age if scenario.ages else ())
    ]


def impossible_shares(scenario: Scenario) -> list[str]:
    model = scenario.model
    return [
        f"{model.label(name)} comes to {number(value)} at ages {band}, but a share cannot be above 1."
        for name in (scenario.ages.by_age if scenario.ages else ())
        if model.quantity(name).unit == "share"
        for band, value in [max(_by_age(scenario, name), key=lambda it: it[1])]
        if value > 1 + 1e-9
    ]


def alike(scenario: Scenario) -> str:
    """Without this, equal deaths at every age would pass for a finding."""
    if not scenario.ages or scenario.ages.by_age:
        return ""
    return "The groups differ only in their contacts: a case is as severe at every age."


def order(scenario: Scenario, change: Intervention) -> str:
    if not change.campaign or not scenario.ages:
        return ""
    if isinstance(change.campaign.order, str):
        return _ORDERS[change.campaign.order]
    names = dict(zip(scenario.ages.bounds, scenario.ages.names, strict=True))
    turns = [names[age] for age in change.campaign.order]
    return "ages " + ", then ".join(turns if len(turns) <= _MOST_LISTED else [turns[0], "the others"])


def campaign(scenario: Scenario, change: Intervention) -> str:
    """What follows "Give": "10,000 doses a day (oldest first, 90% effective, to 80% of each group)"."""
    assert change.campaign
    whom = "each group" if scenario.ages else "everyone"
    details = [
        order(scenario, change),
        f"{percent(change.campaign.efficacy)} effective",
        f"to {percent(change.campaign.uptake)} of {whom}",
    ]
    return (
        f"{number(change.value)} {scenario.model.time_unit.worded('doses a day')} ({', '.join(filter(None, details))})"
    )


def campaign_caution(scenario: Scenario) -> str:
    return "R₀ and the long run leave out the vaccination; the curves and Rt have it." if campaign_of(scenario) else ""


def hardest_hit(scenario: Scenario, by_age: ByAge) -> str:
    found = by_age.groups
    least = min(found, key=lambda group: group.attack_rate)
    most = max(found, key=lambda group: group.attack_rate)
    by = sentence(eventually(scenario, by_age.window.named_day)).removesuffix(".")
    if most.attack_rate > 1:  # some are infected twice, or born since
        high, low = number(most.attack_rate, 2), number(least.attack_rate, 2)
        if high == low:
            return f"{by} there are {high} infections for each person, at every age"
        return f"{by} there are {high} infections for each person aged {most.name}, against {low} at {least.name}"
    high, low = percent(most.attack_rate), percent(least.attack_rate)
    if high == low:
        return f"{by}, infections come to {high} of every age group"
    return f"{by}, infections come to {high} of those aged {most.name}, against {low} at {least.name}"


def deaths(scenario: Scenario, by_age: ByAge) -> str:
    found = by_age.groups
    if not sum(group.totals.get("deaths", 0) for group in found):
        return ""
    most = max(found, key=lambda group: group.totals["deaths"])
    share = most.totals["deaths"] / sum(group.totals["deaths"] for group in found)
    return f"Those aged {most.name} have {percent(share)} of the deaths ({about(scenario, most.totals['deaths'])})."
