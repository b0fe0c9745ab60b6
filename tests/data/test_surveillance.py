"""Line lists, years, R's tables, JSON, MMWR weeks, other languages and stray cells."""

import datetime
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from babel import localedata
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from lazaretto import InputError
from lazaretto.data import dates, numbers
from lazaretto.data.choices import Choices, Question
from lazaretto.data.reader import read_series
from tests.data.test_reader import MARCH, read
from tests.support import public_data

PEOPLE = """id,name,age,onset,reported
1,Ada Example,34,2020-03-01,2020-03-04
2,Bo Example,51,2020-03-01,2020-03-05
3,Cy Example,7,,2020-03-05
4,Di Example,62,2020-03-04,2020-03-06
5,Ed Example,18,unknown,2020-03-08
"""
BY_ONSET = {"2020-03-01": 2, "2020-03-02": 0, "2020-03-03": 0, "2020-03-04": 1}


@pytest.mark.parametrize("index", range(4))
def test_public_files(cli, index):
    case = json.loads(public_data("surveillance/expected.json").read_text("utf-8"))[index]
    flags = [f"--where={key}={value}" for key, value in case["where"].items()]
    flags += [f"--{key.replace('_', '-')}={case[key]}" for key in ("column", "date_column") if case.get(key)]
    out = cli("data", public_data(f"surveillance/{case['file']}"), *flags, *["--count"] * ("count" in case))[1]
    rows = [line.split(",") for line in out.splitlines()[1:]]
    values = [float(value) for _, value in rows]
    assert sum(value > 0 or "count" not in case for value in values) == case["values"]
    assert (sum(values), max(values)) == (case["sum"], case["max"])
    assert rows[values.index(max(values))][0] == case["day_of_max"]


def test_a_line_list_is_counted_with_zeros_and_says_nothing_of_anyone(cli, tmp_path):
    (path := tmp_path / "people.csv").write_text(PEOPLE)
    code, out, err = cli("data", path, "--count", "--date-column", "onset")
    assert (code, out.split()) == (0, ["date,value", *(f"{day},{count}" for day, count in BY_ONSET.items())])
    assert "Counted 3 rows by date; 2 rows had no date" in err
    assert "Example" not in err
    assert dates._shape.cache_info().currsize == numbers._parsed.cache_info().currsize == 0


def test_a_line_list_is_noticed_and_its_ids_are_never_added(cli, tmp_path):
    (path := tmp_path / "people.csv").write_text(PEOPLE)
    assert "--count" in cli("data", path)[2]
    assert "--count" in cli("data", path, "--repeats=sum", "--date-column=onset")[2]
    assert "never added up" in cli("data", path, "--repeats=sum", "--date-column=onset", "--column=id")[2]
    assert 'from "onset", "reported"' in cli("data", path, "--count")[2]


@pytest.mark.parametrize(
    "text",
    [
        "onset\n2020-03-04\n2020-03-01\n2020-03-01",
        "2020-03-04\n2020-03-01\n2020-03-01",
        "sex;district;date\nf;North;\nm;North;01.03.2020\nf;South;01.03.2020\nm;North;04.03.2020",
        "case_id,date of birth,date\nA1,1980-05-02,2020-03-01\nA2,1999-01-30,2020-03-01\nA3,2001-07-07,2020-03-04",
        '[{"id": 1, "onset": "2020-03-01"}, {"id": 2, "onset": "2020-03-01"}, {"id": 3, "onset": "2020-03-04"}]',
    ],
)
def test_other_line_lists(text):
    with pytest.raises(Question, match="line list"):
        read(text)
    assert read(text, count=True) == BY_ONSET


def test_a_table_of_counts_by_age_is_no_line_list():
    text = "id,date,age,sex,cases\n1,2020-03-01,30,f,4\n2,2020-03-01,40,m,2\n3,2020-03-02,30,f,1"
    assert read(text, column="cases", repeats="sum") == {"2020-03-01": 6, "2020-03-02": 1}
    with pytest.raises(Question, match="several columns"):
        read(text)


@given(st.lists(st.none() | st.dates(datetime.date(2020, 1, 1), datetime.date(2020, 6, 1)), min_size=2, max_size=40))
def test_counting_agrees_with_pandas(days):
    days = [*days, datetime.date(2020, 3, 1), datetime.date(2020, 3, 2)]
    text = "id,onset\n" + "\n".join(f"{number},{day or ''}" for number, day in enumerate(days, 1))
    series = read_series(text.encode(), Choices(count=True, date_column="onset"))
    expected = pd.Series(1, pd.to_datetime(list(filter(None, days)))).resample("D").sum()
    assert (series.values.tolist(), len(series.left_out)) == (expected.tolist(), days.count(None))


