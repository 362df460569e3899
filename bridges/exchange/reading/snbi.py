"""JSON by the FHWA's Specifications for the National Bridge Inventory (SNBI), turned into the import format.

Submissions stray from the schema, so keys may be in any case or dotted, and numbers may be text.
"""

import datetime
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bridges.exchange.reading import limits, nbi
from bridges.exchange.reading.messages import Messages, Place, UnreadableError, counted, printable, quoted
from bridges.exchange.reading.sheet import Cell, NumberedRow, Sheet
from bridges.exchange.reading.words import escape

Item = dict[str, Any]
_Rows = list[tuple[int, dict[str, Cell]]]

_FOOT, _MILE = 0.3048, 1.609344
_RATINGS = dict(zip(nbi.CONDITIONS, ("BC01", "BC02", "BC03", "BC04"), strict=True))
_SIZES = {"deck_length_m": ("BG02", _FOOT), "deck_width_m": ("BG05", _FOOT), "deck_area_m2": ("BG16", _FOOT**2)}
_WHOLE_INSPECTIONS = ("1", "2", "6")  # initial, routine and in-depth
# The older inventory's codes, whose words the two formats then share.
_OWNERS = {"S01": 1, "L01": 2, "L02": 3, "L03": 4}
_MATERIALS = {"C01": 1, "C02": 1, "C03": 5, "C04": 5, "C05": 5, "S": 3, "T": 7, "M": 8, "A": 9, "I": 9}
_DESIGNS = {"S": 1, "G03": 4, "G04": 4, "G": 2, "B": 5, "F": 7, "A": 11, "P": 19}
_WORKS = {
    "BR1": ("replacement", "", ""),
    "CU2": ("rehabilitation", "", ""),
    "DK1": ("replacement", "Deck", "deck"),
    "DK2": ("rehabilitation", "Deck", "deck"),
    "SP1": ("replacement", "Superstructure", "girder"),
    "SP2": ("rehabilitation", "Superstructure", "girder"),
    "SB1": ("replacement", "Substructure", "pier"),
    "SB2": ("rehabilitation", "Substructure", "pier"),
}


def is_submission(text: str) -> bool:
    is_json = re.match(r"\s*[\[{]", text) is not None
    return is_json and re.search(r'"B[._]?ID[._]?01"\s*:\s*["0-9]', text, re.IGNORECASE) is not None


def sheets(text: str, place: Place, messages: Messages) -> Iterator[Sheet]:
    """A row's number is one more than its bridge's place in the list, as if under a header."""
    bridges: _Rows = []
    works: _Rows = []
    first_rows: dict[str, int] = {}
    other_works = 0
    for number, record in enumerate(_records(text), 2):
        here, state, structure = place.at(number), _text(record, "BL01"), _text(record, "BID01")
        code = f"{state.zfill(2)}-{structure}"
        if not re.fullmatch("[0-9]{1,2}", state):
            messages.error(here, "value", f"The state code BL01 of bridge {quoted(structure)} is {quoted(state)}.")
        elif not nbi.is_structure_number(structure, here, messages):
            continue
        elif first_rows.setdefault(code, number) != number:
            messages.warn(here, "repeated", f"Structure {code} is also in row {first_rows[code]}, which is used.")
        else:
            bridges.append((number, {"bridge_code": code} | _facts(record) | _inspection(record)))
            for work in _works(record):
                works += [(number, {"bridge_code": code} | work)] if work else []
                other_works += not work
    edition = nbi.edition_date([values["inspection_date"] for _, values in bridges])
    if other_works:
        left_out = counted(other_works, "work")
        messages.warn(place, "skipped", f"Left out: {left_out} of a minor kind, or from before the year built.")
    for where, rows in ((place, bridges), (replace(place, sheet="Works"), works)):
        if rows:
            dated = {"inventory_date": edition} if rows is bridges else {}
            table: list[NumberedRow] = [(1, [*rows[0][1], *dated])]
            table += [(number, [*values.values(), *dated.values()]) for number, values in rows]
            yield Sheet(where, table.__iter__, ",")


def _records(text: str) -> list[Item]:
    def tidied(pairs: list[tuple[str, Any]]) -> Item:
        return {re.sub("[._ ]", "", key).upper(): value for key, value in pairs}

    try:
        found = json.loads(text, object_pairs_hook=tidied, parse_int=str, parse_float=str, parse_constant=lambda _: "")
    except json.JSONDecodeError as error:
        raise UnreadableError(
            f"The JSON is broken at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise UnreadableError("The JSON is nested too deeply to be an SNBI submission.") from None
    if isinstance(found, dict) and "BID01" not in found:
        found = next((one for one in found.values() if any("BID01" in record for record in _items(one))), [])
    if len(records := _items(found)) > limits.MAX_ROWS:
        raise UnreadableError(f"The file has more than the limit of {limits.MAX_ROWS:,} bridges. Split it.")
    return records


def _items(value: Any) -> list[Item]:
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, dict)]


