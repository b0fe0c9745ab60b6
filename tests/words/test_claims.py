"""Each sentence is read back, and its claim checked against a run by another solver."""

import re

import numpy as np
import pytest

from lazaretto import analyse
from lazaretto.analysis.results import Results
from lazaretto.words import course
from tests.words.generated import PEOPLE, generate, headline_against, measure_for

SEEDS = range(24)
DAYS = np.r_[np.arange(0, 600, 0.05), np.arange(600, 4000.1, 0.5)]
NUMBER = r"(\d[\d,]*(?:\.\d+)?(?:e-?\d+)?)"
PER_DAY = {"day": 1, "hour": 24, "minute": 1440}


def read(text):
    return float(text.replace(",", ""))


def stated(text):
    """What a number in a sentence allows: half a unit of its last digit, and the solvers' error."""
    decimals = len(text.partition(".")[2])
    return pytest.approx(read(text), abs=0.5 * 10**-decimals + 1e-4 * read(text))


def first_change(curve, verb):
    reached = curve >= 2 * curve[0] if verb == "double" else curve <= curve[0] / 2
    return DAYS[reached.argmax()] if reached.any() else np.inf


def carriers(made, run):
    return sum(run[name] for name in [*made.infected, "W"] if name in run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_describes_the_run(seed):
    made = generate(seed)
    verdict = analyse(made.scenario()).verdict
    run = made.integrate(DAYS)
    cases = carriers(made, run)
    spreads = verdict.startswith("It spreads")
    assert spreads or re.search("cases (halve|fall)", verdict), verdict

    if "It dies out" in verdict:
        assert cases[-1] < 0.01 * cases[0], verdict
    if "later they grow again" in verdict:
        assert (cases > 1.01 * np.minimum.accumulate(cases)).any(), verdict
    if pace := re.search(rf"cases (double|halve) every {NUMBER}? ?(day|hour|minute)", verdict):
        days = read(pace[2] or "1") / PER_DAY[pace[3]]
        # Cases that start in one compartment spread over the others first, which moves the first doubling.
        taken = [first_change(curve, pace[1]) for curve in (cases, run["I"])]
        assert min(taken) <= 1.7 * days, verdict
        assert max(taken) >= 0.45 * days, verdict


@pytest.mark.parametrize("seed", SEEDS)
def test_the_start_has_the_growth_of_a_trace_of_infection(seed):
    """With the healthy held as they are on day 0, a trace of infection grows at the Jacobian's leading eigenvalue."""
    made = generate(seed)
    start = analyse(made.scenario()).start
    state = np.array([*made.start.values(), 0], dtype=complex)
    rows = [index for index, name in enumerate(made.start) if name in [*made.infected, "W"]]
    jacobian = [made.slopes()(0, state + 1e-20j * np.eye(len(state))[row]).imag[rows] / 1e-20 for row in rows]
    leading = np.linalg.eigvals(jacobian).real.max()
    assert start["growth_rate"] == pytest.approx(leading, abs=1e-4)
    assert (start["Rt"] > 1) == (leading > 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_stated_peak_and_count_are_those_of_the_whole_outbreak(seed):
    made = generate(seed)
    measure = measure_for(seed) if seed % 4 else None
    analysis = Results(made.scenario(measure))
    run = made.integrate(DAYS, measure)

    sentence = course.highest(analysis, "I")
    value = re.search(f"reaches {NUMBER}", sentence)[1]
    if re.search("higher after|still rising|levels off", sentence):
        assert run["I"][made.days >= DAYS].max() == stated(value), sentence
    else:
        assert run["I"].max() == stated(value), sentence
        day = re.search(f"on day {NUMBER}", sentence)
        assert DAYS[run["I"].argmax()] == pytest.approx(read(day[1]) if day else 0, abs=0.8), sentence

    sentence = course.infections(analysis)
    so_far, final = re.search(rf"are {NUMBER} infections by day \d+(?:, and {NUMBER} in the end)?", sentence).groups()
    assert np.interp(made.days, DAYS, run["infections"]) == stated(so_far), sentence
    if final:
        assert run["infections"][-1] == stated(final), sentence
    elif not made.is_open:
        assert run["infections"][-1] <= 1.011 * read(so_far) + 1, sentence


@pytest.mark.parametrize("seed", SEEDS)
def test_stable_equilibria_attract_and_unstable_ones_do_not(seed):
    made = generate(seed)
    equilibria = analyse(made.scenario()).equilibria
    assert equilibria
    for point in equilibria:
        state = np.array(list(point.state.values()))
        assert np.abs(made.slopes()(0, state)[:-1]).max() < 1e-6
    if not made.is_open:
        return

    # With births there is one attractor, which the run must end at.
    stable = [point for point in equilibria if point.stability == "stable"]
    assert len(stable) == 1
    run = made.integrate(np.array([0, 6000.0]))
    assert {name: run[name][-1] for name in made.start} == pytest.approx(stable[0].state, abs=2e-4 * PEOPLE)
    assert (stable[0].kind == "endemic") == (analyse(made.scenario()).R0 > 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_headline_states_what_a_measure_does_in_the_end(seed):
    made = generate(seed)
    measure = measure_for(seed)
    headline = headline_against(Results(made.scenario(measure)), Results(made.scenario()))
    before, after = made.integrate(DAYS), made.integrate(DAYS, measure)
    change = 100 * (after["I"].max() / before["I"].max() - 1)
    delay = DAYS[after["I"].argmax()] - DAYS[before["I"].argmax()]

    if height := re.search(rf"(cuts|lowers|raises) (?:it|the peak|the peak of I) by {NUMBER}%", headline):
        assert (change if height[1] == "raises" else -change) == stated(height[2]), headline
    elif re.search("unchanged|without lowering", headline):
        assert abs(change) < 0.01, headline
    else:
        assert "β" not in headline or re.search("by (under|over)", headline), headline
    if put_off := re.search(rf"delays (?:it|the peak|the peak of I) by {NUMBER} day", headline):
        assert delay == pytest.approx(read(put_off[1]), abs=1.5), headline
    if saving := re.search(rf"(?:in the end|by day {NUMBER}), {NUMBER}% (fewer|more) infections", headline):
        day = read(saving[1]) if saving[1] else DAYS[-1]
        old, new = (made.integrate(np.array([0, day]), it)["infections"][-1] for it in (None, measure))
        assert 100 * (1 - new / old) * (1 if saving[3] == "fewer" else -1) == stated(saving[2]), headline


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_the_horizon_does_not_change_what_a_measure_is_said_to_do(seed):
    made = generate(seed)
    findings = set()
    for made.days in (20, 150, 900):
        headline = headline_against(Results(made.scenario(measure_for(seed))), Results(made.scenario()))
        findings.add(
            tuple(re.findall(rf"(cuts|lowers|raises|delays) (?:it|the peak|the peak of I) by {NUMBER}", headline))
        )
    assert len(findings) == 1
