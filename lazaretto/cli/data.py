"""Commands for observed data: data and fit."""

import datetime
import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import limits
from ..backends.csv import csv_text
from ..data.choices import Choices, DateFormat, Guesses, Repeats
from ..data.reader import Series, read_series
from ..dates import typed_date
from ..errors import at, quoted, unknown, validated
from ..files import read_bytes
from ..fitting import fit as fitting
from ..fitting import matching
from ..fitting.losses import Loss
from ..fitting.problem import bounds_of
from ..fitting.targets import target_of
from ..scenario.knobs import canonical, turned
from ..scenario.observed import Counts, Observed
from ..scenario.scenario import baseline_of
from ..text import number, typed_number
from ..words.fit import cautions_of, doubts, interval
from ..words.series import how_read
from ..workspace.state import Workspace
from ..workspace.storage import file_text
from .shared import Json, Seed, named, print_json, show_progress, span_of, takes, takes_target, warn, write_file

Reader = Callable[[str | None], Series]
"""Reads the column of this name."""


def _reader(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, plain columns, JSON or Excel.")],
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep one region or group. Repeats.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="The year of the earliest date, if the file has none.")] = None,
    date_format: Annotated[DateFormat | None, typer.Option(help="How to read the dates.")] = None,
    date_column: Annotated[str | None, typer.Option(metavar="NAME", help="The column with the dates.")] = None,
    count: Annotated[
        bool | None, typer.Option("--count/--no-count", help="Count the rows by date: each row is one case.")
    ] = None,
    language: Annotated[str | None, typer.Option(metavar="CODE", help="Of the month names, such as hr.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar=". or ,", help="The decimal mark.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    header_row: Annotated[int | None, typer.Option(help="The row with the headings; 0 for none.")] = None,
    separator: Annotated[str | None, typer.Option(help="A character, or tab, spaces or gaps.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1252 or shift_jis.")] = None,
    repeats: Annotated[Repeats | None, typer.Option(help="What to do with several rows for one date.")] = None,
) -> Reader:
    flags = {key: value for key, value in locals().items() if key in Choices.model_fields}
    flags["where"] = dict(named("--where", text, "COLUMN=VALUE") for text in where or ())
    content = read_bytes(file, limits.DATA_BYTES)

    def read(column: str | None) -> Series:
        guesses: Guesses = {}
        with at(file.name):
            series = read_series(content, validated(Choices, flags | {"column": column}), guesses)
        told = [
            f"{key.replace('_', ' ')} {quoted(it.value)}" for key, it in guesses.items() if it.value and key != "count"
        ]
        typer.echo(f"Read {len(series.days):,} values with {', '.join(told)}.", err=True)
        if conventions := how_read(series):
            typer.echo(conventions, err=True)
        if series.counted:
            return series
        more = len(series.left_out) - 10
        warn(
            [f"row {row} left out: {why}" for row, why in series.left_out[:10]]
            + [f"{more:,} more left out"] * (more > 0)
        )
        return series

    return read


@takes(_reader)
def data(
    read: Reader, column: Annotated[str | None, typer.Option(metavar="NAME", help="The column with the values.")] = None
) -> None:
    """Print one series of a file as CSV, in time order."""
    series = read(column)
    times = map(series.when, series.days) if series.dated else series.days.tolist()
    print(
        csv_text(["date" if series.dated else "day", "value"], zip(times, series.values.tolist(), strict=True)), end=""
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
@takes(_reader, after=1)
def fit(
    workspace: Workspace,
    read: Reader,
    match: Annotated[
        list[str], typer.Option(metavar="COLUMN=SERIES", help="Such as cases=incidence or beds=H. Repeats.")
    ],
    free: Annotated[
        list[str] | None, typer.Option(metavar="A,B=LOW..HIGH", help="What to fit; 1.start and 1.strength too.")
    ] = None,
    loss: Annotated[Loss, typer.Option(help="Least squares, or a likelihood for counts.")] = "squares",
    scale: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=FACTOR|free", help="Data = factor × model. Repeats.")
    ] = None,
    counts: Annotated[
        Counts | None, typer.Option(help="What a value covers. Default: from the series and the dates.")
    ] = None,
    first: Annotated[str | None, typer.Option("--from", metavar="DATE|DAY", help="The first value to use.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE|DAY", help="The last value to use.")] = None,
    seed: Seed = 1,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the fitted scenario, with the data.")] = None,
    as_json: Json = False,
) -> None:
    """Fit parameters, starting values and interventions to a file's series."""
    scenario, observed = workspace.scenario, []
    own_horizon = scenario.days != baseline_of(scenario).days
    for column, name in (named("--match", text, "COLUMN=SERIES") for text in match):
        series = read(column)
        series = matching.within(
            series, _moment("--from", first, series, -math.inf), _moment("--to", last, series, math.inf)
        )
        update: dict[str, Any] = {"name": column[:200], **({"counts": counts} if counts else {})}
        observed.append(matching.observed(scenario, series, name).model_copy(update=update))
    for item in sorted(observed, key=lambda item: item.first_date or datetime.date.max):
        scenario, told = matching.making_room(scenario, item, own_horizon)
        warn([told] * bool(told))
    observed = _scaled(observed, scale or [])
    spans = [span_of(scenario, "--free", text) for listed in free or () for text in listed.split(",") if text.strip()]
    result = fitting.fit(
        scenario, observed, (None, None), bounds_of(scenario, spans or None), loss, seed, show_progress
    )
    warnings = [text for item in observed for text in cautions_of(scenario, target_of(scenario, item))] + doubts(result)
    warn(warnings)
    if save:
        fitted = turned(scenario, {knob: it.value for knob, it in result.estimates.items()})
        write_file(save, file_text(workspace.replace(scenario=fitted, data=observed, view="data")))
    typed = {
        canonical(scenario, name): name
        for listed in free or ()
        for text in listed.split(",")
        if (name := text.partition("=")[0].strip())
    }
    estimates = {typed.get(knob, knob): it for knob, it in result.estimates.items()}
    if as_json:
        return print_json(_as_dict(result, estimates) | {"loss": loss, "seed": seed, "warnings": warnings})
    rows = estimates | ({"R0": result.R0} if result.R0 else {})
    rows |= {f"scale of {it.name}": it.scale for it in result.curves if it.scale.low != it.scale.value}
    print("\n".join(f"{name:<16} {number(it.value, 5):>12}   95%: {interval(it)}" for name, it in rows.items()))
    return print("\n".join(f"RMSE of {it.name}: {number(it.rmse, 4)}" for it in result.curves))


def _as_dict(result: fitting.Fit, estimates: dict[str, fitting.Estimate]) -> dict[str, Any]:
    return {
        "estimates": {name: it.model_dump() for name, it in estimates.items()},
        "R0": result.R0 and result.R0.value,
        "R0_interval": result.R0 and {"low": result.R0.low, "high": result.R0.high},
        "rmse": {it.name: it.rmse for it in result.curves},
        "series": {it.name: it.model_dump(exclude={"name", "rmse"}) for it in result.curves},
    }
