"""Options over shared assumptions, through the page's edits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto import InputError
from lazaretto.components import header, views
from lazaretto.components.context import Context
from lazaretto.components.sidebar import assumptions, measures, policies, slider
from lazaretto.components.views import editor, learn, tables
from lazaretto.words.comparison import comparison_cautions
from lazaretto.words.measures import described
from lazaretto.workspace.policies import options_of
from lazaretto.workspace.results import compare
from lazaretto.workspace.storage import fragment_of, read_link
from tests.page.test_editing import after
from tests.support import SIR, from_text

MEASURE = (measures.add_measure, False)
HOSPITAL = lazaretto.load("hospital")


def listed(workspace):
    return dict(options_of(workspace)[0])


def test_a_decision_leaves_no_action_as_it_was():
    for decision in (MEASURE, (slider.set_value, 0.3, "beta")):
        options = listed(after(HOSPITAL, decision))
        assert list(options) == ["No action", "Option A"]
        assert options["No action"] == HOSPITAL != options["Option A"]


def test_an_assumption_reaches_every_option():
    steps = [MEASURE, (policies.add_option,), (slider.set_value, 0.3, "beta"), (slider.set_value, 0.25, "gamma")]
    steps += [(assumptions.set_start_date, "2027-01-04"), (assumptions.set_cost, "5", "deaths")]
    options = listed(after(HOSPITAL, *steps)).values()
    assert [it.parameters["beta"] for it in options] == [0.4, 0.4, 0.3]
    assert [len(it.interventions) for it in options] == [0, 1, 0]
    assert {(it.parameters["gamma"], str(it.start_date), it.costs["deaths"]) for it in options} == {
        (0.25, "2027-01-04", 5)
    }


def test_a_levers_baseline_reaches_the_options_that_leave_it_alone():
    steps = [MEASURE, (policies.add_option,), (slider.set_value, 0.3, "beta"), (policies.open_option, 0)]
    workspace = after(HOSPITAL, *steps, (slider.set_value, 0.5, "beta"))
    assert [it.parameters["beta"] for it in listed(workspace).values()] == [0.5, 0.5, 0.3]
    flattened = header.choose_preset(policies.open_option(workspace, 2), "flattened")
    assert [(it.parameters["beta"], it.days) for it in listed(flattened).values()] == [
        (0.25, 600),
        (0.25, 600),
        (0.3, 600),
    ]
    assert flattened.chosen == 2


def test_a_measure_is_typed_as_people_say_it():
    typed = [("60%", "1.cut"), ("1 February", "1.timing"), ("six weeks", "1.length")]
    steps = [(assumptions.set_start_date, "2020-12-01"), MEASURE, *((slider.set_value, *it) for it in typed)]
    scenario = after(HOSPITAL, *steps).scenario
    (change,) = scenario.interventions
    assert (change.value, change.start, change.end) == (0.4, 62, 104)
    assert described(scenario) == ["Cut transmission rate by 60% from 1 Feb 2021 for six weeks"]


@pytest.mark.parametrize(
    ("text", "parameter", "words"),
    [
        ("120", "1.cut", "more than 100%"),
        ("1 Feb", "1.timing", "has no calendar"),
        ("2 months", "1.length", "or weeks"),
    ],
)
def test_a_measure_that_cannot_be_says_why(text, parameter, words):
    with pytest.raises(InputError, match=words):
        after(HOSPITAL, MEASURE, (slider.set_value, text, parameter))


def test_options_of_another_model_stay_and_say_so():
    workspace = after(HOSPITAL, MEASURE, (header.choose_model, "sir"))
    assert listed(workspace)["Option A"].model_name == "hospital"
    assert "another model, “Hospital and intensive care”" in comparison_cautions(compare(workspace))[0]
    assert comparison_cautions(compare(header.choose_model(workspace, "hospital"))) == []
    shared = policies.share_assumptions(policies.open_option(workspace, 1))
    assert (shared.scenario.model_name, len(shared.scenario.interventions)) == ("sir", 1)


def test_an_option_with_other_assumptions_names_them():
    changed = HOSPITAL.with_values({"gamma": 0.1}).replace(days=200)
    workspace = policies.with_added(after(HOSPITAL), "Old", changed)
    told = "“Old” is not like for like: recovery rate (γ) is 0.1, not 0.2; it runs for 200 days, not 300."
    assert comparison_cautions(compare(workspace)) == [told]
    assert listed(slider.set_value(workspace, 0.05, "kappa"))["No action"] == HOSPITAL


def test_options_follow_a_new_name_and_outlive_a_removed_parameter():
    steps = [MEASURE, (policies.add_option,)]
    renamed = listed(after(from_text(SIR), *steps, (tables.edit_cell, "b", "parameters", "beta", "name")))
    assert renamed["Option A"].interventions[0].parameter == "b"
    assert len({it.model_text for it in renamed.values()}) == 1
    rewritten = listed(after(from_text(SIR), *steps, (editor.edit_text, SIR.replace("beta", "b"))))
    assert rewritten["Option A"].model_text == SIR != rewritten["Option B"].model_text


EDITS = [
    MEASURE,
    (policies.add_option,),
    (policies.duplicate_option,),
    (policies.remove_option,),
    (policies.share_assumptions,),
    (policies.rename_option, "Option B"),
    *((policies.open_option, index) for index in range(3)),
    (slider.set_value, 0.25, "beta"),
    (slider.set_value, 0.15, "gamma"),
    (slider.set_value, 500, "N"),
    (slider.reset,),
    (measures.remove_measure, 0),
    (header.choose_model, "seir"),
    (header.choose_preset, "boarding-school"),
    (learn.open_figure, "sqir", 0),
    (tables.name_model, "Mine"),
]


@settings(max_examples=60, deadline=None)
@given(st.lists(st.sampled_from(EDITS), max_size=10))
def test_any_edits_leave_a_state_that_reopens_and_compares(edits):
    workspace = after(lazaretto.load("sir"))
    for function, *arguments in edits:
        try:
            workspace = function(workspace, *arguments)
        except InputError:
            continue
        options, chosen = options_of(workspace)
        assert options[chosen].scenario == workspace.scenario
        assert not options[0].scenario.interventions
    assert read_link(fragment_of(workspace)) == workspace
    assert views.render(Context(workspace.replace(view="compare"))).charts


def test_a_look_at_another_model_keeps_the_shared_assumptions():
    before = after(HOSPITAL, MEASURE, (slider.set_value, 0.18, "gamma"))
    assert listed(header.choose_model(header.choose_model(before, "sir"), "hospital")) == listed(before)
