"""The command that fits a scenario to observed data, projects it, and tests the projection."""

import datetime
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from ..analysis.sensitivity.uncertainty import QUANTILES
from ..data.reader import Series
from ..dates import typed_date
from ..errors import InputError, at, unknown, validated
from ..fitting import fit as fitting
from ..fitting import matching
from ..fitting.automatic import fit_automatically
from ..fitting.projection import Fan, project, trial_on_last
from ..fitting.result import Fit, Loss
from ..fitting.space import bounds_of
from ..fitting.targets import Window, target_of
from ..scenario.observed import Counts, Observed
from ..scenario.parameters import canonical
from ..scenario.scenario import Scenario, assumed_changes, baseline_of
from ..text import number, sentence, typed_number
from ..words import estimates, projection
from ..words.basics import when
from ..words.fit import cautions_of, doubts, interval, mismatch
from ..workspace.fits import has_measures, with_fit
from ..workspace.state import Workspace
from ..workspace.storage import file_text
from ..workspace.values import with_scenario
from .data import Reader, reader
from .shared import (
    Json,
    Seed,
    named,
    number_option,
    print_json,
    show_progress,
    span_of,
    takes,
    takes_target,
    warn,
    write_file,
)


def _moment(flag: str, text: str | None, series: Series, default: float) -> float:
    if text is None:
        return default
    with at(flag):
        return typed_date(text).toordinal() if series.dated else typed_number(text)


def _scaled(data: list[Observed], scales: list[str]) -> list[Observed]:
    given = dict(named("--scale", text, "COLUMN=FACTOR or COLUMN=free") for text in scales)
    if strangers := given.keys() - {item.name for item in data}:
        raise unknown("matched column", min(strangers), [item.name for item in data])
    fields = {
        name: {"free_scale": True} if it == "free" else {"free_scale": False, "scale": typed_number(it)}
        for name, it in given.items()
    }
    return [validated(Observed, dict(item) | fields.get(item.name, {})) for item in data]


@takes_target
@takes(reader, after=1)
def fit(
    workspace: Workspace,
    read: Reader,
    auto: Annotated[bool, typer.Option("--auto", help="Choose the series, the loss and what to fit.")] = False,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="For --auto: the column with the values.")] = None,
    match: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=SERIES", help="Such as cases=incidence or beds=H. Repeats.")
    ] = None,
    free: Annotated[
        list[str] | None, typer.Option(metavar="A,B=LOW..HIGH", help="What to fit; 1.start and 1.strength too.")
    ] = None,
    loss: Annotated[
        Loss | None, typer.Option(help="Least squares, the default without --auto, or a likelihood for counts.")
    ] = None,
    scale: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=FACTOR|free", help="Data = factor × model. Repeats.")
    ] = None,
    counts: Annotated[
        Counts | None, typer.Option(help="What a value covers. Default: from the series and the dates.")
    ] = None,
    first: Annotated[str | None, typer.Option("--from", metavar="DATE|DAY", help="The first value to use.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE|DAY", help="The last value to use.")] = None,
    ahead: Annotated[float | None, number_option("--project", "Project the observations this far.")] = None,
    held_back: Annotated[
        float | None, number_option("--test", "Fit again without this much of the end, and see what the fan holds.")
    ] = None,
    seed: Seed = 1,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the fitted scenario, with the data.")] = None,
    as_json: Json = False,
) -> None:
    """Fit parameters, starting values and interventions to a file's series, and project them."""
    if not match and not auto:
        raise InputError("say what to compare with --match COLUMN=SERIES, or leave that to --auto")
    if 0 in (ahead, held_back):
        raise InputError("--project and --test need a time above zero")
    pairs: list[tuple[str | None, str | None]] = [named("--match", text, "COLUMN=SERIES") for text in match or ()]
    scenario = workspace.scenario
    observed = [
        _observed(scenario, read(own), own, name, (first, last), counts) for own, name in pairs or [(column, None)]
    ]
    if auto:
        observed = [matching.by_increases(scenario, item).model_copy(update={"free_scale": True}) for item in observed]
    observed = _scaled(observed, scale or [])
    own_horizon = scenario.days != baseline_of(scenario).days
    may_move_start = not scenario.start_date and not has_measures(workspace)
    for item in sorted(observed, key=lambda item: item.first_date or datetime.date.max):
        scenario, told = matching.making_room(scenario, item, own_horizon)
        warn([told] * bool(told))
    listed = [text for group in free or () for text in group.split(",") if text.strip()]
    spans = [span_of(scenario, "--free", text) for text in listed]

    def fit_within(window: Window) -> Fit:
        if auto and not spans:
            return fit_automatically(scenario, observed, window, seed, may_move_start, loss, show_progress)
        chosen = loss or ("negbin" if auto else "squares")
        with_draws = bool(ahead or held_back or save)
        bounds = bounds_of(scenario, spans or None)
        return fitting.fit(scenario, observed, window, bounds, chosen, seed, show_progress, with_draws)

    result = fit_within((None, None))
    fans = project(result.scenario, result, observed, ahead) if ahead else []
    tested = trial_on_last(scenario, observed, (None, None), held_back, fit_within).fans if held_back else []
    warnings = [text for item in observed for text in cautions_of(scenario, target_of(scenario, item))]
    warnings += filter(None, map(mismatch, observed))
    warnings += estimates.too_many(result) + doubts(result)
    warn(warnings)
    if save:
        kept = [it.model_copy(update={"free_scale": False}) if result.automatic else it for it in observed]
        with_data = with_scenario(workspace, scenario).workspace.replace(data=kept, view="data")
        # The fit took the open option's levers for the baseline, so they must not be applied again.
        with_data = with_data.with_decisions(with_data.decisions.replace(moves=())) if with_data.policy else with_data
        write_file(save, file_text(with_fit(with_data, result).workspace))
    typed = {canonical(scenario, name): name for text in listed if (name := text.partition("=")[0].strip())}
    if as_json:
        found = _as_dict(result, typed) | {"seed": seed, "warnings": warnings}
        found |= {key: _fans_as_dict(result, it) for key, it in (("projection", fans), ("test", tested)) if it}
        return print_json(found)
    return print("\n".join(_lines(result, typed, observed) + _projection_lines(result, fans, tested)))


