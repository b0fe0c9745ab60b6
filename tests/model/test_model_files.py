import pytest

import lazaretto
from lazaretto import InputError
from lazaretto.model.lint import likely_slips
from tests.support import SIR, flow, from_text


@pytest.mark.parametrize("name", ["lambda", "pi", "E", "β", "exp", "min", "p", "x0", "v3", "None", "R0", "γ₂"])
def test_any_identifier_is_a_name(name):
    assert pytest.approx(3) == lazaretto.analyse(from_text(SIR.replace("gamma", name))).R0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"gamma * I"', '"gama * I"', r'flow 2, rate: unknown name "gama" \(did you mean "gamma"\?\)'),
        ('to = "R"', 'to = "r"', 'flow 2, to: unknown compartment "r" .did you mean "R"'),
        ("infected = true", "infectd = true", 'compartment I: unknown key "infectd" .did you mean "infected"'),
        ("value = 0.3", 'value = "high"', 'parameter beta, value: "high" is not a number'),
        ("value = 0.3", "value = nan", "parameter beta, value: should be a finite number"),
        ("value = 0.3", "value = 0,3", "line 8: not valid TOML"),
        ("format = 1", "format = 2", "reads format 1, not 2"),
        ("format = 1", "", '"format" is missing'),
        ('"beta * I / N"', '"other"\nother = "2 * force"', "circular definitions: .*force needs other"),
        ("initial = 0", 'initial = "S"', "circular starting values"),
        ("initial = 100", "initial = 1200", "S would start below zero"),
        ("force =", "beta =", "definition beta: the name is already that of a parameter"),
        (", infected = true", "", "flow 1: new infections must go to a compartment that has infected = true"),
        ("min = 0, max = 2", "min = 3, max = 2", "parameter beta: min must be below max"),
        ("days = 160", "days = 1e9", "days: should be at most 36,500"),
        ("days = 160", "days = " + "[" * 5000, "nested too deep"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_has_its_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        from_text(SIR.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_files_as_people_save_them(tmp_path, encoding):
    text = (
        SIR.replace("beta * I", "β × I").replace("beta =", "β =").replace("gamma * I", "µ·I").replace("gamma =", "μ =")
    )
    text = (
        text.replace("N - I - R", "N − I − R")
        .replace("min = 0,", "min = −1,")
        .replace('"Susceptible"', "“Susceptible”")
    )
    (tmp_path / "model.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert pytest.approx(3) == lazaretto.analyse(lazaretto.load(tmp_path / "model.toml")).R0


def test_definitions_that_double_each_other_stay_small():
    doubling = "\n".join(f'd{i + 1} = "d{i} / 2 + d{i} / 2"' for i in range(300))
    text = SIR.replace('force = "beta * I / N"', f'force = "d300"\n{doubling}\nd0 = "beta * I / N"')
    assert pytest.approx(3) == lazaretto.analyse(from_text(text)).R0


def test_likely_slips():
    text = SIR.replace("infection = true", "").replace("gamma * I", "0.1 * I") + flow("5", "S", "R")
    slips = likely_slips(from_text(text).model)
    assert [slip[:22] for slip in slips] == [
        "no flow has infection ",
        "parameter gamma is not",
        "flow 3 keeps taking fr",
    ]
    assert likely_slips(from_text(SIR).model) == []
