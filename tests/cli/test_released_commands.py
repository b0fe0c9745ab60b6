"""What release 2 printed for a wide set of commands. The record is frozen: never write it again."""

import json
import math
import re

import pytest

from tests.support import FIXTURES

RECORD = json.loads((FIXTURES / "released" / "2" / "commands.json").read_text("utf-8"))
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")

_HALVING = "the curve did not halve at the pace that was stated"
_GROWS = "growth without bound is recognised, and not followed until it overflows"
_TRUE_PEAK = "a later wave is higher, so that one is the peak"
_AS_PRINTED = "a plan has no more digits than its sentence"
CORRECTED = {
    "analyse vector-host --preset nets --json": {"/verdict": _HALVING},
    "analyse sepihr --set Kq=1.24 --json": {"/verdict": _HALVING},
    "analyse hospital --change beta*0.5@30..90 --start-date 2021-01-04 --on-day 40": {"/3": _HALVING},
    "analyse seasonal --preset winter --json": {"/beyond_horizon": _TRUE_PEAK, "/notes": _TRUE_PEAK},
    "analyse seasonal": {"": _TRUE_PEAK},
    "analyse literature/growing-population.toml --json": {"/beyond_horizon/fate": _GROWS, "/notes/1": _GROWS},
    "analyse seir-isolation --set P2=0.159 --json": {"/beyond_horizon": _GROWS, "/notes/1": _GROWS},
    "analyse seir-isolation --set P2=0.2 --json": {"/beyond_horizon": _GROWS, "/notes/1": _GROWS},
    "analyse literature/virus-and-immune-cells.toml --json": {"/warnings/0": "it gives the chance of ending"},
    "optimise sir --change beta*0.5@10..40 --vary 1.timing --json": {"/outcome": _AS_PRINTED, "/shifted": _AS_PRINTED},
    "optimise sir --change beta*0.5@10..40 --vary 1.timing --subject-to peak:I<10 --json": {"/closest": _AS_PRINTED},
}
"""For a command, the places in its output that were wrong or misleading, each with the reason."""


def differences(now, then, place=""):
    """Later releases may add keys. Numbers may move within the solver's accuracy."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [it for key in then for it in differences(now.get(key, "missing"), then[key], f"{place}/{key}")]
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return [
            it
            for index, pair in enumerate(zip(now, then, strict=True))
            for it in differences(*pair, f"{place}/{index}")
        ]
    if isinstance(then, float) and isinstance(now, int | float):
        slack = 0.02 if place.endswith("/day") else 1e-6  # the top of a wave is flat
        return [] if math.isclose(now, then, rel_tol=2e-4, abs_tol=slack) else [(place, now, then)]
    return [] if now == then else [(place, now, then)]


def parsed(text):
    """Each line as its words, and then its numbers."""
    return [[NUMBER.sub("#", line), *map(float, NUMBER.findall(line))] for line in text.splitlines()]


@pytest.mark.parametrize("command", RECORD)
def test_a_command_prints_what_it_printed(command, cli, monkeypatch):
    monkeypatch.chdir(FIXTURES)
    then = RECORD[command]
    code, printed, _ = cli(*command.split())
    assert (code or 0) == then["exit"]
    if "json" in then:
        found = differences(json.loads(printed), then["json"])
    else:
        found = differences(parsed(printed), parsed(then["text"]))
    corrected = tuple(CORRECTED.get(command, ()))
    assert [it for it in found if not it[0].startswith(corrected)] == []
    assert [place for place in corrected if not any(it[0].startswith(place) for it in found)] == []
