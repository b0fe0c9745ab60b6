"""The `lazaretto` command."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from ..errors import InputError
from .shared import refuse

# Each command's module. Only the one that is asked for is loaded.
_MODULES = {
    **dict.fromkeys(("serve", "worker"), "serve"),
    **dict.fromkeys(("models", "run", "analyse", "solve", "link", "check"), "basics"),
    **dict.fromkeys(("sweep", "bifurcation", "sensitivity", "chance"), "analyses"),
    "data": "data",
    "fit": "fit",
    **dict.fromkeys(("report", "convert"), "files"),
    "optimise": "optimise",
}
_SPELLINGS = {"optimize": "optimise", "analyze": "analyse"}


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"lazaretto {version('lazaretto')}")
        raise typer.Exit


def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compartment models of epidemics: a live dashboard, and its numbers on the command line."""


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """With the command that the arguments start with, or else with all."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    names = [*_MODULES, *_SPELLINGS]
    for name in [it for it in arguments[:1] if it in names] or names:
        own = _SPELLINGS.get(name, name)
        app.command(name, hidden=name in _SPELLINGS)(getattr(import_module(f".{_MODULES[own]}", __name__), own))
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows pipes default to a code page without Greek
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app_for(sys.argv[1:])(prog_name="lazaretto")
    except InputError as error:
        refuse(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
