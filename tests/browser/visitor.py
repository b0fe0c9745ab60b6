"""The page as a user works it."""

import re

from lazaretto.workspace.storage import read_link

# One callback leads to the next, so the page is at rest only once it has been idle for a few frames in a row.
AT_REST = """async () => {
  const busy = 'body.busy, ._dash-loading-callback, .dash-graph--pending, #job:not([hidden])';
  for (let idle = 0; idle < 6; idle = document.querySelector(busy) ? 0 : idle + 1) await new Promise(requestAnimationFrame);
}"""


class Visitor:
    def __init__(self, page):
        self.page, self.faults = page, []
        self.expected = re.compile("(?!)")
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append(f"a script opened a dialog: {dialog.message}"))
        page.on("console", self._logged)
        page.on("request", self._requested)

    def _logged(self, message):
        if message.type == "error" and not self.expected.search(message.text):
            self.faults.append(message.text)

    def _requested(self, request):
        if not re.match(r"(blob:)?http://127\.0\.0\.1:|data:", request.url):
            self.faults.append(f"request to {request.url}")

    def open(self, address):
        self.page.goto(address)
        return self.loaded()

    def loaded(self):
        self.page.wait_for_selector("#view > *", state="attached")
        self.page.wait_for_selector("#levers [role=slider][aria-label], #lesson", state="attached")
        return self.settle()

    def settle(self):
        self.page.evaluate(
            f"Promise.race([({AT_REST})(), new Promise((_, fail) => setTimeout(fail, 45000, 'the page never rested'))])"
        )
        return self

    def slowed(self, milliseconds=300):
        """Every request takes this much longer from now on."""
        network = self.page.context.new_cdp_session(self.page)
        network.send("Network.enable")
        slow = {"offline": False, "latency": milliseconds, "downloadThroughput": -1, "uploadThroughput": -1}
        network.send("Network.emulateNetworkConditions", slow)
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def back(self):
        self.page.go_back()
        return self.settle()

    def click(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def tick(self, name):
        self.page.get_by_role("checkbox", name=name, exact=True).click()
        return self.settle()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()
        return self.settle()

    def choose(self, label, option):
        """`option` is the text that a user sees, or a part of it."""
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def slider(self, parameter):
        return self.page.locator(f'[data-parameter="{parameter}"]').get_by_role("slider")

    def track(self, parameter):
        """The box of the whole slider, scrolled into view."""
        self.slider(parameter).scroll_into_view_if_needed()
        return self.page.locator(f'[data-parameter="{parameter}"] .dash-slider-root').bounding_box()

    def field(self, parameter):
        return self.page.locator(f'[data-parameter="{parameter}"]').get_by_role("textbox")

    def textbox(self, name):
        return self.page.get_by_role("textbox", name=name, exact=True)

    def enter(self, field, text):
        field.fill(text)
        field.press("Enter")
        return self.settle()

    def type(self, parameter, text):
        return self.enter(self.field(parameter), text)

    def drag(self, parameter, start, end, release=True):
        """Between two shares of the slider's width."""
        box, mouse = self.track(parameter), self.page.mouse
        mouse.move(box["x"] + start * box["width"], box["y"] + box["height"] / 2)
        mouse.down()
        mouse.move(box["x"] + end * box["width"], box["y"] + box["height"] / 2, steps=12)
        if release:
            mouse.up()
            self.settle()
        return self

    def download(self, name):
        with self.page.expect_download() as event:
            self.click(name)
        return event.value

    def upload(self, name, path):
        with self.page.expect_file_chooser() as event:
            self.click(name)
        with self.page.expect_response("**/_dash-update-component*"):
            event.value.set_files(path)
        return self.settle()

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def graph(self, expression, plot="#chart"):
        return self.page.locator(f"{plot} .js-plotly-plot").evaluate(f"graph => {expression}")

    def curves(self):
        return {trace["meta"]: trace for trace in self.graph("graph.data") if "meta" in trace}

    @property
    def workspace(self):
        return read_link(self.page.evaluate("location.href"))
