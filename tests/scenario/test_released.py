"""What version 1 wrote must always open. The fixtures are frozen: never write them again."""

import json

import pytest

import lazaretto
from lazaretto.workspace.opening import open_target
from tests.support import FIXTURES

RELEASED = FIXTURES / "released" / "1"


def holds(now, then):
    """Later versions may add keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    return len(now) == len(then) and all(map(holds, now, then)) if isinstance(then, list) else now == then


@pytest.mark.parametrize(
    "target", [(RELEASED / "link.txt").read_text(), RELEASED / "scenario.toml"], ids=["link", "file"]
)
def test_a_link_and_a_file_open_whole_with_the_same_defaults(target):
    assert holds(open_target(target).model_dump(mode="json"), json.loads((RELEASED / "state.json").read_text("utf-8")))


def test_a_model_file_opens(cli):
    assert cli("check", RELEASED / "model.toml")[0] == 0


@pytest.mark.parametrize(
    ("name", "then"), json.loads((RELEASED / "models.json").read_text()).items(), ids=lambda it: str(it)[:14]
)
def test_built_in_models_still_give_what_links_to_them_gave(name, then):
    scenario = lazaretto.Scenario(model_name=name, **{key: then[key] for key in ("parameters", "start", "days")})
    assert lazaretto.simulate(scenario).infections == pytest.approx(then["infections"], rel=1e-5)
    assert set(then["variants"]) <= set(scenario.model.file.variants)
