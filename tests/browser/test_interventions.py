import pytest

import lazaretto
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of
from tests.support import SIR, closed_form_R0, from_text

FIG9 = lazaretto.load("sepihr").model.file.presets["fig9"]
CLOSED = lazaretto.load("sepihr").model.file.variants["closed"]


def test_every_control_comes_back_from_a_link_and_a_file(visit, tmp_path):
    def unfolded(visitor):
        visitor.page.evaluate("document.querySelectorAll('.group').forEach(group => group.open = true)")
        return visitor.settle()

    visitor = unfolded(visit("?model=sepihr").choose("Preset", FIG9.title).choose("Variant", CLOSED.title))
    scenario = visitor.workspace.scenario
    for parameter, value in {**scenario.parameters, **scenario.starting_values(), ".days": 150}.items():
        if parameter != "adaptive":
            visitor.type(parameter, f"{value * 1.01 + 0.001:.9g}")
    visitor.tick("Adaptive quarantine").unfold("+ Other").click("When cases rise").choose(
        "Capacity on", "In hospital"
    ).click("Log")
    visitor.unfold("More").click("One each").click("Shares")
    controls = """[...document.querySelectorAll('input, .dash-dropdown, [role=slider], [aria-pressed], [aria-checked]')]
        .map(it => [it.value, it.textContent, it.ariaValueNow, it.ariaChecked, it.ariaPressed])"""
    other = unfolded(visit(unfolded(visitor).page.url))
    assert other.page.evaluate(controls) == visitor.page.evaluate(controls)
    assert other.curves() == visitor.curves()
    visitor.unfold("Share").download("Save scenario file").save_as(tmp_path / "saved.toml")
    assert (
        visit().unfold("Share").upload("Open a scenario or model file…", tmp_path / "saved.toml").workspace
        == visitor.workspace
    )


def test_the_mark_goes_to_the_threshold_and_solve_meets_a_peak(visit):
    visitor = visit("?model=sepihr").click("Set Protective quarantine (Kq) so that R₀ = 1")
    assert closed_form_R0("sepihr", visitor.workspace.scenario.parameters) == pytest.approx(1)
    assert visitor.text("#r0").startswith("1.00")
    visitor.click("What would it take to meet a target?").choose("To bring", "Peak of infectious")
    visitor.enter(visitor.page.get_by_role("textbox", name="to", exact=True), "20000")
    assert "20,000" in visitor.text("#peak")


def test_bad_input_keeps_the_page(visit, tmp_path):
    visitor = visit().click("+ Dated measure")
    before = visitor.workspace
    assert "before it starts" in visitor.type("1.length", "-1").text(".measure .error")
    (tmp_path / "broken.toml").write_text("scenario_format = 1\n[scenario")
    assert "not valid TOML" in visitor.unfold("Share").upload(
        "Open a scenario or model file…", tmp_path / "broken.toml"
    ).text("#notice")
    assert visitor.workspace == before
    assert "cut short" in visit(visitor.page.url[:-20]).text("#notice")


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Pacific/Auckland"])
def test_dates_do_not_depend_on_the_time_zone(visit, zone):
    visitor = visit(timezone_id=zone).unfold("Horizon")
    visitor.enter(visitor.textbox("Day 0 is"), "2020-03-01")
    assert "on 20 Mar 2020" in visitor.settle().text("#peak")
    curve = visitor.curves()["I"]
    visitor.graph(
        f"Plotly.Fx.hover(graph, {{xval: graph._fullLayout.xaxis.d2c('{curve['x'][curve['y'].index(max(curve['y']))]}')}})"
    )
    assert "20 Mar 2020" in visitor.page.locator("#chart .hoverlayer").text_content()


def test_one_click_shows_a_wave_that_a_measure_puts_off(visit):
    scenario = lazaretto.load("hospital", changes=["Lockdown:beta*0.3@30..290"])
    visitor = visit(fragment_of(Workspace.of(scenario)))
    assert "to day 445" in visitor.text("#beyond")
    visitor.click("Show the later wave")
    assert max(visitor.curves()["C"]["y"]) == pytest.approx(1765, abs=2)
    assert visitor.text("#show-later") == ""
    assert "very likely end" in visitor.text("#headline")


def test_a_label_stays_text_in_a_tooltip(visit):
    text = SIR.replace("[compartments]", '[compartments]\nX = { initial = 0, label = "Odd %{y} <b>" }')
    visitor = visit(fragment_of(Workspace.of(from_text(text))))
    visitor.page.locator("#chart").hover()
    assert "Odd %{y} <b>" in visitor.page.locator("#chart .hoverlayer:has(text)").text_content()


def test_a_click_straight_after_typing_acts_on_what_was_typed(visit):
    """Leaving the field is one edit and the click another; with a slow line, both are on their way at once."""
    visitor = visit("?model=sir").slowed()
    visitor.field("beta").fill("0.4321")
    visitor.field("gamma").fill("0.1234")
    (kept,) = visitor.click("Keep as option").workspace.policies
    assert {move.lever: move.value for move in kept.decisions.moves} == {"beta": 0.4321, "gamma": 0.1234}
