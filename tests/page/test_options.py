"""Options over shared assumptions, through the page's edits."""

import re

import pytest

import lazaretto
from lazaretto import InputError
from lazaretto.charts.curves import curves_headline
from lazaretto.components import header
from lazaretto.components.sidebar import assumptions, measures, planning, policies, slider
from lazaretto.components.views import compare as compare_view
from lazaretto.components.views import editor, tables
from lazaretto.words.comparison import comparison_cautions
from lazaretto.words.headlines import comparison_headline
from lazaretto.words.measures import described
from lazaretto.workspace.jobs import TASKS, key_of
from lazaretto.workspace.policies import with_scenario_added
from lazaretto.workspace.results import compare, curves_of
from lazaretto.workspace.storage import read_link
from tests.support import SIR, after, changed_by, from_text, listed, with_options

MEASURE = (measures.add_measure, False)
KEEP = (policies.keep_as_option,)
HOSPITAL = lazaretto.load("hospital")
MEASLES = [("0.1", "sigma"), ("1/8", "gamma"), ("1.875", "beta"), ("30,000", "N"), ("82%", "R"), ("6", "I")]


def headlines(workspace):
    return curves_headline(curves_of(workspace)).title, comparison_headline(compare(workspace)).title


def test_describing_a_disease_makes_no_option_and_has_one_baseline():
    described = after(lazaretto.load("seir"), *((slider.set_value, *typed) for typed in MEASLES))
    assert described.policies == ()
    # At the preset's levers R0 is 2.5, and with 82% immune the six first cases are the peak.
    rise = 100 * (lazaretto.analyse(described.scenario).peaks["I"].value / 6 - 1)
    for headline in headlines(described):
        assert float(re.search(r"raises the peak by ([\d,]+)%", headline)[1].replace(",", "")) == pytest.approx(
            rise, abs=1
        )

    kept = after(described, (policies.keep_as_baseline,))
    assert list(listed(kept).values()) == [described.scenario]
    assert pytest.approx(15) == lazaretto.analyse(kept.scenario).R0
    assert {headline.partition(":")[0] for headline in headlines(kept)} == {"Infectious"}


@pytest.mark.parametrize("decision", [MEASURE, (slider.set_value, 0.3, "beta")])
def test_what_is_tried_becomes_an_option_only_when_it_is_kept(decision):
    tried = after(HOSPITAL, decision)
    assert (tried.policies, list(listed(tried))) == ((), ["No action", "What if"])
    kept = after(tried, KEEP)
    assert listed(kept) == {"No action": HOSPITAL, "Option A": tried.scenario}
    assert listed(after(kept, (policies.remove_option, kept.chosen))) == {"No action": HOSPITAL}


@pytest.mark.parametrize("keep", [policies.keep_as_option, policies.keep_as_baseline])
def test_with_nothing_moved_there_is_nothing_to_keep(keep):
    with pytest.raises(InputError, match="move a lever"):
        after(HOSPITAL, (keep,))


def test_an_assumption_reaches_every_option():
    steps = [MEASURE, KEEP, (policies.add_option,), (slider.set_value, 0.3, "beta"), (slider.set_value, 0.25, "gamma")]
    steps += [(assumptions.set_start_date, "2027-01-04"), (assumptions.set_cost, "5", "deaths")]
    options = listed(after(HOSPITAL, *steps)).values()
    assert [it.parameters["beta"] for it in options] == [0.4, 0.4, 0.3]
    assert [len(it.interventions) for it in options] == [0, 1, 0]
    shared = {(it.parameters["gamma"], str(it.start_date), it.costs["deaths"]) for it in options}
    assert shared == {(0.25, "2027-01-04", 5)}


def test_a_new_baseline_reaches_every_option_and_a_cut_stays_that_cut():
    steps = [MEASURE, KEEP, (slider.set_value, 0.3, "beta"), (policies.open_option, 0), (slider.set_value, 0.5, "beta")]
    tried = after(HOSPITAL, *steps)
    assert [it.parameters["beta"] for it in listed(tried).values()] == [0.4, 0.3, 0.5]
    kept = after(tried, (policies.keep_as_baseline,))
    assert [it.parameters["beta"] for it in listed(kept).values()] == [0.5, 0.375]


def test_curves_are_measured_against_the_option_that_compare_is():
    workspace = with_options(
        HOSPITAL, 2, Mild=HOSPITAL.with_values({"beta": 0.36}), Strong=HOSPITAL.with_values({"beta": 0.3})
    )
    against = after(workspace, (compare_view.measure_against, workspace.policies[0].id))
    mild, strong = (lazaretto.analyse(listed(against)[name]).peaks["C"].value for name in ("Mild", "Strong"))
    for headline in headlines(against):
        assert f"cuts the peak of intensive care by {100 * (1 - strong / mild):.0f}%" in headline
        assert "gainst “Mild”" in headline
    removed = changed_by(against, (policies.open_option, against.against), (policies.remove_option, against.against))
    assert (removed.workspace.against, "now measured against “No action”" in removed.notice) == (0, True)


