"""The time from opening the address to the first drawn line, with an empty cache, against a bare Dash page."""

import statistics
import sys

from tests.serving import chromium, dashboard, free_port, listening

WATCH = """new MutationObserver(() => {
  if (!window.drawn && document.querySelector('#chart .js-line')) window.drawn = performance.now();
}).observe(document, {childList: true, subtree: true})"""

if __name__ == "__main__":
    with (
        dashboard() as ours,
        listening([sys.executable, "-m", "benchmarks.bare_dash"], free_port()) as bare,
        chromium() as browser,
    ):
        times: dict[str, list[float]] = {ours.url: [], bare.url: []}
        for _ in range(12):
            for address, taken in times.items():
                page = browser.new_page(viewport={"width": 1280, "height": 720}, bypass_csp=True)
                page.add_init_script(WATCH)
                page.goto(address)
                taken.append(page.wait_for_function("window.drawn", polling=200).json_value())
                page.close()
        own, other = (statistics.median(taken[1:]) for taken in times.values())
        print(f"first chart after {own:.0f} ms, bare Dash page {other:.0f} ms: ratio {own / other:.2f}")
