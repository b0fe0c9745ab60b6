"""`python app.py` starts the dashboard; `gunicorn app:server` serves it in production."""

import os

from lazaretto.cli.serve import run_server
from lazaretto.components.server import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    run_server(server, os.environ.get("HOST", "127.0.0.1"), int(os.environ.get("PORT", "8050")))
