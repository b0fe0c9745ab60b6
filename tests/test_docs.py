"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

import lazaretto
from lazaretto.workspace.checks import check_scenes
from tests.support import ROOT, from_text


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_model_and_its_lesson():
    scenario = from_text(example("model-files.md", "toml") + example("teachers.md", "toml"))
    check_scenes(scenario)
    assert pytest.approx(3) == lazaretto.analyse(scenario).R0


def test_the_scenario_file(tmp_path):
    (tmp_path / "saved.toml").write_text(example("links-and-files.md", "toml"), "utf-8")
    assert len(lazaretto.load(tmp_path / "saved.toml").interventions) == 2


def test_the_python_example(capsys):
    exec(example("commands.md", "python"))
    assert capsys.readouterr().out.startswith("1.29")


def test_links():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
            headings = re.findall(rb"(?m)^#+ (.*)", (page.parent / path).read_bytes())
            assert not heading or heading.encode() in [
                it.lower().replace(b",", b"").replace(b" ", b"-") for it in headings
            ]
