"""Commands that write a file: report and convert."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, quoted
from ..scenario.groups import is_split, written_out
from ..scenario.scenario import preset_scenario
from ..words.cautions import placeholders
from ..workspace.state import Workspace
from ..workspace.storage import LOCAL_ADDRESS
from .shared import Base, takes_target, warn, write_file


@takes_target
def report(
    workspace: Workspace,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Default: standard output.")
    ] = None,
    title: Annotated[str, typer.Option(help="The headline. Default: the finding.")] = "",
    base: Base = LOCAL_ADDRESS,
) -> None:
    """Write the one-page briefing, as a self-contained HTML file."""
    from ..export.briefing import briefing  # Matplotlib takes most of a second to load

    html = briefing(workspace, base, title)
    write_file(output, html) if output else print(html)


@takes_target
def convert(
    workspace: Workspace,
    output: Annotated[
        Path,
        typer.Argument(metavar="OUT", help="A model file (.toml), SBML (.xml, .sbml), LaTeX (.tex) or SciPy (.py)."),
    ],
) -> None:
    """Write a scenario as SBML, LaTeX or a SciPy script; or SBML or equations as a model file."""
    scenario = written_out(workspace.scenario)
    if output.suffix.lower() == ".toml" and is_split(workspace.scenario):
        warn(
            ["a model file has no measures; save them with: lazaretto link TARGET --save FILE"]
            * bool(scenario.interventions)
        )
        return write_file(output, scenario.model.text)
    if output.suffix.lower() in (".xml", ".sbml"):
        from ..sbml.writer import sbml_text  # libsbml takes a while to load

        return write_file(output, sbml_text(scenario))
    if output.suffix.lower() == ".tex":
        from ..export.latex import latex_text  # so does SymPy

        return write_file(output, latex_text(scenario))
    if output.suffix.lower() == ".py":
        from ..export.script import script_text

        return write_file(output, script_text(scenario))
    if output.suffix.lower() != ".toml":
        raise InputError(f"{quoted(output.name)} must end in .toml, .xml, .sbml, .tex or .py")
    if scenario != preset_scenario(scenario.model_name, scenario.model_text, None, None):
        raise InputError("a model file takes no scenario settings; save them with: lazaretto link TARGET --save FILE")
    write_file(output, scenario.model.text)
    warn(filter(None, [placeholders(scenario)]))
    infected = ", ".join(scenario.model.infected) or "none"
    return typer.echo(f"Infected: {infected}. For SBML or equations, --infected A,B corrects that.", err=True)
