"""What a field takes, and what the page says when it cannot."""

import ast
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lazaretto
from lazaretto import InputError, text
from lazaretto.components import options, spans, views
from lazaretto.components.context import Context
from lazaretto.components.notices import as_sentence, beside_control
from lazaretto.components.prebuilt import as_json
from lazaretto.components.sidebar import ages, assumptions, measures, slider
from lazaretto.components.views import editor, tables
from lazaretto.scenario.parameters import value_of
from lazaretto.scenario.span import Span
from tests.support import ROOT, SIR, after, from_text

HOSPITAL = lazaretto.load("hospital")


@given(st.floats(-1e15, 1e15).filter(lambda value: value == 0 or abs(value) > 1e-12))
def test_any_number_that_the_page_writes_reads_back(value):
    assert text.field_number(text.written_out(value)) == value
    assert math.isclose(text.field_number(text.number(value)), value, rel_tol=0.0051)


@given(st.floats(0.001, 0.99))
def test_any_percentage_that_the_page_writes_reads_back(share):
    assert math.isclose(text.field_number(text.percent(share)), share, rel_tol=0.051)


@pytest.mark.parametrize(
    ("typed", "parameter", "value"),
    [
        ("500,000", "N", 5e5),
        ("10,000", "1.strength", 1e4),
        ("2%", "1.strength", 2e4),
        ("1/8", "gamma", 0.125),
        ("0,006", "gamma", 0.006),
        ("8×10⁻⁵", "beta", 8e-5),
        ("7%", "h", 0.07),
        ("82%", "R", 820_000),
        ("1/4", "2.cut", 25),
        ("day 40", "2.timing", 40),
        ("1,000", ".days", 1000),
        ("365/2", ".days", 182.5),
    ],
)
def test_a_field_takes_what_people_type(typed, parameter, value):
    steps = [(measures.add_named_measure, "Vaccinate"), (measures.add_measure, False)]
    assert value_of(after(HOSPITAL, *steps, (slider.set_value, typed, parameter)).scenario, parameter) == value


def test_a_table_of_the_model_takes_them_too():
    assert (
        after(from_text(SIR), (tables.edit_cell, "10,000", "parameters", "N", "value")).scenario.parameters["N"] == 1e4
    )


KENYA = [(ages.choose_country, "Kenya"), (ages.add_by_age, "h")]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([(slider.set_value, "1/0", "beta")], '"1/0" is not a number.'),
        ([(slider.set_value, "", "beta")], "It needs a number."),
        ([(slider.set_value, "-1", "beta")], "Transmission rate cannot be negative."),
        ([(slider.set_value, "5%", "N")], '"5%" is a percentage, and this needs a plain number.'),
        ([(slider.set_value, "2,000,000", "R")], "Susceptible would start below zero, at −1,000,020."),
        ([(slider.set_value, "50,000", ".days")], 'It should be at most 36,500, not "50000".'),
        ([(assumptions.set_cost, "-5", "deaths")], 'It should be at least 0, not "-5".'),
        ([(options.set_number, 1.5, "seed")], 'It should be a whole number, not "1.5".'),
        ([(spans.set_count, 20, (Span(knob="beta"),), "sweep_lines")], "A chart has room for 2 to 9 lines."),
        ([*KENYA, (ages.set_by_age, -1, "h", 65)], "Cases needing hospital at ages 65+ cannot be negative."),
    ],
    ids=lambda it: it[:24] if isinstance(it, str) else "",
)
def test_an_error_is_in_the_pages_own_words(steps, message):
    workspace = after(HOSPITAL, *steps[:-1])
    with pytest.raises(InputError) as refusal:
        after(workspace, steps[-1])
    assert beside_control(refusal.value, workspace.scenario.model) == message


def test_no_message_that_the_page_can_show_names_a_flag():
    only_for_commands = ("--infected", "--until")
    sources = [path for path in (ROOT / "lazaretto").rglob("*.py") if not {"cli", "api"}.intersection(path.parts[-2:])]
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    with_flags = [it for it in texts if re.search(r" --[a-z]", it) and "\n" not in it]
    assert len(with_flags) > 5
    assert [
        it for it in map(as_sentence, with_flags) if "--" in it and not any(flag in it for flag in only_for_commands)
    ] == []


def shown(workspace):
    return as_json(views.render(Context(workspace)).children).decode()


@pytest.mark.parametrize("kind", ["map", "threshold"])
def test_the_same_parameter_twice_leaves_the_pickers_in_place(kind):
    twice = {"sweep_x": {"knob": "beta"}, "sweep_y": {"knob": "beta"}}
    page = shown(after(HOSPITAL).replace(view="sweep").with_options(sweep_kind=kind, **twice))
    assert "The same parameter is chosen twice" in page
    assert page.count('"span-parameter"') >= 2


def test_two_ends_typed_before_the_page_catches_up_are_both_kept():
    on_screen = (Span(knob="gamma", low=0.15, high=0.25),)
    steps = [
        (spans.set_end, typed, on_screen, "ranges", "gamma", end) for typed, end in (("0.1", "low"), ("0.3", "high"))
    ]
    (span,) = after(HOSPITAL, (spans.add_range, "gamma", (), "ranges"), *steps).scenario.ranges
    assert (span.low, span.high) == (0.1, 0.3)


def test_a_value_below_its_min_is_named_with_its_line():
    written = SIR.replace("value = 0.3", "value = 0.3, min = 0.5", 1).replace("min = 0.5, min = 0", "min = 0.5")
    workspace = after(from_text(SIR), (editor.edit_text, written)).replace(view="model").with_options(model_part="text")
    line = next(number for number, it in enumerate(written.splitlines(), 1) if "min = 0.5" in it)
    assert f"Line {line}: parameter beta is 0.3, below its min of 0.5." in shown(workspace)
