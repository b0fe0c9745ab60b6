"""The page as a user works it."""

import re

from lazaretto.scenario.storage import read_link


class Visitor:
    def __init__(self, page):
        self.page, self.faults = page, []
        self.expected = re.compile("status of 400")  # how the browser logs a refusal of bad input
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
        self.page.wait_for_selector("#stage[data-view]")
        return self.settle()

    def settle(self):
        self.page.wait_for_selector("body:not(.sending, .dragging, .working) #stage:not(.waiting)", timeout=45_000)
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return self

    def click(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()
        return self

    def choose(self, label, value):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(value)
        return self.settle()

    def slider(self, knob):
        return self.page.locator(f'[data-parameter="{knob}"]').get_by_role("slider")

    def field(self, knob):
        return self.page.locator(f'[data-parameter="{knob}"]').get_by_role("textbox")

    def enter(self, field, text):
        field.fill(text)
        field.press("Enter")
        return self.settle()

    def type(self, knob, text):
        return self.enter(self.field(knob), text)

    def drag(self, knob, start, end, release=True):
        """Between two shares of the slider's width."""
        self.slider(knob).scroll_into_view_if_needed()
        box, mouse = self.slider(knob).bounding_box(), self.page.mouse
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
        with self.page.expect_response("**/api/**"):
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
