"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

LAYERS = [
    "model",
    "paste",
    "equations",
    "scenario",
    "solver",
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
# They look like computing, but only sum what a result holds, or read what a scenario stores.
HARMLESS = {"length_of", "ranges_of"}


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
    assert "lazaretto.solver.run" in graph["lazaretto.analysis.results"]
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
    imported = names_from(f"lazaretto/{folder}", "solver", "analysis", "fitting", "workspace")
    assert [
        (file, name) for file, name in imported if (name.islower() or name == "Members") and name not in HARMLESS
    ] == []


def test_the_back_ends_do_not_know_what_is_plotted():
    assert (
        list(names_from("lazaretto/backends", "scenario", "solver", "analysis", "fitting", "workspace", "words")) == []
    )


def test_the_page_does_not_call_the_solver():
    assert {name for _, name in names_from("components", "solver")} <= {"Run"}
