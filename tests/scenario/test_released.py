"""What a release wrote must always open. The fixtures are frozen: never write them again."""

import json

import pytest

import lazaretto
from lazaretto.scenario.parameters import all_parameters
from lazaretto.words.lessons import tally
from lazaretto.workspace.lessons import hides_results
from lazaretto.workspace.lineup import listing_of
from lazaretto.workspace.opening import open_target
from lazaretto.workspace.outlook import outlook_of
from lazaretto.workspace.recap import steps_taken
from lazaretto.workspace.results import compare
from lazaretto.workspace.storage import fragment_of, read_link
from tests.support import FIXTURES, listed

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
    assert holds(opened.scenario.model_dump(mode="json"), then.pop("scenario"))
    assert holds(opened.model_dump(mode="json"), then)
    assert compare(opened).baseline.name == pin["name"]
    dated = pin["scenario"] | {"start_date": str(opened.scenario.start_date)}  # as it was drawn, on the one calendar
    assert holds(listed(opened)[pin["name"]].model_dump(mode="json"), dated)


def stored(version, name):
    path = RELEASED.with_name(version) / name
    return open_target(path.read_text() if name.endswith(".txt") else path)


@pytest.mark.parametrize("name", ["link.txt", "scenario.toml"])
def test_format_2_opens_whole_with_the_same_defaults(name):
    opened = stored("2", name)
    then = json.loads((RELEASED.with_name("2") / "state.json").read_text("utf-8"))
    assert holds(opened.scenario.model_dump(mode="json"), then.pop("scenario"))
    options = listed(opened)
    policies = then.pop("policies")
    assert list(options) == [policy["name"] for policy in policies]
    assert opened.policy.name == policies[then.pop("chosen")]["name"]
    assert holds(options["Priced"].model_dump(mode="json")["interventions"], policies[1]["interventions"])
    assert holds(options["Priced"].model_dump(mode="json")["ranges"][1:], policies[1]["ranges"])
    assert (options["Lever"].parameters["beta"], options["Apart"].model_name) == (0.3, "sir")
    assert then["options"].pop("baseline") == ""
    assert holds(opened.model_dump(mode="json"), then)


def in_any_order(scenario):
    """Release 2 moved a measure's ranges to the end as it pleased, and kept those of a measure that was gone."""
    ranges = [span for span in scenario.ranges if span.knob in all_parameters(scenario)]
    return scenario.replace(preset=None, ranges=sorted(ranges, key=lambda span: span.knob))


def check_opens_as_it_did(then):
    opened = read_link(then["link"])
    assert in_any_order(opened.scenario) == in_any_order(lazaretto.Scenario(**then["open"]))
    assert [in_any_order(step.stage.scenario) for step in (opened.lesson.steps if opened.lesson else ())] == [
        in_any_order(lazaretto.Scenario(**step)) for step in then["steps"]
    ]
    if then["aside"]:
        assert in_any_order(opened.aside.scenario) == in_any_order(lazaretto.Scenario(**then["aside"]))
    if then["options"]:
        assert [in_any_order(scenario) for scenario in listed(opened).values()] == [
            in_any_order(lazaretto.Scenario(**scenario)) for scenario in then["options"].values()
        ]
        assert [policy.name for policy in opened.policies] == list(then["options"])[1:][: len(opened.policies)]
    if then["against"]:
        assert listing_of(opened).baseline.name == then["against"]
    assert hides_results(opened) == then["hides_results"]
    assert opened.current_fit or not then["is_fitted"]
    assert read_link(fragment_of(opened)) == opened


@pytest.mark.parametrize("then", json.loads((RELEASED.with_name("2") / "workspaces.json").read_text("utf-8")))
def test_what_random_edits_left_in_release_2_opens_with_the_same_scenarios(then):
    check_opens_as_it_did(then)


@pytest.mark.parametrize("name", ["link.txt", "scenario.toml"])
def test_format_3_opens_whole_with_the_same_defaults(name):
    then = json.loads((RELEASED.with_name("3") / "state.json").read_text("utf-8"))
    opened = stored("3", name)
    assert holds(opened.model_dump(mode="json"), then["workspace"])
    assert holds({name: it.model_dump(mode="json") for name, it in listed(opened).items()}, then["scenarios"])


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
