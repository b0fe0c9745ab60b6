"""A seeded wander over a slow line, which never waits for the page. LAZARETTO_TEST_RUNS asks for more of them."""

import os
import random
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as Missed

from lazaretto.scenario.parameters import value_of

RUNS = int(os.environ.get("LAZARETTO_TEST_RUNS", "1"))
ROUNDS = 3
ACTIONS = 7
SHOWN = """() => {
  const all = (selector) => [...document.querySelectorAll(`#app :is(${selector}):not(dialog *)`)].filter((it) => it.checkVisibility());
  return [
    ...all('#controls, #readouts, #view, #pickers').flatMap((part) => part.innerText.split('\\n')),
    ...all('input.input, textarea').map((it) => `${it.id}: ${it.value}`),
    ...all('[role=slider], [aria-pressed], [aria-checked]').map(
      (it) => `${it.ariaLabel ?? it.textContent}: ${it.ariaValueNow ?? it.ariaChecked ?? it.ariaPressed}`,
    ),
  ];
}"""
FOLDS = ("Disease", "Hospital", "Starting values")
USUAL = {"beta": 0.4, "h": 0.04, "c": 0.2, "f": 0.35, "gamma": 0.2, "delta": 0.125, "kappa": 0.08, "I": 20, "R": 1000}
"""Of the hospital model. The first four are its levers."""
LEVERS = ("beta", "h", "c", "f")
BUTTONS = (
    "Curves", "Compare", "Log", "Linear", "+ Dated measure", "Remove measure 1", "+ Option", "Keep as option",
    "Duplicate", "Remove the option", "Option A", "No action", "Keep as baseline",
)  # fmt: skip
OPENING = ("+ Option", "Duplicate", "Remove the option", "Option A", "No action", "Keep as baseline")


class Wanderer:
    def __init__(self, visitor, seed):
        self.visitor = visitor
        self.page = visitor.page
        self.random = random.Random(seed)
        self.typed = {}
        """What the page must have by the end of the round."""
        self.log = []

    def write(self, parameter):
        value = float(f"{USUAL[parameter] * self.random.uniform(0.7, 1.3):.3g}")
        text = self.random.choice([f"{value:,g}", f"{value * 8:g}/8"])
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text, delay=self.random.choice([0, 40, 110]))
        self.typed[parameter] = value
        self.log.append((parameter, text))

    def type(self):
        """In one field, and then in those that Tab comes to."""
        parameter = self.random.choice(list(USUAL))
        self.visitor.field(parameter).focus()
        self.write(parameter)
        for _ in range(self.random.choice([0, 0, 2, 4, 6])):
            self.page.keyboard.press("Tab")
            reached = self.page.evaluate(
                "document.activeElement.closest('[data-parameter]:has(input:focus)')?.dataset.parameter"
            )
            if reached in USUAL:
                self.write(reached)
        if self.page.evaluate("document.activeElement.matches('input')"):
            self.page.keyboard.press(self.random.choice(["Enter", "Tab"]))

    def press(self):
        name = self.random.choice([name for name in BUTTONS if self.visitor.button(name).is_visible()])
        how = self.random.choice(["click", "dblclick"])
        self.log.append((how, name))
        with suppress(Missed):  # an answer has taken it away
            getattr(self.visitor.button(name), how)(timeout=1500)
        if name in OPENING:
            self.typed = {parameter: value for parameter, value in self.typed.items() if parameter not in LEVERS}

    def type_in_a_card_or_a_name(self):
        """An answer may take these fields away, so only the comparison with a fresh page covers them."""
        texts = {'[data-parameter$=".cut"] input': "35%", '[data-parameter$=".length"] input': "6 weeks"}
        texts["#option-name"] = f"Plan {len(self.log)}"
        selector = self.random.choice(list(texts))
        self.log.append((selector, texts[selector]))
        with suppress(Missed):
            self.page.locator(selector).last.select_text(timeout=200)
            self.page.keyboard.type(f"{texts[selector]}\n", delay=self.random.choice([0, 60]))

    def choose_preset(self):
        """The two differ in beta and the horizon."""
        self.log.append("preset")
        self.page.get_by_role("combobox", name="Preset", exact=True).click()
        self.page.get_by_role("option", selected=False).click()
        self.typed.pop("beta", None)

    def nudge(self):
        parameter = self.random.choice(LEVERS)
        self.log.append(("nudge", parameter))
        self.visitor.slider(parameter).press("ArrowRight")
        self.typed.pop(parameter, None)

    def change_and_go_back(self):
        """Which leaves everything as it was before that change."""
        self.log.append("back")
        self.visitor.field("kappa").fill(f"{self.random.uniform(0.2, 0.3):.6f}")
        self.page.keyboard.press("Enter")
        self.page.wait_for_timeout(self.random.choice([0, 150, 400, 800]))
        self.page.go_back()
        self.visitor.settle()

    def round(self):
        self.typed = {}
        others = [self.nudge, self.change_and_go_back, self.choose_preset, self.type_in_a_card_or_a_name]
        for _ in range(ACTIONS):
            self.random.choice([self.type] * 4 + [self.press] * 4 + others)()
            self.page.wait_for_timeout(self.random.choice([0, 0, 100, 350]))
        self.page.evaluate("document.activeElement.blur()")
        scenario = self.visitor.settle().workspace.scenario
        assert {name: value_of(scenario, name) for name in self.typed} == pytest.approx(self.typed), self.log


def unfolded(visitor):
    for fold in FOLDS:
        visitor.unfold(fold)
    return visitor


@pytest.mark.parametrize("seed", range(RUNS))
def test_after_a_wander_the_page_equals_a_fresh_load_of_its_link(visit, seed):
    visitor = unfolded(visit("?model=hospital")).slowed()
    wanderer = Wanderer(visitor, seed)
    for _ in range(ROUNDS):
        wanderer.round()
    visitor.page.keyboard.press("Escape")
    fresh = unfolded(visit(visitor.page.url))
    assert visitor.page.evaluate(SHOWN) == fresh.page.evaluate(SHOWN), wanderer.log
