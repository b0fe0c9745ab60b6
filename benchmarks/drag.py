"""Redraws during a steady three-second drag of K1, against Plotly redrawing the same figures with no server."""

import statistics
import time

from playwright.sync_api import Page

from tests.browser.visitor import Visitor
from tests.serving import chromium, dashboard

SECONDS = 3

# A redraw counts once it is on screen: at most one for each animation frame, and only if the curve has changed.
WATCH = """() => {
  const graph = document.querySelector('#chart .js-plotly-plot');
  window.seen = [];
  window.watching = true;
  (function look() {
    const curve = graph.data.find(trace => trace.meta === 'I').y;
    if (curve !== seen.at(-1)?.curve) seen.push({curve, data: graph.data, layout: graph.layout});
    if (watching) requestAnimationFrame(look);
  })();
}"""
PLOTLY_ALONE = """async seconds => {
  const graph = document.querySelector('#chart .js-plotly-plot'), started = performance.now();
  let count = 0;
  while (performance.now() - started < 1000 * seconds) {
    const {data, layout} = seen[1 + count++ % (seen.length - 1)];
    Plotly.react(graph, data.map(trace => ({...trace, y: [...trace.y]})), layout);
    await new Promise(requestAnimationFrame);
  }
  return count / seconds;
}"""


def redraw_rates(page: Page, address: str, latency: int) -> tuple[float, float]:
    visitor = Visitor(page).open(address)
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    conditions = {"offline": False, "latency": latency, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", conditions)
    box = visitor.track("K1")
    height = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.05 * box["width"], height)
    page.evaluate(WATCH)
    page.mouse.down()
    started = time.perf_counter()
    while (share := (time.perf_counter() - started) / SECONDS) < 1:
        page.mouse.move(box["x"] + (0.05 + 0.9 * share) * box["width"], height)
    redraws = page.evaluate("() => { watching = false; return seen.length - 1 }")
    page.mouse.up()
    visitor.settle()
    return redraws / SECONDS, page.evaluate(PLOTLY_ALONE, SECONDS)


if __name__ == "__main__":
    with dashboard() as server, chromium() as browser:
        for latency in (0, 80):
            rates = []
            for repeat in range(5):
                page = browser.new_page(viewport={"width": 1280, "height": 720})
                # A different preset each time, so that no frame comes from the server's cache.
                preset = ("fig7", "fig8", "fig4", "fig6", "fig3")[repeat]
                rates.append(redraw_rates(page, f"{server.url}?model=seir-isolation&preset={preset}", latency))
                page.close()
            ours, alone = (statistics.median(column) for column in zip(*rates, strict=True))
            ratio = statistics.median(a / b for a, b in rates)
            print(f"round trip {latency} ms: {ours:.1f} redraws a second, Plotly alone {alone:.1f}, ratio {ratio:.0%}")
