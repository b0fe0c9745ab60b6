"""Where jobs run: on Celery if the environment names a Redis, and otherwise in a child process."""

import os
import threading
from collections.abc import Generator

from .. import limits
from . import local

_children = threading.BoundedSemaphore(limits.JOBS_PER_WORKER)
_streams = threading.BoundedSemaphore(limits.JOB_STREAMS)


def redis_url() -> str:
    return os.environ.get("LAZARETTO_REDIS_URL") or os.environ.get("REDIS_URL", "")


def events(job: bytes) -> Generator[bytes, None, None]:
    """Lines of JSON, ending with a result or an error. Closing the generator ends the job."""
    if not (url := redis_url()):
        return local.in_turn(_children, local.in_child(job))
    from . import shared_queue  # an extra, which may be absent

    return local.in_turn(_streams, shared_queue.events(url, job))
