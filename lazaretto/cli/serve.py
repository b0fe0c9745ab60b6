"""`lazaretto serve` and `lazaretto worker`. The page is imported by name and only here, so that the engine never depends on Dash."""

import os
import socket
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import limits
from ..analysis.results import results_of
from ..errors import InputError, at
from ..model.catalogue import FOLDER_VARIABLE, model_texts
from ..scenario.scenario import preset_scenario
from ..workspace.checks import check_scenes


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on; 0.0.0.0 lets others connect.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, envvar="PORT")] = 8050,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Processes. More than one needs gunicorn.")] = 1,
    models: Annotated[Path | None, typer.Option(metavar="DIR", help="Add this folder's models to the picker.")] = None,
) -> None:
    """Start the dashboard."""
    if models:
        os.environ[FOLDER_VARIABLE] = str(models.resolve())
    for name in model_texts():
        if name.startswith("local/"):
            with at(f"{name.removeprefix('local/')}.toml"):
                check_scenes(preset_scenario(name, None, None, None))
    run_server(import_module("lazaretto.components.server").create_app().server, host, port, workers)


def worker(jobs: Annotated[int, typer.Option(min=1, max=64, help="How many run at once.")] = 2) -> None:
    """Run the long jobs of dashboards that share a Redis, named by REDIS_URL."""
    import_module("lazaretto.components.jobs.managers").work(jobs)


def warm_up() -> None:
    """Compile the built-in models now, and not while the first class waits."""
    for name in model_texts():
        if not name.startswith("local/"):
            results_of(preset_scenario(name, None, None, None))


def run_server(application: Any, host: str, port: int, workers: int = 1) -> None:
    """One process runs on waitress, which works on every system; several run on gunicorn."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}; try another --port") from None
    warm_up()
    print(f"Lazaretto is running at http://{host}:{port}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
    if workers > 1 and sys.platform != "win32":
        _run_gunicorn(application, listener, workers)
    else:
        import logging

        import waitress

        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        # Reading ahead is how waitress notices that a visitor has gone.
        waitress.serve(
            application,
            sockets=[listener],
            threads=limits.THREADS,
            connection_limit=500,
            ident="",
            channel_request_lookahead=1,
        )


def _run_gunicorn(application: Any, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    settings = {"bind": f"fd://{listener.detach()}", "workers": workers, "threads": limits.THREADS, "keepalive": 30}

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            for key, value in settings.items():
                self.cfg.set(key, value)

        def load(self) -> Any:
            return application

    Gunicorn().run()
