"""Every view of every model, through the real callbacks."""

import json
from collections import Counter

import pytest

import lazaretto
from lazaretto.components.page import PANELS
from lazaretto.components.views import VIEWS
from lazaretto.model.catalogue import model_texts
from lazaretto.workspace.opening import open_target
from lazaretto.workspace.state import View, Workspace
from lazaretto.workspace.values import with_values
from tests import callbacks
from tests.callbacks import components_of, key_of, text_of
from tests.support import FIXTURES

FOLDS = ["Disease", "Population", "Starting values", "Horizon, dates and capacity", "Uncertainty and chance"]
PARTS = [
    ("curves", {"play": True, "chance": "off"}),
    ("compare", {}),
    *(("stability", {"stability_part": part}) for part in ("R0", "equilibria", "phase")),
    ("sweep", {}),
    *(("sensitivity", {"sensitivity_part": part}) for part in ("local", "global")),
    ("data", {}),
    *(("model", {"model_part": part}) for part in ("overview", "tables", "text")),
    ("learn", {}),
]


def whole_page(call, workspace):
    return callbacks.whole_page(call, workspace=workspace.as_data(), screen={}, open_folds=FOLDS)


def test_the_views_are_those_that_a_link_can_name():
    assert tuple(VIEWS) == View.__args__


@pytest.mark.parametrize("name", model_texts())
def test_every_view_says_something_and_no_two_controls_share_an_id(client, call, name):
    frame = list(components_of(client.get("/_dash-layout").json))
    for view, options in PARTS:
        page = whole_page(call, Workspace.of(lazaretto.load(name), view=view, options=options))
        assert text_of(page["view"]).strip()
        assert "Reset this view" not in text_of(page["view"])
        drawn = [it for props in page.values() for it in components_of(props.get("children"))]
        ids = Counter(key_of(it["props"]["id"]) for it in frame + drawn if "id" in it["props"])
        assert [id for id, count in ids.items() if count > 1] == []


def test_a_link_of_release_1_opens_on_its_view_with_every_line(call):
    released = FIXTURES / "released" / "1"
    stored = call("visited-link", visited_link={"link": (released / "link.txt").read_text()})["sideUpdate"][
        "workspace"
    ]["data"]
    workspace = Workspace(**stored)
    assert workspace == open_target(released / "scenario.toml")
    assert (
        whole_page(call, workspace)["stage"]["className"] == json.loads((released / "state.json").read_text())["view"]
    )
    assert workspace.options.lines == "all"


def test_the_first_screen(call):
    page = whole_page(call, open_target("seir-isolation"))
    assert len(page["tabs"]["children"]) == 6
    assert "8e-5" not in json.dumps(page["levers"])
    assert [trace["meta"] for trace in page["chart"]["figure"]["data"] if trace["visible"]] == ["E", "I"]
    assert "Peak: 33,500 on day 20" in [label["text"] for label in page["chart"]["figure"]["layout"]["meta"]["labels"]]
    outlook = next(
        it["props"] for it in components_of(page["readouts"]["children"]) if it["props"].get("id") == "outlook"
    )
    assert (outlook["children"], outlook["className"]) == ("The disease stays", "bad")


def test_only_the_panels_that_changed_are_sent(call):
    before = open_target("sir")
    shown = call("workspace", workspace=before.as_data())["response"]["shown"]["data"]
    after = with_values(before, {"beta": 0.4}).workspace
    sent = call("workspace", workspace=after.as_data(), shown=shown)["response"]
    assert set(sent) & {*PANELS, "shown", "title"} == {"policies", "levers", "readouts", "announcer", "shown", "title"}


@pytest.mark.parametrize("name", ["seir-isolation", "sepihr", "hospital", "seasonal"])
def test_a_frame_without_words_draws_the_same_lines_to_a_pixel(call, name):
    workspace = open_target(name)
    parameter = workspace.scenario.model.levers[0]
    wanted = {"parameter": parameter, "positions": [60, 60]}
    frames = call("frames-wanted", frames_wanted=wanted, workspace=workspace.as_data())["response"]["frames"]["data"][
        "frames"
    ]
    if len(frames) == 1:  # the first took all the time that a batch has, and is remembered now
        frames = call("frames-wanted", frames_wanted=wanted, workspace=workspace.as_data())["response"]["frames"][
            "data"
        ]["frames"]
    assert ["readings" in frame["shown"] for frame in frames] == [True, False]
    run = lazaretto.simulate(workspace.scenario.with_values({parameter: float(frames[1]["value"])}))
    lines = frames[1]["shown"]["figure"]["data"]
    for trace in (trace for trace in lines if "meta" in trace):
        times = lines[trace["x"]]["x"] if isinstance(trace["x"], int) else trace["x"]
        assert trace["y"] == pytest.approx(run.at(trace["meta"], times), abs=2e-3 * max(trace["y"]))
