import base64
import datetime
import pickle
import zlib

import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto import InputError
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import file_text, fragment_of, read_file, read_link
from tests.support import PUBLISHED, SIR, from_text

names = st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=12)
amounts = st.floats(0, 1e3)


@st.composite
def scenarios(draw):
    scenario = draw(st.sampled_from([*map(lazaretto.load, PUBLISHED), from_text(SIR)]))
    levers, series = st.sampled_from(scenario.model.levers[:2]), st.sampled_from(scenario.model.series)
    change = st.fixed_dictionaries(
        {"name": names, "parameter": levers, "action": st.sampled_from(["set", "multiply"]), "value": amounts},
        optional={
            "start": st.floats(0, 50),
            "end": st.floats(50, 500),
            "trigger": st.fixed_dictionaries({"series": series, "above": st.floats(5, 9), "below": st.floats(0, 5)}),
        },
    )
    return scenario.with_values(draw(st.dictionaries(levers | st.just("I"), amounts))).replace(
        days=draw(st.floats(1, 1000)),
        interventions=draw(st.lists(change, max_size=3)),
        start_date=draw(st.none() | st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 1, 1))),
        capacity=draw(st.none() | st.fixed_dictionaries({"series": series, "level": amounts})),
    )


@settings(max_examples=60)
@given(
    scenarios(),
    st.dictionaries(names, scenarios(), max_size=3),
    st.sampled_from(["curves", "model"]),
    st.lists(names, max_size=2),
)
def test_any_state_survives_a_link_and_a_file(scenario, pins, view, hidden):
    pins = [{"name": name, "scenario": pinned} for name, pinned in pins.items()]
    workspace = Workspace(scenario=scenario, pins=pins, view=view, options={"hidden": hidden, "scale": "log"})
    assert read_link("https://example.org/x/" + fragment_of(workspace)) == workspace
    assert read_file(file_text(workspace)) == workspace


LINK = fragment_of(Workspace(scenario=lazaretto.load("sqir")))


def packed(data):
    return (
        "#v=1&s="
        + base64.urlsafe_b64encode(zlib.compress(data if isinstance(data, bytes) else orjson.dumps(data))).decode()
    )


def test_a_link_holds_every_value():
    scenario = lazaretto.load("sepihr")
    stored = Workspace(scenario=scenario).as_data()["scenario"]
    assert (stored["parameters"], stored["start"], stored["days"]) == (scenario.parameters, scenario.start, 150)


def test_a_link_outlives_its_preset():
    data = Workspace(scenario=lazaretto.load("sepihr", "fig9")).as_data()
    data["scenario"]["preset"] = "withdrawn"
    assert pytest.approx(1.960784314) == lazaretto.analyse(read_link(packed(data)).scenario).R0


def test_a_link_cut_anywhere_is_refused():
    for length in range(2, len(LINK)):
        with pytest.raises(InputError, match="cut short"):
            read_link(LINK[:length])


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (LINK + "&zoom=2", 'unknown key "zoom"'),
        ("?modle=sqir", 'did you mean "model"'),
        ("?model=../../pyproject", "unknown model"),
        ("?model=sqir&preset=fig99", "unknown preset"),
        (LINK.replace("v=1", "v=2"), 'format "2"'),
        (packed({"scenario": {}, "colour": 1}), 'unknown key "colour"'),
        (packed(b" " * 3_000_000), "more than 2 MB"),
        (packed(b"[" * 100_000), "damaged"),
        ("#v=1&s=é", "damaged"),
    ],
    ids=lambda text: text[-20:],
)
def test_broken_links_name_the_cause(link, words):
    with pytest.raises(InputError, match=words):
        read_link(link)


junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers(-5, 2**60) | names,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.data())
def test_a_link_with_any_field_spoilt_opens_or_is_refused(data):
    state = Workspace(scenario=lazaretto.load("sqir", changes=["gamma*2@I>5..I<1"])).model_dump(mode="json")
    parent = state
    while True:
        key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent))))
        if not (isinstance(parent[key], dict | list) and parent[key]) or data.draw(st.integers(0, 3)) == 0:
            break
        parent = parent[key]
    parent[key] = data.draw(junk)
    try:
        opened = read_link(packed(state))
    except InputError:
        return
    assert read_link(fragment_of(opened)) == opened


def test_a_scenario_is_an_immutable_value():
    scenario = lazaretto.load("sqir")
    with pytest.raises(TypeError):
        scenario.parameters["gamma"] = 1
    assert {pickle.loads(pickle.dumps(scenario)), scenario.with_values({})} == {scenario}
