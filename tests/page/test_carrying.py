"""Changing the preset, the model, the ages, the calendar or the data keeps what makes sense, and says what went."""

import datetime

import pytest

import lazaretto
from lazaretto.components import address, header, own_models
from lazaretto.components.dialogs import data_file
from lazaretto.components.sidebar import ages, assumptions, campaign, measures, policies, slider
from lazaretto.components.views import data_series, editor, learn, new_model, tables
from lazaretto.model.editing import fault_line
from lazaretto.scenario.groups import doses_needed, population
from lazaretto.scenario.observed import Observed
from lazaretto.workspace import fits, lessons
from lazaretto.workspace.drafts import fault_of
from lazaretto.workspace.jobs import TASKS
from lazaretto.workspace.policies import with_scenario_added
from lazaretto.workspace.storage import file_text, fragment_of, read_link
from tests.support import SIR, after, changed_by, from_text, listed

KEEP = (policies.keep_as_option,)
DATED, TRIGGERED, LEVER = "Option A", "Option B", "Option C"


@pytest.fixture(scope="module")
def base():
    """The hospital with a calendar, a capacity of 600, a dated cut, a triggered cut, and a lever cut by a quarter."""
    dated = [
        (measures.add_measure, False),
        (slider.set_value, "15 Feb", "1.timing"),
        (slider.set_value, "56", "1.length"),
    ]
    return after(
        lazaretto.load("hospital"),
        (assumptions.set_start_date, "2027-01-04"),
        (assumptions.set_capacity_level, "600"),
        *dated,
        KEEP,
        (policies.add_option,),
        (measures.add_measure, True),
        (policies.add_option,),
        (slider.set_value, "0.3", "beta"),
    )


def dates_of(scenario):
    change = scenario.interventions[0]
    return str(scenario.date_of(change.start)), change.end - change.start


def test_another_preset_keeps_what_was_typed_and_a_cut_stays_that_cut(base):
    same_as_new_baseline = after(base, (policies.add_option,), (slider.set_value, "0.25", "beta"))
    flattened, notice = changed_by(same_as_new_baseline, (header.choose_preset, "flattened"))
    options = listed(flattened)
    assert [it.parameters["beta"] for it in options.values()] == [0.25, 0.25, 0.25, 0.1875, 0.15625]
    assert {(it.capacity.level, str(it.start_date), it.days) for it in options.values()} == {(600, "2027-01-04", 600)}
    assert (flattened.chosen, notice) == (same_as_new_baseline.chosen, "")
    assert listed(after(flattened, (header.choose_preset, "overrun"))) == listed(same_as_new_baseline)


def test_a_preset_says_which_typed_values_it_replaces():
    typed = [(slider.set_value, "5000", "N"), (slider.set_value, "7", "R"), (slider.set_value, "0.4", "beta")]
    school, notice = changed_by(lazaretto.load("sir"), *typed, (header.choose_preset, "boarding-school"))
    assert school.scenario == lazaretto.load("sir", "boarding-school", values={"R": 7})
    assert "population to 763, not your 5,000" in notice
    assert "Transmission rate is now 1.7, not your 0.4" in notice


def test_an_option_that_a_new_baseline_empties_or_bends_says_so(base):
    doubled = after(read_link("?model=sepihr"), (slider.set_value, "1", "Kq"), KEEP)
    assert "no longer changes protective quarantine" in changed_by(doubled, (header.choose_preset, "fig9")).notice
    tried = after(base, (slider.set_value, "0.7", "f"), (policies.open_option, 0), (slider.set_value, "0.6", "f"))
    kept, notice = changed_by(tried, (policies.keep_as_baseline,))
    assert (listed(kept)[LEVER].parameters["f"], "stops at 100%" in notice) == (1, True)


def test_a_countrys_population_scales_all_that_is_counted_in_people(base):
    kenya = after(base, (ages.choose_country, "Kenya"), (measures.add_named_measure, "Vaccinate"))
    grown, notice = changed_by(kenya, (ages.adopt_population,))
    factor = population(grown.scenario) / 1e6
    assert factor > 40

    def counts(workspace):
        options = listed(workspace)
        trigger = options[TRIGGERED].interventions[0].trigger
        return [
            workspace.scenario.capacity.level,
            trigger.above,
            trigger.below,
            workspace.scenario.interventions[0].value,
        ]

    assert counts(grown) == pytest.approx([factor * count for count in counts(kenya)], rel=0.005)
    assert all(word in notice for word in ("capacity", "triggers", "doses"))


