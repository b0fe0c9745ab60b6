"""Commands that write a file: report."""

from pathlib import Path
from typing import Annotated

import typer

from ..scenario.storage import LOCAL_ADDRESS
from ..scenario.workspace import Workspace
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
