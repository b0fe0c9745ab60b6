"""A field belongs to the person typing, and a button acts once. Most of these run on a slow line."""

import re

import pytest
from playwright.sync_api import expect

import lazaretto
from lazaretto.workspace.storage import fragment_of
from tests.support import listed, with_options

TOPS = "[...document.querySelectorAll('#controls [role=slider], #assumptions summary')].map(it => it.getBoundingClientRect().top)"


def focused(visitor):
    return visitor.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent.slice(0, 60)")


def type_and_tab(visitor, *texts):
    for text in texts:
        visitor.page.keyboard.type(text, delay=60)
        visitor.page.keyboard.press("Tab")


def test_an_answer_leaves_the_text_the_caret_and_the_focus_alone(visit):
    visitor = visit("?model=sir").slowed()
    keys = visitor.page.keyboard
    visitor.field("beta").fill("0.25")
    keys.press("Enter")
    keys.press("ArrowLeft")
    keys.type("1")
    visitor.settle()
    keys.type("3")
    assert visitor.field("beta").input_value() == "0.2135"
    keys.press("Tab")
    assert visitor.settle().workspace.scenario.parameters["beta"] == 0.2135


@pytest.mark.parametrize("size", [(1280, 720), (390, 844)])
def test_moving_a_lever_moves_no_other_control(visit, size):
    hospital = lazaretto.load("hospital")
    for address, lever in (
        ("?model=sepihr", "Kq"),
        (fragment_of(with_options(hospital, A=["beta*0.5@30..60"])), "beta"),
    ):
        visitor = visit(address, size)
        visitor.track(lever)
        before = visitor.page.evaluate(TOPS)
        assert visitor.drag(lever, 0.2, 0.9).page.evaluate(TOPS) == before


def test_type_tab_type_keeps_every_missing_value(visit):
    visitor = visit().click("Model").click("New model")
    visitor.textbox("Equations").fill("S' = -b S I\nI' = b S I - g I - m I\nS(0) = 990\nI(0) = 10")
    field = visitor.settle().slowed().textbox("b")
    place = field.bounding_box()
    field.click()
    type_and_tab(visitor, "0.001", "1/8", "10%")
    assert visitor.settle().text(".new-model .finding") == f"R₀ is {1 / 0.225:.2f}"
    assert field.bounding_box() == place
    assert visitor.enter(field, "0.002").text(".new-model .finding") == f"R₀ is {2 / 0.225:.2f}"


def test_type_tab_type_keeps_every_cell_even_under_a_removed_row(visit):
    visitor = visit("?model=seir").click("Model").click("Edit in tables").slowed()
    visitor.textbox("Label of gamma").fill("Healing")
    type_and_tab(visitor, "", "0.25", "0.01", "2")
    visitor.button("Remove flow 1").click()
    visitor.textbox("Rate, in people a day of flow 3").click()
    visitor.page.keyboard.press("End")
    visitor.page.keyboard.type(" * 0.5 * 2\n", delay=120)
    file = visitor.settle().workspace.scenario.model.file
    gamma = file.parameters["gamma"]
    assert (gamma.label, gamma.value, gamma.min, gamma.max) == ("Healing", 0.25, 0.01, 2)
    assert [flow.rate for flow in file.flows] == ["sigma * E", "gamma * I * 0.5 * 2"]
    assert visitor.textbox("Name").bounding_box()["height"] > 20


def test_the_focus_stays_after_a_checkbox_a_reset_and_a_sketch(visit):
    visitor = visit("?model=sepihr").type("Kq", "0.9")
    keys = visitor.page.keyboard
    visitor.page.get_by_role("checkbox", name="Adaptive quarantine").focus()
    for state in (1, 0):
        keys.press("Space")
        assert visitor.settle().workspace.scenario.parameters["adaptive"] == state
    visitor.button("Reset Protective quarantine (Kq)").press("Enter")
    assert focused(visitor.settle()) == "Protective quarantine (Kq)"

    student = visit("?model=sir&lesson=first").click("Skip")
    student.page.locator("#sketch-pad").focus()
    for key in ["ArrowUp"] + ["ArrowRight"] * 30:
        student.page.keyboard.press(key)
    student.button("Compare with the model").press("Enter")
    assert student.settle().page.evaluate("document.activeElement.closest('#lesson') !== null")


@pytest.mark.parametrize("latency", [0, 300])
def test_a_double_tap_acts_once(visit, latency):
    def tap_twice(visitor, name):
        box = visitor.button(name).bounding_box()
        point = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        visitor.page.mouse.click(*point)
        if not latency:  # the page has already answered, and another button may be under the finger
            visitor.settle()
        visitor.page.mouse.down(click_count=1 if latency else 2)
        visitor.page.mouse.up(click_count=1 if latency else 2)
        return visitor.settle().workspace

    visitor = visit("?model=sir").slowed(latency)
    assert len(tap_twice(visitor, "+ Dated measure").scenario.interventions) == 1
    visitor.click("Keep as option")
    assert len(tap_twice(visitor, "Duplicate").policies) == 2
    assert list(listed(tap_twice(visitor, "Remove the option"))) == ["No action", "Option A"]
    visitor.open(visitor.page.url.partition("#")[0] + "?model=sir&lesson=first")
    assert tap_twice(visitor, "Skip").options.step == 2


