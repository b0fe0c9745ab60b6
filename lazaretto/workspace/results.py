"""The results that a workspace asks for, computed before anything is drawn or worded."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from ..analysis.chance import Extinction, extinction, sample_runs
from ..analysis.decisions.comparison import Comparison, Lineup, Option, comparison_of
from ..analysis.decisions.effect import Contrast, contrast_of
from ..analysis.results import Results, results_of
from ..analysis.sensitivity.uncertainty import Uncertainty, Wanted, kept_uncertainty
from ..errors import InputError
from ..fitting.targets import Match, matches
from ..model.outline import VACCINATED
from ..outcomes.course import course_of, shown_run
from ..scenario.decisions import has_same_model
from ..scenario.scenario import Scenario, campaign_of, headline_series
from ..solver.integrate import ROUGH
from ..solver.run import Run, run_of
from .fits import current_draws, open_draws, targets_of
from .lineup import Listing, listing_of
from .options import Options
from .state import Workspace

MOST_LINES = 12
_SMALL_MODEL = 40  # flows; a larger one gets fewer runs with chance, so that the page still answers in seconds


@lru_cache(maxsize=32)
def rough_run(scenario: Scenario) -> Run:
    """Kept, because what a drag does not move is drawn again on every frame."""
    return run_of(scenario, ROUGH)


def lineup_of(workspace: Workspace, rough: bool = False) -> Lineup[Option]:
    """Rough runs are only good for drawing."""
    run_for = rough_run if rough else shown_run
    listing = listing_of(workspace)
    options = {
        entry.id: Option(entry.name, index, run_for(entry.scenario), entry.is_apart)
        for index, entry in enumerate(listing.entries)
    }
    series = workspace.options.compared
    if series not in workspace.scenario.model.series:
        series = headline_series(listing.opened.scenario)
    return Lineup(tuple(options.values()), options[listing.opened.id], series, current_draws(workspace))


def compare(workspace: Workspace) -> Comparison:
    """Every option, without the ranges."""
    settings = workspace.options
    baseline = listing_of(workspace).baseline.name
    return comparison_of(lineup_of(workspace), baseline, settings.criterion, settings.period)


def compare_over_ranges(workspace: Workspace) -> Comparison:
    comparison = compare(workspace)
    found = {entry: kept_uncertainty(wanted) for entry, wanted in comparison.over_ranges().items()}
    return replace(comparison, uncertainties=found)


def _ghost(listing: Listing) -> Scenario | None:
    """That of the faint line behind the chart's own: the baseline, if it is another and can share the chart."""
    baseline = listing.baseline.scenario
    own = listing.opened.scenario
    if listing.baseline is listing.opened or not has_same_model(baseline, own):
        return None
    if (baseline.days, baseline.start_date) == (own.days, own.start_date):
        return baseline
    return baseline.replace(days=own.days, start_date=own.start_date)


@dataclass(frozen=True, eq=False)
class Lines:
    """What the main chart draws at once."""

    run: Run
    ghost: Run | None
    """That of the baseline."""
    ghost_name: str
    """Empty until the user keeps an option."""
    name: str
    """That of the open option, if it is a kept one."""
    against: str
    """That of the baseline, if it is an option that the user chose."""
    compartments: list[str]
    extras: list[str]
    """Series that have a panel of their own, such as Rt."""
    background: list[str]
    """The compartments that are left out, so that the outbreak fills the chart."""
    banded: tuple[str, ...]
    """The series that may have bands. Those around every line of one panel would hide each other."""
    observed: list[Match]
    last_data: float | None
    """That of a fit."""


@dataclass(frozen=True, eq=False)
class Curves:
    """Everything on the main chart."""

    lines: Lines
    results: Results
    contrast: Contrast | None
    """With the ghost."""
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    samples: Mapping[str, np.ndarray] = field(default_factory=dict)
    """Runs with chance, as (runs, even days)."""
    extinction: Extinction | None = None
    chance_refused: str = ""


