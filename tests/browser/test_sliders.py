import re

import pytest
from playwright.sync_api import expect

import lazaretto
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.text import number, reproduction_number, written_out
from tests.support import assert_same_curves, closed_form_R0


def at_rest(visitor, knob):
    """Until the frame for where the pointer has stopped is on screen, with its words."""
    scenario = visitor.workspace.scenario
    value = scale_of(scenario, knob).value_at(int(visitor.slider(knob).get_attribute("aria-valuenow")))
    expect(visitor.field(knob)).to_have_value(written_out(value), timeout=30_000)
    analysis = lazaretto.analyse(scenario.with_values({knob: value}))
    expect(visitor.page.locator("#infections-value")).to_have_text(number(analysis.infections), timeout=30_000)


def assert_shows(visitor, scenario):
    analysis = lazaretto.analyse(scenario)
    for name, trace in visitor.curves().items():
        assert_same_curves(trace["y"], analysis.run.at(name, trace["x"]))
    assert set(visitor.curves()) == set(scenario.start)
    expected = closed_form_R0(scenario.model_name, scenario.parameters)
    assert re.search(r"[0-9.,]+", visitor.text("#r0"))[0] == reproduction_number(expected)
    assert f"Disease-free: {'unstable' if expected > 1 else 'stable'}" in visitor.text("#stability")
    assert number(analysis.peaks["I"].value) in visitor.text("#peak")
    assert number(analysis.infections) in visitor.text("#infections")


@pytest.mark.parametrize(
    ("name", "knob"), [("seir-isolation", "K1"), ("sqir", "beta2"), ("seqair", "beta1"), ("sepihr", "Kq")]
)
def test_chart_and_readouts_follow_a_drag(visit, name, knob):
    visitor, scenario = visit(f"?model={name}"), lazaretto.load(name)
    assert_shows(visitor, scenario)
    steps = visitor.page.evaluate("history.length")
    visitor.drag(knob, 0.3, 0.7, release=False)
    at_rest(visitor, knob)
    moved = scenario.with_values({knob: float(visitor.field(knob).input_value())})
    assert moved != scenario
    assert_shows(visitor, moved)  # with the button still down
    visitor.page.mouse.up()
    assert_shows(visitor.settle(), moved)
    assert visitor.workspace.scenario == moved
    assert visitor.graph("graph.data.filter(trace => trace.opacity < 1).length") == 1
    assert re.match("Raising|Lowering", visitor.text("#headline"))
    assert visitor.page.evaluate("history.length") == steps + 1
    visitor.page.go_back()
    assert_shows(visitor.settle(), scenario)


def test_typed_values_are_taken_exactly(visit):
    visitor = visit("?model=sqir")
    for text, value in [("0.0061", 0.0061), ("0,006", 0.006), ("7e-3", 0.007), ("3.5", 3.5)]:
        assert visitor.type("gamma", text).workspace.scenario.parameters["gamma"] == value
        assert float(visitor.field("gamma").input_value()) == value
    assert '"lots" is not a number' in visitor.type("gamma", "lots").text("#notice")
    assert visitor.field("gamma").input_value() == "3.5"
    visitor.type("beta2", "0.01").click("Reset Quarantine rate (γ)")
    assert visitor.workspace.scenario == lazaretto.load("sqir", values={"beta2": 0.01})
    assert visitor.click("Reset all").workspace.scenario == lazaretto.load("sqir")


def test_quick_arrow_keys_end_on_the_last_value_in_one_step(visit):
    visitor = visit("?model=sepihr")
    visitor.slider("Kq").focus()
    for _ in range(16):
        visitor.page.keyboard.press("ArrowRight")
    assert_shows(visitor.settle(), lazaretto.load("sepihr", values={"Kq": 0.66}))


