"""Random edits of every kind, one after another. LAZARETTO_TEST_RUNS asks for more sequences."""

import datetime
import functools
import os
import re

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from plotly.io.json import to_json_plotly

from lazaretto import InputError
from lazaretto.charts.curves import curves_headline
from lazaretto.components import address, header, options, own_models, page, spans
from lazaretto.components.dialogs import data_file
from lazaretto.components.sidebar import ages, assumptions, lesson, measures, policies, slider
from lazaretto.components.views import compare as compare_view
from lazaretto.components.views import data_fit, data_series, editor, learn, tables
from lazaretto.scenario.observed import Observed
from lazaretto.words.comparison import table
from lazaretto.workspace import fits, lessons
from lazaretto.workspace.drafts import text_being_edited
from lazaretto.workspace.jobs import TASKS
from lazaretto.workspace.results import compare, curves_of
from lazaretto.workspace.state import FRAME
from lazaretto.workspace.storage import file_text, fragment_of, read_file, read_link
from tests.support import SIR, changed_by

MODELS = ["sir", "seir", "hospital", "sqir", "sepihr"]
LESSONS = [("sir", "first"), ("hospital", "policies"), ("sqir", "contact")]
ANY = st.integers(0, 11)


@functools.cache
def fitted():
    workspace = read_link("?model=sir&preset=boarding-school")
    task = TASKS["fit"]
    return fits.with_fit(workspace, task.run(*task.plan(workspace))).workspace


def pick(items, number):
    items = list(items)
    if not items:
        raise InputError("there is none to pick")
    return items[number % len(items)]


def meaning_of(move, shared):
    """A factor on the baseline; a step up from it, if it was zero; or for a switch, on or off."""
    rest = shared.parameters[move.lever]
    value = move.under(shared)
    if shared.model.file.parameters[move.lever].switch:
        return value
    if not move.baseline:
        return round(value - rest, 6)
    has_no_room = not rest or (value == 1 and shared.model.quantity(move.lever).unit == "share")
    return round(move.value / move.baseline if has_no_room else value / rest, 6)


def facts_of(workspace, typed):
    """All that the user has told the page, each under a name of its own, and as they would say it."""
    shared = workspace.assumptions
    label = shared.model.label
    facts = {
        "model": shared.model_name or "own",
        "text": shared.model_text,
        "preset": shared.preset,
        "variant": shared.variant,
        "ages": shared.ages and (shared.ages.country, shared.ages.bounds),
        "by age": (shared.ages and shared.ages.by_age) or None,
        "against": workspace.against,
        "open": workspace.chosen,
        "fit": workspace.current_fit and workspace.current_fit.estimates,
        "draft": workspace.draft,
        "window": tuple(day and (shared.date_of(day) or day) for day in fits.window_of(workspace)),
    }
    values = {**shared.parameters, **shared.start} | {name: getattr(shared, field) for name, field in FRAME.items()}
    facts |= {f"{'typed' if name in typed else 'usual'}/{name}": it for name, it in values.items()}
    facts |= {f"cost/{name}": cost for name, cost in shared.costs.items()}
    facts |= {f"range/{span.knob}": (span.low, span.high) for span in shared.ranges}
    facts |= {f"data/{item.name}": item for item in workspace.data}
    facts |= {f"option/{policy.id}/name": policy.name for policy in workspace.policies}
    standing = workspace.baseline.measures
    for id, decisions in [(0, workspace.exploring), *((it.id, it.decisions) for it in workspace.policies)]:
        for move in decisions.moves:
            facts[f"option/{id}/lever/{label(move.lever)}"] = meaning_of(move, shared)
        for measure in (it for it in decisions.measures if it not in standing):
            is_dated = shared.start_date and not (measure.trigger and measure.start == 0)
            start = shared.date_of(measure.start) if is_dated else measure.start
            length = measure.end and round(measure.end - measure.start, 6)
            what = label(measure.parameter), measure.value, measure.campaign, measure.trigger, measure.cost
            facts[f"option/{id}/measure/{measure.id}/what"] = what
            facts[f"option/{id}/measure/{measure.id}/when"] = start, length
    return facts


