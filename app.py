"""`python app.py` starts the dashboard; `gunicorn app:server` serves it in production."""

import argparse
import os

from lazaretto.cli.serve import run_server
from lazaretto.components.server import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Start the dashboard, on HOST and PORT if they are set.")
    parser.add_argument("--debug", action="store_true", help="with Dash's reloader, error reports and callback graph")
    host = os.environ.get("HOST", "127.0.0.1")
    port = int(os.environ.get("PORT", "8050"))
    if parser.parse_args().debug:
        app.run(host, port, debug=True, dev_tools_disable_version_check=True)
    else:
        run_server(server, host, port)
