import re

from playwright.sync_api import expect

from tests.serving import dashboard
from tests.support import ROOT, SIR, public_data


def test_a_vaccination_flow_is_added_and_the_link_reopens(visit):
    visitor = visit("?model=sirs").click("Model").click("Edit in tables")
    page = visitor.page
    visitor.choose("From of the new flow", re.compile("^S$")).choose("To of the new flow", re.compile("^R$"))
    visitor.enter(page.get_by_label("Rate, in people a day of the new flow"), "v × S")
    assert 'unknown name "v"' in visitor.text("#verdict")
    assert (page.locator("tr.faulty").count(), visitor.text("#r0")[:4]) == (1, "3.00")
    visitor.click("Add v as a parameter").type("v", "0.003")
    assert visitor.text("#r0")[:4] == "1.50"
    assert "S to R" in page.locator(".diagram").get_attribute("aria-label")
    assert visit(page.url).text("#r0") == visitor.text("#r0")


def test_broken_text_survives_a_reload(visit):
    visitor = visit("?model=sir").click("Model").click("Edit as text")
    area, text = visitor.page.get_by_label("Model file"), SIR.replace('"gamma * I"', '"gama * I"')
    area.fill(text)
    visitor.page.reload()
    visitor.page.get_by_text('did you mean "gamma"').wait_for()
    assert area.input_value() == text
    visitor.click("Go to line 29").page.keyboard.type('rate = "2 * gamma * I"')
    visitor.page.wait_for_function("document.querySelector('#r0').innerText.startsWith('1.50')")
    assert '"2 * gamma * I"' in visitor.unfold("Files").download("Download the model file").path().read_text("utf-8")


def test_sbml_opens_with_a_proposal(visit):
    visitor = (
        visit()
        .unfold("Share")
        .upload("Open a scenario or model file…", public_data("sbml/BIOMD0000000955_Giordano2020.xml"))
    )
    assert visitor.text("#r0")[:4] == "2.38"
    assert visitor.page.get_by_role("checkbox", name="Infected of Ailing").is_checked()


def test_chance_draws_runs_and_gives_the_odds(visit):
    visitor = visit("?model=sir").unfold("Uncertainty").choose("Chance", "thin lines")
    assert visitor.graph("graph.data.filter(trace => trace.line.width === 1).length") == 20
    assert " in 3" in visitor.text("#extinction")


def test_a_folder_of_models_joins_the_picker(visit, tmp_path):
    (tmp_path / "ours.toml").write_text(SIR, "utf-16")
    with dashboard(LAZARETTO_MODELS=str(tmp_path)) as server:
        assert visit(server.url).choose("Model", "SIR without births").text("#r0")[:4] == "3.00"


def test_typing_goes_on_after_a_row_is_renamed(visit):
    visitor = visit("?model=sirs").click("Model").click("Edit in tables")
    visitor.textbox("Rate, in people a day of the new flow").fill("0.002 * R")
    visitor.textbox("Name of omega").fill("wane")
    visitor.page.keyboard.press("Tab")
    visitor.settle().page.keyboard.type("Waning")
    visitor.page.keyboard.press("Enter")
    assert visitor.settle().workspace.scenario.model.label("wane") == "Waning"
    assert visitor.textbox("Rate, in people a day of the new flow").input_value() == "0.002 * R"


def test_pasted_equations_become_a_model_that_stays_in_the_picker(visit):
    visitor = visit(locale="en").click("Model").click("New model")
    visitor.textbox("Equations").fill("S' = -βSI/N\nI' = βSI/N - (γ + KI)I\nR' = γI\nS(0) = 990, I(0) = 10, R(0) = 0")
    visitor.page.get_by_role("button", name="KI is one name").click()
    visitor.settle().click("N is the sum of the compartments")
    assert "with placeholders" in visitor.text(".new-model .finding")
    for name, value in (("β", "0.6"), ("γ", "1/10"), ("KI", "0,1")):
        visitor.enter(visitor.textbox(name), value)
    assert visitor.text(".new-model .finding") == "R₀ is 3.00"
    visitor.page.wait_for_selector(".new-model mjx-container")
    assert "undefined" in visitor.tick("S → I").text(".new-model .finding")
    visitor.tick("S → I").click("Use this model").type("beta", "0.8")
    assert visitor.text("#r0").startswith("4.00")
    assert "def slopes" in visitor.click("Export").download("SciPy script").path().read_text("utf-8")
    visitor.click("Close").choose("Model", "Hospital").open(visitor.page.url.partition("#")[0])
    assert visitor.choose("Model", "SIR model, from equations").text("#r0").startswith("4.00")


def test_the_tutorial_works_as_written(visit):
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    visitor = visit(locale="en").click("Model").click("New model")
    visitor.textbox("Equations").fill(tutorial.split("```latex")[1].split("```")[0])
    for name, value in (("β", "0.75"), ("ν", "0.0001")):
        visitor.enter(visitor.textbox(name), value)
    R0 = 0.75 * 0.2 / (0.2001 * 0.2501) / 2
    assert visitor.text(".new-model .finding") == f"R₀ is {R0:.2f}"
    assert f"R₀ is {R0:.2f}" in tutorial
    written = visitor.click("Use this model").click("Export").download("LaTeX").path().read_text("utf-8")
    assert f"= {R0:.3f}" in written


def test_the_typeset_equations_follow_the_text(visit):
    visitor = visit().click("Model").click("New model")
    for text, fractions in (("I' = -a I", 1), ("I' = -a I/b", 2)):
        visitor.textbox("Equations").fill(text)
        expect(visitor.page.locator('.new-model [data-mml-node="mfrac"]')).to_have_count(fractions, timeout=20_000)
