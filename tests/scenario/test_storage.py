import base64
import datetime
import pickle
import zlib

import numpy as np
import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto import InputError
from lazaretto.scenario.decisions import framed_like
from lazaretto.workspace.policies import with_scenario_added
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import file_text, fragment_of, read_file, read_link
from tests.support import FIXTURES, PUBLISHED, SIR, from_text, listed, with_options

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
def test_any_state_survives_a_link_and_a_file(scenario, options, view, hidden):
    workspace = Workspace.of(scenario, view=view, options={"hidden": hidden, "scale": "log"})
    for name, option in options.items():
        workspace = with_scenario_added(workspace, name, option)
        assert workspace.scenario.interventions == option.interventions
    assert read_link("https://example.org/x/" + fragment_of(workspace)) == workspace
    assert read_file(file_text(workspace)) == workspace


LINK = fragment_of(Workspace.of(lazaretto.load("sqir")))


def as_stored(scenario):
    return scenario.model_dump(mode="json", exclude_defaults=True)


def packed(data, version=1):
    return (
        f"#v={version}&s="
        + base64.urlsafe_b64encode(zlib.compress(data if isinstance(data, bytes) else orjson.dumps(data))).decode()
    )


@settings(max_examples=30)
@given(scenarios(), st.dictionaries(names, scenarios(), min_size=1, max_size=6), st.data())
def test_any_pins_of_format_1_open_whole(scenario, pins, data):
    for name in data.draw(st.sets(st.sampled_from(list(pins)))):  # some differ only in what they decide
        changes = data.draw(st.sampled_from([(), scenario.interventions]))
        pins[name] = scenario.with_values({scenario.model.levers[0]: data.draw(amounts)}).replace(interventions=changes)
    stored = [{"name": name, "scenario": as_stored(it)} for name, it in pins.items()]
    opened = read_link(packed({"scenario": as_stored(scenario), "pins": stored}))
    assert opened.scenario == scenario
    options = listed(opened)
    for name, pinned in pins.items():
        assert framed_like(options[name], scenario) == framed_like(pinned, scenario)
    assert compare(opened).baseline.name == next(iter(pins))
    assert read_link(fragment_of(opened)) == opened


def largest_of_format_1():
    """Six pins with models of their own at the size limit, a long draft, and every series of data at full length."""
    random = np.random.default_rng(1)

    def own(index):
        return from_text(SIR + f"\n# {index} " + random.bytes(99_000).hex())

    days = np.arange(5000.0).tolist()
    data = [{"name": f"S{i}", "days": days, "values": random.random(5000).tolist(), "series": "I"} for i in range(8)]
    pins = [{"name": str(i), "scenario": as_stored(own(i))} for i in range(6)]
    return {"scenario": as_stored(own(7)), "data": data, "draft": "x" * 400_000, "pins": pins}


def test_a_state_of_more_than_2_MB_opens_again():
    state = largest_of_format_1()
    assert len(orjson.dumps(state)) > 2_500_000
    opened = read_link(packed(state))
    assert len(listed(opened)) == 8
    assert read_link(fragment_of(opened)) == opened == read_file(file_text(opened))


@pytest.mark.parametrize("write", [fragment_of, file_text])
def test_what_could_not_be_opened_is_not_saved(write):
    random = np.random.default_rng(1)
    noise = "".join(map(chr, random.integers(0x4E00, 0x9FFF, 400_000)))
    with pytest.raises(InputError, match="MB to save, and the limit is 2 MB"):
        write(read_link(packed(largest_of_format_1())).replace(draft=noise))


def test_a_link_holds_every_value():
    scenario = lazaretto.load("sepihr")
    stored = Workspace.of(scenario).as_data()["assumptions"]
    assert (stored["parameters"], stored["start"], stored["days"]) == (scenario.parameters, scenario.start, 150)


def test_a_link_outlives_its_preset():
    data = Workspace.of(lazaretto.load("sepihr", "fig9")).as_data()
    data["assumptions"]["preset"] = "withdrawn"
    assert pytest.approx(1.960784314) == lazaretto.analyse(read_link(packed(data, 3)).scenario).R0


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
        (LINK.replace("v=3", "v=4"), 'format "4"'),
        (packed({"scenario": {}, "colour": 1}), 'unknown key "colour"'),
        (packed(b" " * 6_000_000), "more than 5 MB"),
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
@given(st.data(), st.sampled_from([1, 2, 3]))
def test_a_link_with_any_field_spoilt_opens_or_is_refused(data, version):
    if version < 3:
        state = orjson.loads((FIXTURES / "released" / str(version) / "state.json").read_bytes())
    else:
        shared = lazaretto.load("sqir")
        workspace = with_options(shared, 1, A=["gamma*2@I>5..I<1"], B=shared.with_values({"gamma": 1}))
        state = workspace.model_dump(mode="json")
    parent = state
    while True:
        key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent))))
        if not (isinstance(parent[key], dict | list) and parent[key]) or data.draw(st.integers(0, 3)) == 0:
            break
        parent = parent[key]
    parent[key] = data.draw(junk)
    try:
        opened = read_link(packed(state, version))
    except InputError:
        return
    assert read_link(fragment_of(opened)) == opened


def test_a_scenario_is_an_immutable_value():
    scenario = lazaretto.load("sqir")
    with pytest.raises(TypeError):
        scenario.parameters["gamma"] = 1
    assert {pickle.loads(pickle.dumps(scenario)), scenario.with_values({})} == {scenario}
