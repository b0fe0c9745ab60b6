"""The results that a workspace asks for, computed before anything is drawn or worded."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from ..analysis.chance import Extinction, extinction, sample_runs
from ..analysis.comparison import Comparison, Entry
from ..analysis.effect import Contrast
from ..analysis.results import Results, remembered
from ..analysis.uncertainty import Bands, bands
from ..errors import InputError
from ..fitting.targets import Match, matches
from ..model.outline import VACCINATED
from ..scenario.decisions import framed_like, has_same_model
from ..scenario.scenario import Scenario, baseline_of, campaign_of
from ..solver.run import glimpse
from .fits import current_draws, open_draws, targets_of
from .lessons import open_step
from .options import Options
from .policies import no_action, options_of
from .state import Workspace

MOST_LINES = 12
_SMALL_MODEL = 40  # flows; a larger one gets fewer runs with chance, so that the page still answers in seconds


def compare(workspace: Workspace, hurried: bool = False, rough: bool = False) -> Comparison:
    """Every option. Hurried and rough are as for `curves_of`."""
    settings = workspace.options
    options, chosen = options_of(workspace)
    shared = options[0].scenario
    draws = current_draws(workspace)
    entries = []
    for index, (name, scenario) in enumerate(options):
        framed = framed_like(scenario, shared)
        results = _rough(framed, settings.period) if rough else remembered(framed, settings.period, hurried)
        entries.append(Entry(name, results, index, shared, draws))
    own = entries[chosen]
    return Comparison(
        entries,
        opened=own,
        baseline=next((entry for entry in entries if entry.name == settings.baseline), entries[0]),
        series=settings.compared if settings.compared in workspace.scenario.model.series else own.analysis.series,
        wanted=settings.criterion,
    )


@lru_cache(maxsize=32)
def _rough(scenario: Scenario, day: float) -> Results:
    """Kept, because what a drag does not move is drawn again on every frame."""
    return Results(scenario, day, glimpse(scenario), hurried=True)


def has_options(workspace: Workspace) -> bool:
    """Whether the chart compares with "No action". Otherwise it compares with the preset, or a lesson's step."""
    if step := open_step(workspace):
        return bool(workspace.policies and step.stage.policies)
    return bool(workspace.policies) and not workspace.options.figure


def _usual(workspace: Workspace) -> Scenario:
    """The preset; in a lesson, the step before its change."""
    step = open_step(workspace)
    given = step and (step.before or step.stage.scenario)
    is_alike = (
        given
        and given.model.parameters == workspace.scenario.model.parameters
        and has_same_model(given, workspace.scenario)
    )
    return given if given and is_alike else baseline_of(workspace.scenario)


def reference_of(workspace: Workspace) -> Scenario:
    """What the sliders are measured against: the preset or the fit, with the levers of "No action" if another option is open."""
    preset = _usual(workspace)
    if (fit := workspace.fit) and has_same_model(fit.scenario, preset):
        fitted = {**fit.scenario.parameters, **fit.scenario.start}
        preset = preset.with_values(
            {name: it for name, it in fitted.items() if name in preset.parameters or name in preset.start}
        )
    if not workspace.chosen or workspace.policies[0].scenario:
        return preset
    return preset.with_values(workspace.policies[0].levers)


def _ghost(workspace: Workspace, hurried: bool, rough: bool) -> Results | None:
    """The faint line behind the chart's own."""
    scenario = workspace.scenario
    if not has_options(workspace):
        return preset_results(scenario, _usual(workspace))
    shared = no_action(workspace)
    if shared == scenario or workspace.policies[0].scenario:
        return None
    return _rough(shared, 0.0) if rough else remembered(shared, 0.0, hurried)


def preset_results(scenario: Scenario, usual: Scenario | None = None) -> Results | None:
    """The preset's own run over the same days, if the scenario has moved away from it."""
    preset = usual or baseline_of(scenario)
    if all(getattr(preset, key) == getattr(scenario, key) for key in ("parameters", "start", "interventions")):
        return None
    if (preset.days, preset.start_date) != (scenario.days, scenario.start_date):
        preset = preset.replace(days=scenario.days, start_date=scenario.start_date)
    return remembered(preset)


