"""Each file in assets/dash/ relies on something that Dash does not promise. These fail if Dash changes it."""

import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import dash
import pytest

from tests.support import ROOT

PATCHES = ROOT / "assets" / "dash"


@pytest.fixture
def page(visit):
    """With `window.patch(name)`, which gives that module of the page's own."""
    page = visit("?model=sir").page
    page.evaluate(
        """() => {
          const main = document.querySelector('script[src$="/main.js"]').src;
          window.patch = (name) => import(new URL(`dash/${name}.js`, main));
        }"""
    )
    return page


def test_every_patch_has_a_test_and_no_other_script_reaches_into_dash():
    tested = " ".join(name for name in globals() if name.startswith("test_"))
    assert [path.name for path in PATCHES.iterdir() if f"test_{path.stem}_" not in tested] == []
    private = re.compile(r"dash_stores|dash_core_components|window\.fetch|_dash-update-component")
    assert [path.name for path in PATCHES.parent.glob("*.js") if private.search(path.read_text("utf-8"))] == []


def test_only_the_tested_minor_version_is_allowed():
    major, minor = map(int, version("dash").split(".")[:2])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert f"dash[diskcache]>={major}.{minor},<{major}.{minor + 1}" in project["dependencies"]


def test_queue_has_a_callback_from_the_moment_of_its_input_until_its_answer_is_applied(page):
    seen = page.evaluate(
        """async () => {
          const { isDue, noneDue } = await patch('queue');
          const isMove = ({ inputs }) => inputs.some(({ id }) => id === 'released');
          const moves = () => dash_component_api.getLayout('workspace').props.data.exploring?.moves.length ?? 0;
          const before = isDue(isMove);
          dash_clientside.set_props('released', { data: { parameter: 'beta', position: 9 } });
          const atOnce = [isDue(isMove), moves()];
          await noneDue(isMove);
          return [before, ...atOnce, moves()];
        }"""
    )
    assert seen == [False, True, 0, 1]


def test_requests_pass_through_fetch_and_an_answer_is_applied_before_the_next_task(page):
    seen = page.evaluate(
        """async () => {
          const { atOnce, noAnswer, routeCallbacks } = await patch('requests');
          const data = (id) => dash_component_api.getLayout(id).props.data;
          const answered = (trigger, body) => new Promise((resolve) => {
            routeCallbacks(async (url, options) => {
              if (JSON.parse(options.body).inputs[0].id !== trigger) return noAnswer();
              await new Promise((done) => setTimeout(done));
              setTimeout(resolve);
              return atOnce(JSON.stringify(body), { status: 200 });
            });
          });
          const edit = answered('hidden-line', { multi: true, response: {}, sideUpdate: { previewed: { data: 'set' } } });
          dash_clientside.set_props('hidden-line', { data: {} });
          await edit;
          const fromEdit = data('previewed');
          const page = answered('workspace', { multi: true, response: { shown: { data: 'drawn' } } });
          dash_clientside.set_props('open-folds', { data: [] });
          await page;
          return [fromEdit, data('shown')];
        }"""
    )
    assert seen == ["set", "drawn"]


def test_requests_made_directly_reach_their_callback(page):
    frames = page.evaluate(
        """async () => {
          const { callDirectly } = await patch('requests');
          const data = (id) => dash_component_api.getLayout(id).props.data;
          const wanted = { 'frames-wanted': { parameter: 'beta', positions: [9] } };
          return (await callDirectly('frames', wanted, { workspace: data('workspace'), screen: data('screen') })).frames;
        }"""
    )
    assert [frame["position"] for frame in frames] == [9]


def test_slider_reports_its_value_and_not_its_drag_value(page):
    page.locator('[data-parameter="beta"] [role=slider]').press("End")
    props = page.evaluate("dash_component_api.getLayout({ type: 'slider', parameter: 'beta' }).props")
    assert (props["value"], props.get("drag_value")) == (props["max"], None)
    assert "drag_value" in dash.dcc.Slider().available_properties


def test_names_reach_a_slider_and_a_dropdown_which_have_no_property_for_one(page):
    assert page.get_by_role("slider", name="Transmission rate (β)").get_attribute("aria-valuetext") == "0.3"
    assert page.get_by_role("combobox", name="Model", exact=True).count() == 1
    for component in (dash.dcc.Slider(), dash.dcc.Dropdown()):
        assert [name for name in component.available_properties if "aria" in name.lower() or name == "label"] == []


def test_components_and_every_other_file_name_only_classes_that_dash_has():
    folder = Path(dash.__file__).parent
    bundles = "".join(path.read_text("utf-8") for path in (folder / "dcc").glob("*.js"))
    ours = "".join(path.read_text("utf-8") for path in PATCHES.parent.rglob("*") if path.suffix in (".css", ".js"))
    names = set(re.findall(r"\.(dash-[\w-]+)", ours) + re.findall(r"--Dash-[\w-]+", ours))
    assert len(names) > 20
    assert sorted(name for name in names if name not in bundles) == []
