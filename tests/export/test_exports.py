import csv
import io
import re
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from markupsafe import Markup

import lazaretto
from lazaretto.components.context import Context
from lazaretto.components.dialogs import export
from lazaretto.export.briefing import briefing
from lazaretto.model.catalogue import model_texts
from lazaretto.text import number, percent, reproduction_number, rounded
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import read_link
from tests.support import assert_same_curves, by_radau, closed_form_R0, with_options

NAMES = ["<img src=x onerror=alert(1)>", "<b>A</b>", "=1+1", "@cmd $a$"]


def download(workspace, what, **settings):
    if what == "briefing":
        return briefing(workspace, "https://example.org/").encode()
    if what == "csv":
        return export.numbers(Context(workspace), export.Settings(**settings)).encode()
    return export.picture(Context(workspace), export.Settings(**settings), what)


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def compared():
    options = {name: lazaretto.load("sepihr", values={"Kq": 0.2 * i}) for i, name in enumerate(NAMES)}
    return with_options(lazaretto.load("sepihr"), **options).replace(view="compare")


@pytest.mark.parametrize(
    ("size", "pixels"), [("slide", (4000, 2250)), ("document", (2100, 1500)), ("square", (2100, 2100))]
)
def test_pictures_have_print_resolution(size, pixels):
    assert struct.unpack(">II", download(compared(), what="png", size=size)[16:24]) == pixels


def test_a_picture_carries_the_finding_the_peak_and_the_warning():
    scenario = lazaretto.load("seir-isolation", values={"K1": 2e-5}, changes=["Lockdown:K2*0.5@30..60"])
    scenario = scenario.replace(capacity={"series": "I", "level": 5000})
    text = " ".join(" ".join(ElementTree.fromstring(download(Workspace.of(scenario), what="svg")).itertext()).split())
    analysis = lazaretto.analyse(scenario)
    peak = analysis.peaks["I"].value
    cut = percent(1 - peak / lazaretto.analyse(lazaretto.load("seir-isolation")).peaks["I"].value)
    for words in (
        f"cuts the peak by {cut}",
        f"Peak: {rounded(peak)}",
        "Lockdown",
        "Capacity",
        "(K₁) 2×10⁻⁵, not 8×10⁻⁵",
    ):
        assert words in text
    assert f"R₀ {reproduction_number(analysis.R0)}" in text
    assert "model scenario, not a forecast" in text


def test_names_stay_text_in_every_export():
    texts = list(ElementTree.fromstring(download(compared(), what="svg", title="<i>$T$</i>")).itertext())
    assert {*NAMES, "<i>$T$</i>"} <= set(texts)
    html = download(compared(), what="briefing").decode()
    assert "<img" not in html
    assert all(name in Markup(html).striptags() for name in NAMES)
    assert [heading[0] for heading in rows_of(download(compared(), what="csv"))[0]] == list("dN<<''")


def test_the_csv_has_the_series_units_and_dates_of_the_chart():
    scenario = lazaretto.load("seir-isolation").replace(start_date="2020-03-01")
    workspace = Workspace.of(scenario).with_options(units="share", hidden=["R"])
    headings, *rows = rows_of(download(workspace, what="csv"))
    assert headings[2:] == [
        f"{it} [Share of that day's population]" for it in ("Susceptible (S)", "Exposed (E)", "Infectious (I)")
    ]
    assert rows[31][:2] == ["31", "2020-04-01"]
    people = by_radau(scenario, np.arange(121.0))
    assert_same_curves(np.array(rows)[:, 2:].astype(float), (people / people.sum(axis=1, keepdims=True))[:, :3])


@pytest.mark.parametrize(
    ("view", "options"),
    [
        *(("stability", {"stability_part": part}) for part in ("R0", "equilibria", "phase", "bifurcation")),
        *(("sweep", {"sweep_kind": kind}) for kind in ("family", "map", "threshold", "definition")),
        ("sensitivity", {}),
        ("curves", {"layout": "separate", "scale": "log", "extras": ["Rt"]}),
    ],
)
def test_every_chart_exports(view, options):
    workspace = Workspace.of(lazaretto.load("sepihr"), view=view, options=options)
    assert b"not a forecast" in download(workspace, what="svg", size="square")
    assert len(rows_of(download(workspace, what="csv"))) > 1


def test_the_briefing_has_the_engines_numbers(cli, tmp_path):
    cli("report", "sepihr", "--set", "Kq=0.9", "--capacity", "H=200000", "-o", tmp_path / "brief.html")
    html = (tmp_path / "brief.html").read_text("utf-8")
    text = Markup(html).striptags()
    scenario = read_link(Markup(html.split('<a href="')[1].split('"')[0]).unescape()).scenario
    now, before = lazaretto.analyse(scenario), lazaretto.analyse(lazaretto.load("sepihr"))
    assert scenario.parameters["Kq"] == 0.9
    assert f"is {closed_form_R0('sepihr', before.scenario.parameters):.2f}" in text
    assert (
        f"{rounded(now.peaks['H'].value)} {percent(now.peaks['H'].value / before.peaks['H'].value - 1)} lower" in text
    )
    assert rounded(before.peaks["H"].value) in text
    assert "Raise protective quarantine by 80% for good" in text


def test_a_briefing_gives_the_R0_of_no_action(cli):
    text = Markup(cli("report", "sir", "--change", "beta*0.2@0..10")[1]).striptags()
    assert "Under “No action”, R₀, the new cases per case, is 3.00" in text
    assert "dies out" not in text


@pytest.mark.parametrize("what", ["briefing", "svg"])
@pytest.mark.parametrize("name", model_texts())
def test_no_symbol_and_no_false_precision_stands_above_the_assumptions(name, what):
    shared = lazaretto.load(name)
    lever = shared.model.levers[0]
    moved = shared.with_values({lever: shared.parameters[lever] / 2})
    workspace = with_options(shared, 1, Early=[f"{lever}*0.5@2..9"], Lasting=moved).replace(view="compare")
    content = re.sub(r"<(style|metadata).*?</\1>", "", download(workspace, what).decode(), flags=re.S)
    text = Markup(content).striptags()
    if what == "svg":  # the footer is drawn first
        text = re.sub("Assumptions:.*?forecast", "", text)
    above = text.partition("Assumptions")[0]
    above = re.sub(r"[\d,]+ days|weighted: [\d,]+", "", above.replace(number(shared.days), ""))
    assert "Lasting" in above
    assert not re.findall(r"[α-ω₀-₉]|\([A-Z]\w?\)", above)
    assert all(
        len(figure.replace(",", "").rstrip("0")) <= 3 for figure in re.findall(r"(?<!day )\b\d+(?:,\d{3})+", above)
    )


def test_removing_a_presets_intervention_is_a_changed_assumption():
    scenario = lazaretto.load("sepihr", "kerala").replace(interventions=())
    assert "Changed: without" in " ".join(
        Markup(download(Workspace.of(scenario), what="svg").decode()).striptags().split()
    )
