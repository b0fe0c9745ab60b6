"""Read by `gunicorn app:server`. Threads keep one visitor's long job from holding up a whole worker."""

import os

from lazaretto import limits
from lazaretto.cli.serve import warm_up

bind = f"{os.environ.get('HOST', '127.0.0.1')}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = limits.THREADS
keepalive = 30
preload_app = True


def on_starting(_server: object) -> None:
    warm_up()
