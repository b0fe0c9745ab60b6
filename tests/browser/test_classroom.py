import re

import pytest
from axe_playwright_python.sync_playwright import Axe

import lazaretto
from lazaretto.export.briefing import briefing
from lazaretto.text import number
from tests.support import with_options


def test_presenting_works_by_keyboard_and_plays(visit):
    visitor = visit("?model=sepihr").click("Present")
    page = visitor.page
    assert visitor.curves()["I"]["line"]["width"] > 4
    assert not page.locator("#tabs").is_visible()
    page.keyboard.press("2")
    page.keyboard.press("ArrowRight")
    assert visitor.settle().workspace.scenario.parameters["KI"] == 0.51
    page.keyboard.press("p")
    time = page.get_by_role("slider", name="Time")
    page.wait_for_function("document.querySelector('#play-time [role=slider]')?.ariaValueNow > 0")
    for key in ("Home", *["Shift+ArrowRight"] * 4):
        time.press(key)
    assert visitor.settle().text("#player .row").split()[:3] == ["Play", "day", "40"]
    infectious = lazaretto.simulate(visitor.workspace.scenario).table["I"][40]
    assert page.locator('#player [data-compartment="I"] .label').text_content() == number(infectious)
    assert "People" in visitor.text("#plot-curves .labels")
    page.keyboard.press("q")
    page.wait_for_selector("img.qr")
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    page.wait_for_selector("#tabs")


def test_markup_in_a_name_stays_text_and_the_chart_copies(visit):
    visitor, name = (
        visit(permissions=["clipboard-read", "clipboard-write"]).click("+ Option").click("Compare"),
        "<img src=x onerror=alert(1)>",
    )
    visitor.enter(visitor.page.get_by_role("textbox", name="Name of the option", exact=True), name).type("K1", "2e-5")
    assert name in visitor.text("#plot-comparison .labels")
    assert name in visitor.text("#headline")
    visitor.click("Export").page.get_by_label("Title").fill("My own title")
    assert "My own title" in visitor.download("SVG").path().read_text("utf-8")
    visitor.click("Copy picture").page.locator("#dialog").get_by_text("Picture copied.").wait_for()
    assert visitor.page.evaluate("navigator.clipboard.read().then(([item]) => item.types)") == ["image/png"]


@pytest.mark.parametrize("count", [0, 3, 7])
def test_a_briefing_prints_on_one_page_offline(browser, count):
    name = "Option {}, with a name long enough to need a second line"
    options = {name.format(i): [f"Lockdown:eta1*0.9@{10 * i}..90", "beta1*2@5..50"] for i in range(count)}
    workspace = with_options(lazaretto.load("seqair"), **options)
    page, requests = browser.new_page(), []
    page.on("request", requests.append)
    page.set_content(briefing(workspace, "https://example.org/", "A long headline for the minister. " * 5))
    assert [len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) for paper in ("A4", "Letter")] == [1, 1]
    assert requests == []
    page.close()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_view_has_a_serious_accessibility_violation(visit, theme):
    visitor, found = visit("?model=sepihr", color_scheme=theme), []

    visitor.page.evaluate(Axe().axe_script)

    def audit():
        violations = visitor.page.evaluate("axe.run({resultTypes: ['violations']}).then(found => found.violations)")
        found.extend((it["id"], it["nodes"][0]["html"]) for it in violations if it["impact"] in ("serious", "critical"))

    visitor.click("+ Dated measure").unfold("Horizon").unfold("Uncertainty").click("Play").click("Pause")
    audit()
    for tab, *parts in [
        ["Compare", "Trade-off", "If we are wrong"],
        ["Analysis", "Equilibria", "Bifurcation", "Sweep", "Two parameters", "Sensitivity"],
        ["Data"],
        ["Model", "Edit in tables", "Edit as text", "New model", "Show me an example"],
        ["Learn"],
    ]:
        visitor.click(tab, "#tabs")
        audit()
        for part in parts:
            visitor.click(part, "#view")
            audit()
    visitor.page.get_by_text("Smaller is not over").click()
    visitor.settle().click("Present")
    audit()
    visitor.click("Exit").click("Skip").click("Skip").click("Skip")
    audit()
    visitor.click("Finish").click("Learn", "#tabs").click("Write a lesson").click("Add as a step")
    audit()
    visitor.click("Close", "#dialog").click("Export").page.wait_for_selector("dialog[open]")
    audit()
    assert found == []
