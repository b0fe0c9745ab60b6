"""Following runs past their horizon, and the one test of whether an outbreak is over."""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np

from .. import limits
from ..equations.breakpoints import timing_of
from ..equations.generations import effective_reproduction, split_matrices
from ..equations.structure import Structure, has_arrivals, structure_of
from ..scenario.batch import Batch
from ..solver.runs import Runs
from ..solver.stepping import StepBudget

Fate = Literal["over", "stays", "grows", "open", "stopped"]
"""The disease has gone for good; has settled at a level or into waves; grows without bound; has done none of these as
far as it was followed; or the run met a fault first."""

SETTLED = 1e-3
"""The change over a run's last quarter, as a share, of an endemic level."""
_STILL = 1e-4  # the same, of a count that has reached its final value
_FADED = 1e-6  # of the most who could infect at once
_WAVE = 1.2  # times as many cases as before it
_WELL_PAST = 0.9  # of its peak
_CROWDED = 1e6  # times the population: so many cases that any brake on them would show
_LAST_DAYS = [limits.DAYS / 5**power for power in range(8, -1, -1)]  # up to 4, 20 and 100 years


class Followed(NamedTuple):
    """Some members of a batch, which have the same fate."""

    members: np.ndarray
    runs: Runs
    fate: Fate


def follow(runs: Runs, peaks_only: Collection[str] = ()) -> Iterator[Followed]:
    """Takes the runs further, five times as far each time, and yields each member once its fate is known.

    It ends at 100 years, or when the step budget does. The fate is then "open". So it is where only the peaks of
    some series are wanted, and those are behind.
    """
    members = np.arange(runs.batch.count)
    budget = _budget_for(runs.batch)
    fates = np.where(_swells(runs), "grows", "open")
    is_known = fates == "grows"
    for last_day in _last_days(runs.batch):
        if peaks_only:
            is_known |= _is_past_its_peaks(runs, peaks_only)
        yield from _by_fate(members, runs, fates, is_known)
        if is_known.all():
            return
        members = members[~is_known]
        runs = runs.only(~is_known).continued(last_day, budget)
        fates = _fates(runs)
        is_known = runs.is_spoilt | (fates == "stays") | (fates == "grows") | bool(runs.stop)
        if (fates == "over").any():
            is_known |= (fates == "over") & _counts_are_final(runs)
    yield from _by_fate(members, runs, fates, np.ones(len(members), dtype=bool))


def _by_fate(members: np.ndarray, runs: Runs, fates: np.ndarray, is_chosen: np.ndarray) -> Iterator[Followed]:
    for fate in set(fates[is_chosen].tolist()):
        is_alike = is_chosen & (fates == fate)
        yield Followed(members[is_alike], runs.only(is_alike), fate)


