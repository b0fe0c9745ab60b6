"""Each textbook model against its closed form, and each preset against its point."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw

import lazaretto
from lazaretto.charts.curves import curves_chart
from lazaretto.components import views
from lazaretto.components.context import Context
from lazaretto.model.catalogue import model_texts
from lazaretto.workspace.results import curves_of
from lazaretto.workspace.state import Workspace
from tests.support import flow, model


def analysed(name, preset=None, **settings):
    return lazaretto.analyse(lazaretto.load(name, preset, **settings))


def attack_rate(R0):
    return 1 + lambertw(-R0 * np.exp(-R0)).real / R0


@pytest.mark.parametrize("name", model_texts())
def test_every_file_passes_the_check_without_a_warning(cli, name):
    assert cli("check", name)[::2] == (0, "")


def test_seir_latency_changes_the_peak_but_not_the_final_size():
    week, short = analysed("seir", days=600), analysed("seir", "short")
    assert [week.infections, short.infections] == pytest.approx([1e5 * attack_rate(2.5)] * 2, rel=2e-4)
    assert short.peaks["I"].value > 2 * week.peaks["I"].value


def test_sirs_endemic_level():
    assert analysed("sirs").equilibria[-1].state["I"] == pytest.approx(1e5 * (2 / 3) * 0.003 / 0.103)


@pytest.mark.parametrize(
    ("preset", "phi", "efficacy", "spreads"),
    [("campaign", 0.01, 0.8, True), ("enough", 0.03, 0.8, False), ("weak", 0.1, 0.6, True)],
)
def test_leaky_vaccine(preset, phi, efficacy, spreads):
    R0 = analysed("vaccination", preset).R0
    assert (R0, R0 > 1) == (pytest.approx(3 * (1 - efficacy * phi / (phi + 0.003))), spreads)


def test_hospital_deaths_are_a_fixed_share_and_flattening_fits():
    overrun = analysed("hospital", days=600)
    assert overrun.totals["deaths"] == pytest.approx(1e6 * attack_rate(2) * 0.04 * 0.2 * 0.35, rel=1e-4)
    assert overrun.days_over_capacity > 0 == analysed("hospital", "flattened").days_over_capacity


def test_vector_and_host():
    assert pytest.approx(np.sqrt(0.3**2 * 0.4 * 0.4 * 2 / (0.1 * 0.125))) == analysed("vector-host").R0
    assert analysed("vector-host", "nets").R0 < 1
    outbreak = analysed("vector-host")
    assert outbreak.infections == pytest.approx(9995 - outbreak.run.final("S"))  # people only


def test_seasonal_growth_integrates_the_forcing():
    few = analysed("seasonal", days=60, values={"I": 1e-8, "R": 0})
    growth = 0.2 * 60 + 0.4 * 0.15 * 365 / (2 * np.pi) * np.sin(2 * np.pi * 60 / 365)
    assert few.run.final("I") == pytest.approx(1e-8 * np.exp(growth), rel=1e-5)
    assert (few.R0, few.equilibria) == (pytest.approx(2), [])
    assert pytest.approx(2) == analysed("seasonal", "steady").R0


def test_two_ages():
    assert pytest.approx(0.1 * (25 + np.sqrt(11**2 + 4 * 6 * 1.5)) / 2) == analysed("two-ages").R0
    assert analysed("two-ages", "closed").R0 < 1


def sixty_compartments():
    force = " + ".join(f"I{i}" for i in range(20))
    flows = [
        text
        for i in range(20)
        for text in (
            flow(f"beta * S{i} * ({force}) / 20000", f"S{i}", f"I{i}", True),
            flow(f"gamma * I{i}", f"I{i}", f"R{i}"),
            flow(f"omega * R{i}", f"R{i}", f"S{i}"),
        )
    ]
    start = {f"{kind}{i}": count for i in range(20) for kind, count in zip("SIR", (999, 1, 0), strict=True)}
    return model({"beta": 0.3, "gamma": 0.1, "omega": 0.01}, start, *flows, infected=[f"I{i}" for i in range(20)])


def test_sixty_compartments_give_R0_equilibria_and_a_page():
    scenario = sixty_compartments()
    analysis = lazaretto.analyse(scenario)
    assert pytest.approx(3) == analysis.R0
    assert [(it.stability, it.state["I7"]) for it in analysis.equilibria] == [
        ("unstable", 0),
        ("stable", pytest.approx(2000 / 33)),
    ]
    (chart,) = views.render(Context(Workspace.of(scenario))).charts
    assert 0 < len(chart.panels[0].traces) <= 12


@given(
    st.sampled_from([0, 1e-5, 0.003, 0.1]),
    st.floats(0, 1),
    st.sampled_from([0, 5e-4, 0.05]),
    st.sampled_from([0, 5e-4, 0.05]),
    st.floats(2, 10),
)
def test_a_closed_population_has_its_R0_wherever_the_sliders_are(phi, efficacy, theta, omega, size):
    analysis = analysed(
        "vaccination", values={"phi": phi, "efficacy": efficacy, "theta": theta, "omega": omega, "N": 10**size}
    )
    covered = phi / (phi + theta) if theta else 0  # a vaccine that never wanes leaves no susceptible: R0 is from before
    expected = 3 * (1 - efficacy * covered)
    assert pytest.approx(expected) == analysis.R0 or (
        phi and not theta and pytest.approx(3 * (1 - efficacy)) == analysis.R0
    )
    assert expected < 1.001 or not (omega and theta) or analysis.equilibria[-1].kind == "endemic"


def test_the_unvaccinated_are_not_counted_as_vaccinated_when_vaccination_stops():
    assert (
        pytest.approx(3 * (0.9 + 0.1 * 0.2), rel=1e-4)
        == analysed("vaccination", values={"phi": 0, "theta": 0, "V": 10_000}).R0
    )


def test_a_small_capacity_gets_a_panel_of_its_own():
    scenario = lazaretto.load("hospital")
    workspace = Workspace.of(scenario)
    below = curves_chart(curves_of(workspace), workspace.options).panels[1]
    assert [trace.name for trace in below.traces] == ["Intensive care (C)", "Capacity"]
