"""Imports run one way, and results are finished before anything words or draws them."""

import ast
from dataclasses import FrozenInstanceError
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

import lazaretto
from lazaretto.analysis.decisions.robustness import robustness_of
from lazaretto.analysis.equilibria.phase import phase_plane
from lazaretto.analysis.equilibria.system import System
from lazaretto.analysis.measuring import whole
from lazaretto.analysis.results import results_of
from lazaretto.analysis.sensitivity import families
from lazaretto.analysis.sensitivity.choices import nearby
from lazaretto.analysis.sensitivity.sweep import Varied, sweep
from lazaretto.backends.plotly import figure
from lazaretto.backends.plotly_grid import Style
from lazaretto.charts import compare as compare_charts
from lazaretto.charts import stability as stability_charts
from lazaretto.charts import sweep as sweep_charts
from lazaretto.charts.ages import by_age
from lazaretto.charts.curves import Rt_chart, curves_chart
from lazaretto.components.readouts import _readings_of
from lazaretto.export import captions
from lazaretto.outcomes.outcome import Outcome
from lazaretto.words import briefing, cautions, decision
from lazaretto.words import comparison as comparison_words
from lazaretto.workspace.results import compare_over_ranges, complete_curves
from lazaretto.workspace.state import Workspace
from tests.support import ROOT, with_options

LAYERS = [
    "model",
    "paste",
    "equations",
    "scenario",
    "solver",
    "outcomes",
    "analysis",
    "data",
    "fitting",
    "workspace",
    "words",
    "api",
    "charts",
    "backends",
    "sbml",
    "export",
    "cli",
    "components",
]
# They look like computing, but only read what a result holds, or what a scenario stores.
HARMLESS = {"length_of", "ranges_of", "beyond_horizon"}


def imports():
    paths = {f"lazaretto.{'.'.join(path.relative_to(ROOT).with_suffix('').parts)}".replace("lazaretto.lazaretto", "lazaretto"): path
             for folder in ("lazaretto", "components") for path in (ROOT / folder).rglob("*.py")}  # fmt: skip
    found = {}
    for module, path in paths.items():
        names = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
                names |= {base, *(f"{base}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
        found[module] = names & paths.keys()
    return found


def layer(module):
    """Modules at the top of the package, such as errors and text, are below every folder."""
    parts = module.split(".")
    return LAYERS.index(parts[1]) if len(parts) > 2 else len(LAYERS) if parts[1].startswith("__") else -1


def test_no_module_imports_a_later_layer():
    graph = imports()
    assert "lazaretto.solver.run" in graph["lazaretto.analysis.basics"]
    assert [
        (module, other) for module, others in graph.items() for other in others if layer(other) > layer(module)
    ] == []


def test_there_is_no_cycle():
    assert len(list(TopologicalSorter(imports()).static_order())) > 100


def names_from(folder, *layers):
    """(file, name) for all that a folder imports from these layers."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").removeprefix("lazaretto.").startswith(layers):
                yield from ((path.name, alias.name) for alias in node.names)


@pytest.mark.parametrize("folder", ["charts", "words", "backends"])
def test_results_are_computed_before_they_are_drawn_or_worded(folder):
    """These stages may name the types of results, but may call nothing that makes one."""
    imported = names_from(f"lazaretto/{folder}", "solver", "outcomes", "analysis", "fitting", "workspace")
    assert [
        (file, name) for file, name in imported if (name.islower() or name == "Batch") and name not in HARMLESS
    ] == []


def test_the_back_ends_do_not_know_what_is_plotted():
    assert (
        list(
            names_from(
                "lazaretto/backends", "scenario", "solver", "outcomes", "analysis", "fitting", "workspace", "words"
            )
        )
        == []
    )


def test_the_page_does_not_call_the_solver():
    assert {name for _, name in names_from("components", "solver")} <= {"Run"}


WORKSPACES = {
    "a moved lever": lambda: Workspace.fresh(lazaretto.load("seir-isolation", values={"K1": 3e-5})),
    "no end": lambda: with_options(lazaretto.load("sirs", days=30), Masks=["beta*0.6@10.."]),
    "growth without bound": lambda: Workspace.fresh(lazaretto.load("seir-isolation", values={"P2": 0.2})),
    "seasons": lambda: with_options(lazaretto.load("seasonal"), Masks=["beta0*0.8@100..300"]),
    "a trough, costs and a range": lambda: with_options(
        lazaretto.load("hospital").replace(ranges=[{"knob": "gamma"}], costs={"deaths": 1}),
        Long=["beta*0.1@40..130"],
        Late=["beta*0.5@60.."],
    ),
    "ages": lambda: with_options(
        lazaretto.load("hospital", ages=[0, 20, 65], country="Kenya", days=40), Cut=["beta*0.5@H>300..H<100"]
    ),
}


def switch_off_the_solver(monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("a result was not finished")

    monkeypatch.setattr("scipy.integrate.odeint", refuse)
    monkeypatch.setattr("scipy.integrate.solve_ivp", refuse)
    monkeypatch.setattr(System, "__init__", refuse)  # every search for a state of rest begins with one


@pytest.mark.parametrize("case", WORKSPACES)
def test_every_result_is_worded_and_drawn_with_the_solver_switched_off(case, monkeypatch):
    workspace = WORKSPACES[case]()
    scenario = workspace.scenario
    curves = complete_curves(workspace)
    results = curves.results
    comparison = compare_over_ranges(workspace)
    robustness = robustness_of(comparison)
    varied = Varied(scenario.model.levers[0], nearby(scenario, scenario.model.levers[0]), 3)
    swept = sweep(scenario, [varied], whole(Outcome("total", "infections"), scenario))
    family = families.runs(scenario, varied)
    plane = phase_plane(results, *scenario.model.compartments[:2])

    switch_off_the_solver(monkeypatch)
    with pytest.raises(AssertionError, match="not finished"):
        lazaretto.simulate(scenario)
    charts = [
        curves_chart(curves, workspace.options),
        Rt_chart(results),
        compare_charts.overlay(comparison, log=False),
        compare_charts.trade_off(comparison, "days_in_force"),
        sweep_charts.family(scenario, family, swept),
        stability_charts.phase_plane(plane),
    ]
    if results.by_age:
        charts.append(by_age(results))
    assert all(figure(chart, Style())["data"] for chart in charts)
    said = [
        [reading.text for reading in _readings_of(results).values()],
        cautions.warnings(results) + cautions.notes(results),
        captions.footer(results),
        comparison_words.table(comparison),
        comparison_words.spread_table(comparison),
        comparison_words.comparison_cautions(comparison),
        captions.comparison_table(comparison),
        decision.what_would_change(comparison, robustness),
        briefing.lead(comparison) + briefing.limits(comparison, results, results),
    ]
    assert "undefined%" not in str(said)


def test_results_cannot_be_changed():
    scenario = lazaretto.load("sir")
    days = lazaretto.analyse(scenario).run.days
    days /= 7
    results = results_of(scenario)
    results.run.series("I")[:] = 0
    assert lazaretto.analyse(scenario).run.days[-1] == results.run.days[-1] == scenario.days
    assert results.run.series("I").max() > 300
    with pytest.raises(FrozenInstanceError):
        results.course.fate = "stays"
    with pytest.raises(TypeError):
        results.counts["infections"] = 0
    with pytest.raises(ValueError, match="read-only"):
        results.period.parameters[0] = 0
