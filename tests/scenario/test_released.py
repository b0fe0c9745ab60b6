"""What a release wrote must always open. The fixtures are frozen: never write them again."""

import json

import pytest

import lazaretto
from lazaretto.words.lessons import tally
from lazaretto.workspace.opening import open_target
from lazaretto.workspace.outlook import outlook_of
from lazaretto.workspace.policies import options_of
from lazaretto.workspace.recap import steps_taken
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
    opened = open_target(target)
    then = json.loads((RELEASED / "state.json").read_text("utf-8"))
    (pin,) = then.pop("pins")
    assert then["options"].pop("baseline") == ""  # which stood for the first pin
    assert holds(opened.model_dump(mode="json"), then)
    assert opened.options.baseline == pin["name"]
    assert holds(dict(options_of(opened)[0])[pin["name"]].model_dump(mode="json"), pin["scenario"])


@pytest.mark.parametrize("name", ["link.txt", "scenario.toml"])
def test_format_2_opens_whole_with_the_same_defaults(name):
    folder = RELEASED.with_name("2")
    opened = open_target((folder / name).read_text() if name == "link.txt" else folder / name)
    assert holds(opened.model_dump(mode="json"), json.loads((folder / "state.json").read_text("utf-8")))


def test_a_model_file_opens(cli):
    assert cli("check", RELEASED / "model.toml")[0] == 0


@pytest.mark.parametrize(
    ("name", "then"), json.loads((RELEASED / "models.json").read_text()).items(), ids=lambda it: str(it)[:14]
)
def test_built_in_models_still_give_what_links_to_them_gave(name, then):
    scenario = lazaretto.Scenario(model_name=name, **{key: then[key] for key in ("parameters", "start", "days")})
    assert lazaretto.simulate(scenario).infections == pytest.approx(then["infections"], rel=1e-5)
    assert set(then["variants"]) <= set(scenario.model.file.variants)


def test_a_link_with_a_fit_still_projects():
    opened = open_target((RELEASED.with_name("2") / "fitted-link.txt").read_text())
    assert opened.fit.R0.low < 3 < opened.fit.R0.high
    assert [change.assumed for change in opened.scenario.interventions] == [False, True]
    assert len(outlook_of(opened).fans[0].days) == 28


def test_a_link_with_age_groups_and_a_campaign_gives_the_same_run():
    scenario = open_target((RELEASED.with_name("2") / "ages-link.txt").read_text()).scenario
    assert (scenario.ages.country, scenario.ages.by_age) == ("Kenya", ("h",))
    assert lazaretto.simulate(scenario).final("deaths") == pytest.approx(408.616, rel=1e-4)


def test_a_link_with_a_lesson_and_its_answers_opens_on_its_recap():
    opened = open_target((RELEASED.with_name("2") / "lesson-link.txt").read_text())
    assert tally(steps_taken(opened)) == "Predictions right: 1 of 1. Sketches drawn: 1 of 1. Tasks done: 1 of 1."
    assert (opened.replies[1].sketch.values.max(), opened.aside.scenario.parameters["beta"]) == (160, 0.2)