@pytest.mark.parametrize(
    ("old", "order", "new", "expected"),
    [
        ("0,20,65", "20,65,0", "0,5,20,65", (20, 65, 5, 0)),
        ("0,5,20,65", "5,65,20,0", "0,20,65", (0, 65, 20)),
        ("0,20,65", "20,65,0", "0,20,50,70", (50, 20, 70, 0)),
    ],
)
def test_a_campaigns_order_carries_over_to_other_groups(base, old, order, new, expected):
    grouped = after(
        base, (ages.choose_country, "Kenya"), (ages.choose_groups, old), (measures.add_named_measure, "Vaccinate")
    )
    ordered = after(grouped, (campaign.edit_campaign, order, grouped.decisions.measures[0].id, "order"))
    regrouped, notice = changed_by(ordered, (ages.choose_groups, new))
    assert regrouped.scenario.interventions[0].campaign.order == expected
    assert doses_needed(regrouped.scenario) == pytest.approx(0.8e6)  # nobody is left out
    assert "Vaccination now goes to ages" in notice


def test_a_measure_on_a_group_that_is_gone_goes_with_a_notice(base):
    shielded = after(base, (ages.choose_country, "Kenya"), (measures.add_named_measure, "Shield those over 65"))
    plain, notice = changed_by(shielded, (ages.choose_groups, ""))
    assert plain.scenario == base.scenario
    assert "has lost “Shield those over 65”" in notice


def test_dates_stay_when_day_0_moves(base):
    earlier, notice = changed_by(base, (assumptions.set_start_date, "1 Dec 2026"))
    assert (dates_of(listed(earlier)[DATED]), notice) == (("2027-02-15", 56), "")
    assert listed(earlier)[TRIGGERED].interventions == listed(base)[TRIGGERED].interventions
    later, notice = changed_by(base, (assumptions.set_start_date, "1 Mar 2027"))
    assert (dates_of(listed(later)[DATED]), "off the chart" in notice) == (("2027-02-15", 56), True)


def test_a_length_outlasts_never_ends(base):
    opened = after(base, (policies.open_option, base.policies[0].id))
    id = opened.decisions.measures[0].id
    endless = after(opened, (measures.set_lasting, id, True), (measures.set_lasting, id, True))
    assert endless.scenario.interventions[0].end is None
    assert after(endless, (measures.set_lasting, id, False)) == opened


def test_another_model_takes_the_options_that_it_has_a_place_for(base):
    seir, notice = changed_by(base, (header.choose_model, "seir"))
    options = listed(seir)
    assert {it.model_name for it in options.values()} == {"seir"}
    assert dates_of(options[DATED]) == ("2027-02-15", 56)
    assert options[LEVER].parameters["beta"] == 0.75 * options["No action"].parameters["beta"]
    assert "Kept: the calendar from 4 Jan 2027. Left behind: the capacity of 600." in notice


def test_a_name_that_means_something_else_is_not_carried():
    faster_recovery = after(lazaretto.load("sir"), (slider.set_value, "0.2", "gamma"), KEEP)
    quarantine, notice = changed_by(faster_recovery, (header.choose_model, "sqir"))
    assert (listed(quarantine), notice) == (
        {"No action": lazaretto.load("sqir")},
        "“Option A” cannot apply here, and is gone.",
    )


def test_a_model_that_the_user_brings_keeps_its_own_values():
    typed = after(lazaretto.load("sir"), (slider.set_value, "5000", "N"))
    opened, notice = changed_by(
        typed, (address.open_file, address.UploadedFile.model_construct(name="x", content=SIR.encode()))
    )
    assert (opened.scenario, notice) == (from_text(SIR), "Left behind: the population of 5,000.")


@pytest.fixture(scope="module")
def fitted():
    school = lazaretto.load("sir", "boarding-school")
    values = school.model.file.presets["boarding-school"].example.values
    item = Observed(name="beds", first_date=datetime.date(1978, 1, 22), days=range(14), values=values, series="I")
    workspace = after(lazaretto.load("sir"), (slider.set_value, "763", "N"), (fits.with_series_added, [item]))
    task = TASKS["fit"]
    return fits.with_fit(workspace, task.run(*task.plan(workspace))).workspace


def test_after_a_fit_another_model_keeps_the_calendar_the_population_and_the_data(fitted):
    seir, notice = changed_by(fitted, (header.choose_model, "seir"))
    assert (seir.scenario.start_date, population(seir.scenario), seir.data) == (
        fitted.scenario.start_date,
        763,
        fitted.data,
    )
    assert (seir.fit, "Left behind: the fit" in notice) == (None, True)


