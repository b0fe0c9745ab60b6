"""Python functions generated from the graph. The source holds numbers and generated names, never a user's text."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from struct import Struct
from typing import Any

import numpy as np

from ..model.expression import COMPARISONS, NUMPY
from .graph import Graph
from .products import matrix, product, products_in

_FORMS = {
    "+": "({} + {})", "-": "({} - {})", "*": "({} * {})", "/": "({} / {})", "neg": "(-{})", "^": "pow({}, {})",
    "pick": "where({} <= {}, {}, {})",
    # A steep switch, 1 / (1 + exp(k * (200 - t))), overflows on its way to a harmless zero.
    "exp": "exp(min({}, 700.0))",
}  # fmt: skip
_TESTS = {
    "<": "less", "<=": "at_most", ">": "more", ">=": "at_least", "==": "equal", "!=": "unequal",
    "and": "both", "or": "either", "not": "opposite", "if": "choose",
}  # fmt: skip
_ARRAYS = {"pow": np.power, "where": np.where, **{_TESTS.get(op, op): function for op, function in NUMPY.items()}}
_SCALAR_FORMS = _FORMS | {
    **{op: f"(1.0 if {{}} {op} {{}} else 0.0)" for op in (*COMPARISONS, "and", "or")},
    "not": "(0.0 if {} else 1.0)",
    "if": "({1} if {0} else {2})",
    "floor": "({} // 1.0)",
    "mod": "({} % {})",
}
_SCALARS = {name: getattr(math, name) for name in ("pow", "nan", "exp", "log", "sqrt", "sin", "cos", "tanh")}
_CAN_FAIL = ("/", "^", "log", "sqrt", "mod")
_LONGEST_INLINE = 200  # characters; Python's own parser refuses deep nesting


def _leniently(function: Callable[..., float], *values: float) -> float:
    """For a branch of an `if`. It may be worked out although the condition rules it out, as x / I where I is 0."""
    with np.errstate(all="ignore"):
        return float(function(*values))


def _guarded(graph: Graph, nodes: Iterable[int]) -> set[int]:
    branches = [branch for node in nodes if graph.nodes[node][0] == "if" for branch in graph.arguments(node)[1:]]
    return {node for branch in branches for node in graph.ancestors(branch) if graph.nodes[node][0] in _CAN_FAIL}


def _uses(graph: Graph, outputs: list[int], needs: Mapping[int, list[int]]) -> Counter[int]:
    """How often each node is needed. `needs` replaces the arguments of some."""
    uses = Counter(outputs)
    for node in range(max(outputs, default=0), -1, -1):
        if node in uses:
            uses.update(needs.get(node) or graph.arguments(node))
    return uses


def _varying(graph: Graph, nodes: Iterable[int]) -> set[int]:
    varies: set[int] = set()
    for node in sorted(nodes):
        if graph.nodes[node][0] in ("state", "time") or varies.intersection(graph.arguments(node)):
            varies.add(node)
    return varies


def _statements(graph: Graph, outputs: list[int], scalar: bool = False) -> tuple[list[str], list[str], list[str]]:
    """Statements that need only parameters, those that need the state or time, and the text of each output."""
    uses = _uses(graph, outputs, {})
    varies = _varying(graph, uses)
    guarded = _guarded(graph, uses) if scalar else set()
    products = {min(it.rows): it for it in products_in(graph, uses, varies)}
    needs = {node: [*it.inputs, *row] for it in products.values() for node, row in it.rows.items()}
    uses = _uses(graph, outputs, needs)
    fixed: list[str] = []
    moving: list[str] = []
    text: dict[int, str] = {}
    for node in sorted(uses):
        (op, index, *_), args = graph.nodes[node], graph.arguments(node)
        if node in products:
            inputs = ", ".join(text[it] for it in products[node].inputs)
            result = f"m{node}.dot(({inputs})).tolist()" if scalar else f"product(m{node}, {inputs})"
            moving.append(f"{', '.join(f'v{row}' for row in products[node].rows)} = {result}")
        if node in needs:
            text[node] = f"v{node}"
            continue
        if op in ("number", "state", "time"):
            text[node] = {"number": f"({index!r})", "state": f"x{index}", "time": "t"}[op]
            continue
        parts = [text[arg] for arg in args]
        places = ", ".join(["{}"] * len(args))
        form = (_SCALAR_FORMS if scalar else _FORMS).get(op, f"{_TESTS.get(op, op)}({places})")
        if node in guarded:
            form = f"leniently(numpy[{op!r}], {places})"
        text[node] = f"p[{index}]" if op == "parameter" else form.format(*parts)
        if node not in varies or uses[node] > 1 or len(text[node]) > _LONGEST_INLINE:
            (moving if node in varies else fixed).append(f"v{node} = {text[node]}")
            text[node] = f"v{node}"
    for node, (inputs_of, rows) in products.items():
        fixed.append(
            f"m{node} = matrix({len(inputs_of)}, {', '.join(text[it] for row in rows.values() for it in row)})"
        )
    return fixed, moving, [text[node] for node in outputs]


def _compiled(lines: list[str], functions: Mapping[str, Any]) -> Callable[..., Any]:
    namespace = {**functions, "matrix": matrix, "product": product}
    exec(compile("\n".join(lines), "<model>", "exec"), namespace)
    return namespace["bind"]


def _unpack(count: int) -> str:
    return "".join(f"x{index}, " for index in range(count))


def array_function(graph: Graph, states: int, outputs: Mapping[tuple[int, ...], int]) -> Callable[..., Any]:
    """`bind(p)(x, t, out)` fills `out[index]` for each output. Rows of p and x are parameters and states."""
    fixed, moving, results = _statements(graph, list(outputs.values()))
    stores = [f"out[{', '.join(map(str, index))}] = {result}" for index, result in zip(outputs, results, strict=True)]
    lines = ["def bind(p):", *(f" {line}" for line in fixed), " def fill(x, t, out):", f"  {_unpack(states)}= x"]
    return _compiled([*lines, *(f"  {line}" for line in moving + stores), " return fill"], _ARRAYS)


def scalar_function(graph: Graph, states: int, outputs: list[int]) -> Callable[..., Any]:
    """`bind(p, monitor)(y, t)` for the solver, on plain floats, which beat arrays at this size.

    y may be longer than the states. The function asks a `solver.stepping.Monitor` for leave to go on, and reports any
    fault to it. The result is always the same array, which the next call overwrites; that spares the solver converting
    a list.
    """
    fixed, moving, results = _statements(graph, outputs, scalar=True)
    tallies = "_, " * (len(outputs) - states)
    lines = [
        "def bind(p, monitor):",
        *(f" {line}" for line in fixed),
        f" out = empty({len(outputs)})",
        f" pack, buffer = Struct('{len(outputs)}d').pack_into, memoryview(out)",
        " allowed = 0",
        " def slope(y, t):",
        "  nonlocal allowed",
        "  if not allowed:",
        "   allowed = monitor.allow(t, y)",
        f"   if not allowed: return [0.0] * {len(outputs)}",
        "  try:",
        f"   {_unpack(states)}{tallies}= y.tolist()",
        *(f"   {line}" for line in moving),
        f"   pack(buffer, 0, {', '.join(results)})",
        "   allowed -= 1",
        "   return out",
        "  except (ArithmeticError, ValueError) as error:",
        # A count that is below zero by the solver's noise alone must not fail under a root or a power.
        "   if type(error) is ValueError and y.min() < 0: return slope(y.clip(0), t)",
        "   monitor.fail('diverges' if type(error) is OverflowError else 'not computable', t, y, allowed)",
        "   allowed = 0",
        "   return slope(y, t)",
        " return slope",
    ]
    return _compiled(lines, _SCALARS | {"empty": np.empty, "Struct": Struct, "leniently": _leniently, "numpy": NUMPY})
