import re

import pytest

from tests.fitting.test_fit import IN_BED
from tests.support import public_data


def test_a_file_is_uploaded_fitted_and_applied(visit, tmp_path):
    rows = [f"{day + 1:02}/03/2021;{value}" for day, value in enumerate(IN_BED[:12])]
    (tmp_path / "school.csv").write_text("\n".join(["Datum;Im Bett", *rows, "Summe;1541"]), "utf-16")
    visitor = visit("?model=sir").unfold("Population").type("N", "763").unfold("Starting values").type("I", "3")
    visitor.click("Data").upload("Open a data file…", tmp_path / "school.csv")
    assert "could be day-first or month-first" in visitor.text("#dialog")
    assert "2021-03-12" in visitor.choose("Dates are", "day-first").text("#dialog")
    assert "Rows left out: 1" in visitor.text("#dialog")
    before = visitor.choose("Compare with", "Infectious (I)").click("Add").text("#misfit")
    visitor.click("Fit").page.wait_for_selector("#estimates")
    values = visitor.click("Move the sliders to the fit").workspace.scenario.parameters
    assert (values["beta"], values["gamma"]) == pytest.approx((1.70, 0.44), rel=0.02)
    assert before != visitor.text("#misfit")
    assert visitor.page.locator("#plot-residuals").is_visible()
    dots = visit(visitor.page.url).click("Curves").graph("graph.data.find(trace => trace.mode === 'markers').y")
    assert dots == IN_BED[:12]


def test_pasted_cells_are_read_and_the_misfit_follows_a_drag(visit):
    visitor = visit("?model=sir&preset=boarding-school")
    assert "16.64" in visitor.text("#view")
    visitor.drag("beta", 0.34, 0.5, release=False).page.wait_for_function(
        "!document.querySelector('#view').innerText.includes('16.64')"
    )
    visitor.page.mouse.up()
    visitor.settle().click("Data").click("Paste").page.get_by_label("Pasted data").fill("day\tcases\n0\t4\n1\t9\n2\t20")
    assert visitor.click("Read").click("Add").workspace.data[0].values == (4, 9, 20)


def test_the_kerala_file_gives_the_papers_four_comparisons(visit):
    visitor = (
        visit("?model=sepihr&preset=kerala").click("Data").upload("Open a data file…", public_data("kerala_2020.csv"))
    )
    assert "16.84 for active" in visitor.click("Add the preset's comparisons: I, P, H and R").text("#misfit")
    assert visitor.graph("graph.data.filter(trace => trace.mode === 'markers').length", "#plot-data") == 4


def test_a_range_gives_bands_and_intervals(visit):
    visitor = visit("?model=sir").unfold("Uncertainty").choose("Add an uncertain value", "Transmission rate")
    assert visitor.graph("graph.data.filter(trace => trace.fill).length") == 2
    assert re.search(r"2\.3[23] – 3\.6[78]", visitor.click("Compare").text("#view"))  # 5% and 95% of 2.25 to 3.75
