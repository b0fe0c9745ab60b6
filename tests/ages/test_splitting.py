"""Age groups, against the unsplit model, the final-size equation, and a model that is written out by hand."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import lazaretto
from lazaretto import InputError
from lazaretto.analysis.decisions.plan import best_plan
from lazaretto.analysis.measuring import value_for
from lazaretto.analysis.sensitivity.sweep import Varied
from lazaretto.analysis.splitting import split, values_by_age, with_values_by_age
from lazaretto.data.mixing import Survey, grouped
from lazaretto.equations import codegen
from lazaretto.equations.compiled import Equations
from lazaretto.model.ages import Census
from lazaretto.model.catalogue import model_texts
from lazaretto.model.ranges import Range
from lazaretto.outcomes.outcome import Outcome
from lazaretto.scenario.groups import written_out
from lazaretto.solver.stepping import Monitor, StepBudget
from lazaretto.words.ages import impossible_shares
from lazaretto.workspace.ages import chosen_ages
from lazaretto.workspace.opening import with_preset
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of, read_link
from tests.support import FIXTURES

BOUNDS = (0, 20, 65)
SHARES = np.array([0.3, 0.5, 0.2])
CENSUS = Census(bounds=BOUNDS, counts=(300, 500, 200))
SCHOOL = np.array([[6, 1, 0], [0.6, 0.2, 0], [0, 0, 0]])
OTHER = np.array([[4, 5, 0.4], [3, 9, 1], [0.6, 2.5, 2]])
CONTACTS = SCHOOL + OTHER
AGES = grouped(BOUNDS, CENSUS, Survey(BOUNDS, {"school": SCHOOL, "other": OTHER}))
EVEN = grouped(BOUNDS, CENSUS, None)
MODELS = [name for name in model_texts() if name != "two-ages"] + sorted(
    map(str, (FIXTURES / "literature").glob("*.toml"))
)


@pytest.mark.parametrize("target", MODELS, ids=lambda it: it.rpartition("/")[2])
def test_even_mixing_changes_no_total_and_contacts_leave_R0(target):
    plain = lazaretto.load(target)
    whole, parts = (lazaretto.simulate(it, plain.days / 50).table for it in (plain, split(plain, EVEN)))
    assert list(parts) == list(whole)
    for name in whole:
        assert parts[name].to_numpy() == pytest.approx(whole[name], rel=2e-4, abs=1e-5 * whole[name].abs().max()), name
    assert pytest.approx(lazaretto.analyse(plain).R0, rel=1e-6) == lazaretto.analyse(split(plain, AGES)).R0


@pytest.mark.parametrize("name", ["seir-isolation", "sepihr", "vaccination", "hospital"])
def test_even_mixing_changes_no_finding(name):
    plain = lazaretto.load(name)
    whole, parts = (lazaretto.analyse(it) for it in (plain, split(plain, EVEN)))
    assert (parts.verdict, parts.warnings, parts.notes) == (whole.verdict, whole.warnings, whole.notes)
    assert [it.stability for it in parts.equilibria] == [it.stability for it in whole.equilibria]
    for own, usual in zip(parts.equilibria, whole.equilibria, strict=True):
        assert own.state == pytest.approx(usual.state, rel=1e-4, abs=1e-3)
    assert [it["infections"] for it in parts.by_age] == pytest.approx(SHARES * whole.infections, rel=1e-5)


def test_a_model_that_cannot_be_split_says_why():
    with pytest.raises(InputError, match="in groups already"):
        split(lazaretto.load("two-ages"), EVEN)


@settings(max_examples=15, deadline=None)
@given(st.lists(st.floats(0.1, 10), min_size=9, max_size=9), st.floats(1.5, 6))
def test_attack_rates_solve_the_final_size_equation(cells, R0):
    reported = np.reshape(cells, (3, 3))
    ages = grouped(BOUNDS, CENSUS, Survey(BOUNDS, {"all": reported}))
    scenario = split(lazaretto.load("seir", values={"beta": 0.2 * R0, "N": 1e8}, days=3000), ages)
    between = SHARES[:, None] * reported
    contacts = (between + between.T) / 2 / SHARES[:, None]
    attack = np.ones(3)
    for _ in range(500):
        attack = 1 - np.exp(-R0 / np.abs(np.linalg.eigvals(contacts)).max() * contacts @ attack)
    found = [it["infections"] / it["population"] for it in lazaretto.analyse(scenario).by_age]
    assert found == pytest.approx(attack, rel=1e-4)


def by_hand(contacts=lambda t: CONTACTS, h=0.04, doses=lambda t: np.zeros(3), efficacy=0.0):
    """The hospital model. The susceptible whom a dose has failed are kept apart from those who have had none."""
    people = 1e6 * SHARES

    def slopes(t, y):
        S, failed, I, H, C, _, waiting = y.reshape(7, 3)
        force = 0.4 / np.abs(np.linalg.eigvals(CONTACTS)).max() * contacts(t) @ (I / people)
        dosed = doses(t) * S / waiting
        recoveries = 0.2 * I, 0.125 * H, 0.08 * C
        return np.concatenate(
            [
                -force * S - dosed,
                (1 - efficacy) * dosed - force * failed,
                force * (S + failed) - recoveries[0],
                h * recoveries[0] - recoveries[1],
                0.2 * recoveries[1] - recoveries[2],
                0.35 * recoveries[2],
                -doses(t),
            ]
        )

    start = np.concatenate([people - 20 * SHARES, 0 * SHARES, 20 * SHARES, np.zeros(9), people])
    return solve_ivp(slopes, (0, 300), start, t_eval=range(301), rtol=1e-9, atol=1e-6, max_step=0.5).y.reshape(7, 3, -1)


def assert_same(scenario, expected):
    analysis = lazaretto.analyse(scenario)
    assert analysis.run.at("I", range(301)) == pytest.approx(expected[2].sum(axis=0), rel=1e-3, abs=0.01)
    assert [it["totals"]["deaths"] for it in analysis.by_age] == pytest.approx(expected[5, :, -1], rel=1e-3)


def test_measures_by_setting_and_by_age_and_severity_by_age():
    def contacts(t):
        shielded = np.where(np.maximum.outer(BOUNDS, BOUNDS) >= 65, 0.25 if t > 50 else 1, 1)
        return (OTHER + SCHOOL * (not 30 < t < 70)) * shielded

    scenario = with_values_by_age(split(lazaretto.load("hospital"), AGES), "h", [0.002, 0.03, 0.2])
    scenario = scenario.with_change("contacts_school*0@30..70").with_change("contacts_from_65*0.25@50..")
    assert_same(scenario, by_hand(contacts, np.array([0.002, 0.03, 0.2])))


def campaign(scenario, **fields):
    change = {"parameter": "doses", "action": "set", "value": 8000, "start": 10, "cost": 5, "campaign": fields}
    return scenario.replace(interventions=[change])


@pytest.mark.parametrize(
    ("order", "windows"),
    [("oldest", [(80, 110), (30, 80), (10, 30)]), ((20, 65), [(0, 0), (10, 60), (60, 80)])],
)
def test_a_campaign_does_one_group_after_another(order, windows):
    scenario = campaign(split(lazaretto.load("hospital"), AGES), order=order, efficacy=0.7, uptake=0.8)
    assert_same(scenario, by_hand(doses=lambda t: 8000 * np.array([a < t < b for a, b in windows]), efficacy=0.7))
    end = max(end for _, end in windows)
    assert lazaretto.simulate(scenario).spans_in_force(0) == [(10, pytest.approx(end))]
    ledger = compare(Workspace.of(scenario)).entries[1].ledger
    assert (ledger.days, ledger.cost, ledger.goes_on) == (0, pytest.approx(5 * (end - 10)), False)


@pytest.mark.parametrize("name", ["sir", "seqair", "seir-isolation", "vector-host"])
def test_a_campaign_needs_no_groups_and_loses_no_one(name):
    plain = lazaretto.load(name)
    first = plain.model.infected[0]
    useless, useful = (lazaretto.analyse(campaign(plain, efficacy=it), 10.01) for it in (0, 0.9))
    assert useless.run.at(first, [50]) == pytest.approx(lazaretto.simulate(plain).at(first, [50]), rel=1e-4)
    assert useful.infections < useless.infections
    assert pytest.approx(lazaretto.analyse(plain).R0) == useful.R0
    assert "leave out the vaccination" in " ".join(useful.warnings)
    if name == "sir":
        assert useful.run.table[["S", "I", "R", "vaccinated"]].sum(axis=1).to_numpy() == pytest.approx(1000)


def test_a_triggered_campaign_stops_with_its_last_group():
    timed = campaign(split(lazaretto.load("hospital"), AGES), efficacy=0.9)
    on_a_trigger = {"start": 0, "trigger": {"series": "I", "above": 500, "below": 0}}
    run = lazaretto.simulate(timed.replace(interventions=[timed.interventions[0].model_dump() | on_a_trigger]))
    same_days = timed.interventions[0].model_dump() | {"start": run.spans_in_force(0)[0][0]}
    assert run.stopped is None
    expected = lazaretto.simulate(timed.replace(interventions=[same_days]))
    assert run.final("vaccinated") == pytest.approx(expected.final("vaccinated"), rel=1e-5)


def test_groups_travel_in_a_link_and_outlast_a_preset():
    scenario = with_values_by_age(split(lazaretto.load("hospital"), AGES), "h", [0.002, 0.03, 0.2])
    assert read_link("/" + fragment_of(Workspace.of(campaign(scenario)))).scenario == campaign(scenario)
    assert with_preset(scenario, "flattened").parameters["h_age65"] == 5


@pytest.mark.parametrize("name", ["sepihr", "vector-host"])
def test_the_model_that_is_written_out_gives_the_same_run(name):
    scenario = campaign(split(lazaretto.load(name), AGES))
    own, written = (lazaretto.analyse(it) for it in (scenario, written_out(scenario)))
    assert (written.R0, written.infections) == pytest.approx((own.R0, own.infections), rel=1e-4)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "people.csv").write_text("age,people\n0-19,300\n20-64,500\n65+,200")
    rows = [f"{band}," + ",".join(map(str, row)) for band, row in zip(("0-19", "20-64", "65+"), CONTACTS, strict=True)]
    (tmp_path / "contacts.csv").write_text("\n".join([",0-19,20-64,65+", *rows]))
    return ["--ages=0,20,65", f"--contacts={tmp_path / 'contacts.csv'}", f"--population={tmp_path / 'people.csv'}"]


def test_commands_keep_their_names(cli, files):
    assert cli("run", "hospital", *files)[1].split()[0] == cli("run", "hospital")[1].split()[0]
    found = json.loads(cli("analyse", "hospital", *files, "--json")[1])
    assert list(found["peaks"]) == list("SIHCRD")
    assert [(it["from"], it["population"]) for it in found["by_age"]] == [(0, 3e5), (20, 5e5), (65, 2e5)]
    assert sum(it["infections"] for it in found["by_age"]) == pytest.approx(found["infections"], rel=1e-6)
    assert found["peaks"]["I"]["value"] == pytest.approx(by_hand()[2].sum(axis=0).max(), rel=2e-3)


@pytest.mark.parametrize(
    "command",
    [
        "analyse sirs --by-age=gamma=0.2,0.1,0.05 --vaccinate=1000@20 --priority=65,0",
        "sweep sirs --over=beta=0.1..0.5:4 --outcome=endemic:I",
        "bifurcation sirs --over=beta",
        "sensitivity seir",
        "chance sir --runs=20",
        "solve seir --for=beta --target=R0=1",
        "optimise sir --vaccinate=20@30 --minimise=infections --vary=1.timing",
        "report hospital --vaccinate=5000@I>500..I<0",
        "link seir",
    ],
)
def test_every_command_takes_them(cli, files, command):
    code, out, err = cli(*command.split(), *files)
    assert (code, bool(out)) == (0, True), err


@pytest.mark.parametrize("suffix", ["toml", "xml", "tex"])
def test_convert_writes_the_groups_out(cli, files, tmp_path, suffix):
    assert cli("convert", "seir", tmp_path / f"split.{suffix}", *files)[0] == 0
    written, own = lazaretto.analyse(lazaretto.load(tmp_path / f"split.{suffix}")), split(lazaretto.load("seir"), AGES)
    assert len(written.peaks) == 12
    assert (written.R0, written.infections) == pytest.approx((2.5, lazaretto.analyse(own).infections), rel=1e-4)


def italy(**settings):
    scenario = lazaretto.load("hospital", ages=[0, 20, 65], country="Italy", **settings)
    return with_values_by_age(scenario, "h", [0.002, 0.03, 0.2])


def test_dividing_a_group_keeps_its_values():
    scenario = italy()
    assert values_by_age(split(scenario, chosen_ages(scenario.ages, (0, 5, 20, 65))), "h") == [0.002, 0.002, 0.03, 0.2]


def test_a_share_above_one_is_refused_or_named():
    with pytest.raises(lazaretto.InputError, match="is a share"):
        with_values_by_age(italy(), "h", [0.2, 3, 20])
    assert "1.5 at ages 65+" in impossible_shares(italy().with_values({"h": 0.3}))[0]


def test_closing_every_setting_in_turn_weighs_as_much_as_stopping_all_contact():
    days = [
        value_for(Outcome("weighted_days"), italy(changes=[f"contacts_{setting}*0@10..20"]))
        for setting in ("home", "school", "work", "other")
    ]
    assert (sum(days), max(days) < 6) == (pytest.approx(10), True)


def test_among_plans_with_the_same_peak_the_least_deadly_is_chosen():
    scenario = italy(changes=["contacts_from_65*0.1@47..124"])
    search = scenario, [Varied("1.timing", Range(0, 100))], Outcome("peak", "C")
    plain, untied = best_plan(*search), best_plan(*search, tie=Outcome("total", "deaths"))
    deaths = [lazaretto.simulate(it.scenario.replace(days=1000)).final("deaths") for it in (plain, untied)]
    assert untied.goal.value == pytest.approx(plain.goal.value, rel=3e-3)
    assert deaths[1] < 0.95 * deaths[0]


def test_contacts_as_a_matrix_product_give_what_the_sums_give(monkeypatch):
    scenario = lazaretto.load("seir", ages=range(0, 80, 10), country="Kenya")
    model = scenario.equations.model
    random = np.random.default_rng(3)
    x = random.uniform(1, 1000, (4, len(model.compartments)))
    p = np.array([[scenario.parameters[name] for name in model.parameters]]) * random.uniform(
        0.5, 1, (4, len(model.parameters))
    )

    def outputs(equations):
        one = equations.bind_scalar(p[0].tolist(), Monitor(StepBudget(9), equations.size))(np.r_[x[0], 0.0], 0.0)
        pairs = [(x, p), (x[:1], p), (x, p[:1]), (x[:1], p[:1])]
        return np.concatenate(
            [one, *(it.ravel() for pair in pairs for it in (equations.slopes(*pair), *equations.linearised(*pair)))]
        )

    as_product = Equations(model)
    assert "product" in as_product.bind_slopes(p[0]).__code__.co_names
    expected = outputs(as_product)
    monkeypatch.setattr(codegen, "products_in", lambda *_: [])
    assert outputs(Equations(model)) == pytest.approx(expected, rel=1e-11)
