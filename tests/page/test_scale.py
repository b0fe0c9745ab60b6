import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazaretto.components.sidebar.scale import Scale
from lazaretto.model.ranges import Range
from lazaretto.text import typed_number, written_out


@pytest.mark.parametrize("span", [Range(0, 2), Range(-0.3, 7.1), Range(1e-7, 1, log=True), Range(1, 1e12, True, True)])
def test_positions_and_values_go_both_ways(span):
    scale = Scale(span)
    values = [scale.value_at(position) for position in range(scale.last + 1)]
    assert (values[0], values[-1]) == (0 if span.zero else span.low, span.high)
    assert values == sorted(values)
    assert all(abs(scale.position_of(value) - position) <= 1 for position, value in enumerate(values))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_field_shows_its_value_exactly(value):
    assert typed_number(written_out(value)) == value
