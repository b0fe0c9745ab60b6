"""Dates, days and numbers as people write them."""

import json

import pytest

from tests.support import flow, model


def spans(cli, *arguments):
    return json.loads(cli("analyse", "sir", *arguments, "--json")[1])["interventions"][0]["spans"]


def test_a_measure_takes_dates(cli):
    assert spans(cli, "--start-date", "2021-01-05", "--change", "beta*0.5@2021-02-01..2021-03-01") == [[27, 55]]


def test_a_measure_that_began_earlier_is_in_force_from_day_0(cli):
    assert spans(cli, "--change", "beta*0.5@-10..30") == [[0, 30]]


def test_a_start_date_may_have_the_day_first(cli):
    assert cli("run", "sir", "--start-date", "15/03/2020")[1].splitlines()[1].startswith("0,2020-03-15,")


@pytest.mark.parametrize("written", ["03/04/2020", "2020-13-45", "soon"])
def test_a_doubtful_date_is_refused_in_our_own_words(cli, written):
    code, _, message = cli("run", "sir", "--start-date", written)
    assert code == 2
    assert written in message
    assert "datetime" not in message


@pytest.mark.parametrize(("written", "value"), [('"0.3"', 0.3), ('"1/10"', 0.1)])
def test_a_model_file_may_quote_a_number(written, value):
    quoted = model({"beta": written}, {"S": 9, "I": 1}, flow("beta * S * I", "S", "I", infection=True))
    assert quoted.parameters["beta"] == value
