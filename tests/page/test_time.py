"""Work is bounded, and what is slow holds nothing else up. Nothing here is timed: evaluations are counted."""

import itertools
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import scipy.integrate

import lazaretto
from lazaretto import deadline, limits
from lazaretto.analysis.decisions.plan import best_plan
from lazaretto.analysis.equilibria.points import equilibria_of
from lazaretto.analysis.results import results_of
from lazaretto.analysis.sensitivity.sweep import Varied
from lazaretto.components import page, turns
from lazaretto.components.readouts import _readings_of
from lazaretto.components.sidebar.scale import scale_of
from lazaretto.components.visitors import presence
from lazaretto.deadline import Abandoned, OutOfTime, only_while, time_limit
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import Outcome
from lazaretto.words import plan as plan_words
from lazaretto.workspace.jobs import TASKS, key_of
from lazaretto.workspace.state import Workspace
from tests.callbacks import Callbacks, components_of, text_of, whole_page
from tests.positions import draw_page, presets_of, random_pairs, single_moves
from tests.support import PUBLISHED, chain, with_options

MOST_EVALUATIONS = 80_000  # about 0.3 s


@pytest.fixture
def evaluations(monkeypatch):
    """A list whose one item counts every evaluation of the rates by the solver."""
    count = [0]
    odeint = scipy.integrate.odeint

    def counted(slope, *arguments, **settings):
        def counting(y, t):
            count[0] += 1
            return slope(y, t)

        return odeint(counting, *arguments, **settings)

    monkeypatch.setattr(scipy.integrate, "odeint", counted)
    return count


@pytest.fixture
def ticking(monkeypatch):
    """A clock for time limits on which each look takes a millisecond."""
    looks = itertools.count()
    monkeypatch.setattr(deadline, "time", type("Clock", (), {"monotonic": staticmethod(lambda: next(looks) / 1000)}))


@pytest.mark.parametrize("name", PUBLISHED)
def test_no_position_of_a_published_model_is_much_work(client, evaluations, name):
    drawn = 0
    for scenario in presets_of(name):
        for moved in itertools.chain(single_moves(scenario, every=60), random_pairs(scenario, 4)):
            evaluations[0] = 0
            drawn += draw_page(scenario, moved)
            assert evaluations[0] < MOST_EVALUATIONS, (scenario.preset, moved)
    assert drawn > 10


@pytest.mark.parametrize(("name", "preset", "moved", "most"), [
    ("seir-isolation", None, {"P2": 0.16}, 5000),
    ("seir-isolation", "fig2", {"P2": 0.194}, 5000),
    ("seir-isolation", "fig5", {"P1": 0.235}, 10_000),
    ("seir-isolation", "fig2", {"theta": 0.025, "P2": 0.197}, 40_000),
    ("sepihr", "kerala", {"sigma": 0.8, "adaptive": 1}, MOST_EVALUATIONS),
    ("seasonal", "steady", {"gamma": 0.29, "swing": 0.855}, MOST_EVALUATIONS),
])  # fmt: skip
def test_positions_that_are_hard(client, evaluations, name, preset, moved, most):
    assert draw_page(lazaretto.load(name, preset), moved)
    assert 0 < evaluations[0] < most


def test_growth_without_bound_is_recognised_exactly_where_arrivals_outrun_departures():
    scenario = lazaretto.load("seir-isolation")
    leaving = sum(scenario.parameters[name] for name in ("epsilon", "theta", "mu"))
    outlooks = [results_of(scenario.with_values({"P2": leaving * it})).long_run.outlook for it in (0.9, 1.0001)]
    assert outlooks == ["stays", "grows"]


def test_a_frame_says_what_the_finished_change_says(call):
    scenario = lazaretto.load("seir-isolation")
    wanted = {"parameter": "P2", "positions": [scale_of(scenario, "P2").position_of(0.17)]}
    answer = call("frames-wanted", frames_wanted=wanted, workspace=Workspace.of(scenario).as_data())
    said = answer["response"]["frames"]["data"]["frames"][0]["shown"]["readings"]
    finished = _readings_of(results_of(scenario.with_values({"P2": 0.17})))
    assert {name: tuple(said[name]) for name in finished} == finished
    assert said["outlook"][0] == "It grows without bound"


def test_a_frame_that_has_no_time_for_words_has_R0_and_blanks(call, monkeypatch):
    monkeypatch.setattr(limits, "FRAME_WORDS_SECONDS", 0)
    workspace = Workspace.of(lazaretto.load("sir", values={"gamma": 0.1234}))
    answer = call(
        "frames-wanted", frames_wanted={"parameter": "beta", "positions": [40]}, workspace=workspace.as_data()
    )
    (frame,) = answer["response"]["frames"]["data"]["frames"]
    said = frame["shown"]["readings"]
    assert float(said["r0-value"][0]) == pytest.approx(float(frame["value"]) / 0.1234, abs=0.005)
    assert (said["outlook"][0], said["headline"][0], said["r0-verdict"][0]) == ("…", "…", "")


def test_a_budget_that_runs_out_is_said_in_the_readouts(monkeypatch):
    monkeypatch.setattr(limits, "FOLLOWING_EVALUATIONS", 50)
    monkeypatch.setattr(limits, "SEARCH_OPERATIONS", 1000)
    said = _readings_of(results_of(chain(3)))
    assert "What comes later is not known" in said["cautions"].text
    assert "others are not known" in said["equilibria"].text
    assert "No endemic" not in said["equilibria"].text
    assert said["outlook"].text == "No clear outcome"


