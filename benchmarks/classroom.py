"""A class on gunicorn over loopback, each student changing a slider twice a second. It stops by itself.

    python -m benchmarks.classroom            60 students for a minute, each on one lever of one of the four models
    python -m benchmarks.classroom --apart    every lever, and values that nobody has had, so that no cache helps
    python -m benchmarks.classroom --job      the first, while one more person runs a global sensitivity analysis
    python -m benchmarks.classroom --soak     ten minutes, with a stream of custom models; prints the server's memory

`--students N` sets the size of the class, and `--pause S` the seconds between a student's changes.

A student sends the callbacks of a click on a slider, one at a time, ending on the newest value. Latency
runs from the change to the answer with its lines and R0, so waiting for an earlier answer counts.
"""

import asyncio
import gzip
import math
import random
import statistics
import sys
import time
import urllib.request
from urllib.parse import urlencode

import orjson
import psutil

import lazaretto
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.text import reproduction_number
from tests.callbacks import Callbacks, text_of
from tests.serving import dashboard, free_port
from tests.support import PUBLISHED, closed_form_R0


def _flag(name: str, usual: float) -> float:
    return float(sys.argv[sys.argv.index(name) + 1]) if name in sys.argv else usual


STUDENTS = int(_flag("--students", 60))
PAUSE = _flag("--pause", 0.5)
second_waits: list[float] = []
"""Where the lines and R0 came first: until the rest came, or infinity if the student had moved on by then."""


class Connection:
    """As little HTTP as will do, because the students share the server's two cores."""

    async def open(self, port: int) -> "Connection":
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", port)
        return self

    async def call(self, trigger: str, query: str = "", **stores: object) -> dict:
        content = orjson.dumps(CALLBACKS.body(trigger, **stores))
        self.writer.write(
            f"POST /_dash-update-component?{query} HTTP/1.1\r\nHost: x\r\nAccept-Encoding: gzip\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n".encode()
            + content
        )
        head = (await self.reader.readuntil(b"\r\n\r\n")).lower()
        content = await self.reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
        assert head.split()[1] == b"200", content
        return orjson.loads(gzip.decompress(content) if b"content-encoding" in head else content)

    async def edit(self, trigger: str, **stores: object) -> dict:
        return (await self.call(trigger, **stores))["sideUpdate"]["workspace"]["data"]


async def the_rest(connection: Connection, state: dict, shown: dict, due: float) -> None:
    wait = math.inf
    try:
        assert "readouts" in (await connection.call("unfinished", workspace=state, shown=shown))["response"]
        wait = time.monotonic() - due
    finally:
        second_waits.append(wait)


async def student(port: int, number: int, start: float, seconds: float, own_models: bool, waits: list[float]) -> None:
    choose, name = random.Random(number), PUBLISHED[number % 4]
    scenario, connection = lazaretto.load(name), await Connection().open(port)
    state, shown = await connection.edit("model", model=name, screen={}), None
    values, due = dict(scenario.parameters), start + choose.random() * PAUSE
    levers = [lever for lever in scenario.model.levers if values[lever]]
    rest = None
    while due < start + seconds:
        await asyncio.sleep(due - time.monotonic())
        if rest and rest.cancel():  # the page, too, closes the connection of an answer that it no longer needs
            connection.writer.close()
            connection = await Connection().open(port)
        rest = None
        if own_models and choose.random() < 0.2:
            state = await connection.edit("model-name", model_name=f"Model {choose.random()}", workspace=state)
        parameter = choose.choice(levers) if "--apart" in sys.argv else levers[0]
        scale = scale_of(scenario, parameter)
        if "--apart" in sys.argv:  # near the preset, where R0 is defined
            position = scale.position_of(scenario.parameters[parameter] * choose.uniform(0.3, 1.7))
        else:
            position = choose.randint(0, scale.last)
        values[parameter] = scale.value_at(position)
        if "--apart" in sys.argv:  # by too little to show, but no state is then ever asked for twice
            other = next(lever for lever in levers if lever != parameter)
            values[other] *= 1 + 1e-9 * choose.random()
            moves = state.setdefault("exploring", {}).setdefault("moves", [])
            moves[:] = [move for move in moves if move["lever"] != other]
            moves.append({"lever": other, "value": values[other], "baseline": scenario.parameters[other]})
        sent = time.monotonic()
        state = await connection.edit(
            "released", released={"parameter": parameter, "position": position}, workspace=state
        )
        panels = (await connection.call("workspace", workspace=state, shown=shown))["response"]
        shown = panels["shown"]["data"]
        if "unfinished" in panels:
            rest = asyncio.create_task(the_rest(connection, state, shown, due))
        moved = {move["lever"]: move["value"] for move in state.get("exploring", {}).get("moves", [])}
        assert state["assumptions"]["parameters"] | moved == values
        if "readouts" in panels:
            assert panels["chart"]["figure"]["data"]
            assert f" {reproduction_number(closed_form_R0(name, values))} " in text_of(panels["readouts"])
        for _ in range(1 + max(0, math.floor((sent - due) / PAUSE))):  # changes that this request stood in for
            waits.append(time.monotonic() - due)
            due += PAUSE


async def analyst(port: int, until: float) -> None:
    state = {
        "scenario": lazaretto.load("seir-isolation").model_dump(mode="json"),
        "options": {"sensitivity_samples": 8192},
    }
    stores = {"job_request": {"task": "sensitivity", "view": "sensitivity"}, "workspace": state}
    connection = await Connection().open(port)
    while (started := time.monotonic()) < until:
        answer = await connection.call("job-request", **stores)
        handles = urlencode({key: answer[key] for key in ("cacheKey", "job")})
        while "response" not in answer and time.monotonic() < until:
            await asyncio.sleep(0.3)
            answer = await connection.call("job-request", handles, **stores)
        print(f"the job ran for {time.monotonic() - started:.0f} s")


async def memory(pid: int, minutes: int) -> None:
    for minute in range(1, minutes + 1):
        await asyncio.sleep(60)
        sizes = [child.memory_info().rss / 1e6 for child in psutil.Process(pid).children()]
        print(f"minute {minute}: the workers hold {sum(sizes):.0f} MB", flush=True)


async def main(port: int, pid: int) -> None:
    soak, waits, start = "--soak" in sys.argv, [], time.monotonic() + 4
    seconds = 600 if soak else 60
    tasks = [student(port, number, start, seconds, soak and number < 15, waits) for number in range(STUDENTS)]
    tasks += [analyst(port, start + seconds)] if "--job" in sys.argv else [memory(pid, 10)] if soak else []
    await asyncio.wait_for(asyncio.gather(*tasks), seconds + 120)
    print(f"{len(waits):,} changes, every answer right")
    if second_waits:
        came = [wait for wait in second_waits if wait < math.inf]
        print(f"{len(second_waits):,} had the lines and R0 first; the rest came in time for {len(came):,} of them")
    for name, part in (("all", waits), ("second half", waits[len(waits) // 2 :])):
        median, high = 1e3 * statistics.median(part), 1e3 * statistics.quantiles(part, n=20)[-1]
        print(f"{name}: median {median:.0f} ms, 95th percentile {high:.0f} ms")


if __name__ == "__main__":
    port = free_port()
    with dashboard(port, gunicorn=True) as server:
        listing = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{server.url}_dash-dependencies")
        CALLBACKS = Callbacks(orjson.loads(listing.read()))
        asyncio.run(main(port, server.pid))
