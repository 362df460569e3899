"""Dates and years in other calendars and forms are read right, or refused with the choice that settles them."""

import datetime
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.calendars import FORMS, in_form
from tests.support.spreadsheets import as_text, as_xlsx, codes, read_files, saved

CASES = Path(__file__).parents[2] / "data" / "cases" / "files"


def column(header, *cells):
    return as_text([["bridge", header], *([f"B{at}", cell] for at, cell in enumerate(cells))])


def dates(reading):
    assert not reading.messages.errors, reading.messages.lines()
    return [str(date) for bridge in reading.bridges.values() for date in bridge.inspections]


def years(reading):
    assert not reading.messages.errors, reading.messages.lines()
    return [bridge.values["year_built"] for bridge in reading.bridges.values()]


@pytest.mark.parametrize(
    ("name", "mapping", "expected", "is_assumed"),
    [
        ("roc_header", {}, ["2009-03-04"], False),
        ("roc_date_112", {}, ["2023-03-04"], True),
        ("roc_date_packed", {}, ["2023-03-04"], True),
        ("era_h12", {}, ["2000-03-04"], False),
        ("nendo", {}, ["2020-01-01"], True),
        ("mmyy", {}, ["2018-07-01", "2019-12-01"], True),
        ("kanji_ymd2", {"era": "heisei"}, ["2009-03-25"], True),
        ("kanji_ymd2", {"era": "western"}, ["2021-03-25"], True),
        ("slash_ymd2", {"era": "heisei"}, ["2009-03-25"], True),
        ("slash_ymd2", {"date_order": "ymd"}, ["2021-03-25"], True),
        ("slash_ymd2", {"date_order": "dmy"}, ["2025-03-21"], True),
    ],
)
def test_the_dates_of_the_cases(read, name, mapping, expected, is_assumed):
    reading = read((CASES / f"{name}.csv").read_bytes(), **mapping)
    assert (dates(reading), "date" in codes(reading.messages.warnings)) == (expected, is_assumed)


@pytest.mark.parametrize(("name", "words"), [("kanji_ymd2", "25 March.*--era"), ("slash_ymd2", "--date-order")])
def test_the_cases_that_ask(read, name, words):
    (error,) = read((CASES / f"{name}.csv").read_bytes()).messages.errors
    assert all(word in error.text for word in words.split(".*"))


@pytest.mark.parametrize("name", ["roc_year_built", "era_s45", "year_iso", "fullwidth_brackets"])
def test_the_cases_built_in_1970(read, name):
    assert years(read((CASES / f"{name}.csv").read_bytes())) == [1970]


def test_a_year_of_nought_is_unknown(read):
    reading = read((CASES / "year_zero.csv").read_bytes())
    assert (years(reading), codes(reading.messages.warnings)) == ([None, 1988], ["year"])


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "民國112年3月4日",
            "中華民國一一二年三月四日",
            "民國一百一十二年三月四日",
            "ROC 112.03.04",
            "112-3-4",
            "1120304",
        ),
        *(
            "令和5年3月4日",
            "令和５年３月４日(土)",
            "R5.3.4",
            "R05/03/04",
            "R050304",
            "5050304",
            "令5.3.4",
            "㋿5年3月4日",
        ),
        *("Reiwa 5/3/4", "2023(R5)年3月4日", "令和5年(2023)3月4日", "西暦2023年3月4日", "二〇二三年三月四日"),
    ],
)
def test_one_day_in_many_calendars(read, cell):
    assert dates(read(column("inspection_date", cell))) == ["2023-03-04"]