def test_the_lines_and_R0_come_first_and_the_rest_in_a_second_answer(call, monkeypatch):
    monkeypatch.setattr(limits, "FIRST_ANSWER_SECONDS", 0)
    stores = {"workspace": Workspace.fresh(chain(50)).as_data()}
    first = call("workspace", **stores)["response"]
    assert first["chart"]["figure"]["data"]
    assert " 3.00 " in text_of(first["readouts"])
    assert "Peak" not in str(first["chart"])
    assert "peak of" not in text_of(first["view"])
    assert "peak of" in text_of(whole_page(call, **stores)["view"])


def test_running_out_of_time_names_its_cause_and_is_not_kept(call, monkeypatch):
    stores = {"workspace": Workspace.fresh(lazaretto.load("sirs", values={"beta": 0.3217})).as_data()}
    with monkeypatch.context() as patch:
        patch.setattr(limits, "REQUEST_SECONDS", 0)
        late = call("unfinished", **stores)
        assert text_of(call("workspace", **stores)["response"]["levers"])  # they are the way out
    assert "seconds ran out while it was" in late["sideUpdate"]["message"]["data"]["text"]
    assert "raises the peak" in text_of(whole_page(call, **stores)["view"])


def test_the_time_limit_holds_inside_the_solver(ticking, evaluations):
    with pytest.raises(OutOfTime, match="solving the equations"), time_limit(0.005):
        lazaretto.simulate(lazaretto.load("seasonal", days=36_500))
    assert 500 < evaluations[0] < 2000


def test_the_time_limit_holds_in_the_search_for_equilibria(ticking):
    threshold = lazaretto.analyse(chain(20)).threshold
    equilibria_of(threshold)  # so that the model is compiled
    with pytest.raises(OutOfTime, match="seeking equilibria"), time_limit(0.005):
        equilibria_of(threshold)


def test_a_search_that_runs_out_of_time_gives_the_best_plan_so_far(ticking):
    scenario = lazaretto.load("sir", changes=["beta*0.5@10..40"])
    with time_limit(0.4):
        plan = best_plan(
            scenario, [Varied("1.timing", Range(0, 80)), Varied("1.strength", Range(0, 1))], Outcome("peak", "I")
        )
    assert plan_words.CUT_SHORT in plan_words.notes(plan, to_end=True)
    assert plan.goal.value < results_of(scenario).course.top("I").value


def test_work_stops_when_its_visitor_has_gone(monkeypatch, evaluations):
    monkeypatch.setattr("lazaretto.components.visitors._SECONDS_BETWEEN_LOOKS", -1)
    server_end, browser_end = socket.socketpair()
    with server_end, only_while(presence({"gunicorn.socket": server_end})):
        assert not lazaretto.simulate(lazaretto.load("sir")).stopped
        browser_end.close()
        evaluations[0] = 0
        with pytest.raises(Abandoned):
            lazaretto.simulate(lazaretto.load("seasonal", days=36_500))
    assert evaluations[0] == 1


def test_healthz_answers_while_callbacks_take_every_place(client, monkeypatch):
    arrived = threading.Semaphore(0)
    let_go = threading.Event()

    def stuck(*_):
        arrived.release()
        let_go.wait(60)
        raise lazaretto.InputError("let go")

    monkeypatch.setattr(page, "_context_of", stuck)
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.002)
    body = Callbacks(client.get("/_dash-dependencies").json).body("workspace")

    def post():
        return client.application.test_client().post("/_dash-update-component", json=body).status_code

    with ThreadPoolExecutor(limits.THREADS) as threads, ExitStack() as ending:
        ending.callback(let_go.set)
        for _ in range(limits.CALLBACKS_AT_ONCE):
            threads.submit(post)
            assert arrived.acquire(timeout=60)
        assert threads.submit(post).result(60) == 503
        assert threads.submit(lambda: client.get("/healthz").text).result(60) == "ok"


def test_slow_ranges_come_as_a_job_after_the_lines(call):
    shared = lazaretto.load("hospital", days=120).replace(ranges=[{"knob": "gamma"}])
    workspace = with_options(shared, Triggered=["beta*0.5@H>300..H<0"]).replace(view="compare")
    before = whole_page(call, workspace=workspace.as_data())
    (offer,) = (
        it["props"]["data"] for it in components_of(before["view"]["children"]) if it["props"].get("id") == "job-offer"
    )
    assert (offer["task"], offer["automatic"], offer["key"]) == ("ranges", True, key_of("ranges", workspace))
    assert "Median over" not in text_of(before["view"])

    task = TASKS["ranges"]
    result = task.run(*task.plan(workspace), progress=lambda share: None).model_dump(mode="json")
    after = whole_page(call, workspace=workspace.as_data(), job_results={offer["key"]: result})
    assert "Median over the ranges" in text_of(after["view"])
    assert "job-offer" not in str(after["view"])


def test_a_busy_server_answers_with_the_lines_and_R0_first(call, monkeypatch):
    monkeypatch.setattr(page, "waiting", lambda: turns.CROWD)
    stores = {"workspace": Workspace.fresh(lazaretto.load("sir", values={"beta": 0.4321})).as_data()}
    first = call("workspace", **stores)["response"]
    assert " 4.32 " in text_of(first["readouts"])
    assert first["chart"]["figure"]["data"]
    assert "raises the peak" not in text_of(first["view"])
    assert "raises the peak" in text_of(whole_page(call, **stores)["view"])
    assert "unfinished" not in call("workspace", **stores)["response"]  # what is known costs nothing


def test_a_request_that_can_wait_lets_later_ones_by(monkeypatch):
    monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 1e6)
    line = turns._Line()
    first, patient, later = turns._Ticket(False), turns._Ticket(True), turns._Ticket(False)
    for ticket in (first, patient, later):
        line.join(ticket)
    line.leave(first)
    assert (later.called.is_set(), patient.called.is_set()) == (True, False)
    line.leave(later)
    assert patient.called.is_set()
