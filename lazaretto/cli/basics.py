"""Commands for one scenario: models, run, analyse, solve, link and check."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ..analysis.basics import basics_from, basics_of
from ..analysis.decisions import solve as solving
from ..analysis.results import Results, results_of
from ..analysis.sensitivity.uncertainty import QUANTILES, Wanted, uncertainty_of
from ..api.analysis import Analysis
from ..backends.csv import csv_text
from ..errors import at
from ..model.catalogue import model_texts
from ..model.lint import likely_slips
from ..model.model import read_model
from ..outcomes.beyond import final_counts
from ..outcomes.course import course_from, course_of
from ..outcomes.outcome import R0, Outcome, parse_outcome
from ..scenario.parameters import name_of, with_parameters
from ..scenario.scenario import Scenario, headline_series
from ..solver.run import simulate
from ..text import number, reproduction_number
from ..words import cautions, course, equilibria, measures, outcomes, trough
from ..words.basics import eventually, when
from ..words.threshold import verdict
from ..workspace import storage
from ..workspace.checks import check_scenes
from ..workspace.opening import is_converted, open_target
from ..workspace.state import Workspace
from .shared import (
    Base,
    Json,
    Period,
    named_number,
    number_option,
    parameter_range,
    print_json,
    takes_target,
    warn,
    write_file,
)
from .windows import Until, in_window


def models() -> None:
    """List the built-in models with their presets and variants."""
    for name, text in model_texts().items():
        file = read_model(text).file
        print(f"{name}: {file.name}")
        for key, preset in file.presets.items():
            print(f"  --preset {key:<18} {preset.title}{' (default)' * (key == file.default_preset)}")
        for key, variant in file.variants.items():
            print(f"  --variant {key:<17} {variant.title}")


@takes_target
def run(workspace: Workspace, step: Annotated[float, number_option("--step", "Days between rows.")] = 1.0) -> None:
    """Integrate a scenario and print it as CSV."""
    result = simulate(workspace.scenario, step)
    print(csv_text(result.table.columns, result.table.itertuples(index=False)), end="")
    basics = basics_from(result)
    warn([*cautions.cautions(basics, course_from(result)), *cautions.missing_Rt(basics)])
    raise typer.Exit(1 if result.stopped else 0)


@takes_target
def analyse(workspace: Workspace, as_json: Json = False, day: Period = 0.0) -> None:
    """R0, equilibria and their stability, peaks and totals. Also spelled analyze."""
    scenario = workspace.scenario
    if as_json:
        analysis = Analysis(scenario, day)
        data = analysis.as_dict()
        if spreads := _quantiles(scenario, day):
            data["quantiles"] = {key: dict(zip(map(str, QUANTILES), it, strict=True)) for key, it in spreads.items()}
        print_json(data)
        warn(analysis.cautions)
        raise typer.Exit(1 if analysis.run.stopped else 0)
    results = results_of(scenario, day)
    print("\n".join(_readouts(results)))
    warn(cautions.cautions(results, results.course))
    raise typer.Exit(1 if results.run.stopped else 0)


def _quantiles(scenario: Scenario, day: float) -> dict[str, list[float]]:
    """Over the ranges, and up to the horizon, as the figures beside them are."""
    model = scenario.model
    outcomes = {"R0": R0, "peak": Outcome("peak", model.focus), "peak_day": Outcome("peak_day", model.focus)}
    outcomes["infections"] = Outcome("total", "infections")
    if "deaths" in model.totals:
        outcomes["deaths"] = Outcome("total", "deaths")
    if scenario.capacity:
        outcomes["days_over"] = Outcome("days_over")
    spreads = uncertainty_of(Wanted(scenario, outcomes=tuple(outcomes.values()), day=day)).spreads
    return {name: spreads[outcome.key].quantiles for name, outcome in outcomes.items() if outcome.key in spreads}


def _readouts(analysis: Results) -> Iterator[str]:
    scenario, model = analysis.scenario, analysis.scenario.model
    yield model.file.name + "".join(f", {name}" for name in (scenario.preset, scenario.variant) if name)
    if scenario.interventions:
        yield f"R0 and stability describe {measures.period_name(analysis, analysis.period)}."
    yield f"\nR0: {reproduction_number(analysis.R0)}. {verdict(analysis)}"
    yield from (f"  from {name}: {number(part, 4)}" for name, part in analysis.R0_parts.items())
    yield "\nEquilibria found" if analysis.equilibria else f"\n{equilibria.no_equilibrium(analysis)}"
    for point in analysis.equilibria:
        state = ", ".join(f"{name} {'grows' if it is None else number(it)}" for name, it in point.state.items())
        yield f"  {point.kind}, {point.stability}: {state}"
    if analysis.equilibria and analysis.long_run.is_cut_short:
        yield f"  {equilibria.CUT_SHORT}"
    yield "\nPeaks"
    for name in model.compartments:
        yield f"  {name}: {number(analysis.highest(name).value)} {course.peak_timing(analysis, name)}"
    yield f"\nBy {when(scenario, analysis.run.end)}"
    yield f"  infections: {number(analysis.run.infections)}"
    yield from (f"  {name}: {number(analysis.run.final(name))}" for name in model.totals)
    if final := final_counts(analysis.course):
        yield "In the end"
        yield from (f"  {name}: {number(value)}" for name, value in final.items())
    by_age = analysis.by_age
    if by_age and (final or by_age.window.day not in (None, analysis.run.end)):
        yield f"By age, {eventually(scenario, by_age.window.named_day)}"
    for group in by_age.groups if by_age else ():
        counts = {"infections": group.infections, **group.totals}
        yield f"  ages {group.name}, {number(group.population)} at first: " + ", ".join(
            f"{number(it)} {name}" for name, it in counts.items()
        )
    yield from cautions.notes(analysis)
    if scenario.interventions:
        yield "\nInterventions"
        for index, change in enumerate(scenario.interventions):
            yield f"  {name_of(scenario, change)}: {measures.time_in_force(analysis.course, index)}"
        for period, own_R0 in zip(analysis.run.periods, analysis.R0_by_period, strict=True):
            yield f"  R0 {reproduction_number(own_R0)}, {measures.period_name(analysis, period)}"
    for key, values in _quantiles(scenario, analysis.day).items():
        reach = f"90% from {number(values[0])} to {number(values[4])}"
        yield f"  over the ranges and up to the horizon, {key}: median {number(values[2])}, {reach}"
    if scenario.capacity:
        yield f"\n{course.capacity(analysis.course)}"


@takes_target
def solve(
    workspace: Workspace,
    lever: Annotated[str, typer.Option("--for", metavar="NAME[=LOW..HIGH]", help="What to vary.")],
    goal: Annotated[
        str, typer.Option("--target", metavar="OUTCOME=VALUE", help="R0=1, peak:H=20000, deaths=500")
    ] = "R0=1",
    as_json: Json = False,
    day: Period = 0.0,
    until: Until = "end",
) -> None:
    """Find the value of a lever at which an outcome meets a target."""
    scenario = workspace.scenario
    parameter, within, _ = parameter_range(scenario, "--for", lever)
    name, target = named_number("--target", goal)
    outcome = in_window(parse_outcome(scenario, name), scenario, until)
    answer = solving.solve(scenario, parameter, outcome, target, day, within)
    reason = outcomes.obstacle(scenario, parameter, outcome, target, answer)
    notes = []
    if outcome.is_of_runs:
        notes.append(outcomes.window(scenario, outcome, until == "end"))
    if answer.value is not None and outcome.is_of_runs:
        solved = course_of(with_parameters(scenario, {parameter: answer.value}))
        notes += filter(None, [course.after_horizon(solved, headline_series(scenario))])
        if solved.trough:
            notes.append(trough.explained(scenario, solved.trough))
    if as_json:
        found = {
            "value": answer.value,
            "reason": reason,
            "best_value": answer.best_value,
            "best_outcome": answer.best_outcome,
        }
        print_json({"for": parameter, "outcome": name, "target": target} | found | {"notes": notes})
    else:
        print(reason or f"{parameter} = {answer.value:.7g} gives {name} = {number(target, 7)}")
    for note in notes:
        print(note, file=sys.stderr)


@takes_target
def link(
    workspace: Workspace,
    base: Base = storage.LOCAL_ADDRESS,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a scenario file.")] = None,
) -> None:
    """Print a link that opens this scenario in the dashboard."""
    if save:
        write_file(save, storage.file_text(workspace))
    print(base + storage.fragment_of(workspace))


def check(file: Annotated[str, typer.Argument(help="A model file, or a built-in model's name.")]) -> None:
    """Report a model file's faults and likely slips."""
    scenario = open_target(file).scenario
    with at(Path(file).name):
        check_scenes(scenario)
    model = scenario.model
    warn(note.text for note in model.file.notes if is_converted(file))
    warn([*likely_slips(model), *cautions.cautions(basics_of(scenario), course_of(scenario))])
    sizes = f"{len(model.compartments)} compartments, {len(model.parameters)} parameters, {len(model.flows)} flows"
    print(f"{model.file.name}: valid, with {sizes}")
