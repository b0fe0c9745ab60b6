"""Giving a scenario age groups, so that its R0 stays what it was."""

from collections.abc import Sequence

from ..errors import InputError, quoted, validated
from ..model.ages import Ages
from ..model.outline import direct_terms_exist, of_age
from ..scenario.groups import unsplit
from ..scenario.scenario import Scenario, written_model
from .reproduction.threshold import R0_of

_CLOSE_ENOUGH = 1e-9
_MOST_STEPS = 8


def split(scenario: Scenario, ages: Ages | None) -> Scenario:
    """Values that differ by age stay so if the groups stay or are only divided. A measure on a group that is gone is refused."""
    old = scenario.ages
    factors = {}
    if ages and old and set(old.bounds) <= set(ages.bounds):
        ages = validated(Ages, dict(ages) | {"by_age": old.by_age})
        within = {bound: max(it for it in old.bounds if it <= bound) for bound in ages.bounds}
        factors = {
            of_age(name, new): scenario.parameters[of_age(name, was)]
            for name in old.by_age
            for new, was in within.items()
        }
    try:
        return scenario.replace(ages=ages and _keeping_R0(unsplit(scenario), ages)).with_values(factors)
    except InputError as error:
        if "intervention" not in str(error):
            raise
        raise InputError("a measure acts on an age group or a setting that would be gone; remove it first") from None


def _keeping_R0(plain: Scenario, ages: Ages) -> Ages:
    """Scaling the contacts by their largest eigenvalue does that, unless some infection goes round them."""
    model = written_model(plain)
    if set(model.carriers) <= set(model.hosts) or not direct_terms_exist(model):
        return ages
    plain = plain.replace(interventions=(), ranges=())
    wanted = R0_of(plain)

    def excess(strength: float) -> float:
        stronger = plain.replace(ages=ages.model_copy(update={"strength": strength}))
        return (R0_of(stronger) or 0) - (wanted or 0)

    if not wanted or abs(excess(1.0)) <= _CLOSE_ENOUGH * wanted:
        return ages
    from scipy.optimize import root_scalar

    found = root_scalar(excess, x0=1.0, x1=1.05, method="secant", rtol=_CLOSE_ENOUGH, maxiter=_MOST_STEPS)
    return validated(Ages, dict(ages) | {"strength": found.root}) if found.converged else ages


def with_values_by_age(scenario: Scenario, name: str, values: Sequence[float] | None) -> Scenario:
    """They are kept as multiples of the parameter, whose slider then moves them all. None makes the groups alike."""
    ages = scenario.ages
    if not ages:
        raise InputError("the model has no age groups yet")
    others = tuple(it for it in ages.by_age if it != name)
    if values is None:
        return scenario.replace(ages=validated(Ages, dict(ages) | {"by_age": others}))
    listed = ages.by_age if name in ages.by_age else (*others, name)
    scenario = scenario.replace(ages=validated(Ages, dict(ages) | {"by_age": listed}))
    if len(values) != len(ages.bounds):
        raise InputError(f"{quoted(name)} needs {len(ages.bounds)} values, one for each group, and has {len(values)}")
    if scenario.model.quantity(name).unit == "share" and max(values) > 1:
        raise InputError(f"{quoted(name)} is a share, so it cannot be {max(values):g}; write 20% as 0.2")
    usual = scenario.parameters[name] or max(values)
    if not usual:
        return scenario
    factors = {of_age(name, bound): value / usual for bound, value in zip(ages.bounds, values, strict=True)}
    return scenario.with_values(factors | {name: usual})


def values_by_age(scenario: Scenario, name: str) -> list[float]:
    bounds = scenario.ages.bounds if scenario.ages else ()
    return [float(f"{scenario.parameters[name] * scenario.parameters[of_age(name, it)]:.12g}") for it in bounds]
