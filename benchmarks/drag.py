"""Redraws during a steady three-second drag of K1, against Plotly redrawing the same figures with no server.

The pointer reports 60 times a second whatever the page does, as a mouse would. With --waiting, each move waits until
the page has handled the one before, as in a test script; the script's own delay then limits the redraws.
With --ages, the model has three age groups.
"""

import asyncio
import statistics
import sys
import time

from playwright.async_api import Page, async_playwright

import lazaretto
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of
from tests.browser.visitor import AT_REST
from tests.serving import chromium_path, dashboard

SECONDS = 3
MOVES_A_SECOND = 60
# A different preset each time, so that no frame comes from the server's cache.
PRESETS = ("fig7", "fig8", "fig4", "fig6", "fig3")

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


async def drag(page: Page, box: dict) -> None:
    height = box["y"] + box["height"] / 2
    await page.mouse.move(box["x"] + 0.05 * box["width"], height)
    await page.evaluate(WATCH)
    await page.mouse.down()
    started = time.perf_counter()
    moves = []
    while (share := (time.perf_counter() - started) / SECONDS) < 1:
        moves.append(asyncio.create_task(page.mouse.move(box["x"] + (0.05 + 0.9 * share) * box["width"], height)))
        if "--waiting" in sys.argv:
            await moves[-1]
        else:
            await asyncio.sleep(started + len(moves) / MOVES_A_SECOND - time.perf_counter())
    await page.evaluate("watching = false")
    await asyncio.gather(*moves)
    await page.mouse.up()


async def redraw_rates(page: Page, address: str, latency: int) -> tuple[float, float]:
    await page.goto(address)
    await page.wait_for_selector("#levers [role=slider][aria-label]")
    await page.wait_for_selector("#chart .js-line", state="attached")
    await page.evaluate(AT_REST)
    network = await page.context.new_cdp_session(page)
    await network.send("Network.enable")
    conditions = {"offline": False, "latency": latency, "downloadThroughput": -1, "uploadThroughput": -1}
    await network.send("Network.emulateNetworkConditions", conditions)
    await drag(page, await page.locator('[data-parameter="K1"] .dash-slider-root').bounding_box())
    await page.evaluate(AT_REST)
    return await page.evaluate("seen.length - 1") / SECONDS, await page.evaluate(PLOTLY_ALONE, SECONDS)


def link(preset: str) -> str:
    groups = {"ages": [0, 20, 65], "country": "Kenya"} if "--ages" in sys.argv else {}
    return fragment_of(Workspace.fresh(lazaretto.load("seir-isolation", preset, **groups)))


async def measure(latency: int) -> None:
    with dashboard() as server:
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(executable_path=chromium_path())
            rates = []
            for preset in PRESETS:
                page = await browser.new_page(viewport={"width": 1280, "height": 720})
                rates.append(await redraw_rates(page, server.url + link(preset), latency))
                await page.close()
    ours, alone = (statistics.median(column) for column in zip(*rates, strict=True))
    ratio = statistics.median(a / b for a, b in rates)
    print(f"round trip {latency} ms: {ours:.1f} redraws a second, Plotly alone {alone:.1f}, ratio {ratio:.0%}")


if __name__ == "__main__":
    for latency in (0, 80):
        asyncio.run(measure(latency))
