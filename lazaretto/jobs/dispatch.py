"""Where jobs run: on Celery if the environment names a Redis, and otherwise in a child process."""

import os
import threading
from collections.abc import Generator
from urllib.parse import urlsplit

from .. import limits
from ..errors import InputError
from . import local

_children = threading.BoundedSemaphore(limits.JOBS_PER_WORKER)
_streams = threading.BoundedSemaphore(limits.JOB_STREAMS)


def redis_url() -> str:
    """As the Redis client spells it, or empty if none is set."""
    url = (os.environ.get("LAZARETTO_REDIS_URL") or os.environ.get("REDIS_URL", "")).strip()
    if url.startswith("redis+socket://"):
        url = url.replace("redis+socket://", "unix://", 1).replace("virtual_host=", "db=")
    if url and not _is_redis_url(url):  # the message leaves the URL out, because it may hold a password
        raise InputError("the Redis URL must look like redis://host:6379/0, rediss://host:6379/0 or unix:///path")
    return url


def _is_redis_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("redis", "rediss", "unix") and parts.port != 0
    except ValueError:
        return False


def events(job: bytes) -> Generator[bytes, None, None]:
    """Lines of JSON, ending with a result or an error. Closing the generator ends the job."""
    if not (url := redis_url()):
        return local.in_turn(_children, local.in_child(job))
    from . import shared_queue  # an extra, which may be absent

    return local.in_turn(_streams, shared_queue.events(url, job))
