"""Commands that make many runs: sweep, bifurcation, sensitivity and chance."""

from dataclasses import asdict
from typing import Annotated, Any

import numpy as np
import typer

from .. import limits
from ..analysis.basics import basics_of
from ..analysis.chance import extinction, sample_runs
from ..analysis.equilibria import bifurcation as branching
from ..analysis.sensitivity import sweep as sweeping
from ..analysis.sensitivity.choices import nearby, telling_parameters, usual_ranges
from ..analysis.sensitivity.elasticity import elasticities, relative_changes
from ..analysis.sensitivity.sobol import Interval, global_sensitivity
from ..analysis.sensitivity.sweep import Varied, grid_of
from ..backends.csv import csv_text
from ..errors import InputError
from ..model.ranges import even_days
from ..outcomes.outcome import parse_outcome
from ..text import number
from ..words import course
from ..words.equilibria import special_point
from ..words.outcomes import bounded, tenth_less
from ..words.threshold import R0_reason
from ..workspace.state import Workspace
from .shared import Json, Period, Seed, parameter_range, print_json, show_progress, takes_target, warn
from .windows import Until, in_window, say_window

Outcome = Annotated[
    str,
    typer.Option(
        help="R0, peak:I, peak_day:I, infections, deaths, endemic:I, final:R, days_over, days_in_force, "
        "weighted_days or cost."
    ),
]


@takes_target
def sweep(
    workspace: Workspace,
    over: Annotated[list[str], typer.Option(metavar="NAME=LOW..HIGH:COUNT[:log]", help="What to vary. Repeats.")],
    outcome: Outcome = "peak",
    day: Period = 0.0,
    until: Until = "horizon",
) -> None:
    """Print an outcome over a grid of parameters, as CSV. An undefined cell is empty."""
    scenario = workspace.scenario
    axes = [
        Varied(parameter, span, count or 25)
        for parameter, span, count in (parameter_range(scenario, "--over", it) for it in over)
    ]
    batch = grid_of(scenario, axes)
    asked = in_window(parse_outcome(scenario, outcome), scenario, until)
    wanted, grid = sweeping.sweep(scenario, axes, asked, day, show_progress)
    values = grid.ravel()
    say_window(wanted, scenario, until)
    print(csv_text([*batch.varied, wanted.key], np.column_stack([*batch.varied.values(), values]).tolist()), end="")
    if missing := int(np.isnan(values).sum()):
        warn(
            [
                f"{missing:,} of {len(values):,} cells are empty: {wanted.key} is undefined there, or the run stops early."
            ]
        )


@takes_target
def bifurcation(
    workspace: Workspace,
    over: Annotated[str | None, typer.Option(metavar="NAME=LOW..HIGH[:log]", help="The parameter to vary.")] = None,
    as_json: Json = False,
    day: Period = 0.0,
) -> None:
    """Follow the equilibria over a parameter, and locate transcritical, fold and Hopf points."""
    scenario = basics_of(workspace.scenario, day).frozen
    parameter, span, _ = parameter_range(scenario, "--over", over or next(iter(telling_parameters(scenario)), ""))
    diagram = branching.bifurcation(scenario, parameter, span)
    if as_json:
        return print_json(diagram.as_dict())
    print("\n".join(special_point(diagram, point) for point in diagram.points) or "No bifurcation found in this range.")
    for branch in diagram.branches:
        print(
            f"  {branch.kind}, {branch.stability}: {parameter} from {number(branch.values.min(), 5)} to {number(branch.values.max(), 5)}"
        )
    return None


@takes_target
def sensitivity(
    workspace: Workspace,
    as_json: Json = False,
    whole: Annotated[bool, typer.Option("--global", help="Add Sobol indices and partial rank correlations.")] = False,
    over: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[=LOW..HIGH]", help="A range for those; default: the levers ±25%. Repeats."),
    ] = None,
    outcome: Outcome = "peak",
    samples: Annotated[int, typer.Option(help="A power of two; the runs are (parameters + 2) times this.")] = 1024,
    seed: Seed = 1,
    day: Period = 0.0,
    until: Until = "horizon",
) -> None:
    """Elasticities of R0, and on request the global sensitivity of any outcome."""
    scenario, analysis = workspace.scenario, basics_of(workspace.scenario, day)
    found, wanted = elasticities(analysis), parse_outcome(scenario, outcome)
    data: dict[str, Any] = {"R0": analysis.R0, "elasticities": found}
    words = tenth_less(scenario.model, relative_changes(analysis, 0.9)) if found else {}
    lines = [f"{name:<12} {value:+8.4f}  {words[name]}" for name, value in found.items()]
    if not found:
        warn([f"R0 has no elasticities. {R0_reason(analysis) or 'It is zero.'}"])
    if not (whole or over) and (outcome, until) != ("peak", "horizon"):
        warn(["These are elasticities of R0. --outcome and --until apply only with --global or --over."])
    if whole or over:
        ranges = [
            Varied(parameter, span if "=" in text else nearby(scenario, parameter, 0.25))
            for text in over or [it.knob for it in usual_ranges(scenario)]
            for parameter, span, _ in [parameter_range(scenario, "--over", text)]
        ]
        asked = in_window(wanted, scenario, until)
        result = global_sensitivity(scenario, ranges, asked, samples, seed, day, show_progress)
        wanted = result.of(asked)
        say_window(wanted, scenario, until)
        data["global"] = result.model_dump() | {
            "outcome": wanted.key,
            "ranges": {it.parameter: [it.span.low, it.span.high] for it in ranges},
        }
        lines += [
            "",
            f"{bounded(scenario, wanted)}, from {result.runs:,} runs, with 95% intervals",
            f"{'':<12} {'Sobol, alone':<26}{'Sobol, total':<26}PRCC",
        ]
        lines += [
            f"{name:<12} {_shown(it.first):<26}{_shown(it.total):<26}{_shown(it.prcc)}"
            for name, it in result.indices.items()
        ]
    if as_json:
        print_json(data)
    else:
        print("\n".join(lines))


def _shown(interval: Interval) -> str:
    return f"{interval.value:.3f} ({interval.low:.3f} to {interval.high:.3f})"


@takes_target
def chance(
    workspace: Workspace,
    runs: Annotated[int, typer.Option(min=1, max=20_000)] = 2000,
    seed: Seed = 1,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every run's compartments instead.")] = False,
    as_json: Json = False,
) -> None:
    """Runs with chance, and the probability that the outbreak dies out early."""
    scenario, names, days = (
        workspace.scenario,
        workspace.scenario.model.compartments,
        even_days(workspace.scenario.days),
    )
    if as_csv:
        if runs * len(days) > limits.ROWS:
            raise InputError(f"that gives more than {limits.ROWS:,} rows; take fewer --runs")
        series = sample_runs(scenario, names, runs, seed).series
        columns = [
            np.repeat(np.arange(1, runs + 1), len(days)),
            np.tile(days, runs),
            *(it.ravel() for it in series.values()),
        ]
        print(csv_text(["run", "day", *names], np.column_stack(columns).tolist()), end="")
    elif as_json:
        print_json({"extinction": asdict(extinction(scenario, runs, seed)), "seed": seed})
    else:
        print(course.extinction(scenario, extinction(scenario, runs, seed)))