@pytest.mark.parametrize(
    "text",
    [
        "year,n\n1999,4\n2000,7\n2001,9",
        "time,n\n1999,4\n2000,7\n2001,9",
        "1999,4\n2000,7\n2001,9",
        "n;Jahr\n4;1999\n7;2000\n9;2001",
        "Updated 2020-03-01\ncountry,code,1999,2000,2001\nPeru,PER,4,7,9",
        '{"1999": 4, "2000": 7, "2001": 9}',
    ],
)
def test_years_are_yearly_totals(text):
    assert read(text) == {"1999-01-01": 4, "2000-01-01": 7, "2001-01-01": 9}
    assert read_series(text.encode(), Choices()).spacing == "yearly"


def test_years_are_days_only_if_the_user_says_so():
    assert read("year,n\n1999,4\n2000,7", date_format="days") == read("day,n\n1999,4\n2000,7") == {"1999": 4, "2000": 7}
    with pytest.raises(Question, match="no calendar years"):
        read("year,n\n0,4\n1,7\n2,9")
    with pytest.raises(InputError, match="season"):
        read("season,n\n2009/10,4\n2010/11,7")


@pytest.mark.parametrize(
    "text",
    [
        '## Source: it\'s "ours\n## date by date, cases by cases\n"date" "n"\n"1" "2020-03-13" 5\n"2" "2020-03-14" 1200.5',
        '"date"\t"n"\n"17"\t2020-03-13\t5\n"20"\t2020-03-14\t1200.5',
        "n\n2020-03-13 5\n2020-03-14 1200.5",
        "# counts, by date, for the North\ndate,n\n2020-03-13,5\n# 2020-03-13,6\n2020-03-14,1200.5",
        "% made by a script\n# date n\n2020-03-13 5\n2020-03-14 1200.5",
        '[{"date": "2020-03-13", "n": 5}, {"n": "1200.5", "date": "2020-03-14"}, {"date": "2020-03-15", "n": NaN}]',
        '{"date": "2020-03-13", "n": 5}\n{"date": "2020-03-14", "n": 1200.5}',
        '{"meta": {"page": 1}, "data": [{"date": "2020-03-13", "c": {"n": 5}}, {"date": "2020-03-14", "c": {"n": 1200.5}}]}',
        '{"features": [{"attributes": {"date": 1584057600000, "n": 5}}, {"attributes": {"date": 1584144000000, "n": 1200.5}}]}',
        '{"date": ["2020-03-13", "2020-03-14"], "n": [5, 1200.5]}',
        '{"date": {"0": "2020-03-13", "1": "2020-03-14"}, "n": {"0": 5, "1": 1200.5}}',
        '{"country": "Peru", "timeline": {"cases": {"3/13/20": 5, "3/14/20": 1200.5}}}',
        '[["date", "n"], ["2020-03-13", 5], ["2020-03-14", 1200.5]]',
        "Tarih;Vaka\n13 MART 2020 Cuma;5\n14 Mart 2020 Cumartesi;1200,5",
    ],
)
def test_more_ways_of_writing_the_same_table(text):
    assert read(text) == MARCH


def test_day_numbers_under_row_names():
    assert read("## a comment\nday cases\n1 0 120\n2 1 340\n3 2 510") == {"0": 120, "1": 340, "2": 510}


@pytest.mark.parametrize(
    ("text", "cause"), [('[{"date": "2020-03-13", "n": 5}', "cut short"), ('{"note": "none"}', "no table")]
)
def test_bad_json(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "MMWR week,n\n2026-W01,1\n2026-W02,2",
        "mmwr,n\n202601,1\n202602,2",
        "MMWR year,week,n\n2026,1,1\n2026,2,2",
        "Cases by MMWR week\nweek,n\n2026-01,1\n2026-02,2",
        "MMWR week,2026-W01,2026-W02\nOhio,1,2",
    ],
)
def test_mmwr_weeks_start_on_sunday(text):
    assert read(text) == {"2026-01-04": 1, "2026-01-11": 2}
    assert read_series(text.encode(), Choices()).week_start == "Sunday"


def test_a_week_that_ends_on_saturday_starts_on_sunday():
    assert read_series(b"week ending,n\n2026-01-10,1\n2026-01-17,2", Choices()).week_start == "Sunday"