@pytest.mark.parametrize("size", [(1280, 720), (390, 844)])
def test_an_error_stands_beside_its_control_and_moves_nothing(visit, size):
    visitor = visit("?model=sir", size)
    visitor.field("beta").scroll_into_view_if_needed()
    before = visitor.page.evaluate(TOPS)
    field = visitor.type("beta", "-1").field("beta")
    error = visitor.page.locator(".error")
    expect(field).to_have_accessible_description("Transmission rate cannot be negative.")
    box, own = error.bounding_box(), field.bounding_box()
    assert abs(box["y"] - own["y"]) < 60
    assert 0 <= box["x"] <= size[0] - box["width"]
    assert visitor.page.evaluate(TOPS) == before
    assert visitor.type("gamma", "0.2").field("beta").input_value() == "-1"
    assert visitor.type("beta", "0.4").page.locator(".error").count() == 0


def test_in_present_the_keys_work_after_typing(visit):
    visitor = visit("?model=sir").click("Present").type("beta", "0.5")
    visitor.page.keyboard.press("r")
    assert visitor.settle().workspace.scenario == lazaretto.load("sir")
    assert visitor.field("beta").input_value() == "0.3"
    visitor.field("beta").fill("0.4")
    visitor.page.keyboard.press("Escape")
    assert visitor.settle().button("Present").is_visible()
    assert visitor.workspace.scenario.parameters["beta"] == 0.4


def test_pause_always_pauses(visit):
    visitor = visit("?model=sir")
    visitor.button("Play").click()
    pause = visitor.page.locator("#pause")
    for press in range(12):
        expect(pause).to_have_text("Pause")
        visitor.page.wait_for_timeout(9 * press)  # at every phase of the time slider's moves
        pause.click()
        expect(pause).to_have_text("Play")
        pause.click()


def test_the_grip_under_the_pointer_is_the_one_that_moves(visit):
    overlapping = with_options(lazaretto.load("sir"), 1, Both=["beta*0.7@20..50", "beta*0.8@40..80"])
    visitor = visit(fragment_of(overlapping))
    mouse = visitor.page.mouse
    box = visitor.page.locator(".band .end").first.bounding_box()
    mouse.move(box["x"] + box["width"] / 2, box["y"] + 80)
    mouse.down()
    mouse.move(
        box["x"] + box["width"] / 2 + 10 * visitor.graph("graph._fullLayout.xaxis._length") / 160,
        box["y"] + 80,
        steps=5,
    )
    mouse.up()
    assert [(it.start, it.end) for it in visitor.settle().workspace.scenario.interventions] == [(20, 60), (40, 80)]


def test_a_file_of_another_kind_gets_a_message(visit, tmp_path):
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.7\n\x00\x01")
    visitor = visit("?model=sir").unfold("Share")
    assert "it is a PDF" in visitor.upload("Open a scenario or model file…", tmp_path / "paper.pdf").text("#notice")
    assert "PDF" in visitor.click("Data").upload("Open a data file…", tmp_path / "paper.pdf").text("#dialog")


def test_escape_in_a_steps_form_loses_nothing(visit):
    visitor = visit("?model=sir").click("Learn").click("Write a lesson").click("Add as a step")
    visitor.choose("Students are to", "Just look").textbox("Title (optional)").fill("First")
    visitor.click("Save the step").click("Edit step 1").textbox("What they read first (optional)").fill(
        "Half a thought"
    )
    visitor.page.keyboard.press("Escape")
    visitor.click("Add as a step")
    assert visitor.textbox("What they read first (optional)").input_value() == ""
    assert visitor.textbox("Title (optional)").input_value() == ""
    visitor.click("Close", "#dialog").click("Edit step 1").click("Save the step")
    assert [(step.title, step.text) for step in visitor.workspace.lesson.steps] == [("First", "Half a thought")]


def test_rows_are_added_one_after_another_and_a_refused_one_comes_back(visit):
    visitor = visit("?model=sir").click("Model").click("Edit in tables").slowed()
    visitor.textbox("Name of the new parameter").click()
    for name in ("first", "second"):
        type_and_tab(visitor, name, "")
        visitor.page.keyboard.type("2\n")
    assert visitor.settle().workspace.scenario.model.parameters[-2:] == ("first", "second")
    visitor.page.keyboard.type("beta\n")
    assert "beta" in visitor.settle().text(".error")
    assert visitor.textbox("Name of the new parameter").input_value() == "beta"

    visitor.choose("From of the new flow", re.compile("^R$"))
    visitor.enter(visitor.textbox("Rate, in people a day of the new flow"), "first * R")
    assert visitor.workspace.scenario.model.flows[-1].source == "R"
    assert visitor.page.get_by_role("combobox", name="From of the new flow").inner_text() == "outside"


def test_a_button_after_a_tab_acts_on_that_tab(visit):
    sir = lazaretto.load("sir")
    visitor = visit(fragment_of(with_options(sir, 1, A=["beta*0.5@10..20"], B=["beta*0.2@10..20"]))).slowed()
    visitor.button("B").click()
    assert list(listed(visitor.click("Remove the option").workspace)) == ["No action", "A"]


def test_the_focus_stays_after_a_menu_undo_and_starting_to_write(visit):
    visitor = visit("?model=sir").unfold("+ Other")
    for name in ("When cases rise", "Remove measure 1", "Undo", "Learn", "Write a lesson"):
        visitor.button(name).press("Enter")
        assert visitor.settle().page.evaluate("document.activeElement.tagName") != "BODY", name
    assert focused(visitor) == "Add as a step"
