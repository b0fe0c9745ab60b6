import datetime
import io
import json
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazaretto import InputError
from lazaretto.data.choices import Choices
from lazaretto.data.reader import read_series
from tests.support import public_data

MARCH = {"2020-03-13": 5, "2020-03-14": 1200.5}


def read(content, **choices):
    series = read_series(content.encode() if isinstance(content, str) else content, Choices(**choices))
    return dict(zip(map(series.when, series.days), series.values.tolist(), strict=True))


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("index", range(9))
def test_public_files(cli, index):
    case = json.loads(public_data("cases/expected.json").read_text("utf-8"))[index]
    flags = [f"--where={key}={value}" for key, value in case["where"].items()]
    flags += [f"--{key}={case[key]}" for key in ("column", "year") if case.get(key)]
    rows = [line.split(",") for line in cli("data", public_data(f"cases/{case['file']}"), *flags)[1].splitlines()[1:]]
    values = [float(value) for _, value in rows]
    assert (len(values), sum(values), max(values)) == (case["values"], pytest.approx(case["sum"]), case["max"])
    assert rows[values.index(max(values))][0] == case["day_of_max"]


@pytest.mark.parametrize(
    "text",
    [
        "date,cases\n2020-03-14T08:00:00+09:00,1200.5\n2020-03-13 23:59,5",
        "Report\n\nDatum;Fälle\n13.03.2020;5\n14.03.2020;1.200,5\n\nSumme;1.205,5\nStand: 15.03.2020",
        'date,cases\n3/13/20," 5 "\n3/14/20,"1,200.5"\n3/15/20,n/a',
        "jour\tcas\nven. 13 mars 2020\t5\nsam. 14 mars 2020\t1\u202f200,5",
        "fecha|casos\n13 de marzo de 2020|5\n14 de marzo de 2020|1200.5*",
        "date          new cases\n13 Mar 2020           5\n14 Mar 2020      1200.5",
        "2020-03-13 5\n2020-03-14 1200,5",
        "sep=;\ndate;cases\n43903;5\n43904;1200.5",
        "year,month,day,cases\n2020,3,13,5\n2020,3,14,1200.5",
        "date,cases\n20200313,5\n20200314,1200.5",
        "date,cases\n(yyyy-mm-dd),(persons)\nTotal,1205.5\n2020-03-13,5\n2020-03-14,1200.5\n2020-03-14,1200.5",
        "region,13/03/2020,14/03/2020,Total\nNorth,5,1200.5,1205.5",
        "日付,人数\n2020年3月13日,５\n2020年3月14日,1200.5",
        "date,code,cases\n13-Mar-20,7,5\n14-Mar-20,7,1200.5\nMarch 2020,7,1205.5",
        "date,n\n13 March 2020 [note 3],5 p\n14 March 2020,1200.5[12]\n15 March 2020,<5\n16 March 2020,<5",
        "日付,人数\n令和2年3月13日,5\n2020/03/14(土),1200.5",
        "날짜,n\n2020년 3월 13일,5%\n2020년 3월 14일,1200.5%",
        "date;n\n13 martie 2020;5\n14 Μαρτίου 2020;1200,5",
        "date,n\nFri Mar 13 00:00:00 UTC 2020,5\n14/03/2020 12:00:00 a. m.,1200.5",
        "date,n\n13MAR2020:00:00:00,5\n20200314T000000Z,1200.5",
        "date,n\n1584057600,5\n1584144000000,1200.5",
        "date,n\n20200313.0,5\n20200314.0,1200.5",
        "Year,Month,Day,n\n2020,March,13,5\n2020,March,14,1200.5",
        "Year,Date,n\n2020,13 Mar,5\n2020,14 Mar,1200.5",
        ",date,week number,n\n0,2020-03-13,10,5\n1,2020-03-14,11,1200.5",
        "date,n\n2020-03-13,5\n2020-03-14,1200.5\ndate,deaths\n2020-03-15,1",
    ],
)
def test_ways_of_writing_the_same_table(text):
    assert read(text) == MARCH


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1250"])
def test_encodings(encoding):
    assert (
        read("Datum;Fälle;Tote\r\n13. März 2020;5;0\r\n14. März 2020;1200,5;1".encode(encoding), column="Fälle")
        == MARCH
    )


@pytest.mark.parametrize(
    "text",
    ["week,n\n2020-W53,1\n2021-W01,-2", "year,week,n\n2020,53,1\n2021,1,-2", "year_week,n\n2020-53,1\n2021-01,-2"],
)
def test_weeks_start_on_monday_and_corrections_stay(text):
    assert read(text) == {"2020-12-28": 1, "2021-01-04": -2}


