"""Each sentence is read back, and its claim checked against a run by another solver."""

import re

import numpy as np
import pytest

from lazaretto import analyse
from lazaretto.analysis.results import results_of
from lazaretto.words import course
from tests.words.generated import PEOPLE, generate, headline_against, measure_for

SEEDS = range(24)
DAYS = np.r_[np.arange(0, 600, 0.05), np.arange(600, 4000.1, 0.5)]
NUMBER = r"(\d[\d,]*(?:\.\d+)?(?:e-?\d+)?)"
PER_DAY = {"day": 1, "hour": 24, "minute": 1440}
# Each pattern takes in the whole claim, so that a new wording fails here and does not slip past its check.
VERDICT = re.compile(
    r"(?P<opening>It spreads: |It spreads all the same: |It dies out: )?(?:[Aa]t first|[Aa]fter an early rise), cases "
    r"(?P<verb>double every|halve every|fall to half in|grow at a pace that would double them every|fall)"
    r"(?: (?P<length>[\d,.]+))?(?: (?P<unit>day|hour|minute)s?)?(?P<regrows>, but later they grow again)?\."
)
PEAK = r"(?:it|the peak|the peak of I)"
HEADLINE = re.compile(
    r"(?P<ends>Less than one case is left [^.]+, unless it is brought in again\. In the equations, )?[Cc]utting \S+ by [\d.]+% "
    rf"(?:delays {PEAK} by (?P<delay>[\d,.]+) days, to day [\d,]+, )?"
    rf"(?:(?:and )?(?P<verb>cuts|lowers|raises) {PEAK} by (?P<size>[\d,.]+|under 0.01|over 99.99)%"
    rf"|without lowering it|leaves the height of {PEAK} unchanged)"
    r"(?: and delays it by (?P<also_delay>[\d,.]+) days(?:, to day [\d,]+)?)?"
    r"(?:; (?:in the end|by day (?P<by>[\d,]+)), (?:(?P<saved>[\d.]+|under 0.01)% (?P<way>fewer|more)|as many) infections)?\.?"
)


def read(text):
    return float(text.replace(",", ""))


def stated(text):
    """What a number in a sentence allows: half a unit of its last digit, and the solvers' error."""
    decimals = len(text.partition(".")[2])
    return pytest.approx(read(text), abs=0.5 * 10**-decimals + 1e-4 * read(text))


def stated_share(text):
    """In per cent. None stands for no change."""
    limits = {None: 0, "under 0.01": 0, "over 99.99": 100}
    return pytest.approx(limits[text], abs=0.01) if text in limits else stated(text)


def time_to_double(curve):
    reached = curve >= 2 * curve[0]
    return DAYS[reached.argmax()] if reached.any() else np.inf


def time_to_halve(curve):
    """From the top of any early rise."""
    last = (curve <= np.maximum.accumulate(curve) / 2).argmax()
    return DAYS[last] - DAYS[curve[:last].argmax()]


def carriers(made, run):
    return sum(run[name] for name in [*made.infected, "W"] if name in run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_describes_the_run(seed):
    made = generate(seed)
    verdict = analyse(made.scenario()).verdict
    run = made.integrate(DAYS)
    cases = carriers(made, run)
    said = VERDICT.match(verdict)
    assert said, verdict

    assert (said["opening"] or "").startswith("It spreads") == (said["verb"][:4] in ("doub", "grow")), verdict
    if said["opening"] == "It dies out: ":
        assert cases[-1] < 0.01 * cases[0], verdict
    if said["regrows"]:
        assert (cases > 1.01 * np.minimum.accumulate(cases)).any(), verdict
    days = read(said["length"] or "1") / PER_DAY[said["unit"] or "day"]
    if said["verb"] == "double every":
        # Cases that start in one compartment spread over the others first, which moves the first doubling.
        taken = [time_to_double(curve) for curve in (cases, run["I"])]
        assert min(taken) <= 1.7 * days, verdict
        assert max(taken) >= 0.45 * days, verdict
    elif said["verb"] == "halve every":
        assert 0.6 * days <= time_to_halve(run["I"]) <= 1.6 * days, verdict
    elif said["verb"] == "fall to half in":
        assert time_to_halve(run["I"]) == pytest.approx(days, rel=0.06), verdict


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
    analysis = results_of(made.scenario(measure))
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
    count, day = re.match(rf"There are {NUMBER} infections? (?:by day {NUMBER}|in the end)\.", sentence).groups()
    assert np.interp(read(day or "inf"), DAYS, run["infections"]) == stated(count), sentence
    assert made.is_open or not day, sentence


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
    headline = headline_against(results_of(made.scenario(measure)), results_of(made.scenario()))
    before, after = made.integrate(DAYS), made.integrate(DAYS, measure)
    change = 100 * (after["I"].max() / before["I"].max() - 1)
    delay = DAYS[after["I"].argmax()] - DAYS[before["I"].argmax()]

    said = HEADLINE.fullmatch(headline)
    assert said, headline

    signed = change if said["verb"] == "raises" else -change
    assert signed == stated_share(said["size"]), headline
    if put_off := said["delay"] or said["also_delay"]:
        assert delay == pytest.approx(read(put_off), abs=1.5), headline
    else:
        assert delay <= 0.25 * DAYS[before["I"].argmax()] + 1 or not before["I"].argmax(), headline
    if "infections" in headline:
        day = read(said["by"]) if said["by"] else DAYS[-1]
        old, new = (made.integrate(np.array([0, day]), it)["infections"][-1] for it in (None, measure))
        assert 100 * (1 - new / old) * (-1 if said["way"] == "more" else 1) == stated_share(said["saved"]), headline
    cases = carriers(made, after)
    assert bool(said["ends"]) == (cases[: np.flatnonzero(cases >= 1)[-1]].min() < 1), headline


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_the_horizon_does_not_change_what_a_measure_is_said_to_do(seed):
    made = generate(seed)
    findings = set()
    for made.days in (20, 150, 900):
        headline = headline_against(results_of(made.scenario(measure_for(seed))), results_of(made.scenario()))
        findings.add(HEADLINE.fullmatch(headline).group("verb", "size", "delay", "also_delay"))
    assert len(findings) == 1
