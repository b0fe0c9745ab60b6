"""Long jobs on real servers, polled as a browser polls them."""

import json
import os
import shutil
import sys
import time
import urllib.request
from contextlib import ExitStack
from urllib.parse import urlencode

import psutil
import pytest

import lazaretto
from lazaretto import limits
from lazaretto.analysis.sensitivity.sobol import global_sensitivity
from lazaretto.workspace import plans
from lazaretto.workspace.state import Workspace
from tests.callbacks import Callbacks
from tests.serving import dashboard, free_port, listening, running

SHORT = Workspace.of(lazaretto.load("sir"), options={"sensitivity_samples": 64})
LONG = Workspace.of(lazaretto.load("seasonal"), options={"sensitivity_samples": 16384})
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Job:
    def __init__(self, address, workspace):
        callbacks = Callbacks(json.load(OPENER.open(f"{address}_dash-dependencies")))
        request = {"task": "sensitivity", "view": "sensitivity"}
        self.body = json.dumps(callbacks.body("job-request", job_request=request, workspace=workspace.as_data()))
        self.address, self.handles = address, {}
        self.handles = {key: value for key, value in self.poll().items() if key in ("cacheKey", "job")}

    def poll(self, address=None):
        url = f"{address or self.address}_dash-update-component?{urlencode(self.handles)}"
        request = urllib.request.Request(url, self.body.encode(), {"Content-Type": "application/json"})
        return json.loads(OPENER.open(request, timeout=60).read() or "{}")

    def until(self, key, address=None):
        for _ in range(600):
            if key in (answer := self.poll(address)):
                return answer[key]
            time.sleep(0.1)
        pytest.fail(f"no {key} came")

    def answer(self, address=None):
        return self.until("response", address)["job-answer"]["data"]


def jobs_of(server):
    children = psutil.Process(server.pid).children()
    return [it for it in children if it.status() != psutil.STATUS_ZOMBIE and "spawn_main" in " ".join(it.cmdline())]


def test_local_jobs_are_limited_in_number_and_end_when_nobody_asks():
    with dashboard() as server:
        jobs = [Job(server.url, LONG) for _ in range(limits.JOBS_PER_MACHINE)]
        for job in jobs:
            job.poll()
        assert "busy" in Job(server.url, SHORT).answer()["error"]
        assert len(jobs_of(server)) == len(jobs)
        deadline = time.monotonic() + 90
        while jobs_of(server) and time.monotonic() < deadline:
            time.sleep(0.2)
        assert jobs_of(server) == []
        assert "result" in Job(server.url, SHORT).answer()


@pytest.mark.skipif(not hasattr(os, "setpriority"), reason="needs Unix")
@pytest.mark.parametrize(("servers", "jobs"), [(0, 10), (15, 15)])
def test_a_job_has_a_low_priority_and_never_asks_for_more_than_the_servers(servers, jobs):
    inherited = os.getpriority(os.PRIO_PROCESS, 0)
    with dashboard(niceness=servers) as server:
        Job(server.url, LONG).until("progress")
        assert jobs_of(server)[0].nice() == max(jobs, min(inherited + servers, 19))


def test_a_mistyped_redis_url_is_named(cli, monkeypatch):
    monkeypatch.setenv("LAZARETTO_REDIS_URL", "localhost:6379")
    code, _, message = cli("worker")
    assert code == 2
    assert "must look like redis://" in message


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
@pytest.mark.parametrize("over_socket", [False, True])
def test_two_replicas_share_a_celery_worker(tmp_path_factory, over_socket):
    port = free_port()
    folder = tmp_path_factory.mktemp("r")  # a socket's path must be short
    url = f"unix://{folder}/socket?db=1" if over_socket else f"redis://127.0.0.1:{port}/0"
    settings = {
        "port": port,
        "bind": "127.0.0.1",
        "unixsocket": folder / "socket",
        "dir": folder,
        "loglevel": "warning",
    }
    command = [
        "redis-server",
        "--save",
        "",
        *(str(it) for key, value in settings.items() for it in (f"--{key}", value)),
    ]
    with ExitStack() as stack:
        redis = stack.enter_context(listening(command, port))
        stack.enter_context(
            running([sys.executable, "-m", "lazaretto", "worker", "--jobs", "1"], LAZARETTO_REDIS_URL=url)
        )
        first, second = (stack.enter_context(dashboard(LAZARETTO_REDIS_URL=url)) for _ in range(2))
        answer = Job(first.url, SHORT).answer(second.url)
        assert answer["result"] == global_sensitivity(*plans.sensitivity(SHORT)).model_dump()
        assert jobs_of(first) == []
        redis.terminate()
        redis.wait()
        assert "cannot be reached" in Job(second.url, SHORT).answer()["error"]
