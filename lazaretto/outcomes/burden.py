"""The other side of the ledger: how long people live under measures, how hard those are, and what they cost."""

from typing import NamedTuple

import numpy as np

from ..model.outline import DOSES, setting_parameter, shielding_parameter
from ..scenario.scenario import Scenario, campaign_of, measures_of
from ..solver.runs import Runs


class Burden(NamedTuple):
    """One entry for each member."""

    days: np.ndarray
    """On which any measure is in force."""
    weighted_days: np.ndarray
    cost: np.ndarray
    """Of the measures alone."""


def strength(changed: np.ndarray, usual: np.ndarray, reach: np.ndarray | float = 1.0) -> np.ndarray:
    """From 0 to 1, for parameters along the last axis.

    A cut of 60% is 0.6. Doubling a rate halves the time that it stands for, so it is 0.5, and switching on what was
    zero is 1. Changes to several parameters combine as cuts do: 0.5 and 0.5 make 0.75. `reach` scales each one.
    """
    smaller = np.minimum(np.abs(changed), np.abs(usual))
    larger = np.maximum(np.abs(changed), np.abs(usual))
    left = np.divide(smaller, larger, out=np.ones_like(smaller), where=larger > 0)
    return 1 - (1 - reach * (1 - left)).prod(axis=-1)


def _reach(scenario: Scenario) -> np.ndarray:
    """The share of all contacts that each parameter acts on: closing schools does not stop them all."""
    shares = {DOSES: 0.0} if campaign_of(scenario) else {}
    if ages := scenario.ages:
        people = ages.shares[:, None]
        everyone = people * ages.matrix
        shares |= {
            setting_parameter(name): (people * it).sum() / everyone.sum() for name, it in ages.by_setting.items()
        }
        for index, bound in enumerate(ages.bounds[1:], 1):
            shares[shielding_parameter(bound)] = 1 - everyone[:index, :index].sum() / everyone.sum()
    return np.array([shares.get(name, 1.0) for name in scenario.model.parameters])


def _assumed_factors(scenario: Scenario, in_force: np.ndarray) -> np.ndarray:
    """(members, parameters). What has happened anyway is no burden of an option's."""
    factors = np.ones((len(in_force), len(scenario.parameters)))
    for index, change in enumerate(scenario.interventions):
        if change.assumed:
            factors[in_force[:, index], scenario.model.parameters.index(change.parameter)] *= change.value
    return factors


def burden_of(runs: Runs, since: float = 0.0, baseline: np.ndarray | None = None) -> Burden:
    """From the day `since` to the last day of the runs. A vaccination campaign has its cost, but restricts no one.

    With `baseline`, the levers have been moved from those parameters, which counts as a measure that never ends.
    """
    scenario = runs.batch.scenario
    changes = measures_of(scenario)
    prices = np.array([change.cost or 0.0 for change in changes])
    restricts = np.array([not change.campaign for change in changes], dtype=bool)
    reach = _reach(scenario)
    usual = runs.batch.base_parameters if baseline is None else baseline
    totals = []
    for stretch in runs.stretches():
        length = np.maximum(stretch.end - np.maximum(stretch.start, since), 0)
        in_force = stretch.in_force[:, : len(changes)]
        is_restricted = (in_force & restricts).any(axis=1) | (baseline is not None)
        hardness = strength(stretch.parameters, usual * _assumed_factors(scenario, stretch.in_force), reach)
        days = length * is_restricted
        totals.append([days, days * hardness, length * (in_force @ prices)])
    return Burden(*np.sum(totals, axis=0))


def has_costs(scenario: Scenario) -> bool:
    return bool(scenario.costs) or any(change.cost is not None for change in scenario.interventions)
