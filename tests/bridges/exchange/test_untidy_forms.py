"""Every ordinary form of the papers' files must give the snapshots of the clean file, and so the same β."""

import csv
import datetime

import pytest

from bridges.exchange.reading.sources import Source
from testbed import samples
from testbed.files import SAMPLES
from tests.support.spreadsheets import (
    as_ods,
    as_text,
    as_xls,
    as_xlsx,
    read_files,
    sample_rows,
    snapshots_of,
)

SYNONYMS = {
    "bridge": "Bridge Name",
    "year_built": "Year of construction",
    "inspection_date": "DATE",
    "member": "Element",
    "core": "Core No.",
    "cover_mm": "Concrete cover\n[mm]",
    "carbonation_depth_mm": "CarbonationDepth, in mm",
    "strength_kgf_cm2": "f′c (kgf/cm²)",
    "corrosion_current_ua_cm2": "Icorr (µA/cm²)",
}


def changed(rows, name, change, header=None):
    at = rows[0].index(name)
    body = [[*row[:at], change(row[at]), *row[at + 1 :]] for row in rows[1:]]
    return [[header or name if cell == name else cell for cell in rows[0]], *body]


def dated(rows, spelling):
    return changed(rows, "inspection_date", lambda cell: datetime.date.fromisoformat(cell).strftime(spelling))


def typed(rows):
    def number(cell):
        return float(cell) if isinstance(cell, str) and cell.replace(".", "").isdigit() else cell

    return [list(map(number, row)) for row in changed(rows, "inspection_date", datetime.date.fromisoformat)]


def once_per_block(rows):
    width = rows[0].index("member")
    pairs = zip(rows[1:], rows, strict=False)
    return [rows[0], *([""] * width + row[width:] if row[0] == above[0] else row for row, above in pairs)]


def merged(rows):
    def merge(workbook):
        for name in {row[0] for row in rows[1:]}:
            numbers = [at for at, row in enumerate(rows, 1) if row[0] == name]
            for column in "ABC":
                workbook["Cores"].merge_cells(f"{column}{numbers[0]}:{column}{numbers[-1]}")

    return as_xlsx({"Cores": typed(rows)}, merge)


def under_headings(rows):
    result = [rows[0]]
    for row, above in zip(rows[1:], rows, strict=False):
        result += [[row[0]]] * (row[0] != above[0]) + [["", *row[1:]]]
    return result


def with_foot(rows, **cells):
    return as_text(
        [*rows, [(cells | {"cover_mm": "31.5", "carbonation_depth_mm": "17"}).get(one, "") for one in rows[0]]]
    )


def decimal_commas(rows):
    return as_text([[cell.replace(".", ",") if cell[0].isdigit() else cell for cell in row] for row in rows], ";")


def units_below(rows):
    units = ["(mm)" if name.endswith("_mm") else "" for name in rows[0]]
    return as_text([[name.removesuffix("_mm") for name in rows[0]], units, *rows[1:]])