class Sequences(RuleBasedStateMachine):
    @initialize(
        start=st.sampled_from(["hospital", "fitted", "sepihr&preset=kerala", *MODELS]), is_used=st.integers(0, 3)
    )
    def open_page(self, start, is_used):
        """Most start with work on the page, since only then is there something to lose."""
        self.workspace = fitted() if start == "fitted" else read_link(f"?model={start}")
        if is_used:
            self.set_calendar("2027-01-04")
            self.set_frame("capacity")
            self.set_value(which=0, factor=0.75)
            self.add_measure(kind=False)
            self.edit_options(which=0, how="keep")

    def edit(self, named, make):
        """`make` gives the edit and its arguments. `named` is a pattern of the facts that it asks to change."""
        old = self.workspace
        try:
            new, notice = changed_by(old, make(old))
            fragment_of(new)
        except InputError:
            return
        before = facts_of(old, old.given)
        after = facts_of(new, old.given)
        changed = {key for key in before if before[key] != after.get(key)}
        changed |= {key for key in after if key not in before and after[key] is not None}
        unasked = {key for key in changed if not re.fullmatch(named.format(open=old.chosen), key)}
        assert notice or not unasked, f"{make(old)[0].__name__} changed {unasked} without a word"
        self.workspace = new

    def is_free(self):
        """As the page has it: a lesson that hides its results shows no control but its own."""
        return not lessons.hides_results(self.workspace) and not lessons.is_at_recap(self.workspace)

    def is_own(self):
        return not self.workspace.options.lesson

    @precondition(is_free)
    @rule(which=ANY, factor=st.sampled_from([0, 0.5, 0.75, 1, 1.3]))
    def set_value(self, which, factor):
        scenario = self.workspace.scenario
        name = pick([*scenario.model.levers, *scenario.parameters, ".days"], which)
        value = (scenario.days if name == ".days" else scenario.parameters[name] or 0.1) * factor
        named = rf"(typed|usual)/{re.escape(name)}"
        if name in scenario.model.levers:
            named = rf"option/{{open}}/lever/{re.escape(scenario.model.label(name))}"
        self.edit(named, lambda _: (slider.set_value, f"{value:.3g}", name))

    @precondition(is_free)
    @rule(kind=st.sampled_from([False, True, "Vaccinate", "Close schools"]))
    def add_measure(self, kind):
        adding = measures.add_named_measure if isinstance(kind, str) else measures.add_measure
        self.edit(rf"option/{{open}}/measure/{self.workspace.next_id}/.*", lambda _: (adding, kind))

    @precondition(lambda self: self.is_free() and self.workspace.decisions.measures)
    @rule(which=ANY, how=st.sampled_from(["remove", "lasting", "cut", "timing", "cost"]))
    def edit_measure(self, which, how):
        measure = pick(self.workspace.decisions.measures, which)
        id = measure.id
        edits = {
            "remove": (measures.remove_measure, id),
            "lasting": (measures.set_lasting, id, measure.end is not None),
            "cut": (slider.set_value, "30%", f"#{id}.cut"),
            "timing": (slider.set_value, "4", f"#{id}.timing"),
            "cost": (measures.edit_measure, "1,000", id, "cost"),
        }
        self.edit(rf"option/{{open}}/measure/{id}/.*", lambda _: edits[how])

    @precondition(is_free)
    @rule(which=ANY, how=st.sampled_from(["add", "keep", "keep", "open", "duplicate", "remove", "rename", "against"]))
    def edit_options(self, which, how):
        ids = [policy.id for policy in self.workspace.policies]
        new = rf"open|option/{self.workspace.next_id}/.*"
        named, make = {
            "add": (new, lambda _: (policies.add_option,)),
            "keep": (rf"{new}|option/0/.*", lambda _: (policies.keep_as_option,)),
            "open": ("open", lambda _: (policies.open_option, pick([0, *ids], which))),
            "duplicate": (new, lambda _: (policies.duplicate_option, pick(ids, which))),
            "remove": ("", lambda _: (policies.remove_option, pick(ids, which))),
            "rename": ("option/{open}/name", lambda _: (policies.rename_option, pick(["Plan", "What if"], which))),
            "against": ("against", lambda _: (compare_view.measure_against, pick([0, *ids], which))),
        }[how]
        self.edit(named, make)

    @precondition(lambda self: self.is_free() and self.workspace.exploring.moves and not self.workspace.chosen)
    @rule()
    def keep_as_baseline(self):
        levers = "|".join(move.lever for move in self.workspace.exploring.moves)
        self.edit(rf"(typed|usual)/({levers})|option/0/lever/.*", lambda _: (policies.keep_as_baseline,))

    @precondition(is_own)
    @rule()
    def reset(self):
        self.edit(r"option/{open}/lever/.*", lambda _: (slider.reset_all,))

    @precondition(is_own)
    @rule(name=st.sampled_from(MODELS))
    def choose_model(self, name):
        self.edit(
            r"model|text|preset|variant|usual/.*|option/\d+/(lever/.*|.*/what)", lambda _: (header.choose_model, name)
        )

    @precondition(is_own)
    @rule(which=ANY)
    def choose_preset(self, which):
        named = "preset|usual/.*"
        self.edit(named, lambda old: (header.choose_preset, pick(old.scenario.model.file.presets, which)))

    @precondition(is_own)
    @rule(which=ANY)
    def open_figure(self, which):
        named = r"open|model|text|preset|variant|usual/.*|option/0/.*"
        self.edit(named, lambda _: (learn.open_figure, "sqir", which % 3))

    @precondition(is_free)
    @rule(date=st.sampled_from(["", "2027-01-04", "2026-12-01"]))
    def set_calendar(self, date):
        has_two = date and self.workspace.assumptions.start_date
        named = r"(typed|usual)/\.start_date" + ("" if has_two else "|window|option/.*/when")
        self.edit(named, lambda _: (assumptions.set_start_date, date))

    @precondition(is_free)
    @rule(how=st.sampled_from(["capacity", "cost", "range"]))
    def set_frame(self, how):
        named, made = {
            "capacity": (r"(typed|usual)/\.capacity", (assumptions.set_capacity_level, "600")),
            "cost": ("cost/infections", (assumptions.set_cost, "5", "infections")),
            "range": ("range/gamma", (spans.add_range, "gamma", (), "ranges")),
        }[how]
        self.edit(named, lambda _: made)

    @precondition(is_own)
    @rule(groups=st.sampled_from(["Kenya", "0,5,20,65", "", "population", "by age"]))
    def set_ages(self, groups):
        named = r"ages|usual/(contacts_.*|.*_age\d+)"
        made = (ages.choose_country, groups) if groups == "Kenya" else (ages.choose_groups, groups)
        if groups == "population":
            named, made = "(typed|usual)/N", (ages.adopt_population,)
        if groups == "by age":
            named, made = r"by age|usual/gamma_age\d+", (ages.add_by_age, "gamma")
        self.edit(named, lambda _: made)

    @precondition(is_own)
    @rule(how=st.sampled_from(["name", "label", "mistake", "discard", "file"]))
    def edit_model(self, how):
        file = address.UploadedFile.model_construct(name="sir.toml", content=SIR.encode())
        make = {
            "name": lambda _: (own_models.name_model, "Mine"),
            "label": lambda _: (tables.edit_cell, "Ill", "compartments", "I", "label"),
            "mistake": lambda old: (editor.edit_text, text_being_edited(old) + "\noops"),
            "discard": lambda _: (editor.discard_draft,),
            "file": lambda _: (address.open_file, file),
        }[how]
        named = "model|text|preset|variant|data/Boys in bed"  # a preset's example stays, as the user's own
        named += {"file": r"|usual/.*|option/\d+/(lever/.*|.*/what)", "discard": ""}.get(how, "|draft")
        self.edit(named, make)

    @precondition(is_own)
    @rule(name=st.sampled_from(["cases", "beds"]), how=st.sampled_from(["add", "replace", "remove", "window", "back"]))
    def edit_data(self, name, how):
        item = Observed(name=name, first_date=datetime.date(2027, 1, 11), days=(0, 1, 2), values=(1, 2, 4), series="I")
        offer = data_file.Offer(item=item, spacing="daily", cumulative=False, of_preset=[])
        is_new = name not in [it.name for it in self.workspace.data]
        named, made = {
            "add": (
                rf"data/{name}" if is_new else rf"data/{name} \(\d\)",
                (data_file.with_offer, offer, "I", False, False),
            ),
            "replace": (f"data/{name}" * is_new, (data_file.with_offer, offer, "I", False, True)),
            "remove": ("", (data_series.remove_data, name)),
            "window": ("window", (data_series.set_window, "2027-01-12", "data_to")),
            "back": ("fit|ages|by age|typed/.*|usual/.*|window|option/.*/when", (data_fit.back_to_fit,)),
        }[how]
        self.edit(named, lambda _: made)

    @precondition(is_free)
    @rule(view=st.sampled_from(["curves", "compare", "data", "model"]))
    def look(self, view):
        self.edit("", lambda _: (options.open_view, view))

    @precondition(is_own)
    @rule(which=st.sampled_from(LESSONS))
    def start_lesson(self, which):
        self.own_work = self.workspace
        self.workspace = learn.start_lesson(self.workspace, *which)

    @precondition(lambda self: not self.is_own())
    @rule(how=st.sampled_from(["next", "next", "back", "guess", "guess", "close"]))
    def take_lesson(self, how):
        step = self.workspace.options.step
        made = {
            "next": (lesson.take_step, step + 1),
            "back": (lesson.take_step, step - 1),
            "guess": (lesson.guess, step, 1),
            "close": (lesson.close_lesson,),
        }[how]
        self.edit(".*", lambda _: made)
        if how == "close":
            assert self.workspace == self.own_work

    @invariant()
    def the_link_and_the_file_reopen(self):
        assert read_link(fragment_of(self.workspace)) == self.workspace
        assert read_file(file_text(self.workspace)) == self.workspace

    @invariant()
    def curves_and_compare_agree(self):
        if not self.is_free():
            return
        curves = curves_of(self.workspace)
        comparison = compare(self.workspace)
        assert comparison.opened.scenario == self.workspace.scenario
        if comparison.opened is comparison.baseline:
            assert curves.lines.ghost is None
            return
        assert curves.lines.ghost.scenario == comparison.baseline.scenario
        stated = re.search(r"(cuts|lowers|raises) (?:it|the peak\D*?) by ([\d.]+%)", " ".join(curves_headline(curves)))
        headings, rows = table(comparison)
        cell = rows[comparison.opened.index][next(at for at, it in enumerate(headings) if "at peak" in it)]
        if stated and "times" not in cell.change:
            assert cell.change == f"{stated[2]} {'higher' if stated[1] == 'raises' else 'lower'}"

    @invariant()
    def an_open_question_shows_no_answer(self):
        if lessons.open_question(self.workspace):
            sent = to_json_plotly(page.finish_page({}, self.workspace.as_data(), {}, None, None, None)[:-1])
            assert [it for it in ("r0-value", "headline", "callout", "slider") if it in sent] == []


TestSequences = Sequences.TestCase
TestSequences.settings = settings(max_examples=int(os.environ.get("LAZARETTO_TEST_RUNS", "50")), stateful_step_count=20)
