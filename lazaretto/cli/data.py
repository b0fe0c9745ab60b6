"""The command that reads a file of observed data, and its flags, which `fit` shares."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from .. import limits
from ..backends.csv import csv_text
from ..data.choices import Choices, DateFormat, Guesses, Repeats
from ..data.reader import Series, read_series
from ..errors import at, quoted, validated
from ..files import read_bytes
from ..words.series import how_read
from .shared import named, takes, warn

Reader = Callable[[str | None], Series]
"""Reads the column of this name."""


def reader(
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
            series = read_series(content, validated(Choices, flags | {"column": None if count else column}), guesses)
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


@takes(reader)
def data(
    read: Reader, column: Annotated[str | None, typer.Option(metavar="NAME", help="The column with the values.")] = None
) -> None:
    """Print one series of a file as CSV, in time order."""
    series = read(column)
    times = map(series.when, series.days) if series.dated else series.days.tolist()
    print(
        csv_text(["date" if series.dated else "day", "value"], zip(times, series.values.tolist(), strict=True)), end=""
    )
