import re

import pytest
from playwright.sync_api import expect

import lazaretto
from lazaretto.text import number
from lazaretto.workspace.storage import fragment_of
from tests.support import listed, with_options


def peaks_of(workspace):
    return {name: lazaretto.analyse(scenario).peaks["C"].value for name, scenario in listed(workspace).items()}


def test_three_options_take_sixteen_actions_and_follow_an_assumption(visit):
    visitor = visit("?model=hospital")
    name = visitor.textbox("Name of the option")
    visitor.click("+ Dated measure").type("1.cut", "60").type("1.timing", "45").type("1.length", "six weeks")
    visitor.click("Keep as option").enter(name, "Lockdown").click("Duplicate").type("1.cut", "30").type(
        "1.length", "140"
    ).enter(name, "Masks")
    visitor.click("+ Option").type("beta", "0.3").enter(name, "Distancing").click("Compare")
    table = visitor.text("#view table")
    assert "Cut transmission rate by 60% from day 45 for six weeks" in table
    before = peaks_of(visitor.workspace)
    assert list(before) == ["No action", "Lockdown", "Masks", "Distancing"]
    assert all(number(peak) in table for peak in before.values())

    visitor.unfold("Disease").drag("gamma", 0.2, 0.13, release=False)
    expect(visitor.page.locator("#view table")).not_to_contain_text(number(before["No action"]))
    drawn = visitor.graph("graph.data.map(trace => Math.max(...trace.y))", "#plot-comparison")
    assert all(now > 1.05 * then for now, then in zip(drawn, before.values(), strict=True))
    visitor.page.mouse.up()
    table = visitor.settle().text("#view table")
    assert all(number(peak) in table for peak in peaks_of(visitor.workspace).values())
    assert visit(visitor.page.url).text("#view table") == table
    assert list(peaks_of(visitor.click("Remove the option").workspace)) == ["No action", "Lockdown", "Masks"]


@pytest.mark.parametrize("start_date", [None, "2021-01-01"])
def test_a_band_moves_by_pointer_and_by_key(visit, start_date):
    shared = lazaretto.load("sir", start_date=start_date)
    visitor = visit(fragment_of(with_options(shared, 1, Lockdown=["beta*0.4@20..50"])))
    page = visitor.page
    day = visitor.graph("graph._fullLayout.xaxis._length") / 160

    def days():
        (change,) = visitor.settle().workspace.scenario.interventions
        return change.start, change.end

    def pull(selector, by):
        box = page.locator(selector).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + 80
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + by * day, y, steps=6)

    pull(".band", 10)
    moved = lazaretto.analyse(shared.with_change("beta*0.4@30..60"))
    expect(page.locator("#peak-value")).to_have_text(number(moved.peaks["I"].value))  # with the button still down
    page.mouse.up()
    assert days() == (30, 60)
    pull(".band .end", 15)
    page.mouse.up()
    assert days() == (30, 75)
    page.get_by_role("button", name=re.compile("Transmission rate −60%")).focus()
    page.keyboard.press("ArrowLeft")
    assert days() == (29, 74)
    page.keyboard.press("Shift+ArrowRight")
    assert days() == (29, 75)


def test_one_button_finds_the_best_plan_and_makes_it_an_option(visit):
    shared = lazaretto.load("sir", values={"beta": 3 / 14, "gamma": 1 / 14, "N": 1e6})
    visitor = visit(fragment_of(with_options(shared, 1, Lockdown=["beta*0.5@10..37.6517"])))
    visitor.page.get_by_role("button", name="Find the best plan").click()
    visitor.page.wait_for_selector("#job:visible")
    visitor.page.get_by_role("button", name="Lockdown, best plan").wait_for(timeout=90_000)
    assert visitor.settle().workspace.scenario.interventions[0].start in (86, 87)  # the best is 86.5
    assert re.search(r"a week early makes the peak 4\d% higher; a week late, [56]\d% higher", visitor.text(".planning"))
    assert "“Lockdown, best plan” beats “Lockdown”" in visitor.click("Compare").click("Trade-off").text("#headline")
    visitor.click("If we are wrong").click("How often is each best?")
    assert "256 draws" in visitor.text("#view .finding")
