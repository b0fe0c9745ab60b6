"""Commands that write a file: report and convert."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, quoted
from ..scenario.scenario import preset_scenario
from ..workspace.state import Workspace
from ..workspace.storage import LOCAL_ADDRESS
from .shared import Base, takes_target, write_file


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
        Path, typer.Argument(metavar="OUT", help="A .xml or .sbml file for SBML, or a .toml model file.")
    ],
) -> None:
    """Write a scenario as SBML, or an SBML file as a model file."""
    scenario = workspace.scenario
    if output.suffix.lower() in (".xml", ".sbml"):
        from ..sbml.writer import sbml_text  # an extra, which may be absent

        return write_file(output, sbml_text(scenario))
    if output.suffix.lower() != ".toml":
        raise InputError(f"{quoted(output.name)} must end in .toml, .xml or .sbml")
    if scenario != preset_scenario(scenario.model_name, scenario.model_text, None, None):
        raise InputError("a model file takes no scenario settings; save them with: lazaretto link TARGET --save FILE")
    write_file(output, scenario.model.text)
    return typer.echo(
        f"Infected: {', '.join(scenario.model.infected) or 'none'}. For SBML, --infected A,B corrects that.", err=True
    )
