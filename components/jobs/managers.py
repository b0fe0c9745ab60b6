"""Where background callbacks run: on Celery if the environment names a Redis, and otherwise in a child process."""

import os
import re
import stat
import tempfile
import time
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import diskcache
import multiprocess
from dash import CeleryManager, DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from lazaretto import limits
from lazaretto.errors import InputError

from .leases import Leases, RedisStore

_NICENESS = 10
_KEPT_SECONDS = 60  # for a result that no browser comes for
_BUSY = {"error": "The server is busy with other people's long runs. Try again in a minute.", "busy": True}
_UNREACHABLE = {"error": "The job queue cannot be reached. Try again in a minute."}
_REFUSALS = {"busy": _BUSY, "unreachable": _UNREACHABLE}


class _Leased(BaseBackgroundCallbackManager):
    """Adds leases to a manager. A job's id, which Dash signs, becomes "own id:lease:time", or a refusal's name."""

    leases: Leases
    outages: tuple[type[Exception], ...] = ()

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        try:
            if not self.leases.take(key):
                return "busy"
            context["custom_data"] = {"lease": key}
            return f"{super().call_job_fn(key, job_fn, args, context)}:{key}:{time.time():.0f}"
        except self.outages:
            return "unreachable"

    def get_progress(self, key: str) -> Any:
        with suppress(*self.outages):
            self.leases.renew(key)
            return super().get_progress(key)

    def get_updated_props(self, key: str) -> dict:
        return {}  # no job calls set_props

    def get_result(self, key: str, job: str | None) -> Any:
        if job in _REFUSALS:
            return _REFUSALS[job]
        try:
            result = super().get_result(key, job)
            has_waited = job and time.time() - float(job.split(":")[2]) > limits.JOB_WAIT_SECONDS
            return _BUSY if result is self.UNDEFINED and has_waited and not self.leases.has_started(key) else result
        except self.outages:
            return _UNREACHABLE

    def job_running(self, job: str) -> bool:
        if job in _REFUSALS:
            return False
        own, key, _ = job.split(":")
        with suppress(*self.outages):
            return self.leases.is_held(key) and bool(super().job_running(own))
        return False

    def terminate_job(self, job: str | None) -> None:
        if job and job not in _REFUSALS:
            with suppress(*self.outages):
                self.leases.release(job.split(":")[1])


class _OnThisMachine(_Leased, DiskcacheManager):
    def __init__(self) -> None:
        # A fork of a server with threads could inherit a lock that nobody will release.
        multiprocess.set_start_method("spawn", force=True)
        DiskcacheManager.__init__(self, diskcache.Cache(_private_folder()), expire=_KEPT_SECONDS)
        self.leases = Leases(self.handle, limits.JOBS_PER_MACHINE)

    def terminate_job(self, job: str | None) -> None:
        """At once. On Celery a job ends when it next reports, and finds its lease gone."""
        is_ours = job and job not in _REFUSALS and self.leases.is_held(job.split(":")[1])
        super().terminate_job(job)
        if job and is_ours:
            DiskcacheManager.terminate_job(self, job.split(":")[0])
        multiprocess.active_children()  # which also collects those that have ended


class _OnCelery(_Leased, CeleryManager):
    def __init__(self, url: str) -> None:
        try:
            import redis
            from celery import Celery
            from kombu.exceptions import OperationalError
        except ImportError:
            raise InputError("a Redis URL is set, which needs two more packages: pip install celery redis") from None
        celery = Celery("lazaretto", broker=_for_celery(url), backend=_for_celery(url))
        celery.conf.update(
            task_default_queue="lazaretto",
            task_publish_retry=False,
            task_ignore_result=False,
            result_expires=_KEPT_SECONDS,
            result_backend_transport_options={"retry_policy": {"max_retries": 1}},
            worker_prefetch_multiplier=1,
        )
        CeleryManager.__init__(self, celery)
        client = redis.Redis.from_url(url, socket_timeout=5, socket_connect_timeout=2)
        self.leases = Leases(RedisStore(client), limits.QUEUED_JOBS)
        self.outages = (redis.RedisError, OperationalError)

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        """Dash's own would expire with the results, and replicas that start later would make another."""
        client = self.handle.backend.client
        client.set(self.SIGNING_SECRET_KEY, generate(), nx=True)
        return bytes(client.get(self.SIGNING_SECRET_KEY))


@cache
def manager() -> _OnThisMachine | _OnCelery:
    url = _redis_url()
    return _OnCelery(url) if url else _OnThisMachine()


def leases() -> Leases:
    return manager().leases


def work(count: int) -> None:
    """`lazaretto worker`."""
    if not _redis_url():
        raise InputError("set REDIS_URL; without it the dashboard runs long jobs by itself and needs no worker")
    import_module("lazaretto.components.jobs.running")  # by name, because it imports this module
    options = [f"--concurrency={count}", "--without-mingle", "--without-gossip"]
    manager().handle.worker_main(["--quiet", "worker", *options])


def lower_priority() -> None:
    """Never raise it: a job inherits the server's niceness, and only root may ask for less."""
    if hasattr(os, "setpriority"):
        with suppress(OSError):  # a sandbox may forbid it, and the job can run all the same
            os.setpriority(os.PRIO_PROCESS, 0, max(_NICENESS, os.getpriority(os.PRIO_PROCESS, 0)))


def _private_folder() -> str:
    """The same for every server and job of one user, since any worker may be asked about a job."""
    if not hasattr(os, "getuid"):  # on Windows each user has a temporary folder of their own
        return str(Path(tempfile.gettempdir(), "lazaretto-jobs"))
    folder = Path(tempfile.gettempdir(), f"lazaretto-jobs-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # The cache holds pickles, so whoever can write to it can run code.
    if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o077:
        raise InputError(f"{folder} is open to other users; remove it, or set TMPDIR to another folder")
    return str(folder)


def _redis_url() -> str:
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


def _for_celery(url: str) -> str:
    """Celery spells a Unix socket differently from the Redis client, and wants to be told to check certificates."""
    if url.startswith("unix://"):
        return re.sub(r"([?&])db=", r"\1virtual_host=", url.replace("unix://", "redis+socket://", 1))
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        return f"{url}{'&' if '?' in url else '?'}ssl_cert_reqs=required"
    return url
