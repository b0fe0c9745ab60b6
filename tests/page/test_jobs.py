import json
import shutil
import sys
import time
import urllib.request
from contextlib import ExitStack

import psutil
import pytest

import lazaretto
from lazaretto.analysis import plans
from lazaretto.analysis.sensitivity import global_sensitivity
from lazaretto.scenario.workspace import Workspace
from tests.serving import dashboard, free_port, listening, running

SHORT = Workspace(scenario=lazaretto.load("sir"), options={"sensitivity_samples": 64})
LONG = Workspace(scenario=lazaretto.load("seasonal"), options={"sensitivity_samples": 16384})


def started(address, workspace):
    body = json.dumps({"task": "sensitivity", "state": workspace.as_data()}).encode()
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}api/job", body, timeout=60)


def last_event(address, workspace):
    with started(address, workspace) as answer:
        return json.loads(answer.readlines()[-1])


def wait_for_children(process, count):
    for _ in range(300):
        if len(psutil.Process(process.pid).children()) == count:
            return
        time.sleep(0.1)
    pytest.fail(f"never had {count} child processes")


def test_local_jobs_are_limited_in_number_and_end_when_nobody_listens():
    with dashboard() as server:
        with started(server.url, LONG), started(server.url, LONG):
            wait_for_children(server, 2)
            assert "busy" in last_event(server.url, SHORT)["error"]
        wait_for_children(server, 0)


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
def test_two_replicas_share_a_celery_worker(tmp_path):
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"
    with ExitStack() as stack:
        command = [
            "redis-server",
            "--port",
            str(port),
            "--bind",
            "127.0.0.1",
            "--save",
            "",
            "--dir",
            tmp_path,
            "--loglevel",
            "warning",
        ]
        redis = stack.enter_context(listening(command, port))
        worker = stack.enter_context(running([sys.executable, "-m", "lazaretto", "worker"], LAZARETTO_REDIS_URL=url))
        first, second = (stack.enter_context(dashboard(LAZARETTO_REDIS_URL=url)) for _ in range(2))
        with started(first.url, LONG):
            wait_for_children(worker, 1)
            assert last_event(second.url, SHORT)["result"] == global_sensitivity(*plans.sensitivity(SHORT)).model_dump()
            assert psutil.Process(first.pid).children() == []
        wait_for_children(worker, 0)
        redis.terminate()
        redis.wait()
        assert "cannot be reached" in last_event(second.url, SHORT)["error"]
