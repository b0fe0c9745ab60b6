"""Noticing that the visitor who made a request has gone, as after a reload."""

import select
import socket
import time
from collections.abc import Callable
from typing import Any

_SECONDS_BETWEEN_LOOKS = 0.05


def presence(environ: dict[str, Any]) -> Callable[[], bool]:
    """A cheap test of whether the request's connection is still open. On a server that cannot tell, it always is."""
    looked = time.monotonic()
    is_there = True

    def is_still_there() -> bool:
        nonlocal looked, is_there
        if is_there and time.monotonic() - looked > _SECONDS_BETWEEN_LOOKS:
            looked = time.monotonic()
            is_there = not _has_closed(environ)
        return is_there

    return is_still_there


def _has_closed(environ: dict[str, Any]) -> bool:
    if has_gone := environ.get("waitress.client_disconnected"):
        return bool(has_gone())
    connection = environ.get("gunicorn.socket")
    if not connection:
        return False
    poll = select.poll()
    poll.register(connection, select.POLLIN)
    try:
        return bool(poll.poll(0)) and connection.recv(1, socket.MSG_PEEK) == b""
    except ValueError:  # one cannot peek through TLS
        return False
    except OSError:
        return True
