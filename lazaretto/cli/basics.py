"""Commands for one scenario: models, run, analyse, solve, link and check."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ..analysis import solve as solving
from ..analysis.outcomes import parse_outcome
from ..analysis.results import Results
from ..analysis.uncertainty import QUANTILES, spread_of
from ..api.analysis import Analysis
from ..backends.csv import csv_text
from ..errors import at
from ..model.catalogue import model_texts
from ..model.lint import likely_slips
from ..model.model import read_model
from ..scenario.knobs import name_of, turned
from ..solver.run import simulate
from ..text import number, reproduction_number
from ..words import cautions, course, equilibria, measures, outcomes
from ..words.basics import when
from ..words.threshold import verdict
from ..workspace import storage
from ..workspace.checks import check_scenes
from ..workspace.opening import is_converted, open_target
from ..workspace.state import Workspace
from .shared import (
    Base,
    Json,
    Period,
    knob_range,
    named_number,
    number_option,
    print_json,
    takes_target,
    warn,
    write_file,
)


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
    results = Results(workspace.scenario, run=result)
    warn([*cautions.cautions(results), *cautions.missing_Rt(results)])
    raise typer.Exit(1 if result.stopped else 0)


@takes_target
def analyse(workspace: Workspace, as_json: Json = False, day: Period = 0.0) -> None:
    """R0, equilibria and their stability, peaks and totals. Also spelled analyze."""
    analysis = Analysis(workspace.scenario, day)
    if as_json:
        spread = spread_of(analysis.scenario, analysis.scenario.model.focus, day)
        quantiles = {key: dict(zip(map(str, QUANTILES), values, strict=True)) for key, values in spread.items()}
        print_json(analysis.as_dict() | ({"quantiles": quantiles} if spread else {}))
    else:
        print("\n".join(_readouts(Results(workspace.scenario, day, analysis.run))))
    warn(analysis.cautions)
    raise typer.Exit(1 if analysis.run.stopped else 0)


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
    yield "\nPeaks"
    for name in model.compartments:
        yield f"  {name}: {number(analysis.highest(name).value)} {course.peak_timing(analysis, name)}"
    yield f"\nBy {when(scenario, analysis.run.end)}"
    yield f"  infections: {number(analysis.infections)}"
    yield from (f"  {name}: {number(value)}" for name, value in analysis.totals.items())
    if final := analysis.final_counts:
        yield "In the end"
        yield from (f"  {name}: {number(value)}" for name, value in final.items())
    for group in analysis.by_age:
        counts = {"infections": group.infections, **group.totals}
        yield f"  ages {group.name}, {number(group.population)} at first: " + ", ".join(
            f"{number(it)} {name}" for name, it in counts.items()
        )
    yield from cautions.notes(analysis)
    if scenario.interventions:
        yield "\nInterventions"
        for index, change in enumerate(scenario.interventions):
            yield f"  {name_of(scenario, change)}: {measures.time_in_force(analysis, index)}"
        for period, R0 in zip(analysis.run.periods, analysis.R0_by_period, strict=True):
            yield f"  R0 {reproduction_number(R0)}, {measures.period_name(analysis, period)}"
    for key, values in spread_of(scenario, model.focus, analysis.day).items():
        reach = f"90% from {number(values[0])} to {number(values[4])}"
        yield f"  over the ranges and up to the horizon, {key}: median {number(values[2])}, {reach}"
    if scenario.capacity:
        yield f"\n{course.capacity(analysis)}"


@takes_target
def solve(
    workspace: Workspace,
    lever: Annotated[str, typer.Option("--for", metavar="NAME[=LOW..HIGH]", help="What to vary.")],
    goal: Annotated[
        str, typer.Option("--target", metavar="OUTCOME=VALUE", help="R0=1, peak:H=20000, deaths=500")
    ] = "R0=1",
    as_json: Json = False,
    day: Period = 0.0,
) -> None:
    """Find the value of a lever at which an outcome meets a target."""
    scenario = workspace.scenario
    knob, within, _ = knob_range(scenario, "--for", lever)
    name, target = named_number("--target", goal)
    outcome = parse_outcome(scenario, name)
    answer = solving.solve(scenario, knob, outcome, target, day, within)
    reason = outcomes.obstacle(scenario, knob, outcome, target, answer)
    notes = list(filter(None, [outcomes.scope(scenario, outcome, answer)]))
    if answer.value is not None and outcome.is_of_runs:
        solved = Results(turned(scenario, {knob: answer.value}))
        notes += filter(None, [course.after_horizon(solved, solved.series)])
    if as_json:
        found = {
            "value": answer.value,
            "reason": reason,
            "best_value": answer.best_value,
            "best_outcome": answer.best_outcome,
        }
        print_json({"for": knob, "outcome": name, "target": target} | found | {"notes": notes})
    else:
        print(reason or f"{knob} = {answer.value:.7g} gives {name} = {number(target, 7)}")
        print(*notes, sep="\n", end="\n" * bool(notes), file=sys.stderr)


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
    warn([*likely_slips(model), *cautions.cautions(Results(scenario))])
    sizes = f"{len(model.compartments)} compartments, {len(model.parameters)} parameters, {len(model.flows)} flows"
    print(f"{model.file.name}: valid, with {sizes}")
