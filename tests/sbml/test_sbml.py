import re

import libsbml
import numpy as np
import pytest
import roadrunner

import lazaretto
from lazaretto import InputError
from lazaretto.model.catalogue import model_texts
from lazaretto.sbml.reader import toml_of
from lazaretto.sbml.writer import sbml_text
from tests.support import SIR, assert_same_curves, from_text, public_data


def by_roadrunner(text, selections, days):
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-14
    runner.integrator.maximum_num_steps = 10**6
    return np.array(runner.simulate(0, days, int(days) + 1, selections))


def curves(scenario):
    return lazaretto.simulate(scenario).table[list(scenario.start)].to_numpy()


@pytest.mark.parametrize("name", model_texts())
def test_every_model_exports_with_its_interventions_and_comes_back(cli, tmp_path, name):
    plain = lazaretto.load(name)
    lever, days = plain.model.levers[0], plain.days
    changes = [f"{lever}*0.8@0..{days / 4}", f"{lever}*0.9@{days / 10}.."]
    cli("convert", name, tmp_path / "out.xml", *(f"--change={it}" for it in changes))
    text, scenario = (tmp_path / "out.xml").read_text("utf-8"), lazaretto.load(name, changes=changes)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    assert_same_curves(curves(scenario), by_roadrunner(text, list(scenario.start), days))
    cli("convert", tmp_path / "out.xml", tmp_path / "back.toml")
    back = lazaretto.load(tmp_path / "back.toml")
    assert_same_curves(curves(back), curves(scenario))
    assert (back.model.infected, back.model.totals) == (plain.model.infected, plain.model.totals)
    assert pytest.approx(lazaretto.analyse(scenario).R0 or None) == lazaretto.analyse(back).R0


@pytest.mark.parametrize("name", model_texts())
def test_the_proposal_gives_each_models_own_R0(name):
    scenario = lazaretto.load(name, "steady" if name == "seasonal" else None)
    proposed = from_text(toml_of(sbml_text(scenario).replace("urn:lazaretto", "urn:other")))
    assert pytest.approx(lazaretto.analyse(scenario).R0) == lazaretto.analyse(proposed).R0


@pytest.mark.parametrize("name", ["0955_Giordano2020", "0958_Ndairou2020", "0970_Hou2020"])
def test_curated_files_match_roadrunner(name):
    path = public_data(f"sbml/BIOMD000000{name}.xml")
    scenario = lazaretto.load(path)
    assert_same_curves(curves(scenario), by_roadrunner(str(path), [f"[{it}]" for it in scenario.start], 365), 1e-4)
    R0 = lazaretto.analyse(scenario).R0
    assert round(R0, 3) == 2.378 if "Giordano" in name else R0 > 1


def test_the_infected_can_be_corrected(cli, tmp_path):
    cli("convert", "hospital", tmp_path / "in.xml")
    cli("convert", tmp_path / "in.xml", tmp_path / "out.toml", "--infected", "I,H")
    assert lazaretto.load(tmp_path / "out.toml").model.infected == ("I", "H")
    assert 'did you mean "H"' in cli("convert", tmp_path / "in.xml", tmp_path / "out.toml", "--infected", "h")[2]


def edited(change):
    document = libsbml.readSBMLFromString(sbml_text(from_text(SIR.replace("gamma", "γ")).with_change("beta=0.1@20..")))
    change(document.getModel(), libsbml.parseL3Formula)
    return libsbml.writeSBMLToString(document)


def test_concentrations_stoichiometry_and_local_parameters():
    def change(model, formula):
        model.getCompartment(0).setSize(4)
        model.getSpecies("R").setHasOnlySubstanceUnits(False)
        for create, count in ((model.getReaction(0).createReactant, 1), (model.getReaction(0).createProduct, 1.5)):
            reference = create()
            reference.setSpecies("I"), reference.setStoichiometry(count), reference.setConstant(True)
        law = model.getReaction(1).getKineticLaw()
        local = law.createLocalParameter()
        local.setId("N"), local.setValue(100)
        law.setMath(formula("abs(I) * log10(N) / root(3, 1000)"))

    text = edited(change)
    assert_same_curves(curves(from_text(toml_of(text))), by_roadrunner(text, ["S", "I", "[R]"], 160))


def trigger(text):
    return lambda m, f: m.getEvent(0).getTrigger().setMath(f(text))


def recovery(text):
    return lambda m, f: m.getReaction(1).getKineticLaw().setMath(f(text))


def negative_event(model, formula):
    model.getEvent(0).getEventAssignment(0).setMath(formula("-0.1"))
    model.getReaction(0).getKineticLaw().setMath(formula("abs(beta) * S * I / N"))


