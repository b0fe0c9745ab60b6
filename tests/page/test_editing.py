import pytest

import lazaretto
from lazaretto.components import own_models
from lazaretto.components.sidebar import lesson, slider
from lazaretto.components.views import editor, learn, tables
from lazaretto.model.catalogue import model_texts
from lazaretto.model.editing import fault_line
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.workspace.drafts import text_being_edited
from tests.support import SIR, after, assert_same_curves, from_text


@pytest.mark.parametrize("name", model_texts())
def test_a_built_in_model_is_unchanged_by_becoming_ones_own(name):
    scenario = lazaretto.load(name, changes=[f"{lazaretto.load(name).model.levers[0]}*0.5@3.."])
    own = after(scenario, (own_models.name_model, "Mine")).scenario
    assert (own.model.file.name, own.model.file.citation) == ("Mine", None)
    assert_same_curves(*(lazaretto.simulate(it).table[list(scenario.start)] for it in (own, scenario)), 1e-9)


def test_sliders_stay_unless_the_edit_changes_that_value():
    scenario = from_text(SIR).with_values({"beta": 0.5, "gamma": 0.2})
    edited = after(scenario, (tables.edit_cell, "0,25", "parameters", "gamma", "value")).scenario
    assert (edited.parameters["beta"], edited.parameters["gamma"]) == (0.5, 0.25)
    assert edited.model_text == SIR.replace("value = 0.1,", "value = 0.25,")


@pytest.mark.parametrize(("old", "new"), [("beta", "β"), ("I", "Sick"), ("force", "rate"), ("N", "to")])
def test_a_new_name_reaches_every_use(old, new):
    scenario = from_text(SIR + "[presets.p]\nset = { N = 500, I = 4, beta = 0.4 }").with_change("beta*0.5@I>200")
    workspace = after(scenario, (tables.edit_cell, new, "parameters", old, "name"))
    assert workspace.draft is None
    assert lazaretto.analyse(workspace.scenario).infections == lazaretto.analyse(scenario).infections
    assert old not in workspace.scenario.model.file.presets["p"].set


def test_a_mistake_is_kept_while_the_last_good_model_runs():
    scenario = lazaretto.load("sir")
    add = tables.add_row, ["R", "S", "w * R"], "flows"
    broken = after(scenario, add)
    assert (len(broken.scenario.model.flows), '"w * R"' in text_being_edited(broken)) == (2, True)
    mended = after(
        scenario,
        add,
        (slider.set_value, 0.9, "beta"),
        (editor.declare_parameter, "w"),
    )
    assert (mended.draft, lazaretto.analyse(mended.scenario).equilibria[-1].kind) == (None, "endemic")
    assert mended.scenario.parameters["beta"] == 0.9


def test_infection_flows_follow_the_infected_compartments():
    workspace = after(
        lazaretto.load("seir"),
        (tables.edit_cell, False, "compartments", "E", "infected"),
    )
    assert (workspace.draft, workspace.scenario.model.flows[0].infection) == (None, False)


@pytest.mark.parametrize(
    ("old", "new"),
    [('"gamma * I"', '"gama * I"'), ("value = 0.3", "value = 0,3"), ('"beta * I / N"', '"b"'), ("days =", "dais =")],
)
def test_a_fault_points_at_its_line(old, new):
    text = SIR.replace(old, new)
    with pytest.raises(lazaretto.InputError) as fault:
        from_text(text)
    assert new in text.splitlines()[fault_line(text, str(fault.value)) - 1]


@pytest.mark.parametrize("old", ["I", "R", "beta0"])
def test_renaming_under_a_preset_keeps_every_value(old):
    scenario = preset_scenario(None, model_texts()["sepihr"], "kerala", None).with_values({"I": 5})
    renamed = after(scenario, (tables.edit_cell, "new", "parameters", old, "name")).scenario
    assert lazaretto.analyse(renamed).infections == lazaretto.analyse(scenario).infections


def test_a_lesson_keeps_the_draft_and_resets_to_its_own_step():
    scenario = from_text(model_texts()["seir-isolation"])
    steps = [
        (editor.edit_text, "oops"),
        (learn.start_lesson, "", "return"),
        (lesson.guess, 1, 1),
        (slider.reset_all,),
    ]
    workspace = after(scenario, *steps)
    assert (workspace.draft, workspace.scenario.days) == ("oops", 860)


@pytest.mark.parametrize(
    ("name", "preset", "parameter"),
    [("seir-isolation", "fig8", "K1"), ("sepihr", None, "Kq"), ("seqair", None, "eta1")],
)
def test_at_the_threshold_mark_the_disease_free_state_is_neutral(name, preset, parameter):
    scenario = after(lazaretto.load(name, preset), (slider.go_to_threshold, parameter)).scenario
    assert lazaretto.analyse(scenario).equilibria[0].stability == "neutral"
