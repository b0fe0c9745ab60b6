"""A model as the user sees it once it has age groups or a campaign: the same compartments, and a few more parameters."""

import re
from dataclasses import replace
from functools import lru_cache

from ..errors import InputError, quoted, unknown
from . import schema
from .ages import Ages
from .model import Model

DOSES = "doses"
VACCINATED = "vaccinated"
CONTACTS_GROUP = "Contacts"
BY_AGE_GROUP = "By age"
_SETTINGS = {
    "home": "Contacts at home",
    "school": "Contacts at school",
    "work": "Contacts at work",
    "other": "Contacts elsewhere",
    "all": "All contacts",
}


def setting_parameter(setting: str) -> str:
    return f"contacts_{setting}"


def shielding_parameter(bound: int) -> str:
    return f"contacts_from_{bound}"


def of_age(name: str, bound: int) -> str:
    return f"{name}_age{bound}"


def may_be_added(name: str) -> bool:
    return bool(re.fullmatch(rf"{DOSES}|contacts_(?:{'|'.join(_SETTINGS)}|from_\d+)|\w+_age\d+", name))


def is_factor_by_age(model: Model, name: str) -> bool:
    return name in model.parameters and model.file.parameters[name].group == BY_AGE_GROUP and may_be_added(name)


def direct_terms_exist(model: Model) -> bool:
    """Whether people infect each other, and not only through a vector or a reservoir."""
    elsewhere = [name for name in model.carriers if name not in model.hosts]
    rates = [move.rate for move in model.moves if move.infection and move.target in model.hosts]
    with_hosts, without = model.probe.without(rates, [elsewhere, model.carriers]).T
    return bool((with_hosts != without).any())


def check_splittable(model: Model) -> None:
    infections = [move for move in model.moves if move.infection and move.target in model.hosts]
    if not infections:
        raise InputError(
            "this model has no flow of new infections, so there is nothing for contacts or doses to act on"
        )
    if any(move.source is None for move in infections):
        raise InputError("this model's new infections come from no compartment, so it does not say who can catch it")
    if sum(population[0] in model.hosts for population in model.populations) > 1:
        raise InputError(
            "this model's people are in groups already, with contacts of their own, so it cannot be split again"
        )


def _factor(label: str, symbol: str, group: str, help: str, most: float) -> schema.Parameter:
    return schema.Parameter(
        value=1.0, label=label, symbol=symbol, unit="times the usual", min=0.0, max=most, group=group, help=help
    )


def _age_parameters(model: Model, ages: Ages) -> dict[str, schema.Parameter]:
    found = {}
    if direct_terms_exist(model):
        for setting in ages.by_setting:
            help = "1 is as usual, and 0 is none."
            found[setting_parameter(setting)] = _factor(_SETTINGS[setting], f"c_{setting}", CONTACTS_GROUP, help, 2.0)
        for bound in ages.bounds[1:]:
            label = f"Contacts of those aged {bound} and over"
            help = "Every contact in which one of the two is that old, in any setting."
            found[shielding_parameter(bound)] = _factor(label, f"c_{bound}+", CONTACTS_GROUP, help, 2.0)
    for name in ages.by_age:
        if name not in model.parameters:
            raise unknown("parameter", name, model.parameters)
        for bound, band in zip(ages.bounds, ages.names, strict=True):
            label = f"{model.label(name)[:150]} at ages {band}"
            found[of_age(name, bound)] = _factor(label, f"{model.symbol(name)[:150]}_{band}", BY_AGE_GROUP, "", 10.0)
    return found


@lru_cache(maxsize=64)
def outline_of(model: Model, ages: Ages | None, has_campaign: bool) -> Model:
    """It is for names, labels and ranges. What is run is `strata.split_model`."""
    check_splittable(model)
    file = model.file
    new = _age_parameters(model, ages) if ages else {}
    definitions = {}
    if has_campaign:
        unit = model.time_unit.worded("a day")
        new[DOSES] = schema.Parameter(value=0.0, label="Doses", unit=unit, min=0.0, group="Vaccination")
        definitions[VACCINATED] = schema.Definition(expression="0", label="Protected by a dose")
    if taken := {*file.parameters, *file.compartments, *file.definitions}.intersection([*new, *definitions]):
        raise InputError(
            f"the model has its own {quoted(min(taken))}, a name that age groups and campaigns need; rename it"
        )
    own = {
        name: it.model_copy(update={"lever": True}) if name in model.levers else it
        for name, it in file.parameters.items()
    }
    changed = {"parameters": own | new, "definitions": {**file.definitions, **definitions}}
    return replace(model, file=file.model_copy(update=changed))