@pytest.mark.parametrize(
    "text",
    [
        "year,week,n\n2021,53,1\n2021,1,-2",
        "Woche;n\n2020.53;1\n01.2021;-2",
        "Aika;n\nVuosi 2020 Viikko 53;1\n2021-U01;-2",
        "datum,n\n202053,1\n202101,-2",
        "age,2020_53,2021_1\nall,1,-2",
        "period,n\n28/12/2020 - 03/01/2021,1\nWeek of 4 Jan 2021,-2",
    ],
)
def test_other_ways_of_writing_weeks(text):
    assert read(text) == {"2020-12-28": 1, "2021-01-04": -2}


def test_a_week_53_that_only_the_american_calendar_has():
    assert read("year,week,n\n2014,53,1\n2015,1,2") == {"2014-12-28": 1, "2015-01-04": 2}


@pytest.mark.parametrize(
    "text", ["Week ended,2020-03-13,2020-03-20\nDeaths,1,2", "t,n\nw/e 13/03/2020,1\nw/e 20/03/2020,2"]
)
def test_weeks_named_by_their_end(text):
    assert read_series(text.encode(), Choices()).spacing == "week-ending"


@pytest.mark.parametrize(
    "months", ["Nov-20 Dec-20 Jan-21 Feb-21", "202011 202012 202101 202102", "2020M11 2020M12 2021M01 2021M02"]
)
def test_months(months):
    text = "month,n\n" + "".join(f"{month},1\n" for month in months.split())
    assert list(read(text)) == ["2020-11-01", "2020-12-01", "2021-01-01", "2021-02-01"]


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (
            "area,date,n\nA,2020-03-13,1\n,2020-03-14,2\nB’s,2020-03-13,5\n,2020-03-14,1200.5",
            {"where": {"area": "B's"}},
        ),
        ("date,0-4,5-9,10-14\n2020-03-13,1,5,1\n2020-03-14,2,1200.5,2", {"column": "5-9"}),
        ("date,Total,2019\n2020-03-13,5,1\n2020-03-14,1200.5,2", {"column": "Total"}),
        ("date,Cases,\n,Male,Female\n2020-03-13,1,5\n2020-03-14,2,1200.5", {"column": "Cases Female"}),
        ("date,a,,date,b\n2020-03-01,1,,2020-03-13,5\n2020-03-02,2,,2020-03-14,1200.5", {"column": "b"}),
        (",2020-03-13,,2020-03-14,\narea,a,b,a,b\nA,1,5,2,1200.5\nB,1,2,3,4", {"column": "b", "where": {"area": "A"}}),
        ("date,cases\nCases to date,1205.5\n2020-03-13,5\n2020-03-14,1200.5", {"column": "cases"}),
        ("Datum;n\n13.03;5\n14.03;1200,5", {"year": 2020}),
        ("日付,増減\n2020/03/13,5\n2020/03/14,1200.5".encode("cp932"), {}),
    ],
)
def test_merged_cells_and_awkward_headings(content, choices):
    assert read(content, **choices) == MARCH


def test_large_counts_headed_data_are_no_serials():
    assert read("t,data\n0,30000\n1,30300") == {"0": 30000, "1": 30300}


def test_days_restart_with_the_month():
    assert read("month,day,n\n3,31,1\n4,1,2", year=2020) == {"2020-03-31": 1, "2020-04-01": 2}


def test_a_wide_table_with_a_column_of_dates():
    rows = "".join(f"\n{area},2020-04-01,1,2,3,4,5" for area in "ABCDEFG")
    text = "area,updated," + ",".join(f"2020-03-0{day}" for day in range(1, 6)) + rows
    assert read(text, where={"area": "C"})["2020-03-05"] == 5


@pytest.mark.parametrize(
    "text",
    ["n\n3\n\n1,026", "day,n\nDay 0,3\nDay 2,1026", "day,0,1,2,3\nn,3,,1026,", ",onset,n\n1,0,3\n2,2,1026"],
)
def test_other_ways_of_numbering_days(text):
    assert read(text, decimal=".") == {"0": 3, "2": 1026}


def test_day_numbers_and_a_bare_column():
    assert read("day,n\n0,3\n1,8\n2,26") == read("3\n8\n26") == {"0": 3, "1": 8, "2": 26}


def test_dates_without_a_year_run_into_the_next():
    assert list(read("date,n\n1 Jan,2\n31 Dec,1", year=2020)) == ["2020-12-31", "2021-01-01"]