@pytest.mark.parametrize(
    "change",
    [
        recovery("piecewise(0.2 * I, time < 15, 0.05 * I, time < 40 && I > 2, 0.1 * I)"),
        recovery("piecewise(0.3 * I, xor(time > 10, time > 30), tanh(I) * floor(time / 50))"),
        recovery("0.1 * I + flow1 / 10"),
        trigger("12 < time && time < 30"),
        negative_event,
    ],
)
def test_conditions_match_roadrunner_and_are_written_back(change):
    text = edited(change)
    scenario = from_text(toml_of(text))
    assert_same_curves(curves(scenario), by_roadrunner(text, ["S", "I", "R"], 160))
    assert_same_curves(curves(scenario), by_roadrunner(sbml_text(scenario), ["S", "I", "R"], 160))


def test_an_event_at_one_instant_holds_from_then_on():
    at_instant, from_then = (from_text(toml_of(edited(trigger(it)))) for it in ("time == 25", "time >= 25"))
    assert_same_curves(curves(at_instant), curves(from_then), 1e-9)
    assert at_instant.interventions[0].start == 25


@pytest.mark.parametrize("name", ["0949_Chitnis2008", "0963_Weitz2020", "0976_Ghanbari2020", "0991_Okuonghae2020"])
def test_curated_files_with_conditions_match_roadrunner(name):
    path = public_data(f"sbml-conditions/BIOMD000000{name}.xml")
    scenario = lazaretto.load(path).replace(days=365)
    assert_same_curves(curves(scenario), by_roadrunner(str(path), [f"[{it}]" for it in scenario.start], 365), 1e-4)


@pytest.mark.parametrize("unit", ["hour", "day", "week", "month", "year"])
def test_the_unit_of_time_is_kept(unit):
    text = sbml_text(from_text(SIR.replace("format = 1", f'format = 1\ntime_unit = "{unit}"')))
    assert from_text(toml_of(text.replace("urn:lazaretto", "urn:other"))).model.file.time_unit == unit


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m, f: m.getReaction(1).getKineticLaw().setMath(f("delay(I, 3)")), 'reaction "flow2": "delay" cannot'),
        (lambda m, f: m.createAlgebraicRule().setMath(f("S - I")), "algebraic rule"),
        (lambda m, f: m.getEvent(0).getTrigger().setMath(f("I > 5")), 'event "day_20": its trigger depends on "I"'),
        (lambda m, f: m.getEvent(0).getEventAssignment(0).setVariable("I"), 'it changes "I"'),
        (lambda m, f: m.getEvent(0).getEventAssignment(0).setMath(f("I / N")), 'depends on "I"'),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(change, words):
    with pytest.raises(InputError, match=words):
        toml_of(edited(change))


@pytest.mark.parametrize(
    "text", ["<sbml", "<a>" * 5000, '<!DOCTYPE x [<!ENTITY a "b">]><sbml/>', "<html></html>"], ids=len
)
def test_broken_xml_gets_a_message(text):
    with pytest.raises(InputError, match=r"SBML|XML"):
        toml_of(text)


def test_a_trigger_is_not_exported_in_silence():
    with pytest.raises(InputError, match='"Brake" has a trigger'):
        sbml_text(lazaretto.load("sir", changes=["Brake:beta*0.5@I>50"]))


def test_a_start_follows_parameters_through_a_rule():
    derived = edited(
        lambda m, f: (m.getRule("force").setMath(f("N / 2")), m.getInitialAssignment("S").setMath(f("force")))
    )
    assert from_text(toml_of(derived)).with_values({"N": 5000}).starting_values()["S"] == 2500


def test_a_control_character_in_a_name_stays_out_of_the_export():
    named = from_text(re.sub(r"(?m)^name = .*", lambda _: r'name = "A\u0007bell"', SIR, count=1))
    document = libsbml.readSBMLFromString(sbml_text(named))
    assert document.getNumErrors() == 0
    assert "bell" in document.getModel().getName()


def test_rate_rules_get_their_R0_and_incidence():
    document = libsbml.SBMLDocument(3, 2)
    made = document.createModel()
    rules = {"S": (999, "-0.3 * S * I / 1000"), "I": (1, "I * (0.3 * S / 1000 - 0.1)"), "R": (0, "0.1 * I")}
    for name, (start, formula) in rules.items():
        quantity = made.createParameter()
        quantity.setId(name)
        quantity.setValue(start)
        quantity.setConstant(False)
        rule = made.createRateRule()
        rule.setVariable(name)
        rule.setMath(libsbml.parseL3Formula(formula))
    analysis = lazaretto.analyse(from_text(toml_of(libsbml.writeSBMLToString(document))).replace(days=365))
    assert (analysis.R0, analysis.infections) == pytest.approx((3, 939.552), rel=1e-5)
