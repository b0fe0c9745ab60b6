"""Running jobs on Celery, so that any number of web replicas share the same workers.

The worker runs the same child process as a local job, and passes its lines through a Redis list. The web process
renews a lease while its browser listens; when the lease goes, the worker ends the job.
"""

import re
import time
import uuid
from collections.abc import Generator
from contextlib import closing, suppress
from functools import cache
from typing import Any

from .. import limits
from ..errors import InputError
from .local import BUSY, HEARTBEAT, HEARTBEAT_SECONDS, failure, in_child, is_last

try:
    import redis
    from celery import Celery
    from kombu.exceptions import OperationalError
except ImportError:
    raise InputError("a Redis URL is set, which needs two more packages: pip install celery redis") from None

_LEASES = "lazaretto:leases"
_LEASE_SECONDS = 10
_WAIT_SECONDS = 60


@cache
def _store(url: str) -> Any:
    return redis.Redis.from_url(url, socket_timeout=5, socket_connect_timeout=2)


def _broker_url(url: str) -> str:
    """Celery spells a Unix socket, and the database on it, differently from the Redis client."""
    if not url.startswith("unix://"):
        return url
    return re.sub(r"([?&])db=", r"\1virtual_host=", url.replace("unix://", "redis+socket://", 1))


@cache
def celery_app(url: str) -> Any:
    app = Celery("lazaretto", broker=_broker_url(url))
    app.conf.update(task_default_queue="lazaretto", task_ignore_result=True, worker_prefetch_multiplier=1)

    @app.task(name="lazaretto.job", shared=False)
    def run(channel: str, job: str) -> None:
        store = _store(url)
        with closing(in_child(job.encode())) as lines:
            while store.exists(f"{channel}:lease") and (line := next(lines, None)):
                store.pipeline().rpush(channel, line).expire(channel, _LEASE_SECONDS).execute()

    return app


def events(url: str, job: bytes) -> Generator[bytes, None, None]:
    """The same lines as local.in_child."""
    store, channel = _store(url), f"lazaretto:{uuid.uuid4().hex}"
    try:
        now = store.time()[0]
        counting = (
            store.pipeline()
            .zremrangebyscore(_LEASES, 0, now)
            .zadd(_LEASES, {channel: now + _LEASE_SECONDS})
            .zcard(_LEASES)
        )
        if counting.execute()[-1] > limits.QUEUED_JOBS:
            yield failure(BUSY)
            return
        store.set(f"{channel}:lease", 1, ex=_LEASE_SECONDS)
        celery_app(url).send_task(
            "lazaretto.job", (channel, job.decode()), expires=_WAIT_SECONDS, argsrepr="(a job)", retry=False
        )
        yield from _relayed(store, channel)
    except (redis.RedisError, OperationalError):
        yield failure("the job queue cannot be reached; try again in a minute")
    finally:
        with suppress(redis.RedisError):
            store.pipeline().zrem(_LEASES, channel).delete(channel, f"{channel}:lease").execute()


def _relayed(store: Any, channel: str) -> Generator[bytes, None, None]:
    line, patience, problem = b"", time.monotonic() + _WAIT_SECONDS, BUSY
    while not is_last(line):
        store.pipeline().zadd(_LEASES, {channel: store.time()[0] + _LEASE_SECONDS}).expire(
            f"{channel}:lease", _LEASE_SECONDS
        ).execute()
        if popped := store.blpop([channel], HEARTBEAT_SECONDS):
            line, patience, problem = popped[1], time.monotonic() + _LEASE_SECONDS, "the run ended unexpectedly"
        else:
            line = HEARTBEAT if time.monotonic() < patience else failure(problem)
        yield line
