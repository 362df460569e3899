"""Random cores in random laboratory layouts and calendars are read right or refused by name, and never misread."""

import datetime
import tempfile
from pathlib import Path

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from tests.support.calendars import FORMS, in_form
from tests.support.spreadsheets import as_text, as_xlsx, codes, read_files, saved, snapshots_of

LANGUAGES = [
    ("Bridge", "Inspection date", "Member", "Core", "Cover (mm)", "Min|Max|Mean", "Strength (MPa)", "Cube", "ditto"),
    ("橋梁名", "調査日", "部材", "コア番号", "かぶり（mm）", "最小|最大|平均", "圧縮強度（N/mm2）", "立方体", "〃"),
    ("Bauwerk", "Prüfdatum", "Bauteil", "Bohrkern", "Betondeckung [mm]", "min|max|MW", "fc [MPa]", "Würfel", "dito"),
    ("橋梁名稱", "檢測日期", "構件", "試體編號", "保護層(mm)", "最小|最大|平均", "抗壓強度(MPa)", "立方體", "同上"),
]
PLAIN_DATES = {"Inspection date": "Date", "調査日": "日付", "Prüfdatum": "Datum", "檢測日期": "日期"}
DATES = st.dates(datetime.date(1990, 1, 1), datetime.date(2025, 1, 1))
CORES = st.lists(st.tuples(st.integers(20, 70), st.integers(20, 60), st.integers(2, 90)), min_size=1, max_size=4)


@settings(max_examples=100)
@given(st.data())
def test_a_drawn_layout_is_never_misread(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    bridge, date, member, core, cover, statistics, strength, cube, ditto = pick(*LANGUAGES)
    stock = {name: data.draw(CORES) for name in ("Alder", "Birch", "Cedar")[: pick(1, 2, 3)]}
    # Under a European header, nothing shows that 98/03/04 is not of 1998.
    form = pick("{y}-{m:02}-{d:02}", *(one for one in FORMS if date[0] > "z" or not one.startswith("{roc}")))
    days = {name: data.draw(DATES) for name in stock}
    written = {name: in_form(day, form) for name, day in days.items()}
    date = pick(date, PLAIN_DATES[date])
    covers, is_cube, chloride = pick("one", "numbered", "statistics"), pick(False, True), pick("", "wide", "ranges")
    titled, turned, two_rows, dittos = (pick(False, True) for _ in range(4))
    header_again, unknown_title = pick(True, True, False), titled and pick(False, False, False, True)
    parts = {"one": [""], "numbered": ["1", "2", "3"], "statistics": statistics.split("|")}[covers]
    names = [(name, "") for name in [*([] if titled else [bridge, date]), member, core]]
    names += [(cover, part) for part in parts] + [(strength, cube * is_cube)]
    names += {
        "": [],
        "wide": [("Chloride (ppm)", "0-10 mm"), ("Chloride (ppm)", "10-20 mm")],
        "ranges": [("Depth (mm)", ""), ("Chloride (ppm)", "")],
    }[chloride]
    head = [[" ".join(name).strip() for name in names]]
    if two_rows and any(part for _, part in names):
        tops = [name for name, _ in names]
        head = [[name * (name not in tops[:at]) for at, name in enumerate(tops)], [part for _, part in names]]

    def records(name, cores):
        for at, (mm, mpa, salt) in enumerate(cores):
            key = [*([] if titled else [name, written[name]]), "Pier"]
            readings = {"one": [mm], "numbered": [mm - 3, mm + 1, mm + 2], "statistics": [mm - 5, mm + 9, mm]}[covers]
            row = [*([ditto] * len(key) if dittos and at else key), f"K{at}", *readings, mpa]
            slices = [["0-10", 20 * salt], ["10-20", 10 * salt]]
            for rest in {"": [[]], "wide": [[20 * salt, 10 * salt]], "ranges": slices}[chloride]:
                yield row + rest

    rows, gap = [], pick([], [[]])
    for turn, (name, cores) in enumerate(stock.items()):
        label = "Objekt" if unknown_title and turn else bridge
        facts = [(label, name), (date, written[name])] if titled else []
        rows += gap + [pick([f"{one}: {value}"], [one, value], [f"{one}:", value]) for one, value in facts]
        table = [*(head if turned or header_again or not turn else []), *records(name, cores)]
        rows += map(list, zip(*table, strict=True)) if turned else table
    content = pick(as_text, as_text, lambda rows: as_xlsx({"S": rows}))(rows)
    with tempfile.TemporaryDirectory() as folder:
        sources = saved(Path(folder), content)
        reading = read_files(sources)
        if {"era", "date-order"} & set(codes(reading.messages.errors)):
            reading = read_files(sources, **FORMS[form])

    event(f"refused: {bool(reading.messages.errors)}")
    if reading.messages.errors:
        assert unknown_title and len(stock) > 1, (as_text(rows), reading.messages.lines())
        assert all(one.place.row or one.place.column for one in reading.messages.errors)
        return
    dated = {name: list(one.inspections) for name, one in reading.bridges.items()}
    assert dated == {name: [day] for name, day in days.items()}, as_text(rows)
    found = {
        name: [
            (one.member, one.label, one.cover_mm, one.strength_mpa, [p.content for p in one.chloride_profile])
            for one in snapshot.inspection.cores
        ]
        for name, (snapshot,) in snapshots_of(reading).items()
    }
    assert found == {
        name: [
            ("Pier", f"K{at}", mm, pytest.approx(mpa * 0.85**is_cube), [salt / 500, salt / 1000] if chloride else [])
            for at, (mm, mpa, salt) in enumerate(cores)
        ]
        for name, cores in stock.items()
    }, as_text(rows)