@pytest.mark.parametrize(
    ("header", "cells", "mapping", "expected"),
    [
        ("点検日", ["令和元年5月7日", "平成30年度", "H30.6"], {}, ["2019-05-07", "2018-01-01", "2018-06-01"]),
        ("檢測日期", ["98/03/04", "101/03/04", "099.1.2"], {}, ["2009-03-04", "2012-03-04", "2010-01-02"]),
        ("檢測日期", ["980304", "1120304"], {}, ["2009-03-04", "2023-03-04"]),
        ("檢測日期", ["11203", "112年"], {}, ["2023-03-01", "2023-01-01"]),
        ("点検日(平成)", ["5.3.4", "12年3月4日"], {"era": "reiwa"}, ["1993-03-04", "2000-03-04"]),
        ("Date (MM/YY)", ["718", "07/18", "2020-05-06"], {}, ["2018-07-01", "2018-07-01", "2020-05-06"]),
        ("Date (YYMM)", ["1807"], {}, ["2018-07-01"]),
        ("Date (YYMMDD)", ["40304"], {}, ["2004-03-04"]),
        ("Date", ["0718"], {"date_order": "my"}, ["2018-07-01"]),
        ("Date", ["03/25/21", "03/04/21"], {}, ["2021-03-25", "2021-03-04"]),
        ("Date", ["25/03/98", "04/03/21"], {}, ["1998-03-25", "2021-03-04"]),
        ("Date", ["25/03/2020", "21/03/22"], {}, ["2020-03-25", "2022-03-21"]),
        ("Date", ["25032021", "202103"], {"date_order": ""}, ["2021-03-25", "2021-03-01"]),
    ],
)
def test_the_header_or_the_other_cells_settle_it(read, header, cells, mapping, expected):
    assert dates(read(column(header, *cells), **mapping)) == expected


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        *(("Date", cell, "date-order") for cell in ("25/03/21", "21.03.25", "210325", "0718", "07/18")),
        *(("点検日", cell, "era") for cell in ("5年3月4日", "98/03/04", "21年度", "30年3月")),
        ("点検日(和暦)", "21.3.25", "era"),
        ("点検日", "21-Mar-25", "date-order"),
        *(("点検日", cell, "date") for cell in ("S70.3.4", "H0.3.4", "H12.13.4", "H13.2.29", "2023(R4)年3月4日")),
    ],
)
def test_what_is_open_or_wrong_is_refused(read, header, cell, code):
    assert codes(read(column(header, cell)).messages.errors) == [code]


def test_years_built(read):
    cells = [
        "1970年",
        "昭和45年度",
        "S.45",
        "S45.3",
        "昭和四十五年",
        "民國59年3月",
        "1970(S45)",
        "S45(1970)",
        "03/04/1970",
    ]
    assert years(read(column("架設年", *cells))) == [1970] * len(cells)
    assert years(read(column("架設年", "大正元年", "M40", "民國前3年", "105"))) == [1912, 1907, 1909, 2016]
    assert years(read(column("竣工年(民國)", "59"))) == years(read(column("架設年", "45"), era="showa")) == [1970]


@pytest.mark.parametrize("cell", ["59", "45年", "70-03-31", "1970-1972", "19700", "9999", "-1", "S45(1971)", "1970s"])
def test_a_year_built_is_not_guessed(read, cell):
    assert read(column("架設年", cell)).messages.error_count == 1


@settings(max_examples=200)
@given(
    st.lists(st.dates(datetime.date(1960, 1, 1), datetime.date(2025, 1, 1)), min_size=1, max_size=3),
    st.sampled_from(list(FORMS)),
    st.booleans(),
    st.sampled_from([False] * 9 + [True]),
)
def test_a_random_date_in_a_random_calendar_is_never_misread(written, form, in_english, as_workbook):
    # Under an English header, nothing shows that 98/03/04 is not of 1998.
    header = "Date" if in_english and not form.startswith("{roc}") else "檢測日期"
    rows = [["bridge", header], *([f"B{at}", in_form(date, form)] for at, date in enumerate(written))]
    with tempfile.TemporaryDirectory() as folder:
        sources = saved(Path(folder), as_xlsx({"S": rows}) if as_workbook else as_text(rows))
        reading = read_files(sources)
        if reading.messages.errors:
            assert set(codes(reading.messages.errors)) <= {"era", "date-order"}, reading.messages.lines()
            assert FORMS[form]
            reading = read_files(sources, **FORMS[form])
    assert dates(reading) == list(map(str, written))
