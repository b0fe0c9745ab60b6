"""Back, Undo, and the user's own models."""

import json

import lazaretto
from lazaretto.workspace.lessons import open_question
from tests.support import FIXTURES


def beta(visitor):
    return visitor.settle().workspace.scenario.parameters["beta"], visitor.field("beta").input_value()


def test_back_undoes_one_change_even_while_that_is_on_its_way(visit):
    visitor = visit("?model=sir").type("beta", "0.4").type("beta", "0.5").slowed()
    visitor.field("beta").fill("0.6")
    visitor.page.keyboard.press("Enter")
    assert beta(visitor.back()) == (0.5, "0.5")
    visitor.page.go_forward()
    assert beta(visitor) == (0.6, "0.6")
    visitor.page.go_back()
    assert beta(visitor.back()) == (0.4, "0.4")


def test_the_export_dialog_follows_back(visit):
    visitor = visit("?model=sir").type("beta", "0.2").type("beta", "0.15").click("Export")
    preview = visitor.page.locator("#export-preview")
    before = visitor.textbox("Title").input_value(), preview.get_attribute("src")
    assert visitor.back().textbox("Title").input_value() == visitor.text("#headline") != before[0]
    assert preview.get_attribute("src") != before[1]


def test_a_notice_says_what_went_and_undo_brings_it_back(visit):
    visitor = visit("?model=sir").type("gamma", "0.2").click("Keep as option")
    before = visitor.workspace
    assert "“Option A” cannot apply here" in visitor.choose("Model", "SQIR").text("#notice")
    assert visitor.click("Undo").workspace == before
    assert not visitor.page.locator("#notice").get_by_role("button").first.is_visible()


def test_a_wrong_answer_stands_after_back(visit):
    visitor = visit("?model=sir").click("Learn")
    visitor.page.get_by_text("Smaller is not over").click()
    visitor.settle().click("The disease dies out.").click("Next").click("No, it settles at a lower level.")
    assert "Not quite" in visitor.back().text("#lesson")
    assert not open_question(visitor.click("Next").workspace)


def test_a_step_on_compare_with_only_the_curves_draws_every_option(visit):
    teacher = visit("?model=sir").type("beta", "0.2").click("Keep as option").click("+ Option").type("gamma", "0.2")
    teacher.click("Learn").click("Write a lesson").click("Compare").click("Add as a step")
    teacher.textbox("Question or task").fill("Which is best?")
    teacher.textbox("Choices, one to a line").fill("A\nB")
    teacher.textbox("Number of the right one").fill("2")
    teacher.choose("Then they see", "Only the curves").click("Save the step").click("Try it").click("B")
    assert teacher.graph("graph.data.map(line => line.name)") == ["No action", "Option A", "Option B"]


def own_models(visitor):
    visitor.page.get_by_role("combobox", name="Model", exact=True).click()
    names = visitor.page.get_by_role("option").all_inner_texts()
    visitor.page.keyboard.press("Escape")
    return names[1 : names.index("Rename or delete…")] if "Rename or delete…" in names else []


def test_each_own_model_has_an_identity_a_name_and_a_way_to_delete_it(visit):
    visitor = visit("?model=sir", locale="en")
    for rate in ("0.3", "0.6"):
        visitor.click("Model").click("New model").textbox("Equations").fill(
            f"S' = -{rate} S I\nI' = {rate} S I - g I\nR' = g I\ng = 0.1\nS(0) = 0.99, I(0) = 0.01, R(0) = 0"
        )
        visitor.settle().click("Use this model")
    pasted = ["SIR model, from equations", "SIR model, from equations (2)"]
    assert own_models(visitor) == pasted

    area = visitor.choose("Model", "SIRS").click("Model").click("Edit as text").textbox("Model file")
    text = area.input_value()
    for name in ("M", "Mi", "Mine"):  # a pause after each
        area.fill(text.replace("SIRS with waning immunity, edited", name))
        visitor.settle()
    area.fill(area.input_value() + "\noops")
    visitor.settle().choose("Model", "Hospital")
    assert own_models(visitor) == [*pasted, "Mine"]

    visitor.choose("Model", "Rename or delete…").enter(visitor.textbox(f"Name of {pasted[1]}"), "Fast")
    visitor.click("Delete Mine").click("Undo", "#dialog").click(f"Delete {pasted[0]}").click("Close", "#dialog")
    assert own_models(visitor.open(visitor.page.url.partition("#")[0])) == ["Fast", "Mine"]
    assert visitor.choose("Model", "Mine").workspace.draft.endswith("oops")
    assert visitor.choose("Model", "Fast").text("#r0-value") == "6.00"
    visitor.choose("Model", "Rename or delete…").click("Delete Fast").click("Close", "#dialog")
    assert own_models(visitor) == ["Mine"]
    assert visitor.click("Undo").workspace.scenario.model.file.name == "Fast"


def test_an_older_link_to_a_model_does_not_overwrite_its_newer_text(visit):
    visitor = visit("?model=sir", locale="en").click("Model").click("Edit in tables")
    older = visitor.enter(visitor.textbox("Name"), "First").page.url
    visitor.enter(visitor.textbox("Name"), "Second").page.goto("about:blank")
    assert sorted(own_models(visitor.open(older))) == ["First", "Second"]


def test_models_kept_by_each_release_open_as_they_were_left(visit):
    visitor = visit(locale="en")
    for version in ("2", "3"):
        kept = json.loads((FIXTURES / "released" / version / "own-models.json").read_text("utf-8"))
        visitor.page.evaluate("kept => localStorage.setItem('own-models', JSON.stringify(kept))", kept)
        visitor.open(visitor.page.url.partition("#")[0])
        assert own_models(visitor) == ["SIR without births", "Seasons"]
        expected = lazaretto.load(FIXTURES / "closed-sir.toml", values={"beta": 0.5}, changes=["beta*0.5@10..20"])
        assert visitor.choose("Model", "SIR without births").workspace.scenario == expected
        assert own_models(visitor) == ["SIR without births", "Seasons"]
