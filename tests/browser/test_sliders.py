import re

import pytest
from playwright.sync_api import expect

import lazaretto
from lazaretto.analysis.results import results_of
from lazaretto.components.readouts import _readings_of
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.text import reproduction_number, written_out
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of
from tests.support import assert_same_curves, chain, closed_form_R0


def at_rest(visitor, parameter):
    """Until the frame for where the pointer has stopped is on screen, with its words."""
    scenario = visitor.workspace.scenario
    value = scale_of(scenario, parameter).value_at(int(visitor.slider(parameter).get_attribute("aria-valuenow")))
    expect(visitor.field(parameter)).to_have_value(written_out(value), timeout=30_000)
    said = _readings_of(results_of(scenario.with_values({parameter: value})))
    for name in ("r0-value", "infections-value"):
        expect(visitor.page.locator(f"#{name}")).to_have_text(said[name].text, timeout=30_000)


def assert_shows(visitor, scenario):
    analysis = lazaretto.analyse(scenario)
    for name, trace in visitor.curves().items():
        assert_same_curves(trace["y"], analysis.run.at(name, trace["x"]))
    assert set(visitor.curves()) == set(scenario.start)
    expected = closed_form_R0(scenario.model_name, scenario.parameters)
    assert re.search(r"[0-9.,]+", visitor.text("#r0"))[0] == reproduction_number(expected)
    assert f"Disease-free: {'unstable' if expected > 1 else 'stable'}" in visitor.text("#stability")
    peak, infections = (float(visitor.text(f"#{name}-value").replace(",", "")) for name in ("peak", "infections"))
    named = re.match(r"by day ([\d,]+)", visitor.text("#infections-timing"))
    longer = lazaretto.simulate(scenario.replace(days=float(named[1].replace(",", "")) if named else 7300))
    assert (peak, infections) == pytest.approx((longer.peak("I").value, longer.infections), rel=1e-4, abs=0.51)


@pytest.mark.parametrize(
    ("name", "parameter"), [("seir-isolation", "K1"), ("sqir", "beta2"), ("seqair", "beta1"), ("sepihr", "Kq")]
)
def test_chart_and_readouts_follow_a_drag(visit, name, parameter):
    visitor, scenario = visit(f"?model={name}"), lazaretto.load(name)
    assert_shows(visitor, scenario)
    steps = visitor.page.evaluate("history.length")
    visitor.drag(parameter, 0.3, 0.7, release=False)
    at_rest(visitor, parameter)
    moved = scenario.with_values({parameter: float(visitor.field(parameter).input_value())})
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
        assert visitor.field("gamma").input_value() == text
        visitor.field("gamma").blur()
        assert float(visitor.field("gamma").input_value()) == value
    assert '"lots" is not a number' in visitor.type("gamma", "lots").text('[data-parameter="gamma"] .error')
    assert visitor.field("gamma").input_value() == "lots"
    visitor.field("gamma").press("Escape")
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
    ("address", "parameter", "scale"), [("", "P2", "Linear"), ("?model=sepihr&preset=kerala", "KI", "Log")]
)
def test_lines_moved_during_a_drag_lie_where_plotly_draws_them(visit, address, parameter, scale):
    visitor = visit(address).click(scale).drag(parameter, 0.28, 0.3, release=False)
    page, box = visitor.page, visitor.track(parameter)
    page.wait_for_function("document.querySelector('#chart .js-plotly-plot').data.some(trace => trace.opacity < 1)")
    at_rest(visitor, parameter)
    visitor.graph(
        "{ window.react = Plotly.react; window.full = 0; Plotly.react = (...all) => { full++; return react(...all) } }"
    )
    page.mouse.move(box["x"] + 0.31 * box["width"], box["y"] + 10)
    at_rest(visitor, parameter)
    ends = """[...graph.querySelectorAll('.js-line')].map(line => line.getPointAtLength(1e9))
              .map(end => Math.min(Math.max(end.y, 0), graph._fullLayout.yaxis._length))"""
    moved = visitor.graph(ends)
    assert page.evaluate("full") == 0
    visitor.graph("Plotly.redraw(graph).then(() => null)")
    assert moved == pytest.approx(visitor.graph(ends), abs=0.5)


def test_a_drag_goes_on_after_a_request_fails(visit):
    visitor = visit("?model=sir")
    visitor.expected = re.compile("500")
    failed = []

    def fail_once(route):
        if "frames-wanted" in route.request.post_data and not failed:
            failed.append(route)
            return route.fulfill(status=500)
        return route.continue_()

    visitor.page.route("**/_dash-update-component", fail_once)
    visitor.drag("beta", 0.2, 0.5, release=False)
    at_rest(visitor, "beta")
    assert failed


def test_a_slow_model_shows_its_lines_and_then_its_words(visit):
    visitor = visit(fragment_of(Workspace.fresh(chain(100))))
    assert visitor.text("#r0-value") == "3.00"
    assert "peak of" in visitor.text("#headline")