FORMS = {
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: as_text(rows).encode("utf-16-be"),
    "old Mac line ends": lambda rows: as_text(rows, lineterminator="\r"),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=|\n" + as_text(rows, "|"),
    "decimal commas": decimal_commas,
    "title": lambda rows: as_text([["Core tests, Taipei"], [], ["Printed", "2001-02-03"], *rows]),
    "empty rows": lambda rows: as_text([line for row in rows for line in ([*row, "", ""], [], [" ", ""])]),
    "margin": lambda rows: as_xlsx({"Cores": [[], [], *(["", *row] for row in typed(rows))]}),
    "synonyms": lambda rows: as_text([[SYNONYMS.get(name, name.upper()) for name in rows[0]], *rows[1:]]),
    "reversed": lambda rows: as_text(row[::-1] for row in rows),
    "header on each page": lambda rows: as_text([*rows[:9], rows[0], *rows[9:]]),
    "units in a second row": units_below,
    "units in the cells": lambda rows: as_text(changed(rows, "cover_mm", "{} mm".format, "Cover")),
    "centimetres": lambda rows: as_text(changed(rows, "cover_mm", lambda mm: f"{float(mm) / 10:g}", "Cover (cm)")),
    "labels as floats": lambda rows: as_text(changed(rows, "core", lambda one: one + ".0" * one.isdigit())),
    "name once per block": lambda rows: as_text(once_per_block(rows)),
    "name as a heading": lambda rows: as_text(under_headings(rows)),
    "merged cells": merged,
    "one name in capitals": lambda rows: as_text([*rows[:2], [rows[2][0].upper(), *rows[2][1:]], *rows[3:]]),
    "month names": lambda rows: as_text(dated(rows, "%B %d, %Y")),
    "short years": lambda rows: as_text(dated(rows, "%d-%b-%y")),
    "Japanese dates": lambda rows: as_text(dated(rows, "%Y年%m月%d日")),
    "times of day": lambda rows: as_text(dated(rows, "%d.%m.%Y %H:%M")),
    "average as the bridge": lambda rows: with_foot(rows, bridge="Average"),
    "average as the core": lambda rows: with_foot(rows, bridge=rows[-1][0], core="Mean:"),
    "average as the member": lambda rows: with_foot(rows, member="Average of all cores"),
    "total with summed labels": lambda rows: with_foot(rows, bridge="Total", core="812"),
    "footnote": lambda rows: as_text([*rows, ["Note: measured with phenolphthalein."]]),
    "xlsx": lambda rows: as_xlsx({"Read me": [["By the laboratory"], ["May 2000"]], "Cores": typed(rows), "Empty": []}),
    "two sheets": lambda rows: as_xlsx({"First": typed(rows[:9]), "Second": [rows[0], *rows[9:]]}),
    "xls": lambda rows: as_xls({"Cores": typed(rows)}),
    "ods": lambda rows: as_ods({"Cores": typed(rows)}),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["taipei_ten_bridges.csv", "taipei_two_bridges.csv"])
def test_an_untidy_form_reads_as_the_clean_file(read, name, form):
    rows = sample_rows(name)
    assert snapshots_of(read(FORMS[form](rows))) == snapshots_of(read(as_text(rows)))


def test_the_sample_files_read_without_a_word_and_as_an_independent_reader_has_them():
    def rounded(value):
        if isinstance(value, dict):
            return {name: rounded(one) for name, one in value.items()}
        if isinstance(value, list | tuple):
            return list(map(rounded, value))
        return round(value, 9) if isinstance(value, float) else value

    reading = read_files([Source.at(path) for path in sorted(SAMPLES.glob("*.csv"))])
    assert reading.messages.lines() == []
    assert list(reading.bridges) == samples.bridge_names()
    for name, found in snapshots_of(reading).items():
        assert [rounded(one.model_dump()) for one in found] == [
            rounded(one.model_dump()) for one in samples.snapshots(name)
        ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Südbrücke"]),
        ("cp1252", ["Pont de l’Île", "Viaduc de Châtillon"]),
        ("cp1252", ["Ponte São João"]),
        ("cp1252", ["ÅRSTA BRO"]),
        ("cp1251", ["Литейный мост"]),
        ("shift_jis", ["樫谷橋"]),
        ("shift_jis", ["かしたに", "表参道"]),
        ("big5", ["惠通橋"]),
        ("big5", ["北門高架", "自強"]),
        ("gbk", ["长江大桥"]),
        ("cp949", ["한강대교"]),
    ],
)
def test_a_code_page_is_detected_and_named(read, encoding, names):
    reading = read(as_text([["bridge", "year_built"], *([name, 1960] for name in names)]).encode(encoding))
    assert list(reading.bridges) == names
    (warning,) = reading.messages.warnings
    assert names[0] in warning.text
    assert "--encoding" in warning.text


def test_a_chosen_encoding_is_used_without_a_warning_unless_the_file_is_unicode(read):
    text = "bridge,year_built\nMost Łazienkowski,1974\n"
    for data in (text.encode("cp1250"), text.encode(), text.encode("utf-16")):
        reading = read(data, encoding="cp1250")
        assert (list(reading.bridges), reading.messages.lines()) == (["Most Łazienkowski"], [])


def test_a_stray_byte_in_utf8_is_located(read):
    (error,) = read("bridge,year_built\nTâlô Soçgülâ,1960\n".encode() + b"Bi\xeb,1961\n").messages.errors
    assert (error.place.row, "utf-8" in error.text) == (3, True)