def _text(item: Item, key: str) -> str:
    value = item.get(key)
    return printable(value).strip() if isinstance(value, str) else ""


def _number(item: Item, key: str) -> float | None:
    text = _text(item, key)
    return float(text) if re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]*)?", text) else None


def _date(item: Item, key: str) -> str:
    found = re.match(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})", text := _text(item, key))
    return "-".join(found.groups()) if found else text


def _by_prefix(codes: dict[str, int], code: str) -> int:
    return codes.get(code.upper(), codes.get(code[:1].upper(), -1))


def _facts(record: Item) -> dict[str, Cell]:
    features = _items(record.get("FEATURES"))
    carried = [one for one in features if _text(one, "BF02").upper() in ("C", "T", "L")]
    below = [one for one in features if _text(one, "BF02").upper() == "B"]
    name = " over ".join(filter(None, (_text(some[0], "BF03") for some in (carried, below) if some)))
    traffic = [count for one in carried if (count := _number(one, "BH09")) is not None]
    detours = [miles for one in carried if (miles := _number(one, "BH17")) is not None]
    owner, is_placed = _text(record, "BCL01"), bool(_number(record, "BL05") and _number(record, "BL06"))
    values: dict[str, Cell] = {
        "bridge": escape(name or _text(record, "BID02")),
        "owner": nbi.OWNERS.get(_OWNERS.get(owner, -1), owner and f"Owner code {owner}"),
        "latitude": _text(record, "BL05") if is_placed else "",
        "longitude": _text(record, "BL06") if is_placed else "",
        "year_built": _text(record, "BW01"),
        "daily_traffic": sum(traffic) if traffic else "",
        "detour_km": round(max(detours) * _MILE, 1) if detours else "",
        "traffic_status": _status(record),
    }
    values["material"], values["structure_type"] = _structure(_items(record.get("SPANSETS")))
    for column, (key, factor) in _SIZES.items():
        size = _number(record, key)
        values[column] = _text(record, key) if size is None else round(size * factor, 2) or ""
    return values


def _structure(spans: list[Item]) -> tuple[str, str]:
    main = min(spans, key=lambda one: _text(one, "BSP01")[:1].upper() not in ("M", "C"), default={})
    is_culvert = _text(main, "BSP01").upper().startswith("C")
    design = _DESIGNS["P"] if is_culvert else _by_prefix(_DESIGNS, _text(main, "BSP06"))
    return nbi.structure(_by_prefix(_MATERIALS, _text(main, "BSP04")), design)


def _status(record: Item) -> str:
    """The first letter tells a permanent, temporary or supported bridge, and the second its posting."""
    newest = max(_items(record.get("POSTINGSTATUSES")), key=lambda one: _date(one, "BPS02"), default={})
    code = _text(newest, "BPS01").upper()
    if code[1:] == "O":
        return {"T": "temporary", "S": "shored"}.get(code[0], "open")
    by_posting = {"P": "posted", "R": "posted", "D": "posted", "A": "posting advised", "M": "posting advised"}
    return {"C": "closed", "N": "open"}.get(code) or by_posting.get(code[1:], code)


def _inspection(record: Item) -> dict[str, Cell]:
    """A submission holds only the present ratings, so they go with its newest inspection of the whole bridge."""

    def day(one: Item) -> str:
        return _date(one, "BIE02") or _date(one, "BIE03")

    dated = [one for one in _items(record.get("INSPECTIONS")) if day(one)]
    newest = max(dated, key=lambda one: (_text(one, "BIE01") in _WHOLE_INSPECTIONS, day(one)), default={})
    values: dict[str, Cell] = {name: _text(record, key) for name, key in _RATINGS.items()}
    return values | {"inspection_date": day(newest), "inspection_interval_months": _number(newest, "BIE05") or ""}


def _works(record: Item) -> Iterator[dict[str, Cell]]:
    """An empty one for each that is left out."""
    built, seen = _number(record, "BW01") or 1700, set()
    for work in _items(record.get("WORKS")):
        year = _number(work, "BW02") or 0
        for code in re.findall("[A-Z]{2}[0-9]", _text(work, "BW03").upper()):
            if code not in _WORKS or not built <= year <= datetime.date.today().year:
                yield {}
            elif (year, code) not in seen and year > built:
                seen.add((year, code))
                treatment, member, kind = _WORKS[code]
                yield {"member": member, "member_kind": kind, "treatment": treatment, "work_date": f"{year:.0f}-01-01"}
