import re
import sys

import psutil
import pytest

from tests.browser.test_sliders import assert_shows
from tests.serving import dashboard, free_port

# Which network error a killed server causes depends on the moment at which it dies.
LOST = re.compile("net::ERR_")


def test_the_page_recovers_from_a_restart_in_mid_drag(visit):
    port = free_port()
    with dashboard(port) as server:
        visitor = visit(f"{server.url}?model=sepihr").type("KI", "0.7").drag("Kq", 0.25, 0.3, release=False)
        visitor.expected, page = LOST, visitor.page
        server.kill()
    box = visitor.page.locator('[data-parameter="Kq"] .dash-slider-root').bounding_box()
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 10, steps=3)
    page.get_by_text("Reconnecting").wait_for()
    page.wait_for_function("getComputedStyle(document.querySelector('#plot-curves')).opacity < 0.5")
    page.mouse.up()
    with dashboard(port):
        scenario = visitor.settle().workspace.scenario
        assert (scenario.parameters["KI"], scenario.parameters["Kq"] > 1.5, visitor.text("#connection")) == (
            0.7,
            True,
            "",
        )
        assert_shows(visitor, scenario)


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs Unix")
def test_under_a_prefix_and_with_its_workers_killed(visit):
    with dashboard(gunicorn=True, LAZARETTO_PREFIX="/course/epi") as server:
        visitor = visit(f"{server.url}course/epi/")
        visitor.expected, paths = LOST, []
        visitor.page.on("request", lambda request: paths.append(request.url.removeprefix(server.url)))
        visitor.page.reload()
        visitor.loaded()
        visitor.drag("K1", 0.42, 0.38, release=False)
        for worker in psutil.Process(server.pid).children():
            worker.kill()
        visitor.page.mouse.up()
        assert_shows(visitor.settle(), visitor.workspace.scenario)
        assert visitor.workspace.scenario.parameters["K1"] < 8e-5
        assert [path for path in paths if not path.startswith("course/epi/")] == []
        visitor.page.goto("about:blank")


def test_a_course_page_that_the_operator_allows_can_embed_it(browser):
    course = f"http://127.0.0.1:{free_port()}"
    with dashboard(LAZARETTO_FRAME_ANCESTORS=course) as server:
        page = browser.new_page(permissions=["local-network-access"])
        page.route(
            f"{course}/",
            lambda route: route.fulfill(
                content_type="text/html", body=f'<iframe src="{server.url}" width=1200 height=700>'
            ),
        )
        page.goto(course)
        assert page.frame_locator("iframe").locator("#r0").inner_text().startswith("4.90")
        page.close()


def test_the_page_works_under_its_own_security_policy(visit):
    visitor = visit("?model=sir", bypass_csp=False).drag("beta", 0.2, 0.3).click("Model")
    visitor.page.wait_for_selector(".formulas svg")
    assert visitor.click("Export").download("SVG").suggested_filename == "sir-curves.svg"


def test_the_debugger_has_the_callback_graph_and_no_complaint(visit):
    with dashboard(flags=["--debug"]) as server:
        visitor = visit(server.url, locale="en").drag("K1", 0.4, 0.3).click("+ Dated measure").unfold("Horizon")
        for name in ("Compare", "Analysis", "Sweep", "Model", "Edit in tables"):
            visitor.click(name)
        assert visitor.page.locator(".dash-debug-menu__error-count").count() == 0
        visitor.page.get_by_role("button", name="Callbacks").click()
        visitor.page.wait_for_selector(".dash-callback-dag--container canvas")
        visitor.page.goto("about:blank")