def test_a_changed_label_leaves_the_fit_and_a_changed_rate_ends_it(fitted):
    relabelled, notice = changed_by(fitted, (tables.edit_cell, "In bed", "compartments", "I", "label"))
    assert (relabelled.current_fit.draws, notice) == (fitted.fit.draws, "")
    changed, notice = changed_by(relabelled, (tables.edit_cell, "2 * gamma * I", "flows", "1", "rate"))
    assert (changed.current_fit, "no projection" in notice) == (None, True)


def test_a_second_series_of_the_same_name_replaces_the_first_only_if_asked(fitted):
    other = fitted.data[0].model_copy(update={"values": tuple(range(14))})
    offer = data_file.Offer(item=other, spacing="daily", cumulative=False, of_preset=[])
    both, notice = changed_by(fitted, (data_file.with_offer, offer, "I", False, False))
    assert ([it.name for it in both.data], both.current_fit, notice) == (["beds", "beds (2)"], fitted.fit, "")
    replaced, notice = changed_by(fitted, (data_file.with_offer, offer, "I", False, True))
    assert (replaced.data, replaced.fit) == ((other,), None)
    assert notice.startswith("Replaced “beds”. The fit was to other data.")


def test_an_old_window_does_not_cut_new_data(fitted):
    windowed = after(fitted, (data_series.set_window, "1978-01-28", "data_to"))
    added, notice = changed_by(windowed, (fits.with_series_added, [fitted.data[0].model_copy(update={"name": "new"})]))
    assert (fits.window_of(added), "is cleared" in notice) == ((None, None), True)


def as_file(workspace):
    return address.UploadedFile.model_construct(name="saved.toml", content=file_text(workspace).encode())


def test_a_scenario_file_opens_as_it_was_saved_and_says_what_it_replaced(base, fitted):
    opened, notice = changed_by(base, (address.open_file, as_file(fitted)))
    assert (opened, notice) == (fitted, "The file took the place of your settings and options.")


def test_a_lessons_file_hides_its_answer_and_sets_the_options_aside(base):
    opened = after(base, (address.open_file, as_file(read_link("?model=sir&lesson=first"))))
    assert lessons.hides_results(opened)
    assert lessons.closed(opened) == base


def test_closing_a_lesson_brings_back_even_an_untouched_page():
    untouched = read_link("?model=sepihr")
    assert lessons.closed(learn.start_lesson(untouched, "sir", "first")) == untouched


def test_a_model_keeps_its_identity_through_edits_and_two_models_never_share_one():
    edited = after(lazaretto.load("seir"), (tables.edit_cell, "0.6", "parameters", "beta", "value"))
    steps = [(own_models.name_model, "M"), (own_models.name_model, "Mine"), (editor.edit_text, "oops")]
    assert after(edited, *steps).identity == edited.identity != ""
    again = after(edited, (header.choose_model, "seir"), (tables.edit_cell, "0.7", "parameters", "beta", "value"))
    pasted = [
        after(edited, (editor.edit_equations, f"I' = -{rate} I\nI(0) = 1"), (new_model.use_equations,))
        for rate in (2, 3)
    ]
    assert len({it.identity for it in (edited, again, *pasted)}) == 4


def test_a_row_keeps_its_slot_when_one_above_it_is_removed():
    steps = [(tables.remove_row, "flows", 0), (tables.edit_cell_at, "2 * gamma * I", "flows", 2, "rate")]
    workspace = after(lazaretto.load("seir"), *steps)
    assert [flow.rate for flow in workspace.scenario.model.file.flows][1:] == ["2 * gamma * I"]
    with pytest.raises(lazaretto.InputError, match="no longer there"):
        after(workspace, steps[0])


def test_a_division_by_zero_is_a_mistake_with_its_line():
    text = SIR.replace('"gamma * I"', '"gamma * I / 0"')
    workspace = after(from_text(SIR), (editor.edit_text, text))
    assert (workspace.draft, fault_of(workspace)) == (text, "flow 2, rate: it divides by zero")
    assert "/ 0" in text.splitlines()[fault_line(text, fault_of(workspace)) - 1]


def test_a_rise_from_zero_stays_a_rise():
    raised = after(read_link("?model=sepihr&preset=fig9"), (slider.set_value, "0.1", "Kq"), KEEP)
    baseline, option = (it.parameters["Kq"] for it in listed(after(raised, (header.choose_preset, "fig10"))).values())
    assert option == pytest.approx(baseline + 0.1)


