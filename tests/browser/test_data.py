import datetime
import re

import pytest

from tests.fitting.test_automatic import MONDAY, cases_csv, expected_cases, noisy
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
    visitor.click("Own fit").click("Fit these").page.wait_for_selector("#estimates")
    values = visitor.settle().workspace.scenario.parameters
    assert (values["beta"], values["gamma"]) == pytest.approx((1.70, 0.44), rel=0.02)
    assert before != visitor.text("#misfit")
    assert visitor.page.locator("#plot-residuals").is_visible()
    dots = visit(visitor.page.url).click("Curves").graph("graph.data.find(trace => trace.mode === 'markers').y")
    assert dots == IN_BED[:12]


def test_from_a_file_to_a_projection_a_test_and_a_briefing(visit, tmp_path):
    (tmp_path / "weekly.csv").write_text(cases_csv(noisy(expected_cases(105))))
    visitor = visit("?model=seir").click("Data").upload("Open a data file…", tmp_path / "weekly.csv")
    assert "Weeks start on Monday" in visitor.text("#dialog")
    visitor.textbox("Population").fill("500000")
    visitor.click("Add and fit").page.wait_for_selector("#estimates")
    assert re.search(r"R₀\s+2\.[34]", visitor.settle().text("#estimates"))
    assert "last data" in visitor.text("#plot-data")
    headline = visitor.text(".finding")
    assert "more by 17 Jan 2027 if nothing changes" in headline
    visitor.unfold("Horizon").type(".days", "60").click("Curves").click("Data")
    assert visitor.text(".finding") == visit(visitor.page.url).text(".finding") == headline
    visitor.type(".days", "300").click("Test on the last weeks").page.wait_for_selector("text=of the last 4 values")
    assert "Act on Monday" in visitor.settle().click("Projection").click("What if we act on Monday?").text("#headline")


def test_a_line_list_leaves_only_its_counts(visit, tmp_path):
    days = [MONDAY + datetime.timedelta(day) for day in (0, 0, 2, 3, 3, 3)]
    rows = [f"{number},Person {number},{20 + number},{day},{day}" for number, day in enumerate([*days, ""], 1)]
    heading = "Date on which the first symptoms began, as the patient recalled it"
    (tmp_path / "people.csv").write_text("\n".join([f'id,name,age,reported,"{heading}"', *rows]))
    visitor = visit("?model=sir").click("Data").upload("Open a data file…", tmp_path / "people.csv")
    assert "Counted 6 rows by date; 1 row had no date" in visitor.text("#dialog")
    shown = visitor.page.locator("#dialog .dash-dropdown-value", has_text=heading)
    assert shown.evaluate("it => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight + 1")
    workspace = visitor.click("Add").workspace
    assert workspace.data[0].values == (2, 0, 1, 3)
    assert "Person" not in workspace.model_dump_json()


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
