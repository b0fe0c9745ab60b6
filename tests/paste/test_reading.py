"""Equations in many notations, against right-hand sides that are written out here."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazaretto
from lazaretto import InputError
from lazaretto.paste.questions import Question
from lazaretto.paste.reader import SLIP, read_equations, with_setting
from lazaretto.scenario.batch import Batch
from tests.support import ROOT, assert_same_curves, from_text

PAPERS = ROOT.parent / "shared" / "papers"
VALUES = "\nbeta = 0.3\ngamma = 0.1\nS(0) = 990\nI(0) = 10\nR(0) = 0\nN = S + I + R"


def scenario_of(text):
    return from_text(read_equations(text).model.text)


def slopes(text, t=0.0):
    scenario = scenario_of(text)
    batch = Batch(scenario)
    return scenario.equations.slopes(batch.start, batch.base_parameters, t)[0, : len(scenario.start)].tolist()


def slips(text):
    return [note.text for note in read_equations(text).model.file.notes if note.title == SLIP]


@pytest.mark.parametrize(
    "system",
    [
        "dS/dt = -beta*S*I/N\ndI/dt = beta*S*I/N - gamma*I\ndR/dt = gamma*I",
        "S' = −βSI/N,\nI′ = βSI/N − γI,   (2)\nR' = γI.",
        "S'(t) = -beta S(t) I(t)/N(t); I'(t) = beta S(t)I(t)/N(t) - gamma I(t); R'(t) = gamma I(t)",
        "Ṡ = -βSI/N\nI˙ = βSI/N\n   - γI\n(1)\nṘ = γI\nwhere the symbols have their usual meaning",
        "dS\ndt = -βSI/N\ndI\n= βSI/N - γI\ndt\ndR dt = γI",
        "dSdt = -betaSI/N  # infections\ndIdt = betaSI/N - gammaI\ndR_dt <- gammaI",
        r"$\dot S = -\beta SI/N$, $\dot{I} = \beta SI/N - \gamma I$ and $\dot R(t) = \gamma I$",
        r"\[\begin{cases} \frac{dS}{dt} = -\frac{\beta SI}{N}, \\ \frac{dI}{dt} = \frac{\beta SI}{N} - \gamma I, \\ "
        r"\frac{dR}{dt} = \gamma I. \end{cases} \tag{1}\]",
        "\\begin{align}\\label{eq:sir}\n\\dfrac{\\mathrm{d}S(t)}{\\mathrm{d}t} &= -\\beta\\,S\\frac{I}{N} \\nonumber\\\\[2pt]\n"
        "\\frac{d}{dt}I &= \\left[\\beta \\cdot \\frac SN \\right. \\\\ & \\quad \\left. - \\gamma\\right] I % new\n\\\\"
        "\\frac{\\partial R}{\\partial t} &= \\gamma I \\quad \\dots(2.1)\n\\end{align}",
        r"\left\{\begin{array}{rcl} S^{\prime} &=& -{\beta S I \over N} \\ I' &=& \beta S I N^{-1} - \gamma I \\ "
        r"R' &=& \gamma I \end{array}\right.",
    ],
)
def test_one_system_in_many_notations(system):
    reading = read_equations(system + VALUES)
    assert slopes(system + VALUES) == pytest.approx([-2.97, 1.97, 1])
    assert [(flow.source, flow.target, flow.infection) for flow in reading.model.flows] == [
        ("S", "I", True),
        ("I", "R", False),
    ]
    assert (reading.model.infected, reading.missing, slips(system + VALUES)) == (("I",), (), [])
    assert pytest.approx(3) == lazaretto.analyse(scenario_of(system + VALUES)).R0


@pytest.mark.parametrize(
    ("right", "more", "expected"),
    [
        (r"K_1\beta_{hv}X^2", r"K₁ = 2, \beta_{hv} = 3", 24),
        (r"\lambda_AX", r"\lambda_A = 2 \times 10^{-3}", 0.004),
        (r"\bar{k} X + \mathrm{dose\_rate}", r"\bar k = 5\%, dose_rate = 1/4", 0.35),
        (r"a(1 + \cos(2\pi t/8)) X", "a = 3", 6 * (1 + math.cos(math.pi / 4))),
        (r"\pi + \sin(\pi t/2)", r"\pi = 7", 8),
        (r"e^{-k t} \sqrt{8X} |1 - X|", "k = 0,5", 4 * math.exp(-0.5)),
        (r"f(2X) + g(X)", "f(x) = x^2\ng(X) = 1/X", 16.5),
        (r"b(t) X", r"b(t) = \begin{cases} 1, & 0 \le t < 1 \\ 2, & \text{if } t \geq 1 \end{cases}", 4),
        ("if(t < 30, a, 0) X mod 5", "a = 4 per day", 3),
        ("k X / X(0) + M", "k = 1 000\nM = 2 X(0)", 1004),
        (r"X^* - X", r"X^* = 5", 3),
    ],
)
def test_what_papers_write(right, more, expected):
    assert slopes(f"X' = {right}\nX(0) = 2\n{more}", t=1.0) == pytest.approx([expected])


def test_starting_values_and_units():
    text = (
        "S' = -bSI\nI' = bSI - gI\nR' = gI\nb = 0.08 per year, g = 20 year^-1\nS_0 = N - I(0)\nI(0) = R(0) = 5\nN = 1e3"
    )
    scenario = scenario_of(text)
    assert (scenario.starting_values(), scenario.model.file.time_unit) == ({"S": 995, "I": 5, "R": 5}, "year")


def test_a_missing_value_is_marked_until_it_is_given():
    reading = read_equations("S' = -βSI\nI' = βSI - γI\nγ = 0.2\nS(0) = 5000")
    assert reading.missing == ("beta", "I")
    scenario = from_text(reading.model.text)
    assert (
        "placeholders, not real values, so the results mean nothing yet: β and I(0)"
        in lazaretto.analyse(scenario).warnings[0]
    )
    assert lazaretto.analyse(scenario).R0 > 1
    assert lazaretto.analyse(scenario.with_values({"beta": 1e-4, "I": 1})).warnings == []


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("-βSI/N - γI", "Is a sign flipped?"),
        ("βSI - γI", "the division by N"),
        ("βS/N - γI", "the factor I"),
        ("βSR/N - γI", "I against R"),
    ],
)
def test_a_slip_is_pointed_out_and_runs_as_written(second, words):
    text = f"S' = -βSI/N\nI' = {second}\nR' = γI{VALUES}"
    (slip,) = slips(text)
    assert words in slip
    assert slopes(text)[1] == pytest.approx(
        {"-": -2.97, "βSI ": 2970, "βS/N": 0.297, "βSR/": 0}[second[:4] if second[0] != "-" else "-"] - 1
    )


@pytest.mark.parametrize(
    ("right", "question", "readings"),
    [("-(g + KI)I", "is KI one name", [-2.2, -6]), ("-β(I)I", "a function whose formula is missing", [None, -0.4])],
)
def test_what_can_be_read_in_two_ways_is_asked(right, question, readings):
    text = f"I' = {right}\nI(0) = 2\ng = 1"
    with pytest.raises(Question, match=question) as asked:
        read_equations(text)
    for answer, expected in zip(asked.value.answers, readings, strict=True):
        if expected is not None:
            assert slopes(answer.applied_to(text) + "\nK = 1") == pytest.approx([expected])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("S' = -βS/N I\nI' = 0", "under the /"),
        ("S' = -K 1 S", "a subscript, a power or a factor"),
        ("S' = -βSI\nN\nI' = 0", "the bar was lost in copying"),
        ("S' = -S(t - τ)", "is a delay"),
        ("S'' = -S", "only first derivatives"),
        (r"S' = -\sum_j S", "term by term"),
        (r"S' = \input{/etc/passwd}", '"\\\\input" cannot be read'),
        ("S' = __import__('os')", "line 1"),
        ("S' = -S\nS' = S", "line 2: this is a second equation for S, after line 1"),
        ("S' = -aS + b\na = 1 per day\nb = 2 per year", "convert them to one unit"),
        ("S' = -aS\na = 1,000", "could mean 1000 or 1.000"),
        ("R' = -aR\nR_0 = 2.5", "is R₀ the reproduction number"),
        ("S' = (a", r'a "\)" is missing'),
        ("a = 1", "there is no equation"),
        ("S' = " + "(" * 50 + "-S" + "*S)" * 50 + "+S" * 300, "more than 250 operations"),
        ("S' = f(S)\nf(x) = f(2x) + f(3x)", "too deeply"),
        ("S' = 1\n" * 9000, "longer than 50,000"),
    ],
    ids=lambda text: text[:24],
)
def test_a_refusal_names_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        read_equations(text)


def test_who_is_infected_is_proposed_and_can_be_corrected():
    cells = "x' = l - d x - b x v\ny' = b x v - a y\nv' = k y - u v\nl=10, d=0.1, b=0.01, a=0.5, k=4, u=2\nx(0)=100, y(0)=0, v(0)=1"
    assert read_equations(cells).model.infected == ("y", "v")
    assert pytest.approx(0.01 * 100 * 4 / (0.5 * 2)) == lazaretto.analyse(scenario_of(cells)).R0
    assert read_equations(with_setting(cells, "infected", "y")).model.infected == ("y",)
    assert not any(flow.infection for flow in read_equations(with_setting(cells, "infections", "none")).model.flows)


@pytest.mark.skipif(not PAPERS.exists(), reason="needs ../shared/papers")
@pytest.mark.parametrize(
    ("paper", "lines", "name", "variant"),
    [
        ("001", (103, 110), "seir-isolation", "as-printed"),
        ("002", (34, 35), "sqir", None),
        ("003", (42, 50), "seqair", None),
    ],
)
def test_the_papers_come_in_as_they_stand(paper, lines, name, variant):
    printed = "\n".join(Path(next(PAPERS.glob(f"{paper}*"))).read_text("utf-8").split("\n")[slice(*lines)])
    built_in = lazaretto.load(name, variant=variant, days=min(30, lazaretto.load(name).days))
    values = dict(built_in.parameters)
    if name == "seqair":  # the paper's π is a number of births, and ours a rate
        values |= {"pi": values["pi"] * values.pop("N0"), "N": "S + E + Q + A + I + R"}
    values |= {f"{key}(0)": value for key, value in built_in.starting_values().items()}
    text = "\n".join([printed, *(f"{key} = {value}" for key, value in values.items()), f"days = {built_in.days}"])
    assert read_equations(text).missing == ()
    assert len(slips(text)) == (name == "seir-isolation")
    assert_same_curves(
        *(lazaretto.simulate(it).table[list(built_in.start)] for it in (scenario_of(text), built_in)), 1e-6
    )


PIECES = [
    *(
        "S",
        "I",
        "N",
        "t",
        "e",
        "b",
        "KI",
        "β",
        "γ",
        "π",
        r"\beta",
        r"\frac",
        r"\dot",
        r"\sqrt",
        r"\text",
        r"\left",
        r"\cos",
    ),
    *(
        "dS/dt",
        "I'",
        "S(0)",
        "f(S)",
        "(t)",
        "=",
        "=",
        "+",
        "-",
        "*",
        "/",
        "^",
        "_",
        "(",
        ")",
        "{",
        "}",
        "|",
        ",",
        "&",
        "?",
        "<",
    ),
    *(
        "0",
        "2",
        "1e308",
        "0.5",
        "²",
        "₁",
        "\n",
        "\n",
        " ",
        r"\\",
        "$",
        "%",
        r"\begin{cases}",
        r"\end{cases}",
        "if(",
        "exp(",
        "per day",
    ),
]


@settings(max_examples=600, deadline=None)
@given(st.lists(st.sampled_from(PIECES) | st.characters(exclude_categories=["Cs"]), max_size=14), st.integers(0, 4))
def test_any_text_is_read_or_refused(pieces, place):
    frames = ["{}", "S' = {}", "S' = -bS\n{}", "S' = -bSI + {}\nI' = bSI - I", "S' = -bS\nb = {}"]
    try:
        lazaretto.analyse(scenario_of(frames[place].format("".join(pieces))).replace(days=1)).as_dict()
    except InputError as error:
        assert str(error)


factors = st.sampled_from(["a", "β", "k_1", "S", "I", "R", "(1 - p)", "(S + 2 I)"])
terms = st.tuples(st.sampled_from("+-"), st.lists(factors, min_size=1, max_size=3), st.booleans())


@settings(max_examples=60, deadline=None)
@given(st.lists(terms, min_size=1, max_size=4), st.data())
def test_the_flows_add_up_to_the_equations(pool, data):
    """Terms come from one pool, so that some cancel, some nearly do, and some have a sign flipped."""
    known = {"a": 0.7, "β": 0.3, "k_1": 1.9, "S": 5.0, "I": 3.0, "R": 2.0, "(1 - p)": 0.6, "(S + 2 I)": 11.0}
    lines, expected = [], []
    for name in "SIR":
        own = [
            (data.draw(st.sampled_from("+-")), *term[1:])
            for term in data.draw(st.lists(st.sampled_from(pool), min_size=1, max_size=4))
        ]
        lines.append(
            f"{name}' = " + " ".join(f"{sign} {' '.join(parts)}{'/N' * shared}" for sign, parts, shared in own)
        )
        expected.append(
            sum(
                int(f"{sign}1") * np.prod([known[it] for it in parts]) / (10 if shared else 1)
                for sign, parts, shared in own
            )
        )
    values = "a = 0.7, β = 0.3, k_1 = 1.9, p = 0.4, N = S + I + R, S(0) = 5, I(0) = 3, R(0) = 2"
    assert slopes("\n".join([*lines, values])) == pytest.approx(expected, abs=1e-9)


def test_births_from_the_total_are_one_arrival_and_transmission_is_a_lever():
    text = (
        "N = S + I + R\na = 1, b = 1, c = 1, μ = 0.1\nS' = μN - βSI/N - μS\nI' = βSI/N - (a + b + c + μ)I\nR' = aI - μR"
    )
    model = read_equations(text).model
    assert [(flow.source, flow.target) for flow in model.flows if flow.target == "S"] == [(None, "S")]
    assert "beta" in model.levers


def test_a_class_that_hardly_infects_is_still_a_source():
    text = """S' = -β(I + A/20)S/N
    X' = β(I + A/20)S/N - X
    A' = X/2 - A
    I' = X/2 - I
    R' = A + I
    N = S + X + A + I + R, β = 4, S(0) = 999, I(0) = 1"""
    assert pytest.approx(4 * (1 / 2 + 1 / 40)) == lazaretto.analyse(scenario_of(text)).R0


MASS_ACTION = "S' = -βSI\nI' = βSI - γI\nS(0) = 1000, I(0) = 1\n"


@pytest.mark.parametrize(
    "values",
    [
        "β = 0.0003, γ = 0.1 [12]",
        "β = 3 × 10−4, γ = 0.1 day−1",
        "β = 3 x 10^-4, γ = 0.1 d^-1",
        r"\beta = 3 \times 10^{-4} [3, 4], \gamma = 0.1\ d^{-1}",
        "β = 0.0003 > 0, γ = 1/(10 days)",
        r"\beta = 0.0003, \frac{1}{\gamma} = 10 \text{ days}",
        "(β, γ) = (0.0003, 1 - 0.9)",
        r"\beta = 0.0003, \gamma = (\sin^2(\frac{1}{3}) + \cos^2(1/3))/10",
    ],
)
def test_values_as_tables_print_them(values):
    assert slopes(MASS_ACTION + values) == pytest.approx([-0.3, 0.2])


@pytest.mark.parametrize("value", ["0.1 (0.05-0.2)", "0.1–0.2", "10−1", "0.1 [0.05, 0.2]"])
def test_a_range_is_not_taken_for_arithmetic(value):
    with pytest.raises(Question):
        read_equations(f"{MASS_ACTION}γ = {value}")


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        (r"\dot I^h = -\beta^h I^v \\ \dot I^v = -\beta^v I^h", {"beta_h", "beta_v"}),
        (r"I' = \beta^{(1)} I - \beta_a^{(2)} I^p", {"beta1", "beta_a2", "p"}),
        (r"I' = -I \\ I(0) = I_0 \geq 0", {"I0"}),
    ],
)
def test_marks_are_not_taken_for_operations(text, missing):
    scenario = scenario_of(text)
    assert set(scenario.parameters) == missing
    assert ">" not in str(scenario.start)


@pytest.mark.parametrize(
    ("text", "R0"),
    [
        ("x' = 2y(1 - x) - x/4\ny' = x(1 - y) - y/2\nx(0) = 0.01, y(0) = 0", 4),
        ("I' = βI(N - I)/N - γI\nβ = 0.3, γ = 0.1, N = 1000", 3),
        (
            "S' = n(H - S) - S B/(K + B)\nI' = S B/(K + B) - I/5\nB' = B(g - m) + 10I\n"
            "H = 10000, n = 0.0001, K = 10^6, g = 0.1, m = 0.43, S(0) = 10000, I(0) = 1, B(0) = 0",
            10 * 10_000 / (1e6 * 0.2 * 0.33),
        ),
    ],
    ids=["Ross and Macdonald", "SIS", "cholera"],
)
def test_textbook_models_get_their_R0_unaided(text, R0):
    assert pytest.approx(R0) == lazaretto.analyse(scenario_of(text)).R0