def _observed(
    scenario: Scenario,
    series: Series,
    column: str | None,
    name: str | None,
    ends: tuple[str | None, str | None],
    counts: Counts | None,
) -> Observed:
    name = name or matching.usual_series(scenario, series)
    window = _moment("--from", ends[0], series, -math.inf), _moment("--to", ends[1], series, math.inf)
    update: dict[str, Any] = {"name": (column or series.name)[:200], **({"counts": counts} if counts else {})}
    return matching.observed(scenario, matching.within(series, *window), name).model_copy(update=update)


def _lines(result: Fit, typed: dict[str, str], observed: list[Observed]) -> list[str]:
    lines = []
    if result.automatic:
        lines += [estimates.matched(result, item) for item in observed]
        lines += [f"{name:<30} {value:>12}   95%: {ends}" for name, value, ends in estimates.rows(result)]
    else:
        rows = {typed.get(parameter, parameter): it for parameter, it in result.estimates.items()}
        rows |= {"R0": result.R0} if result.R0 else {}
        rows |= {f"scale of {it.name}": it.scale for it in result.curves if it.scale_kind == "free"}
        lines += [f"{name:<16} {number(it.value, 5):>12}   95%: {interval(it)}" for name, it in rows.items()]
    lines += [f"RMSE of {it.name}: {number(it.rmse, 4)}" for it in result.curves]
    return [*lines, *filter(None, [estimates.account(result)])]


def _projection_lines(result: Fit, fans: list[Fan], tested: list[Fan]) -> list[str]:
    lines = []
    for fan in fans:
        lines += ["", sentence(projection.expectation(result.scenario, fan))]
        lines.append(f"{'':<14}" + "".join(f"{level:>12.0%}" for level in QUANTILES))
        for day, *values in zip(fan.days, *(fan.running or fan.quantiles), strict=True):
            lines.append(f"{when(result.scenario, day):<14}" + "".join(f"{number(value):>12}" for value in values))
    if fans:
        lines.append(projection.TRUST)
    return lines + [f"Fitted without them, {projection.verdict(tested)}."] * bool(tested)


def _as_dict(result: Fit, typed: dict[str, str]) -> dict[str, Any]:
    found = {typed.get(parameter, parameter): it.model_dump() for parameter, it in result.estimates.items()}
    for curve in result.curves[::-1]:
        if curve.scale_kind == "share":
            found[estimates.share_name(curve)] = curve.scale.model_dump()
    left_out = {"name", "rmse", "scatter"}
    return {
        "estimates": found,
        "R0": result.R0 and result.R0.value,
        "R0_interval": result.R0 and {"low": result.R0.low, "high": result.R0.high},
        "growth_rate": result.growth and result.growth.model_dump(),
        "held_fixed": {name: result.scenario.parameters[name] for name in result.held},
        "changes": [{"day": it.start, "factor": it.value} for it in assumed_changes(result.scenario)],
        "start_date": result.scenario.start_date,
        "summary": estimates.account(result),
        "rmse": {it.name: it.rmse for it in result.curves},
        "series": {it.name: it.model_dump(exclude=left_out) for it in result.curves},
        "loss": result.loss,
    }


def _fans_as_dict(result: Fit, fans: list[Fan]) -> dict[str, Any]:
    """A cumulative column is projected as it is written, with its increases beside it."""

    def keyed(rows: list[list[float]]) -> dict[str, list[float]]:
        return {f"{100 * level:g}": row for level, row in zip(QUANTILES, rows, strict=True)}

    found = {}
    for fan in fans:
        own: dict[str, Any] = {"days": fan.days, "quantiles": keyed(fan.quantiles)}
        if fan.observed is not None:
            own |= {"observed": fan.observed, "inside": fan.inside()}
        elif fan.running:
            own |= {"quantiles": keyed(fan.running), "increases": keyed(fan.quantiles)}
        if result.scenario.start_date and fan.observed is None:
            own["dates"] = list(map(result.scenario.date_of, fan.days))
        found[fan.name] = own
    return found
