"""A fit among the options: what it makes the assumptions, and what carries its uncertainty."""

import numpy as np
import pytest

import lazaretto
from lazaretto.components.sidebar import measures, policies, slider
from lazaretto.components.views import data_fit, data_series
from lazaretto.export.briefing import briefing
from lazaretto.fitting.projection import project
from lazaretto.scenario.observed import Observed
from lazaretto.scenario.scenario import assumed_changes, measures_of
from lazaretto.words.estimates import line_at_the_edge
from lazaretto.workspace import fits, plans
from lazaretto.workspace.jobs import TASKS
from lazaretto.workspace.outlook import outlook_of
from lazaretto.workspace.results import compare, compare_over_ranges, complete_curves
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import file_text, fragment_of, read_file, read_link
from lazaretto.workspace.values import with_horizon, with_scenario
from tests.fitting.test_automatic import MONDAY, PEOPLE, expected_cases, noisy
from tests.support import listed


def fitted(workspace):
    task = TASKS["automatic fit"]
    return fits.with_fit(workspace, task.run(*task.plan(workspace))).workspace


@pytest.fixture(scope="module")
def unfitted():
    """Growth that slows on day 30, up to a Wednesday."""
    values = noisy(expected_cases(66, 1, R0=3, factor=lambda t: 0.6 if t > 30 else 1)).tolist()
    item = Observed(name="cases", first_date=MONDAY, days=range(66), values=values, series="incidence", counts="daily")
    return Workspace.of(lazaretto.load("seir", values={"N": PEOPLE}, start_date=MONDAY), data=(item,), view="data")


@pytest.fixture(scope="module")
def workspace(unfitted):
    return fitted(unfitted)


def test_a_fitted_change_belongs_to_every_option_and_burdens_none(workspace):
    (change,) = assumed_changes(workspace.scenario)
    assert list(listed(workspace)) == ["No action"]
    acting = data_fit.act_on_fit(workspace)
    (measure,) = measures_of(acting.scenario)
    assert (acting.policies[0].name, acting.scenario.date_of(measure.start).weekday()) == ("Act on Monday", 0)
    assert measure.start == 70
    entries = compare(acting).entries
    assert [assumed_changes(entry.scenario) for entry in entries] == [(change,)] * 2
    assert [(entry.ledger.days, entry.ledger.weighted_days) for entry in entries] == [(0, 0), (42, pytest.approx(21))]
    assert plans.best_plan(acting)[1][0].span.low == 66


def test_a_measure_changes_the_fan_only_from_its_start(workspace):
    before, after = (
        np.array(outlook_of(it).fans[0].quantiles)[2] for it in (workspace, data_fit.act_on_fit(workspace))
    )
    assert after[:4] == pytest.approx(before[:4], rel=0.03)
    assert after[4] == pytest.approx(before[4] / 2, rel=0.05)


def test_an_option_that_changes_the_past_has_no_fan(workspace):
    acting = data_fit.act_on_fit(workspace)
    earlier = with_scenario(acting, acting.scenario.with_change("beta*0.5@10..20")).workspace
    assert (outlook_of(earlier).fans, outlook_of(earlier).is_fitted) == ([], False)
    assert len(data_fit.act_on_fit(acting).policies) == 1


def test_the_draws_reach_the_bands_the_comparison_and_the_briefing(workspace):
    low, *_, high = complete_curves(workspace).uncertainty.band("I")
    assert (high > low).all()
    acting = data_fit.act_on_fit(workspace)
    assert len(compare_over_ranges(acting).uncertainties) == 2
    page = briefing(acting, "http://localhost/")
    for words in ("draws from the fit", "up to 11 Nov 2026", "held fixed recovery rate", "<b>Fitted: </b>", "fell by"):
        assert words in page
    assert "were 25%" not in page  # that run would no longer follow the data


def test_a_fit_survives_a_horizon_a_link_and_a_file(workspace):
    changed = with_horizon(workspace, 20).replace(view="curves")
    for opened in (changed, read_link("/" + fragment_of(changed)), read_file(file_text(changed))):
        assert outlook_of(opened).fans == outlook_of(workspace).fans != []
    assert len(fragment_of(workspace)) < 12_000


def test_other_assumptions_end_the_projection_until_the_user_goes_back(workspace):
    changed, notice = data_fit.set_held(workspace, "1/4", "gamma")
    assert (len(listed(changed)), "no projection" in notice) == (1, True)
    assert (outlook_of(changed).fans, complete_curves(changed).uncertainty.bands) == ([], {})
    assert data_fit.back_to_fit(changed).workspace.current_fit == workspace.fit


def test_other_data_end_the_fit(workspace):
    assert data_series.edit_data(workspace, "0.5", "cases", "scale")[0].fit is None
    assert data_series.set_window(workspace, "2026-10-20", "data_to")[0].fit is None


def test_a_fitted_lever_is_the_baseline_and_an_option_keeps_its_share_of_it(unfitted):
    workspace = slider.set_value(policies.add_option(unfitted), 0.25, "beta").workspace
    workspace = fitted(measures.add_measure(policies.add_option(workspace), False))
    first, halved, with_measure = listed(workspace).values()
    assert first.parameters == with_measure.parameters == workspace.fit.scenario.parameters
    assert halved.parameters["beta"] == pytest.approx(first.parameters["beta"] / 2, rel=1e-5)
    draws = workspace.fit.draws
    assert draws.under(halved)["beta"] == pytest.approx(draws.under(first)["beta"] / 2, rel=1e-5)


def test_a_fit_of_chosen_values_projects_too():
    workspace = Workspace.fresh(lazaretto.load("sir", "boarding-school")).with_options(data_to=9)
    task = TASKS["fit"]
    fit = task.run(*task.plan(workspace))
    (fan,) = project(fit.scenario, fit, fits.data_of(workspace), 2)
    assert fan.days == [10, 11]
    assert fan.quantiles[2] == pytest.approx(lazaretto.simulate(fit.scenario).at("I", [10, 11]), rel=0.25)


def test_a_headline_at_the_edge_of_its_band_says_so_until_the_share_is_given(unfitted):
    early = unfitted.replace(
        data=[unfitted.data[0].model_copy(update={"days": tuple(range(25)), "values": unfitted.data[0].values[:25]})]
    )
    assert "headlines take the share of cases reported as 100%" in briefing(fitted(early), "https://example.org/")
    for typed, share in (("60%", 0.6), ("100", 1)):
        fit = fitted(data_fit.set_share_reported(early, typed)[0]).fit
        assert (fit.curves[0].scale.value, line_at_the_edge(fit)) == (pytest.approx(share), "")
    with pytest.raises(lazaretto.InputError, match="at most 100%"):
        data_fit.set_share_reported(early, "140")