def test_a_workbook_with_a_cover_sheet_and_numbers_typed_as_text():
    rows = [
        ["Cases"],
        [],
        ["date", "n"],
        [datetime.date(2020, 3, 13), " 5"],
        [datetime.datetime(2020, 3, 14, 9), 1200.5],
    ]
    assert read(workbook(About=[["Read me"]], Data=rows)) == MARCH


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("date,n\n03/04/2020,1\n04/04/2020,2", "day-first or month-first; choose with --date-format"),
        ("date,n\n13/04/2020,1\n04/14/2020,2", "mix two orders"),
        ("date,n\n3 March,1\n4 March,2", "no year; choose with --year"),
        ("period,n\n2020-03,1\n2020-04,2", "a week or a month"),
        ("date;n\n2020-03-01;1.234\n2020-03-02;2.345", "--decimal"),
        ("date,n\n2020-03-01,950\n2020-03-02,1,020", "unquoted comma"),
        ("date,area,n\n2020-03-01,A,1\n2020-03-01,B,1\n2020-03-02,B,2", '--where "area=VALUE"'),
        ("area,2020-03-01,2020-03-02,2020-03-03\nA,1,2,3\nB,1,2,3", '--where "area=VALUE"'),
        ("date,n\n2020-03-01,1\n2020-03-01,2", "--repeats"),
        ("date a b\n2020-03-01 1 2\n2020-03-02   3", "write NA in empty cells"),
        ('date,n,note\n2020-03-01,1,"a\n2020-03-02,2,b\n2020-03-03,3,c', "quotation mark"),
        ("date,n,m\n2020-03-01,950,\n2020-03-02,1,020,", "unquoted comma"),
        ("onset date,report date,n\n2020-03-01,2020-03-04,1\n2020-03-02,2020-03-09,2", "--date-column"),
        ("date,id,n\n2020-03-01,1,1\n2020-03-01,2,1\n2020-03-02,3,1\n2020-03-02,4,1", "--repeats"),
        ("date,area,n\n2020-03-01,A,1\n,B,2\n2020-03-02,A,3\n,B,4", '--where "area=VALUE"'),
        (",2020-03-01,,2020-03-02,\narea,cases,deaths,cases,deaths\nA,1,2,3,4", "--column"),
        ("date,n\n200322,1\n200323,2", "no known form of date"),
        ("date,n\n2020-11-03,1\n2020-12-03,2\n13/03/2020,3", "swapped day and month"),
        ("date,n\n2020-12-03,1\n2020-13-03,2\n2020-14-03,3\n2020-15-03,4", "3 dates cannot be read"),
        ("week,n\n2-8 Mar,1\n9-15 Mar,2", "no row has both"),
        ("year,day,n\n2020,365,1\n2020,366,2\n2021,1,3", "anew in each year"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text|not text"),
        (b"PK\x03\x04 broken", "damaged"),
    ],
    ids=lambda it: str(it)[:25],
)
def test_what_is_ambiguous_or_broken_is_never_guessed(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_rows_left_out_are_listed():
    series = read_series(b"date,n\n2020-03-01,1\n2020-02-30,2\n2020-03-02,<5\n2020-03-03,4\nTotal,7", Choices())
    assert [row for row, _ in series.left_out] == [3, 4, 6]


def test_size_limits():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(50_000_001))
    for content in (packed.getvalue(), bytes(50_000_001)):
        with pytest.raises(InputError, match="50 MB"):
            read(content)
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(out)
    with pytest.raises(InputError, match="stray cells"):
        read(out.getvalue())


@given(
    st.dictionaries(
        st.dates(datetime.date(2019, 1, 1), datetime.date(2023, 1, 1)),
        st.integers(-900, 10**7),
        min_size=2,
        max_size=12,
    ),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%Y/%m/%d %H:%M"]),
    st.sampled_from(",;\t"),
    st.sampled_from(["", ",", ".", " ", "'"]),
)
def test_a_table_is_read_rightly_or_asked_about(rows, form, separator, thousands):
    numbers = [format(value, ",").replace(",", thousands) for value in rows.values()]
    lines = [f'"{day:{form}}"{separator}"{number}"' for day, number in zip(rows, numbers, strict=True)]
    try:
        found = read("\n".join([f"date{separator}cases", *lines]), column="cases")
    except InputError as error:
        assert "choose with" in str(error)
    else:
        # In a comma-separated file, a column of nothing but 1.234 is decimal by the standard.
        assert found == {str(day): value for day, value in rows.items()} or (separator, thousands) == (",", ".")


@given(
    st.lists(st.sampled_from([*'0123456789,;./- \n\t"WTe:', "2020", "Mar", "date", "week", "year"]), max_size=60).map(
        "".join
    )
)
def test_any_text_gives_a_series_or_a_message(text):
    try:
        assert read(text)
    except InputError as error:
        assert str(error)
