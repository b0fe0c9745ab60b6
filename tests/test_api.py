import ast
import doctest
import inspect
import json
import subprocess
import sys
from itertools import pairwise

import pytest

import lazaretto
from tests.support import FIXTURES, ROOT

SCENARIO = lazaretto.load("sir")
EXAMPLES = [SCENARIO, lazaretto.simulate(SCENARIO), lazaretto.analyse(SCENARIO)]


def test_the_public_names_are_the_promised_ones():
    assert lazaretto.__all__ == ["Analysis", "InputError", "Run", "Scenario", "analyse", "load", "simulate"]


def test_every_released_member_and_key_is_still_there():
    released = json.loads((FIXTURES / "released" / "1" / "public-names.json").read_text("utf-8"))
    assert [name for it in EXAMPLES for name in released[type(it).__name__] if not hasattr(it, name)] == []
    assert set(released["analyse --json"]) <= set(lazaretto.analyse(SCENARIO).as_dict())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda it: type(it).__name__)
def test_every_public_member_is_documented(example):
    (definition,) = ast.parse(inspect.getsource(type(example))).body
    functions = [node for node in definition.body if isinstance(node, ast.FunctionDef)]
    bare = [node.name for node in functions if not ast.get_docstring(node)]
    statements = definition.body + [line for node in functions if node.name == "__init__" for line in node.body]
    for statement, following in pairwise(statements):
        if isinstance(statement, ast.AnnAssign | ast.Assign) and not isinstance(following, ast.Expr):
            target = statement.target if isinstance(statement, ast.AnnAssign) else statement.targets[0]
            is_member = isinstance(target, ast.Attribute) or statement in definition.body
            bare += [ast.unparse(target).removeprefix("self.")] * is_member
    assert [name for name in bare if not name.startswith("_")] == []


def test_the_example_in_the_docstring_holds():
    assert tuple(doctest.testmod(lazaretto)) == (0, 3)


def test_the_engine_and_the_commands_load_without_dash():
    """Commands and exports load on demand, so every module of the engine is imported by name."""
    paths = [path.relative_to(ROOT).with_suffix("") for path in (ROOT / "lazaretto").rglob("*.py")]
    modules = [".".join(path.parts) for path in paths if not path.name.startswith("__")]
    probe = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout.split()
    assert "lazaretto.cli.serve" in loaded
    assert {"dash", "flask"}.isdisjoint(loaded)
