import math

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from lazaretto import InputError
from lazaretto.model.expression import FUNCTIONS, Operation, evaluate, parse, unparse
from tests.support import flow, model


@pytest.mark.parametrize(
    ("text", "value"),
    [("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("8/4/2", 1), ("1-2-3", -4), ("2*-3+1", -5), ("min(3,1,2)", 1),
     ("3 × 2 − 4·1", 2), ("3²", 9), ("2⁻¹", 0.5), ("1.5e1 + .5", 15.5), ("exp(log(2))", 2), ("2^-1*4", 2)],
)  # fmt: skip
def test_arithmetic(text, value):
    assert evaluate(parse(text), {}) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [("9**9**9**9", "too large"), ("(" * 500 + "1" + ")" * 500, "nested"), ("-" * 500 + "1", "nested"),
     ("a.__class__", "not allowed"), ("a[0]", "not allowed"), ("__import__('os')", "unknown function"),
     ("2 a", "operator is missing"), ("(a", "missing"), ("a +", "ends too early"), ("", "empty"), ("1/0", "not a number"),
     ("0,5", "decimals"), ("a" + "+a" * 400, "chains"), ("a" * 5000, "longer"), ("1e999", "too large"), ("exp(1, 2)", "one value")],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


@settings(max_examples=600)
@given(
    st.text("ab12.e+-*/^() ,²−_β'\\\n\0٣")
    | st.text()
    | st.lists(st.sampled_from([*FUNCTIONS, *"(),a1-^"])).map("".join)
)
@example("٣")
def test_any_text_parses_or_is_refused(text):
    try:
        tree = parse(text)
    except InputError:
        return
    assert parse(unparse(tree)) == tree


trees = st.recursive(
    st.sampled_from(["A", "B", "k", 0.5, 2.0, 3.0]),
    lambda inner: (
        st.builds(Operation, st.sampled_from([*"+-*/^", "min", "max"]), st.tuples(inner, inner))
        | st.builds(Operation, st.sampled_from(["neg", *FUNCTIONS[:5]]), st.tuples(inner))
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(trees)
def test_generated_code_and_derivatives_match_the_tree(tree):
    point = {"A": 0.731, "B": 1.379, "k": 0.917}
    value = evaluate(tree, point)
    assume(math.isfinite(value) and abs(value) < 1e4)
    try:
        equations = model({"k": 1}, {"A": 1, "B": 1}, flow(unparse(tree), to="A")).equations
    except InputError:
        assume(False)
    rates, gradients = equations.linearised(np.array([[point["A"], point["B"]]]), np.array([[point["k"]]]))
    # A net rate is split into moves, which must add up to it again.
    assert equations.stoichiometry[0] @ rates[0] == pytest.approx(value, abs=1e-9)
    for name, slope in zip("AB", equations.stoichiometry[0] @ gradients[0], strict=True):
        ahead, behind = (evaluate(tree, point | {name: point[name] + step}) for step in (1e-6, -1e-6))
        if math.isfinite(slope):
            assert slope == pytest.approx((ahead - behind) / 2e-6, rel=1e-4, abs=1e-4)