def test_a_log_slider_speaks_its_value_and_an_undefined_R0_says_why(visit):
    visitor = visit()
    assert visitor.slider("K1").get_attribute("aria-valuetext") == "0.00008"
    visitor.slider("P1").press("End")
    assert "arrive in E faster than they leave" in visitor.settle().text("#r0")


def test_zoom_and_hidden_lines_survive_a_drag(visit):
    visitor = visit().click("Everyone").click("Recovered (R)")
    box, mouse = visitor.page.locator("#chart .nsewdrag").bounding_box(), visitor.page.mouse
    mouse.move(box["x"] + 50, box["y"] + 50)
    mouse.down()
    mouse.move(box["x"] + 300, box["y"] + 250, steps=4)
    mouse.up()
    ranges = "[graph.layout.xaxis.range, graph.layout.yaxis.range]"
    zoom = visitor.settle().graph(ranges)
    visitor.drag("K1", 0.42, 0.5)
    assert zoom[0][1] < 100
    assert visitor.graph(ranges) == zoom
    assert visitor.curves()["R"]["visible"] is False
    assert visitor.click("Reset zoom").graph("graph.layout.xaxis.range") == [0, 120]


def test_zeros_on_a_log_axis_leave_the_other_lines(visit):
    visitor = (
        visit("?model=sepihr&preset=fig9")
        .click("Everyone")
        .click("Log")
        .unfold("Horizon")
        .choose("Capacity on", "In hospital")
    )
    assert visitor.workspace.scenario.capacity.level == 0
    assert (
        visitor.graph("[...graph.querySelectorAll('.js-line')].filter(line => line.getTotalLength() > 300).length") >= 4
    )


def test_first_screen_needs_no_scrolling(visit):
    page = visit("?model=sepihr").page
    for selector in ("#chart", '[data-parameter="adaptive"]', "#infections", ".under-chart"):
        box = page.locator(selector).bounding_box()
        assert box["y"] + box["height"] <= 720


def test_small_phone_keeps_chart_R0_and_tooltip_in_sight(visit):
    visitor = visit(size=(360, 740)).drag("P2", 0.1, 0.3)
    page, chart = visitor.page, visitor.page.locator("#chart").bounding_box()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#r0").bounding_box()["y"] > 0
    assert chart["y"] + chart["height"] <= page.locator("#controls").bounding_box()["y"]
    area = page.locator("#chart .nsewdrag").bounding_box()
    for share in (0.03, 0.5, 0.97):
        page.mouse.move(area["x"] + share * area["width"], area["y"] + 60, steps=3)
        page.wait_for_timeout(150)
        tip = page.locator("#chart .hoverlayer .legend .bg").bounding_box()
        assert 0 <= tip["x"] <= 360 - tip["width"]


@pytest.mark.parametrize(
    ("address", "knob", "scale"), [("", "P2", "Linear"), ("?model=sepihr&preset=kerala", "KI", "Log")]
)
def test_lines_moved_during_a_drag_lie_where_plotly_draws_them(visit, address, knob, scale):
    visitor = visit(address).click(scale).drag(knob, 0.28, 0.3, release=False)
    page, box = visitor.page, visitor.track(knob)
    page.wait_for_function("document.querySelector('#chart .js-plotly-plot').data.some(trace => trace.opacity < 1)")
    at_rest(visitor, knob)
    visitor.graph(
        "{ window.react = Plotly.react; window.full = 0; Plotly.react = (...all) => { full++; return react(...all) } }"
    )
    page.mouse.move(box["x"] + 0.31 * box["width"], box["y"] + 10)
    at_rest(visitor, knob)
    ends = """[...graph.querySelectorAll('.js-line')].map(line => line.getPointAtLength(1e9))
              .map(end => Math.min(Math.max(end.y, 0), graph._fullLayout.yaxis._length))"""
    moved = visitor.graph(ends)
    assert page.evaluate("full") == 0
    visitor.graph("Plotly.redraw(graph).then(() => null)")
    assert moved == pytest.approx(visitor.graph(ends), abs=0.5)
