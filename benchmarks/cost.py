"""The server's processor time for one new slider value, against a plain Dash app in the same run.

Both servers are asked over loopback, as their own pages ask them, in alternating rounds and for the same values.
With `--release`, the peer is release 1, which needs the git history.
"""

import gzip
import http.client
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import orjson
import psutil

import lazaretto
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.workspace.state import Workspace
from tests.callbacks import Callbacks, whole_page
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
    def open(self, name: str, parameter: str, other: str, value: float) -> None:
        actions = [{"do": "model", "value": name}, {"do": "set", "knob": other, "value": value}]
        self.state = self.ask("/api/page", {"actions": actions})["page"]["state"]
        self.scale = scale_of(lazaretto.load(name), parameter)
        self.parameter = parameter

    def frames(self, positions: list[int]) -> int:
        values = list(map(self.scale.value_at, positions))
        return len(self.ask("/api/frames", {"state": self.state, "knob": self.parameter, "values": values}))

    def click(self, positions: list[int]) -> int:
        action = {"do": "set", "knob": self.parameter, "value": self.scale.value_at(positions[0])}
        self.state = self.ask("/api/page", {"state": self.state, "actions": [action]})["page"]["state"]
        return 1


class Present(Client):
    def __init__(self, server: Any) -> None:
        super().__init__(server)
        self.callbacks = Callbacks(self.ask("/_dash-dependencies"))

    def call(self, trigger: str, **stores: Any) -> Any:
        return self.ask("/_dash-update-component", self.callbacks.body(trigger, **stores))

    def open(self, name: str, parameter: str, other: str, value: float) -> None:
        self.state = Workspace.fresh(lazaretto.load(name, values={other: value})).as_data()
        self.parameter = parameter
        self.shown = None

    def frames(self, positions: list[int]) -> int:
        wanted = {"parameter": self.parameter, "positions": positions}
        return len(
            self.call("frames-wanted", frames_wanted=wanted, workspace=self.state)["response"]["frames"]["data"][
                "frames"
            ]
        )

    def click(self, positions: list[int]) -> int:
        moved = {"parameter": self.parameter, "position": positions[0]}
        self.state = self.call("released", released=moved, workspace=self.state)["sideUpdate"]["workspace"]["data"]
        self.shown = whole_page(self.call, workspace=self.state, shown=self.shown)["shown"]["data"]
        return 1


class Plain(Client):
    def __init__(self, server: Any) -> None:
        super().__init__(server)
        self.callbacks = Callbacks(self.ask("/_dash-dependencies"))

    def open(self, name: str, parameter: str, other: str, value: float) -> None:
        self.name = name
        self.values = {other: value}
        self.parameter = parameter
        self.scale = scale_of(lazaretto.load(name), parameter)

    def click(self, positions: list[int]) -> int:
        """It has one kind of answer, for a drag too."""
        for position in positions:
            moved = {"model": self.name, "values": self.values | {self.parameter: self.scale.value_at(position)}}
            self.ask("/_dash-update-component", self.callbacks.body("moved", moved=moved))
        return len(positions)

    frames = click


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


def costs(clients: Sequence[Release | Plain | Present], name: str, way: str, size: int, nudge: int) -> list[float]:
    """Each client's seconds for a value, over the whole of the first lever. A nudge to another value makes every one new.

    They take turns every few values, since the machine's speed changes within seconds.
    """
    scenario = lazaretto.load(name)
    parameter, other = [lever for lever in scenario.model.levers if scenario.parameters[lever]][:2]
    for client in clients:
        client.open(name, parameter, other, scenario.parameters[other] * (1 + 1e-6 * nudge))
    last = scale_of(scenario, parameter).last
    positions = [*range(1, last, last // 48)][:48]
    started = [client.seconds() for client in clients]
    counts = [0] * len(clients)
    for first in range(0, len(positions), BATCH):
        for index, client in enumerate(clients):
            for at in range(first, first + BATCH, size):
                counts[index] += getattr(client, way)(positions[at : at + size])
    return [(client.seconds() - start) / count for client, start, count in zip(clients, started, counts, strict=True)]


WAYS = {"In a drag": ("frames", BATCH), "Alone, with words": ("frames", 1), "A finished change": ("click", 1)}

if __name__ == "__main__":
    is_release = "--release" in sys.argv
    peer = release_1() if is_release else listening([sys.executable, "-m", "benchmarks.plain_dash"], free_port())
    with peer as other, dashboard() as own:
        clients = (Release if is_release else Plain)(other), Present(own)
        nudges = iter(range(1, 1000))
        for name in MODELS:
            for title, way in WAYS.items():
                rounds = [costs(clients, name, *way, next(nudges)) for _ in range(ROUNDS + 1)][1:]
                then, now = (1e3 * statistics.median(column) for column in zip(*rounds, strict=True))
                ratio = statistics.median(now / then for then, now in rounds)
                print(f"{name}. {title}: {now:.1f} ms against {then:.1f} ms, {ratio:.2f} times", flush=True)