def lines_of(workspace: Workspace, rough: bool = False) -> Lines:
    """Rough runs are only good for drawing."""
    scenario = workspace.scenario
    model = scenario.model
    options = workspace.options
    run = rough_run(scenario) if rough else shown_run(scenario)
    listing = listing_of(workspace)
    ghost = _ghost(listing)
    observed = matches(targets_of(workspace), run)

    asked = [*options.extras, headline_series(scenario), model.focus]
    asked += [match.curve for match in observed if match.curve]
    if campaign_of(scenario) and options.lines == "all":
        asked.append(VACCINATED)
    if options.sketch:
        asked.append(options.sketch.series)
    compartments = _compartments(workspace)
    extras = [name for name in model.series if name in asked and name not in compartments][:MOST_LINES]
    are_apart = options.layout == "separate"
    background = []
    if options.lines == "outbreak" and model.infected and not are_apart:
        background = [name for name in compartments if name not in (*model.infected, *asked)]

    ghost_name = listing.baseline.name if ghost and workspace.policies else ""
    against = ghost_name if workspace.against else ""
    name = listing.opened.name if workspace.policy or against else ""
    draws = open_draws(workspace)
    return Lines(
        run,
        shown_run(ghost) if ghost else None,
        ghost_name,
        name,
        against,
        compartments,
        extras,
        background,
        banded=tuple(name for name in compartments + extras if are_apart or name in asked),
        observed=observed,
        last_data=draws.last_data if draws else None,
    )


def curves_of(workspace: Workspace) -> Curves:
    """Without what needs many runs."""
    lines = lines_of(workspace)
    results = results_of(workspace.scenario, workspace.options.period)
    contrast = None
    if lines.ghost:
        contrast = contrast_of(results.course, course_of(lines.ghost.scenario), results.series)
    return Curves(lines, results, contrast)


def over_ranges(workspace: Workspace) -> list[Wanted]:
    """What the open view asks of the ranges and the fit."""
    if workspace.view == "compare":
        return list(compare(workspace).over_ranges().values())
    return _for_curves(workspace)


def _for_curves(workspace: Workspace) -> list[Wanted]:
    draws = open_draws(workspace)
    if not workspace.scenario.ranges and not draws:
        return []
    return [Wanted(workspace.scenario, draws, lines_of(workspace).banded)]


def complete_curves(workspace: Workspace, uncertainties: list[Uncertainty] | None = None) -> Curves:
    """With the bands and the runs with chance. `uncertainties` are the answers to `over_ranges`, if they are known."""
    curves = curves_of(workspace)
    if uncertainties is None:
        uncertainties = [kept_uncertainty(wanted) for wanted in _for_curves(workspace)]
    if uncertainties:
        curves = replace(curves, uncertainty=uncertainties[0])
    if workspace.options.chance == "off":
        return curves
    return _with_chance(curves, workspace.options)


def _compartments(workspace: Workspace) -> list[str]:
    """All of them, or of a large model, the headline one, those asked for, and the first infected ones."""
    model = workspace.scenario.model
    asked = [name for name in workspace.options.extras if name in model.compartments]
    usual = list(dict.fromkeys([model.focus, *model.infected, *model.compartments]))
    kept = usual if len(usual) <= MOST_LINES else usual[:6] + asked
    return [name for name in model.compartments if name in kept]


def _with_chance(curves: Curves, options: Options) -> Curves:
    scenario = curves.results.scenario
    is_small = len(scenario.equations.model.flows) <= _SMALL_MODEL
    runs = 200 if is_small and options.chance == "band" else 20
    try:
        curves = replace(curves, samples=sample_runs(scenario, curves.lines.banded, runs, options.seed).series)
        if scenario.model.infected:
            curves = replace(curves, extinction=extinction(scenario, 1000 if is_small else 200, options.seed))
    except InputError as error:
        return replace(curves, chance_refused=str(error))
    return curves
