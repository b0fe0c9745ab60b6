"""What the statements say together: the equations, the definitions, the values and the starting values."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

from .. import limits
from ..clock import UNITS
from ..errors import InputError, quoted
from ..model.expression import FUNCTIONS, NUMPY, TIME, Expression, Operation, names, parse, substitute, unparse
from ..model.symbols import GREEK
from ..text import listed
from .grammar import expression_of, height_of
from .names import WORD, Vocabulary, canonical
from .questions import Question
from .statements import Page, Statement
from .values import value_in

_DERIVATIVES = [
    re.compile(pattern)
    for pattern in (
        r"[dD∂](?P<name>.+)/[d∂](?P<clock>[tτ])",
        r"[d∂]/[d∂](?P<clock>[tτ])(?P<name>.+)",
        r"d(?P<name>.+?)_?d(?P<clock>t)",
        r"(?P<name>[^']+)'",
        r"(?P<name>.*\u0307.*)",
    )
]
_EQUALS = re.compile(r"(?<![<>=!])=(?!=)")
_FUNCTION = re.compile(rf"(?P<name>{WORD})\((?P<arguments>{WORD}(?:,{WORD})*)\)")
_START = re.compile(rf"(?P<name>{WORD})\((?:0|t_?‹?0›?)\)")
_RECIPROCAL = re.compile(rf"\(*1\)?/\(?({WORD})\)*")
_TUPLES = re.compile(r"\((.+,.+)\)\s*=\s*\((.+,.+)\)")
_SIGN_STATED = re.compile(r"\s*>=?\s*0\s*$")
_ONE_SYMBOL = rf"(?:`[^`]+`|{'|'.join(GREEK)}|[^\W\d_])(?:_‹\w*›)?"
UNKNOWN = "?"


class _Target(NamedTuple):
    kind: Literal["derivative", "start", "value"]
    name: str
    arguments: tuple[str, ...] = ()


@dataclass
class System:
    derivatives: dict[str, Expression] = field(default_factory=dict)
    formulas: dict[str, Expression] = field(default_factory=dict)
    values: dict[str, Expression] = field(default_factory=dict)
    """Each without a name in it. One name may have a formula and a value: N = S + I + R = 1000."""
    starts: dict[str, Expression] = field(default_factory=dict)
    time_unit: str = "day"
    remarks: list[str] = field(default_factory=list)


@contextmanager
def _on(statement: Statement) -> Iterator[None]:
    try:
        yield
    except Question:
        raise
    except InputError as error:
        raise InputError(f"line {statement.line}: {error}") from None


def _bare(side: str) -> str:
    return re.sub(r"[\s()]", "", re.sub(r"\(\s*[tτ]\s*\)", "", side))


def _target(side: str) -> _Target | None:
    if re.search(r"''|\u0308|^\W*[dD]\^|\^\W*C\W*D", _bare(side)):
        raise InputError("only first derivatives of whole order can be read")
    for pattern in _DERIVATIVES:
        if (found := pattern.fullmatch(_bare(side))) and re.fullmatch(
            WORD, name := found["name"].replace("\u0307", "")
        ):
            return _Target("derivative", canonical(name))
    plain = re.sub(r"\s", "", side)
    if found := _START.fullmatch(plain):
        return _Target("start", canonical(found["name"]))
    if found := _FUNCTION.fullmatch(plain):
        return _Target("value", canonical(found["name"]), tuple(map(canonical, found["arguments"].split(","))))
    is_one_word = re.fullmatch(WORD, re.sub(r"\s+(?=_)", "", side.strip()))
    return _Target("value", canonical(plain)) if is_one_word else None


def _with_superscripts(statements: list[Statement]) -> list[Statement]:
    """What has a value or an equation of its own, as I^u or S^*, is a name and no power. So is β^u then, and β^{(1)}."""

    def replaced(pattern: str, new: str | Callable[[re.Match[str]], str]) -> list[Statement]:
        return [statement._replace(text=re.sub(pattern, new, statement.text)) for statement in statements]

    def raised_to(mark: str) -> str:
        return rf"\s*\^\s*(?:\(\s*{re.escape(mark)}\s*\)|{re.escape(mark)})"

    def named(base: str, mark: str) -> str:
        return f"`{canonical(base)}_{canonical(mark.replace('*', 'star'))}`"

    statements = replaced(r"(?<=[\w›`])(?:_‹(\w*)›|(?<![\d›]))\s*\^\(\((\w{1,2})\)\)", r"_‹\1\2›")
    raised = re.compile(rf"({WORD})\s*\^\s*\(?\s*([^\W\d]\w*|\*)\s*\)?")
    lefts = [re.sub(r"^[\s(]*d\s*(?=\w.*/)", "", _EQUALS.split(statement.text)[0]) for statement in statements]
    marked = sorted({found.groups() for left in lefts if (found := raised.search(left))} - {("d", "n")})
    for base, mark in marked:
        statements = replaced(re.escape(base) + raised_to(mark), named(base, mark))
    for mark in sorted({mark for _, mark in marked} - {left.strip() for left in lefts} - {"*"}):
        statements = replaced(f"({_ONE_SYMBOL}){raised_to(mark)}", partial(lambda m, it: named(it[1], m), mark))
    return statements


def _one_by_one(statement: Statement) -> list[Statement]:
    """(S(0), I(0)) = (990, 10) as two statements, and 1/γ = 10 as γ = 1/(10)."""
    if tuples := _TUPLES.fullmatch(statement.text):
        lefts, rights = (side.split(",") for side in tuples.groups())
        if len(lefts) == len(rights):
            return [statement._replace(text=f"{left} = {right}") for left, right in zip(lefts, rights, strict=True)]
    left, *rights = _EQUALS.split(statement.text)
    if len(rights) == 1 and (below := _RECIPROCAL.fullmatch(left.replace(" ", ""))):
        return [statement._replace(text=f"{below[1]} = 1/({rights[0].strip()})")]
    return [statement]


def system_of(page: Page) -> System:
    return _Assembly(page).system


class _Assembly:
    def __init__(self, page: Page) -> None:
        self.system = System()
        self.units: set[str] = set()
        self.lines: dict[tuple[int, str], int] = {}
        statements = [it for statement in page.statements for it in _one_by_one(statement)]
        said = [it for statement in _with_superscripts(statements) for it in self._sides(statement)]
        targets = [target for target, _, _ in said]
        compartments = list(dict.fromkeys(target.name for target in targets if target.kind == "derivative"))
        if not compartments:
            raise InputError("there is no equation such as dS/dt = …, S' = … or \\dot S = …")
        self.functions = {target.name: list(target.arguments) for target in targets if target.arguments}
        self.vocabulary = Vocabulary(compartments, [target.name for target in targets])
        for target, right, statement in said:
            with _on(statement):
                self._add(target, right, statement)
        self._apply_functions()
        self._settle_unit(page.settings.get("time_unit"))
        self.system.remarks += self.vocabulary.remarks.values()
        if page.skipped:
            lines = listed(list(map(str, dict.fromkeys(page.skipped)))[:12])
            self.system.remarks.append(f"Prose is left out, on line {lines}.")

    def _sides(self, statement: Statement) -> Iterator[tuple[_Target, str, Statement]]:
        """In E(0) = R(0) = 0, each has the value. In N = S + I = 1000, N has both."""
        first, *others = _EQUALS.split(statement.text)
        with _on(statement):
            target = _target(first)
            if not target:
                raise InputError(
                    f"{quoted(first.strip())} is not a derivative, a name or a starting value such as S(0)"
                )
            if target.name.startswith("calR"):
                return  # the paper's own formula for R0
            if target.kind == "derivative" and len(others) > 1:
                others = [side for side in others if not re.search(r"/\s*\(?\s*d\s*t|'", side)][-1:]
            middle = [_target(side) for side in others[:-1]]
        sharing = [target, *filter(None, middle)]
        formulas = [side for side, named in zip(others, middle, strict=False) if not named]
        for named in sharing:
            yield from ((named, right, statement) for right in [*formulas, *others[-1:]])

    def _add(self, target: _Target, right: str, statement: Statement) -> None:
        system = self.system
        name = target.name
        if name in (TIME, *FUNCTIONS, "ln", "neg", "and", "or") and (name == TIME or target.arguments):
            raise InputError(f"{name} already has a meaning; choose another name")
        if right.strip() == UNKNOWN and target.kind != "derivative":
            if target.arguments:
                raise InputError(f"write the formula of {name}({', '.join(target.arguments)}) in place of the ?")
            return
        if target.kind == "start" or _SIGN_STATED.sub("", right).strip() not in (TIME, *self.vocabulary.compartments):
            right = _SIGN_STATED.sub("", right)  # S(0) = S₀ > 0
        if target.kind != "derivative":
            right, unit, remarks = value_in(right, statement.line, self.vocabulary.declared)
            self.units.update(filter(None, [unit]))
            system.remarks += remarks
        local = Vocabulary(self.vocabulary.compartments, [*self.vocabulary.declared, *target.arguments])
        local.remarks = self.vocabulary.remarks
        tree = self._with_e(expression_of(right, statement, local, self.functions))
        if target.kind == "start" and name not in self.vocabulary.compartments:
            target = _Target("value", name)  # N(0) = 1000
        if target.kind == "value" and name in self.vocabulary.compartments and not any(names(tree)):
            target = _Target("start", name)
        is_constant = not any(names(tree)) and not _calls(tree, self.functions) and not target.arguments
        kinds = {"derivative": system.derivatives, "start": system.starts}
        section = kinds.get(target.kind, system.values if is_constant else system.formulas)
        if name in section and section[name] != tree:
            earlier = self.lines[id(section), name]
            raise InputError(
                f"this is a second {'equation' if target.kind == 'derivative' else 'value'} for {name}, after line {earlier}"
            )
        section[name] = tree
        self.lines[id(section), name] = statement.line

    def _with_e(self, tree: Expression) -> Expression:
        """e^x is exp(x), unless e has a value."""
        if not isinstance(tree, Operation):
            return tree
        args = tuple(map(self._with_e, tree.args))
        if tree.op == "^" and args[0] == "e" and "e" not in self.vocabulary.declared:
            return Operation("exp", args[1:])
        return Operation("log" if tree.op == "ln" else tree.op, args)

    def _apply_functions(self) -> None:
        """λ(t) or f(S, I), called as it is defined, is a definition. Called with anything else, it is written out."""
        system = self.system
        bodies = {name: system.formulas[name] for name in self.functions if name in system.formulas}
        budget = iter(range(limits.OPERATIONS))

        def applied(tree: Expression, depth: int) -> Expression:
            if not isinstance(tree, Operation):
                return tree
            if next(budget, None) is None or depth > limits.EXPRESSION_HEIGHT:
                raise InputError("the functions call each other too deeply")
            args = tuple(applied(argument, depth + 1) for argument in tree.args)
            if tree.op in NUMPY and tree.op not in self.functions:
                return Operation(tree.op, args)
            places = self.functions[tree.op]
            if len(args) != len(places):
                raise InputError(f"{tree.op} takes {len(places)} in its brackets, not {len(args)}")
            if list(args) == places or tree.op not in bodies:
                return tree.op
            return applied(substitute(bodies[tree.op], dict(zip(places, args, strict=True))), depth + 10)

        for section in (system.derivatives, system.formulas, system.starts):
            for name, tree in section.items():
                section[name] = _checked(applied(tree, 0))
        for name, tree in system.values.items():
            system.values[name] = _checked(tree)
        known = {*self.vocabulary.declared, TIME}
        for name in [name for name in bodies if not set(self.functions[name]) <= known]:
            del system.formulas[name]  # f(x) has a meaning only where it is called

    def _settle_unit(self, setting: str | None) -> None:
        given = setting and setting.lower().removesuffix("s")
        if given and given not in UNITS:
            raise InputError(f"time_unit should be {', '.join(UNITS)}; not {quoted(setting)}")
        units = sorted(self.units | ({given} if given else set()))
        if len(units) > 1:
            raise InputError(f"the values are in {listed([f'{unit}s' for unit in units])}; convert them to one unit")
        self.system.time_unit = next(iter(units), "day")


def _calls(tree: Expression, functions: dict[str, list[str]]) -> bool:
    return isinstance(tree, Operation) and (tree.op in functions or any(_calls(it, functions) for it in tree.args))


def _checked(tree: Expression) -> Expression:
    """Through the model file's own parser, which knows each function's arguments and every limit."""
    if height_of(tree) > limits.EXPRESSION_HEIGHT:
        raise InputError(f"an expression chains more than {limits.EXPRESSION_HEIGHT} operations; use definitions")
    stand_ins = {name: f"x{index}" for index, name in enumerate(set(names(tree)))}
    checked = parse(unparse(substitute(tree, stand_ins)))
    return substitute(checked, {stand_in: name for name, stand_in in stand_ins.items()})


def with_pi(tree: Expression, inside: bool = False) -> Expression:
    """π is the constant inside a sine or cosine, even where it is also a parameter."""
    if isinstance(tree, Operation):
        return Operation(tree.op, tuple(with_pi(it, inside or tree.op in ("sin", "cos")) for it in tree.args))
    return math.pi if inside and tree == "pi" else tree
