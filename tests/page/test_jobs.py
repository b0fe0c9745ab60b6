import json
import os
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


@pytest.mark.skipif(not hasattr(os, "setpriority"), reason="needs Unix")
def test_a_job_never_asks_for_more_priority_than_the_server_has():
    with dashboard() as server:
        for thread in psutil.Process(server.pid).threads():
            os.setpriority(os.PRIO_PROCESS, thread.id, 15)
        with started(server.url, LONG) as answer:
            assert "error" not in json.loads(answer.readline())
            assert psutil.Process(server.pid).children()[0].nice() == 15


def test_a_mistyped_redis_url_is_named(cli, monkeypatch):
    monkeypatch.setenv("LAZARETTO_REDIS_URL", "localhost:6379")
    code, _, message = cli("worker")
    assert code == 2
    assert "must look like redis://" in message


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
@pytest.mark.parametrize("over_socket", [False, True])
def test_two_replicas_share_a_celery_worker(tmp_path_factory, over_socket):
    port = free_port()
    tmp_path = tmp_path_factory.mktemp("r")  # a socket's path must be short
    url = f"unix://{tmp_path}/socket?db=1" if over_socket else f"redis://127.0.0.1:{port}/0"
    with ExitStack() as stack:
        command = [
            "redis-server",
            "--port",
            str(port),
            "--bind",
            "127.0.0.1",
            "--unixsocket",
            tmp_path / "socket",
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
