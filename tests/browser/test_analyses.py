import pytest

import lazaretto
from lazaretto.text import reproduction_number
from tests.support import closed_form_R0


def test_the_stability_view_follows_a_slider(visit):
    visitor = visit("?model=sepihr").click("Analysis").drag("Kq", 0.25, 0.4, release=False)
    before = reproduction_number(closed_form_R0("sepihr", lazaretto.load("sepihr").parameters))
    visitor.page.locator("#view .finding", has_not_text=f"R₀ is {before}").wait_for()
    visitor.page.mouse.up()
    visitor.settle().page.wait_for_selector("#view .formulas svg")
    assert reproduction_number(closed_form_R0("sepihr", visitor.workspace.scenario.parameters)) in visitor.text("#view")
    assert "Routh–Hurwitz" in visitor.click("Equilibria").text("#view")
    assert "forward" in visitor.click("Bifurcation").text("#view")


def test_a_fine_heat_map_is_a_job_and_a_click_moves_the_sliders(visit):
    visitor = (
        visit("?model=sepihr")
        .click("Analysis")
        .click("Sweep")
        .click("Two parameters")
        .choose("Outcome", "R₀")
        .choose("Grid", "200")
    )
    visitor.page.wait_for_function("document.querySelector('#plot-heat-map .js-plotly-plot').data[0].z.length === 200")
    area = visitor.settle().page.locator("#plot-heat-map .nsewdrag").bounding_box()
    # Plotly reports a click only on a cell that it has found under the pointer, and a redraw forgets that cell.
    for attempt in range(50):
        visitor.page.mouse.move(area["x"] + 0.75 * area["width"] + attempt % 2, area["y"] + 0.5 * area["height"])
        if visitor.settle().page.locator("#plot-heat-map .hovertext").count():
            break
    with visitor.page.expect_response("**/_dash-update-component*"):
        visitor.page.mouse.click(area["x"] + 0.75 * area["width"], area["y"] + 0.5 * area["height"], delay=80)
    values = visitor.settle().workspace.scenario.parameters
    assert (values["Kq"], values["KI"]) == pytest.approx((1.5, 1), abs=0.03)


def test_a_long_job_leaves_the_sliders_free_and_can_be_cancelled(visit):
    visitor = visit().click("Analysis").click("Sensitivity").click("Whole ranges, any outcome")
    visitor.page.wait_for_selector("#plot-sensitivity")
    assert "(K₁) matters most" in visitor.text("#view .finding")
    page = visitor.choose("Runs", "49,152").page
    page.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_selector("#job:visible")
    visitor.drag("K1", 0.42, 0.3, release=False)
    page.wait_for_function("!document.querySelector('#r0').innerText.startsWith('4.90')")
    page.mouse.up()
    assert lazaretto.analyse(visitor.settle().workspace.scenario).R0 < 4  # the change has ended the job
    page.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_function("document.querySelector('#job-progress').value > 0")
    assert visitor.click("Cancel").page.locator("#plot-sensitivity").count() == 0