def test_a_presets_measure_is_never_applied_twice_and_comes_and_goes_with_a_notice():
    retimed = after(read_link("?model=sepihr&preset=kerala"), (slider.set_value, "20 April", "1.timing"), KEEP)
    away, going = changed_by(retimed, (header.choose_preset, "fig10"))
    back, coming = changed_by(away, (header.choose_preset, "kerala"))
    assert str(away.scenario.date_of(away.scenario.interventions[0].start)) == "2020-04-20"
    assert list(listed(back).values()) == list(listed(retimed).values())
    assert ("no longer has “Less contact”" in going, "brings “Less contact”" in coming) == (True, True)


def test_a_presets_measure_follows_its_text():
    text = lazaretto.load("sepihr").model.text
    kerala = after(from_text(text), (header.choose_preset, "kerala"))
    edited = after(kerala, (editor.edit_text, text.replace("31.377", "30")))
    assert [[change.start for change in it.interventions] for it in listed(edited).values()] == [[30]]


def test_what_was_typed_or_scaled_outlasts_age_groups_and_then_a_preset():
    grouped, notice = changed_by(
        lazaretto.load("hospital"), (slider.set_value, "50", "I"), (ages.choose_country, "Kenya")
    )
    grown = after(grouped, (ages.adopt_population,))
    flattened = after(grown, (header.choose_preset, "flattened")).scenario
    assert (notice, flattened.start["I"], flattened.capacity) == ("", 50, grown.scenario.capacity)


def test_a_match_by_name_alone_is_owned_up_to():
    quarantine = after(lazaretto.load("sqir"), (slider.set_value, "0.9", "gamma"), KEEP)
    pasted = "S' = -b S I\nI' = b S I - gamma I\nS(0) = 99, I(0) = 1\nb = 0.01, gamma = 0.1"
    assert "by name alone" in changed_by(quarantine, (editor.edit_equations, pasted), (new_model.use_equations,)).notice


def test_data_are_not_fitted_to_another_thing_of_the_same_name():
    item = Observed(name="doses", days=(0, 1), values=(1, 2), series="V")
    vectors, notice = changed_by(
        after(lazaretto.load("vaccination")).replace(data=[item]), (header.choose_model, "vector-host")
    )
    assert (vectors.data[0].fitted, "has no vaccinated for “doses”" in notice) == (False, True)


def test_a_text_edit_names_the_settings_that_go_with_a_name():
    own = after(lazaretto.load("hospital"), (own_models.name_model, "Mine"), (assumptions.set_cost, "5", "deaths"))
    text = own.scenario.model_text.replace("delta", "onward").replace("deaths", "dead")
    notice = changed_by(own, (slider.set_value, "0.3", "delta"), (editor.edit_text, text)).notice
    assert notice == "Gone with the name: your value of delta and the cost of deaths."


def test_a_file_that_is_opened_again_does_not_overwrite_its_edited_model():
    opening = (address.open_file, address.UploadedFile.model_construct(name="x", content=SIR.encode()))
    edited = after(lazaretto.load("sir"), opening, (tables.edit_cell, "0.6", "parameters", "beta", "value"))
    assert after(edited, opening).identity != edited.identity


def test_a_built_in_lessons_model_is_not_edited_from_under_it(base):
    with pytest.raises(lazaretto.InputError, match="close the lesson"):
        after(base, (learn.start_lesson, "sir", "first"), (own_models.name_model, "Mine"))


def test_a_fit_of_an_option_with_its_own_assumptions_leaves_the_others_as_they_were(base, fitted):
    apart = with_scenario_added(base.replace(data=fitted.data), "School", fitted.scenario)
    refitted, notice = fits.with_fit(apart, fitted.fit)
    assert [listed(refitted)[name] for name in (DATED, LEVER)] == [listed(base)[name] for name in (DATED, LEVER)]
    assert (refitted.current_fit is not None, "The other options keep" in notice) == (True, True)


def test_among_options_a_flag_on_a_lever_moves_the_baseline(base, cli):
    link = cli("link", fragment_of(base.replace(chosen=0)), "--set", "beta=0.2")[1]
    assert [it.parameters["beta"] for it in listed(read_link(link)).values()] == [0.2, 0.2, 0.2, 0.15]


def test_the_share_immune_outlasts_a_model_with_another_population():
    immune = after(lazaretto.load("seir"), (slider.set_value, "30,000", "N"), (slider.set_value, "20%", "R"))
    moved, notice = changed_by(immune, (header.choose_model, "sqir"))
    assert moved.scenario.start["R"] == pytest.approx(0.2 * population(lazaretto.load("sqir")))
    assert "Scaled with the population" in notice


def test_a_removed_compartment_leaves_a_model_that_runs():
    workspace = after(lazaretto.load("sirs"), (tables.remove_row, "compartments", 2))
    assert (workspace.draft, workspace.scenario.start["S"]) == (None, "N - I")