@dataclass(frozen=True, eq=False)
class Curves:
    """Everything on the main chart."""

    results: Results
    contrast: Contrast | None
    """With "No action", or with the preset."""
    compartments: list[str]
    extras: list[str]
    """Series that have a panel of their own, such as Rt."""
    background: list[str]
    """The compartments that are left out, so that the outbreak fills the chart."""
    observed: list[Match]
    bands: Bands = field(default_factory=lambda: Bands({}))
    samples: dict[str, np.ndarray] = field(default_factory=dict)
    """Runs with chance, as (runs, even days)."""
    extinction: Extinction | None = None
    chance_refused: str = ""
    ghost_name: str = ""
    """The option that `contrast` is with; empty for the preset."""
    name: str = ""
    """That of the open option, where there is a `ghost_name`."""
    last_data: float | None = None
    """That of a fit."""


def curves_of(workspace: Workspace, hurried: bool = False, rough: bool = False) -> Curves:
    """Hurried ones, for a frame of a drag, leave out whatever needs many runs. Rough ones are only to be drawn."""
    scenario = workspace.scenario
    model = scenario.model
    options = workspace.options
    results = _rough(scenario, options.period) if rough else remembered(scenario, options.period, hurried)
    ghost = _ghost(workspace, hurried, rough)
    observed = matches(targets_of(workspace), results.run)

    compartments = _compartments(workspace)
    protected = [VACCINATED] if campaign_of(scenario) and options.lines == "all" else []
    asked = [
        *options.extras,
        *protected,
        *([options.sketch.series] if options.sketch else []),
        results.series,
        model.focus,
        *filter(None, (match.curve for match in observed)),
    ]
    extras = [name for name in model.series if name in asked and name not in compartments][:MOST_LINES]
    apart = options.layout == "separate"
    background = []
    if options.lines == "outbreak" and model.infected and not apart:
        background = [name for name in compartments if name not in (*model.infected, *asked)]
    contrast = Contrast(results, ghost, results.series) if ghost else None
    draws = open_draws(workspace)
    last_data = draws.last_data if draws else None
    curves = Curves(results, contrast, compartments, extras, background, observed, last_data=last_data)
    if has_options(workspace) and ghost:
        options_listed, chosen = options_of(workspace)
        curves = replace(curves, ghost_name=options_listed[0].name, name=options_listed[chosen].name)
    if hurried:
        return curves

    # Bands around every line of one panel would hide each other.
    banded = tuple(name for name in compartments + extras if apart or name in asked)
    if scenario.ranges or draws:
        curves = replace(curves, bands=bands(scenario, banded, draws))
    return curves if options.chance == "off" else _with_chance(curves, banded, options)


def _compartments(workspace: Workspace) -> list[str]:
    """All of them, or of a large model, the headline one, those asked for, and the first infected ones."""
    model = workspace.scenario.model
    asked = [name for name in workspace.options.extras if name in model.compartments]
    usual = list(dict.fromkeys([model.focus, *model.infected, *model.compartments]))
    kept = usual if len(usual) <= MOST_LINES else usual[:6] + asked
    return [name for name in model.compartments if name in kept]


def _with_chance(curves: Curves, names: tuple[str, ...], options: Options) -> Curves:
    scenario = curves.results.scenario
    is_small = len(scenario.equations.model.flows) <= _SMALL_MODEL
    runs = 200 if is_small and options.chance == "band" else 20
    try:
        curves = replace(curves, samples=sample_runs(scenario, names, runs, options.seed).series)
        if scenario.model.infected:
            curves = replace(curves, extinction=extinction(scenario, 1000 if is_small else 200, options.seed))
    except InputError as error:
        return replace(curves, chance_refused=str(error))
    return curves
