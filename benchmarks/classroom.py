"""Sixty students on gunicorn over loopback, each changing a slider twice a second. It stops by itself.

    python -m benchmarks.classroom            one minute; each student moves one lever of one of the four models
    python -m benchmarks.classroom --apart    every lever, and never a value that anyone has had, so no cache helps
    python -m benchmarks.classroom --job      the first, while one more person runs a global sensitivity analysis
    python -m benchmarks.classroom --soak     ten minutes, with a stream of custom models; prints the server's memory

A student sends what the page sends for a click or a key: one request at a time, ending on the newest value. Latency
runs from the change to the answer, so waiting for an earlier answer counts.
"""

import asyncio
import gzip
import math
import random
import statistics
import sys
import time

import orjson
import psutil

import lazaretto
from lazaretto.scenario.knobs import range_of
from lazaretto.text import reproduction_number
from tests.serving import dashboard, free_port
from tests.support import PUBLISHED, closed_form_R0

STUDENTS, PAUSE = 60, 0.5


class Connection:
    """As little HTTP as will do, because the students share the server's two cores."""

    async def open(self, port: int) -> "Connection":
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", port)
        return self

    def send(self, path: str, body: dict) -> None:
        content = orjson.dumps(body)
        self.writer.write(
            f"POST /api/{path} HTTP/1.1\r\nHost: x\r\nAccept-Encoding: gzip\r\nContent-Length: {len(content)}\r\n\r\n".encode()
            + content
        )

    async def page(self, state: dict | None, action: dict) -> dict:
        self.send("page", {"state": state, "actions": [action]})
        head = (await self.reader.readuntil(b"\r\n\r\n")).lower()
        content = await self.reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
        assert head.split()[1] == b"200", content
        return orjson.loads(gzip.decompress(content))["page"]


async def student(port: int, number: int, start: float, seconds: float, own_models: bool, waits: list[float]) -> None:
    choose, name = random.Random(number), PUBLISHED[number % 4]
    scenario, connection = lazaretto.load(name), await Connection().open(port)
    state = (await connection.page(None, {"do": "model", "value": name}))["state"]
    values, due = dict(scenario.parameters), start + choose.random() * PAUSE
    levers = [lever for lever in scenario.model.levers if values[lever]]
    positions = range_of(scenario, levers[0]).spread(201).tolist()  # as many as its slider has
    while due < start + seconds:
        await asyncio.sleep(due - time.monotonic())
        if own_models and choose.random() < 0.2:
            state = (await connection.page(state, {"do": "name_model", "value": f"Model {choose.random()}"}))["state"]
        if "--apart" in sys.argv:
            knob = choose.choice(levers)
            values[knob] = scenario.parameters[knob] * choose.uniform(0.3, 1.7)
        else:
            knob = levers[0]
            values[knob] = choose.choice(positions)
        sent = time.monotonic()
        answer = await connection.page(state, {"do": "set", "knob": knob, "value": values[knob]})
        state = answer["state"]
        assert state["scenario"]["parameters"] == values
        assert f">{reproduction_number(closed_form_R0(name, values))}<" in answer["panels"]["readouts"]
        for _ in range(1 + max(0, math.floor((sent - due) / PAUSE))):  # changes that this request stood in for
            waits.append(time.monotonic() - due)
            due += PAUSE


async def analyst(port: int, until: float) -> None:
    options = {"sensitivity_samples": 8192}
    state = {"scenario": lazaretto.load("seir-isolation").model_dump(mode="json"), "options": options}
    while time.monotonic() < until:
        connection, started, line = await Connection().open(port), time.monotonic(), b""
        connection.send("job", {"task": "sensitivity", "state": state})
        while not line.startswith((b'{"key"', b'{"error"')) and time.monotonic() < until:
            line = await connection.reader.readline()
        connection.writer.close()
        print(f"the job ran for {time.monotonic() - started:.0f} s; last line {line[:24].decode().strip()}")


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
    await asyncio.wait_for(asyncio.gather(*tasks), seconds + 60)
    print(f"{len(waits):,} changes, every answer right")
    for name, part in (("all", waits), ("second half", waits[len(waits) // 2 :])):
        median, high = 1e3 * statistics.median(part), 1e3 * statistics.quantiles(part, n=20)[-1]
        print(f"{name}: median {median:.0f} ms, 95th percentile {high:.0f} ms")


if __name__ == "__main__":
    port = free_port()
    with dashboard(port, gunicorn=True) as server:
        asyncio.run(main(port, server.pid))
