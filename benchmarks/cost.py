"""The server's processor time for one new slider value, against release 1 in the same run. It needs the git history.

Both servers are asked over loopback, as their own pages ask them, in alternating rounds and for the same values.
"""

import gzip
import http.client
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import orjson
import psutil

import lazaretto
from lazaretto.components.sidebar.scale import scale_of
from tests.callbacks import Callbacks
from tests.serving import ROOT, dashboard, free_port, listening

RELEASE = "5e8e3fc"
MODELS = ("sepihr", "seir-isolation")
ROUNDS = 9
BATCH = 8


class Client:
    def __init__(self, server: Any) -> None:
        self.process = psutil.Process(server.pid)
        self.connection = http.client.HTTPConnection(urlsplit(server.url).netloc)

    def ask(self, path: str, body: dict | None = None) -> Any:
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        self.connection.request("POST" if body else "GET", path, body and orjson.dumps(body), headers)
        answer = self.connection.getresponse()
        content = answer.read()
        assert answer.status == 200, content
        return orjson.loads(gzip.decompress(content) if answer.getheader("Content-Encoding") else content)

    def seconds(self) -> float:
        return sum(self.process.cpu_times()[:2])


class Release(Client):
    def open(self, name: str, knob: str, other: str, value: float) -> None:
        actions = [{"do": "model", "value": name}, {"do": "set", "knob": other, "value": value}]
        self.state = self.ask("/api/page", {"actions": actions})["page"]["state"]
        self.scale = scale_of(lazaretto.load(name), knob)
        self.knob = knob

    def frames(self, positions: list[int]) -> int:
        values = list(map(self.scale.value_at, positions))
        return len(self.ask("/api/frames", {"state": self.state, "knob": self.knob, "values": values}))

    def click(self, positions: list[int]) -> int:
        action = {"do": "set", "knob": self.knob, "value": self.scale.value_at(positions[0])}
        self.state = self.ask("/api/page", {"state": self.state, "actions": [action]})["page"]["state"]
        return 1


class Present(Client):
    def __init__(self, server: Any) -> None:
        super().__init__(server)
        self.callbacks = Callbacks(self.ask("/_dash-dependencies"))

    def call(self, trigger: str, **stores: Any) -> Any:
        return self.ask("/_dash-update-component", self.callbacks.body(trigger, **stores))

    def open(self, name: str, knob: str, other: str, value: float) -> None:
        self.state = self.call("model", model=name)["sideUpdate"]["workspace"]["data"]
        self.state["scenario"]["parameters"][other] = value
        self.knob = knob
        self.shown = None

    def frames(self, positions: list[int]) -> int:
        wanted = {"knob": self.knob, "positions": positions}
        return len(
            self.call("frames-wanted", frames_wanted=wanted, workspace=self.state)["response"]["frames"]["data"][
                "frames"
            ]
        )

    def click(self, positions: list[int]) -> int:
        moved = {"knob": self.knob, "position": positions[0]}
        self.state = self.call("released", released=moved, workspace=self.state)["sideUpdate"]["workspace"]["data"]
        self.shown = self.call("workspace", output="readouts", workspace=self.state, shown=self.shown)["response"][
            "shown"
        ]["data"]
        self.call("workspace", output="view.children", workspace=self.state)
        return 1


@contextmanager
def release_1_files() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for part in ("components", "assets", "models"):  # as they are installed
            Path(folder, part).rename(Path(folder, "lazaretto", part))
        yield folder


@contextmanager
def release_1() -> Iterator[Any]:
    with (
        release_1_files() as folder,
        listening([sys.executable, "app.py"], free_port(), folder=folder, PYTHONPATH=folder) as server,
    ):
        yield server


def cost(client: Release | Present, name: str, way: str, size: int, nudge: int) -> float:
    """Seconds for each value, over the whole of the first lever. A nudge to another value makes every one new."""
    scenario = lazaretto.load(name)
    knob, other = [lever for lever in scenario.model.levers if scenario.parameters[lever]][:2]
    client.open(name, knob, other, scenario.parameters[other] * (1 + 1e-6 * nudge))
    last = scale_of(scenario, knob).last
    positions = [*range(1, last, last // 48)][:48]
    started = client.seconds()
    count = sum(getattr(client, way)(positions[at : at + size]) for at in range(0, len(positions), size))
    return (client.seconds() - started) / count


WAYS = {"In a drag": ("frames", BATCH), "Alone, with words": ("frames", 1), "A finished change": ("click", 1)}

if __name__ == "__main__":
    with release_1() as old, dashboard() as new:
        clients = Release(old), Present(new)
        nudges = iter(range(1, 1000))
        for name in MODELS:
            for title, way in WAYS.items():
                rounds = [[cost(it, name, *way, next(nudges)) for it in clients] for _ in range(ROUNDS + 1)][1:]
                then, now = (1e3 * statistics.median(column) for column in zip(*rounds, strict=True))
                ratio = statistics.median(now / then for then, now in rounds)
                print(f"{name}. {title}: {now:.1f} ms against {then:.1f} ms, {ratio:.2f} times", flush=True)
