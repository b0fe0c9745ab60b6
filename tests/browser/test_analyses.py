import pytest

import lazaretto
from lazaretto.text import number
from tests.support import closed_form_R0


def test_the_stability_view_follows_a_slider(visit):
    visitor = visit("?model=sepihr").click("Stability", "#tabs").drag("Kq", 0.25, 0.4)
    assert number(closed_form_R0("sepihr", visitor.workspace.scenario.parameters), 5) in visitor.text("#view")
    assert "Routh–Hurwitz" in visitor.click("Equilibria").text("#view")
    assert "forward" in visitor.click("Bifurcation").text("#view")


def test_a_fine_heat_map_is_a_job_and_a_click_moves_the_sliders(visit):
    visitor = (
        visit("?model=sepihr").click("Sweep").click("Two parameters").choose("Outcome", "R0").choose("Grid", "200")
    )
    visitor.page.wait_for_function("document.querySelector('#plot-heat-map .js-plotly-plot').data[0].z.length === 200")
    area = visitor.settle().page.locator("#plot-heat-map .nsewdrag").bounding_box()
    visitor.page.mouse.move(area["x"] + 0.75 * area["width"], area["y"] + 0.5 * area["height"], steps=3)
    with visitor.page.expect_response("**/api/page"):
        visitor.page.mouse.click(area["x"] + 0.75 * area["width"], area["y"] + 0.5 * area["height"], delay=80)
    values = visitor.settle().workspace.scenario.parameters
    assert (values["Kq"], values["KI"]) == pytest.approx((1.5, 1), abs=0.03)


def test_a_long_job_leaves_the_sliders_free_and_can_be_cancelled(visit):
    visitor = visit().click("Sensitivity").click("Whole ranges, any outcome")
    visitor.page.wait_for_selector("#plot-sensitivity")
    assert "(K₁) matters most" in visitor.text("#view .finding")
    page = visitor.choose("Runs", "8192").page
    page.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_selector("progress:visible")
    visitor.drag("K1", 0.42, 0.3, release=False)
    page.wait_for_function("!document.querySelector('#r0').innerText.startsWith('4.90')")
    page.mouse.up()
    assert lazaretto.analyse(visitor.settle().workspace.scenario).R0 < 4
    page.get_by_role("button", name="Run", exact=True).click()
    assert visitor.click("Cancel").page.locator("#plot-sensitivity").count() == 0