def test_a_presets_own_measure_is_part_of_the_baseline():
    kerala = read_link("?model=sepihr&preset=kerala")
    assert listed(kerala) == {"The preset": lazaretto.load("sepihr", "kerala")}
    assert headlines(after(kerala, (slider.set_value, 0.9, "Kq")))[0].startswith("Raising protective quarantine")
    other = after(kerala, (policies.add_option,), MEASURE, (header.choose_preset, "fig9"))
    assert {name: len(it.interventions) for name, it in listed(other).items()} == {"No action": 0, "Option A": 1}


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
        ("20%", "1.length", "needs a plain number"),
    ],
)
def test_a_measure_that_cannot_be_says_why(text, parameter, words):
    with pytest.raises(InputError, match=words):
        after(HOSPITAL, MEASURE, (slider.set_value, text, parameter))


def test_an_edit_that_comes_late_reaches_what_it_named_or_nothing():
    two = after(HOSPITAL, MEASURE, (measures.add_measure, True))
    first, second = (measure.id for measure in two.decisions.measures)
    one = after(two, (measures.remove_measure, first), (slider.set_value, "80", f"#{second}.cut"))
    assert [(it.value, bool(it.trigger)) for it in one.scenario.interventions] == [(0.2, True)]
    options = after(one, KEEP, (policies.add_option,))
    fewer = after(options, (policies.remove_option, options.chosen))
    for workspace, again in (
        (one, (measures.remove_measure, first)),
        (fewer, (policies.remove_option, options.chosen)),
    ):
        with pytest.raises(InputError, match="no longer there"):
            after(workspace, again)


def test_a_range_stays_on_its_measure_when_another_is_removed():
    scenario = HOSPITAL.with_change("beta*0.5@10..40").with_change("beta*0.8@50..90")
    ranged = after(scenario.replace(ranges=[{"knob": "2.strength"}, {"knob": "gamma"}]))
    assert [span.knob for span in ranged.scenario.ranges] == ["2.strength", "gamma"]
    assert [span.knob for span in after(ranged, (measures.remove_measure, 1)).scenario.ranges] == [
        "1.strength",
        "gamma",
    ]
    assert [span.knob for span in after(ranged, (measures.remove_measure, 2)).scenario.ranges] == ["gamma"]


def test_a_plan_belongs_to_the_option_that_asked_for_it():
    shared = lazaretto.load("sir")
    asking = with_options(shared, 1, Lockdown=["beta*0.5@10..40"], Masks=["beta*0.8@0..100"])
    asking = asking.with_options(plan_varies=["timing"])
    task = TASKS["plan"]
    found = task.run(*task.plan(asking), progress=lambda share: None)
    answer = planning.Answer(key=key_of("plan", asking), option=asking.chosen, result=found)

    elsewhere = after(asking, (policies.open_option, asking.policies[1].id), (slider.set_value, "30", "1.cut"))
    arrived = after(elsewhere, (planning.add_plan, answer))
    assert (arrived.chosen, arrived.scenario) == (elsewhere.chosen, elsewhere.scenario)
    assert listed(arrived)["Lockdown, best plan"].interventions == found.interventions
    with pytest.raises(InputError, match="changed during the search"):
        after(asking, (slider.set_value, "30", "1.cut"), (planning.add_plan, answer))


def test_an_option_with_other_assumptions_names_them_and_can_give_them_up():
    changed = HOSPITAL.with_values({"gamma": 0.1, "beta": 0.3}).replace(days=200)
    workspace = with_scenario_added(after(HOSPITAL), "Old", changed)
    told = "“Old” is not like for like: recovery rate (γ) is 0.1, not 0.2; it runs for 200 days, not 300."
    assert comparison_cautions(compare(workspace)) == [told]
    assert listed(after(workspace, (slider.set_value, 0.05, "kappa")))["No action"] == HOSPITAL
    shared = after(workspace, (policies.share_assumptions, workspace.chosen))
    assert shared.scenario == HOSPITAL.with_values({"beta": 0.3})


def test_options_follow_a_new_name_and_say_so_when_they_cannot():
    start = after(from_text(SIR), MEASURE, KEEP, (policies.add_option,))
    renamed = listed(after(start, (tables.edit_cell, "b", "parameters", "beta", "name")))
    assert renamed["Option A"].interventions[0].parameter == "b"
    assert len({it.model_text for it in renamed.values()}) == 1
    rewritten, notice = changed_by(start, (editor.edit_text, re.sub("beta|Transmission rate", "b", SIR)))
    assert list(listed(rewritten)) == ["No action", "Option B"]
    assert notice == "“Option A” cannot apply here, and is gone."