def test_month_names_in_every_language():
    days = [datetime.date(2020, month, 12 + month) for month in range(1, 13)]
    failed = []
    for locale in sorted(it for it in localedata.locale_identifiers() if it.isalpha() and it != "root"):
        written = [format_date(day, "d MMMM y", locale) for day in days]
        text = "date\tn\n" + "\n".join(f"{cell}\t{number}" for number, cell in enumerate(written))
        try:
            found = list(read(text))
        except InputError:
            found = []
        if found != list(map(str, days)) and "M01" not in written[0]:  # which stands in where Babel has no names
            failed.append((locale, written[0], found[:3]))
    localedata._cache.clear()
    assert failed == []


def test_a_month_that_two_languages_disagree_on_is_asked_about():
    text = "datum;n\n13. listopada 2020.;5\n14. listopada 2020.;6"
    with pytest.raises(Question, match=r"--language.*hr"):
        read(text)
    assert read(text, language="hr") == read(text + "\n30. rujna 2020.;NA") == {"2020-10-13": 5, "2020-10-14": 6}
    assert read(text, language="pl") == {"2020-11-13": 5, "2020-11-14": 6}


def test_formatting_alone_does_not_make_a_workbook_large():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [("date", "n"), *MARCH.items()]:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(out)
    assert read(out.getvalue()) == MARCH


def old_workbook(strays):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Cases")
    sheet.write(0, 0, "date")
    sheet.write(0, 1, "n")
    for row, (day, value) in enumerate(MARCH.items(), 1):
        sheet.write(row, 0, datetime.date.fromisoformat(day), xlwt.easyxf(num_format_str="DD/MM/YY"))
        sheet.write(row, 1, value)
    for row in strays:
        sheet.write(row, 255, "x")
    book.save(out)
    return out.getvalue()


def test_an_xls_has_the_same_limits():
    assert read(old_workbook([65_535])) == MARCH
    with pytest.raises(InputError, match="stray cells"):
        read(old_workbook(range(5, 20_000)))
    with pytest.raises(InputError, match="damaged"):
        read(old_workbook([])[:1500])


@pytest.mark.parametrize(
    ("name", "values", "is_cumulative"),
    [
        ("cases", [5, 12, 30, 80, 200, 350], False),
        ("total cases", [5, 12, 30, 80, 200, 350], True),
        ("cases", [5, 40, 200, 420, 500, 520, 525], True),
        ("new cases", list(range(1, 40, 2)), False),
        ("cases", [round(5 * 1.2**day) for day in range(35)], False),
        ("Italy", np.random.default_rng(1).poisson(5 * 1.1 ** np.arange(35)).cumsum(), True),
    ],
)
def test_a_growing_outbreak_is_not_taken_for_a_running_total(name, values, is_cumulative):
    text = f"day,{name}\n" + "\n".join(f"{day},{value}" for day, value in enumerate(values))
    assert read_series(text.encode(), Choices()).cumulative == is_cumulative


@pytest.mark.parametrize(
    ("text", "first", "spacing", "values"),
    [
        (
            "      Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec\n"
            "1974                                               3035 2552 2704\n"
            "1975 2933 2889 2938 2497 1870 1726 1607 1545 1396 1787 2076 2837\n"
            "1976 2787 3891\n",
            "1974-10-01",
            "monthly",
            [3035, 2552, 2704, 2933, 2889, 2938, 2497, 1870, 1726, 1607, 1545, 1396, 1787, 2076, 2837, 2787, 3891],
        ),
        ("Year,Q1,Q2,Q3,Q4,Total\n2001,,5,6,7,18\n2002,8,9,3,1,21\n", "2001-04-01", "quarterly", [5, 6, 7, 8, 9, 3, 1]),
        ("Year,Quarter,cases\n2001,3,5\n2001,4,9\n2002,1,7\n2002,2,4\n", "2001-07-01", "quarterly", [5, 9, 7, 4]),
    ],
)
def test_years_with_their_months_or_quarters(text, first, spacing, values):
    series = read_series(text.encode(), Choices())
    assert (series.when(series.days[0]), series.spacing, series.values.tolist()) == (first, spacing, values)


def test_a_line_list_is_noticed_despite_a_column_of_numbers():
    rows = [f"2021-03-{day:02},{20 + 7 * case},B,{case + day % 3}" for day in range(1, 9) for case in range(day)]
    with pytest.raises(InputError, match="looks like a line list"):
        read_series("\n".join(["date,age,ward,days_in_hospital", *rows]).encode(), Choices())