def _budget_for(batch: Batch) -> StepBudget:
    """The solver starts again at each switch of a trigger, and their number has a limit of its own."""
    if batch.triggered.any():
        return StepBudget(batch.equations.budget)
    return StepBudget(batch.equations.budget * limits.FOLLOWING_EVALUATIONS // limits.RATE_EVALUATIONS)


def _last_edge(batch: Batch) -> float:
    """The last day on which a measure begins or ends by the calendar."""
    if not batch.scenario.interventions:
        return 0.0
    edges = np.ravel(batch.windows)
    return float(edges[edges < limits.DAYS].max(initial=0))


def _last_days(batch: Batch) -> list[float]:
    scenario = batch.scenario
    least = max(2 * scenario.model.file.days, 1.5 * _last_edge(batch), scenario.days)
    return [day for day in _LAST_DAYS if day >= least] or _LAST_DAYS[-1:]


def structure_throughout(runs: Runs) -> Structure:
    """Only a parameter that is zero all along counts as zero: a case is still a case while a lockdown is total."""
    parameters = np.concatenate([stretch.parameters for stretch in runs.stretches()])
    zeros = np.flatnonzero(~parameters.any(axis=0))
    return structure_of(runs.batch.equations, frozenset(zeros.tolist()))


def cases_of(runs: Runs) -> np.ndarray:
    """(rows, members): how many infect or may yet. Those in isolation or in hospital for good are not among them."""
    transmitting = structure_throughout(runs).transmitting
    if not len(transmitting):
        return runs.series(runs.batch.scenario.model.focus)
    return runs.states[:, :, transmitting].sum(axis=2)


def _range_within(values: np.ndarray, is_within: np.ndarray) -> np.ndarray:
    highest = values.max(axis=0, where=is_within, initial=-np.inf)
    lowest = values.min(axis=0, where=is_within, initial=np.inf)
    return highest - lowest


def has_come_to_rest(runs: Runs, series: str, within: float = _STILL) -> np.ndarray:
    """Whether the series has changed by less than this share over the last quarter of the run."""
    values = runs.series(series)
    return _range_within(values, runs.days >= 0.75 * runs.end) <= within * np.abs(values).max(axis=0)


def _counts_are_final(runs: Runs) -> np.ndarray:
    names = ("infections", *runs.batch.scenario.model.totals)
    return np.logical_and.reduce([has_come_to_rest(runs, name) for name in names])


def _fates(runs: Runs) -> np.ndarray:
    cases = cases_of(runs)
    has_faded = cases[-1] <= _FADED * cases.max(axis=0)
    if runs.stop:
        return np.array([_fate_of_stopped(runs, bool(has_faded[0] and cases.any()))])

    fates = np.full(len(has_faded), "open", dtype="<U7")
    if not has_faded.all():
        is_settled = _has_settled(runs, cases)
        if not (is_settled | has_faded).all():
            is_settled |= _keeps_waving(runs, cases)
        fates[is_settled & ~has_faded] = "stays"
    if has_faded.any() and not timing_of(runs.batch.equations).periodic:
        fates[has_faded & ~(cases.any(axis=0) & _may_return(runs))] = "over"
    fates[_has_pulses_ahead(runs)] = "open"
    if runs.end == limits.DAYS:
        fates[has_faded] = "over"
    was_too_early_to_tell = _last_edge(runs.batch) >= runs.batch.scenario.days
    if was_too_early_to_tell and (fates == "open").any():
        fates[(fates == "open") & _swells(runs)] = "grows"
    return fates


def _fate_of_stopped(runs: Runs, has_faded: bool) -> Fate:
    """Only a single run stops."""
    assert runs.stop
    scenario = runs.batch.scenario
    is_past_horizon = runs.end >= scenario.days
    if runs.stop.kind == "budget" and is_past_horizon:
        return "open"
    would_lift_a_measure = any(runs.end < (change.end or 0) for change in scenario.interventions)
    is_a_fault = not is_past_horizon and runs.stop.kind not in ("trough", "diverges")
    if has_faded and not would_lift_a_measure and not is_a_fault:
        return "over"
    if runs.stop.kind == "diverges":
        cases = cases_of(runs)
        if cases[-1] >= cases.max():
            return "grows"
    return "stopped"


def _is_past_its_peaks(runs: Runs, names: Collection[str]) -> np.ndarray:
    """Whether cases have had a wave of their own since the last measure, which no later wave is expected to top.

    In a model of the SIR kind each wave is lower than the one before, since a Lyapunov function falls all along. That
    needs one strain, rates that do not change, and a population that does not grow. It spares a sweep following each
    of its runs through decades of ripples.
    """
    batch = runs.batch
    structure = structure_of(batch.equations)
    are_of_cases = set(names) <= {*batch.scenario.model.carriers, "incidence"}
    is_left_alone = not structure.timed and not batch.triggered.any() and _last_edge(batch) < runs.end
    if not (are_of_cases and is_left_alone and len(structure.strains) == 1):
        return np.zeros(batch.count, dtype=bool)

    cases = cases_of(runs)
    members = np.arange(batch.count)
    is_since = runs.days >= runs.stretches()[-1].start
    top_row = np.where(is_since, cases, 0).argmax(axis=0)
    top = cases[top_row, members]
    rises_to_top = ~((np.diff(cases, axis=0) < 0) & is_since[:-1] & (runs.days[1:] <= runs.days[top_row, members]))
    had_a_wave = (top > _WAVE * cases[is_since.argmax(axis=0), members]) & rises_to_top.all(axis=0)

    population = runs.states[[0, -1], :, : batch.equations.size][:, :, structure.live].sum(axis=2)
    has_faded = cases[-1] <= _FADED * top
    is_past = had_a_wave & (has_faded | (population[-1] <= 1.01 * population[0]))
    for name in names:
        values = runs.series(name)
        is_past &= values[-1] < _WELL_PAST * values.max(axis=0, where=is_since, initial=0)
    return is_past


def _has_pulses_ahead(runs: Runs) -> np.ndarray:
    """Whether the model's own rates have yet to jump or turn."""
    equations = runs.batch.equations
    timing = timing_of(equations)
    if timing.periodic or not structure_of(equations).timed:
        return np.zeros(runs.batch.count, dtype=bool)
    parameters = runs.stretches()[-1].parameters
    return np.array([len(timing.breakpoints(p, runs.end, limits.DAYS)) > 0 for p in parameters])


def _may_return(runs: Runs) -> np.ndarray:
    """Births, waning immunity or a fading effort can bring Rt back above 1."""
    days = runs.days
    count = days.shape[1]
    rows = np.concatenate([(days < 0.75 * runs.end).sum(axis=0), np.full(count, -1)])
    members = np.tile(np.arange(count), 2)
    parameters = runs.stretches()[-1].parameters[members]
    Rt = effective_reproduction(runs.batch.equations, runs.states[rows, members], parameters, days[rows, members])
    before, now = Rt.reshape(2, count)
    return (now > 1) | (now > before * (1 + 1e-6) + 1e-12)


def _has_settled(runs: Runs, cases: np.ndarray) -> np.ndarray:
    share = runs.days / runs.end
    third_quarter = _range_within(cases, (share >= 0.5) & (share <= 0.75))
    last_quarter = _range_within(cases, share >= 0.75)
    # An outbreak that grows very slowly changes little too, but its changes do not shrink.
    is_slowing = last_quarter <= np.maximum(third_quarter / 2, 1e-7 * cases[-1])
    return is_slowing & (last_quarter <= SETTLED * cases[-1])


def _keeps_waving(runs: Runs, cases: np.ndarray) -> np.ndarray:
    """Three waves in the second half of the run, and none higher than those of the first."""
    is_late = runs.days >= runs.end / 2
    lowest = cases.min(axis=0, where=is_late, initial=np.inf)
    middle = cases[1:-1]
    is_crest = (middle > cases[:-2]) & (middle >= cases[2:]) & (middle > 1.001 * lowest) & is_late[:-2]
    waves = is_crest.sum(axis=0) >= 3
    waves &= cases.max(axis=0, where=is_late, initial=0) <= 1.02 * cases.max(axis=0, where=~is_late, initial=0)
    if not waves.any():
        return waves

    # Waves that use up the susceptible, as under a lockdown that switches on and off, come to an end.
    states = runs.states[:, :, structure_throughout(runs).live]
    steps = np.diff(states, axis=0) * is_late[:-1, :, None]
    distance = np.abs(steps).sum(axis=0)
    is_one_way = np.abs(steps.sum(axis=0)) > 0.999 * distance
    is_moving = distance > _STILL * states.max(axis=0, where=is_late[:, :, None], initial=0)
    return waves & ~(is_one_way & is_moving).any(axis=1)


def _swells(runs: Runs) -> np.ndarray:
    """Whether the infected would grow for ever even if nobody caught it, as where they arrive in proportion to themselves.

    They follow x' ≥ −Vx. So they do if −V has an eigenvalue above zero, both now and among any number of cases.
    """
    batch = runs.batch
    equations = batch.equations
    swells = np.zeros(batch.count, dtype=bool)
    may_change = structure_of(equations).timed or batch.triggered.any() or _last_edge(batch) >= runs.end
    if runs.stop or may_change or not has_arrivals(equations):
        return swells

    now = runs.states[-1, :, : equations.size]
    is_occupied = now[:, equations.infected] > 0
    crowded = now.copy()
    crowded[:, equations.infected] = _CROWDED * now.sum(axis=1, keepdims=True) * is_occupied
    parameters = runs.stretches()[-1].parameters
    swells[:] = True
    for state in (now, crowded):
        gradients = equations.linearised(state, parameters)[1][:, :, equations.infected]
        with np.errstate(all="ignore"):
            V = split_matrices(equations, gradients)[1] * is_occupied[:, None, :]
        # No eigenvalue is above the largest sum of a column, which settles nearly every model.
        swells &= np.isfinite(V).all(axis=(1, 2)) & (V.sum(axis=1) < 0).any(axis=1)
        if not swells.any():
            break
        growth = np.linalg.eigvals(-V[swells]).real.max(axis=1)
        swells[swells] = growth > 1e-12 * np.abs(V[swells]).max(axis=(1, 2))
    return swells
