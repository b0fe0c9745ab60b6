"""The --until flag of the commands that take an outcome."""

import sys
from typing import Annotated, Literal

import typer

from ..analysis.measuring import whole
from ..outcomes.outcome import Outcome
from ..scenario.scenario import Scenario
from ..words.outcomes import window

Until = Annotated[
    Literal["horizon", "end"], typer.Option(help="Take the outcome up to the horizon, or over the whole outbreak.")
]


def in_window(outcome: Outcome, scenario: Scenario, until: str) -> Outcome:
    return whole(outcome, scenario) if until == "end" else outcome


def say_window(outcome: Outcome, scenario: Scenario, until: str) -> None:
    if said := window(scenario, outcome, end_was_asked=until == "end"):
        print(said, file=sys.stderr)
