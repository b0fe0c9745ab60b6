"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from tests.support import ROOT

LAYERS = [
    "model",
    "equations",
    "scenario",
    "solver",
    "analysis",
    "data",
    "fitting",
    "words",
    "api",
    "figures",
    "sbml",
    "export",
    "jobs",
    "cli",
    "components",
]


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
