"""The `lazaretto` command."""

import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ..errors import InputError
from . import analyses, basics, data, files, fit, optimise, serve
from .shared import refuse

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (
    serve.serve, serve.worker, basics.models, basics.run, basics.analyse, basics.solve, basics.link, basics.check,
    analyses.sweep, analyses.bifurcation, analyses.sensitivity, analyses.chance, data.data, fit.fit, files.report, files.convert,
):  # fmt: skip
    app.command()(command)
app.command()(optimise.optimise)
app.command("optimize", hidden=True)(optimise.optimise)
app.command("analyze", hidden=True)(basics.analyse)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lazaretto {version('lazaretto')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compartment models of epidemics: a live dashboard, and its numbers on the command line."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows pipes default to a code page without Greek
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="lazaretto")
    except InputError as error:
        refuse(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
