"""US National Bridge Inventory delimited files, turned into the import format.

Items and codes follow the FHWA's Recording and Coding Guide for the Structure Inventory and Appraisal
of the Nation's Bridges.
"""

import csv
import datetime
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from bridges.exchange.reading.messages import Messages, Place, UnreadableError, counted, quoted
from bridges.exchange.reading.numbers import destroyed_code
from bridges.exchange.reading.sheet import Cell, NumberedRow, Sheet, text_of
from bridges.exchange.reading.words import escape

OWNERS = {
    1: "State highway agency",
    2: "County highway agency",
    3: "Town or township highway agency",
    4: "City or municipal highway agency",
    11: "State park, forest or reservation agency",
    12: "Local park, forest or reservation agency",
    21: "Other state agency",
    25: "Other local agency",
    26: "Private (other than railroad)",
    27: "Railroad",
    31: "State toll authority",
    32: "Local toll authority",
    60: "Other federal agency",
    61: "Indian tribal government",
    62: "Bureau of Indian Affairs",
    63: "Bureau of Fish and Wildlife",
    64: "US Forest Service",
    66: "National Park Service",
    67: "Tennessee Valley Authority",
    68: "Bureau of Land Management",
    69: "Bureau of Reclamation",
    70: "Corps of Engineers (civil)",
    71: "Corps of Engineers (military)",
    72: "Air Force",
    73: "Navy or Marines",
    74: "Army",
    75: "NASA",
    76: "Metropolitan Washington Airports Service",
    80: "Unknown",
}
MATERIALS = {
    0: ("Other", "other"),
    1: ("Concrete", "rc other"),
    2: ("Concrete, continuous", "rc other"),
    3: ("Steel", "steel"),
    4: ("Steel, continuous", "steel"),
    5: ("Prestressed concrete", "prestressed"),
    6: ("Prestressed concrete, continuous", "prestressed"),
    7: ("Wood or timber", "timber"),
    8: ("Masonry", "masonry"),
    9: ("Aluminum, wrought iron or cast iron", "other"),
}
_CONCRETE_TYPES = {
    1: "rc slab",
    2: "rc girder",
    3: "rc girder",
    4: "rc t-girder",
    5: "rc box girder",
    6: "rc box girder",
    7: "rc frame",
    11: "rc arch",
    12: "rc arch",
    19: "rc culvert",
    21: "rc box girder",
    22: "rc girder",
}
CONDITIONS = {
    "deck_condition": "058",
    "superstructure_condition": "059",
    "substructure_condition": "060",
    "culvert_condition": "062",
}
_COLUMNS = ("bridge_code", "bridge", "owner", "latitude", "longitude", "year_built", "material", "structure_type")
_SIZES = {"deck_length_m": "049", "deck_width_m": "052", "deck_area_m2": "AREA", "inspection_interval_months": "091"}
_AS_WRITTEN = {"daily_traffic": "029", "detour_km": "019", "year_rebuilt": "106"}
_FURTHER = _SIZES | _AS_WRITTEN | {"traffic_status": "041", "inspection_date": "090"}
STATUSES = {
    "A": "open",
    "B": "posting advised",
    "D": "shored",
    "E": "temporary",
    "G": "closed",  # not yet open
    "K": "closed",
    "P": "posted",
    "R": "posted",
}
_EAST_OF_GREENWICH = ("66", "69")  # Guam and the Northern Marianas
_SOUTH_OF_THE_EQUATOR = "60"  # American Samoa
_NEAREST_LONGITUDE = 64  # the Virgin Islands

_ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_FIELD = re.compile(r"(?:^|,)( *'.*?' *(?=,|$)|[^,]*)")
_TEXT_ITEMS = re.compile(r"('.*'),([^,']*|'.?'),('.*'),('.*')")
# The state, the structure number, the route, the district, the county and the place, and then much more.
_FIXED_WIDTH = re.compile(r"[0-9]{3}[^,;\t]{15}[12A-Z][0-9 ]{2}[^,;\t]{16}.{80}")


def refuse_fixed_width(line: str) -> None:
    if _FIXED_WIDTH.match(line):
        raise UnreadableError(
            "This is the fixed-width form of the National Bridge Inventory, which has no header. "
            "Download the delimited form of the file instead."
        )


def is_header(cells: Iterable[Cell]) -> bool:
    return {"STATE_CODE_001", "STRUCTURE_NUMBER_008"} <= {text_of(cell).strip("'\"").upper() for cell in cells}


def split_lines(lines: Iterator[str]) -> Iterator[NumberedRow]:
    """Text is in single quotes, and neither an apostrophe nor a comma inside it is escaped."""
    header = next(lines).rstrip("\r\n").split(",")
    yield 1, list(header)
    first_text = next((at for at, name in enumerate(header) if _item(name) == "006A"), 0)
    for number, line in enumerate(lines, 2):
        line = line.rstrip("\r\n")
        cells = _FIELD.findall(line[:5000])
        if line.startswith('"') or ',"' in line:  # saved again by a spreadsheet
            with suppress(csv.Error):
                cells = again if len(again := next(csv.reader([line]))) == len(header) else cells
        if len(cells) > len(header):  # an apostrophe just before a comma
            *before, rest = line.split(",", first_text)
            middle, *after = rest.rsplit(",", len(header) - first_text - 4)
            if texts := _TEXT_ITEMS.fullmatch(middle[:200]):
                cells = [*before, *texts.groups(), *after]
        yield number, cells


def translate(sheet: Sheet, messages: Messages) -> Sheet:
    source = sheet.rows()
    items = [_item(text_of(cell)) for cell in next(source)[1]]
    wanted = {"001", "005A", "006A", "007", "008", "016", "017", "022", "027", "043A", "043B", *CONDITIONS.values()}
    wanted |= set(_FURTHER.values())
    further = [name for name, item in _FURTHER.items() if item in items]
    positions = {item: items.index(item) for item in wanted if item in items}
    rows: list[NumberedRow] = [(1, [*_COLUMNS, *CONDITIONS, *further])]
    first_rows: dict[str, int] = {}
    routes_under = 0
    for number, cells in source:
        if not any(map(text_of, cells)):
            continue
        if len(cells) < len(items) or any(map(text_of, cells[len(items) :])):
            raise UnreadableError(f"The row has {len(cells)} items, but the header has {len(items)}.", number)
        record = dict.fromkeys(wanted, "") | {item: unquoted(cells[at]) for item, at in positions.items()}
        place, state = sheet.place.at(number), record["001"].zfill(2)[:2]
        code = f"{state}-{record['008']}"
        if record["005A"] not in ("", "1"):
            routes_under += 1
        elif not is_structure_number(record["008"], place, messages):
            continue
        elif first_rows.setdefault(code, number) != number:
            messages.warn(place, "repeated", f"Structure {code} is also in row {first_rows[code]}, which is used.")
        else:
            rows.append((number, [code, *_bridge(record, state, place, messages)]))
            rows[-1][1].extend(_further(name, record[_FURTHER[name]]) for name in further)
    if routes_under:
        text = f"Left out: {counted(routes_under, 'record')} of a route that passes under a structure."
        messages.warn(sheet.place, "skipped", text)
    if "inspection_date" in further:
        edition = edition_date([cells[-1] for _, cells in rows[1:]])
        for number, cells in rows:
            cells.append("inventory_date" if number == 1 else edition)
    return Sheet(sheet.place, lambda: iter(rows), ",")


def edition_date(inspected: Sequence[Cell]) -> str:
    """A file does not state its year, so its newest inspections date it. The last hundredth may be slips."""
    today = datetime.date.today().isoformat()
    dates = sorted(text for text in map(text_of, inspected) if _ISO_DATE.fullmatch(text) and text <= today)
    return dates[math.ceil(0.99 * (len(dates) - 1))] if dates else ""


def month_and_year(text: str) -> str:
    """From MMYY, which may have lost its leading zero. Other text is left for the reader to judge."""
    if not text.strip("0"):
        return ""
    if not re.fullmatch("[0-9]{3,4}", text):
        return text
    month, year = divmod(int(text), 100)
    year += 2000 if 2000 + year <= datetime.date.today().year + 1 else 1900
    return f"{year}-{month:02}-01" if 1 <= month <= 12 else f"month {month} of {year}"


def _further(name: str, text: str) -> Cell:
    if name == "inspection_date":
        return month_and_year(text)
    if name == "traffic_status":
        return STATUSES.get(text.upper(), text)
    return "" if name in _SIZES and not text.strip("0.") else text


def is_structure_number(text: str, place: Place, messages: Messages) -> bool:
    """Reports one that is not."""
    if not text:
        messages.error(place, "no-bridge", "The row has no structure number.")
    elif problem := destroyed_code(text):
        messages.error(place, "code", problem)
    else:
        return True
    return False


def structure(material_code: int, design_code: int) -> tuple[str, str]:
    """The material and the structure type, from items 43A and 43B."""
    material, structure_type = MATERIALS.get(material_code, ("", ""))
    return material, _CONCRETE_TYPES.get(design_code, "rc other") if structure_type == "rc other" else structure_type


def _item(header: str) -> str:
    """Names have changed over the years, but always end in the item's number."""
    return header.strip("'\" ").upper().rpartition("_")[2]


def unquoted(cell: Cell) -> str:
    text = text_of(cell)
    return text.removeprefix("'").removesuffix("'").strip() if text.endswith("'") else text


def _code(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else -1


def _bridge(record: dict[str, str], state: str, place: Place, messages: Messages) -> list[Cell]:
    name = " over ".join(filter(None, (record["007"], record["006A"]))) or record["008"]
    owner = OWNERS.get(_code(record["022"]), record["022"] and f"Owner code {record['022']}")
    material, structure_type = structure(_code(record["043A"]), _code(record["043B"]))
    year = record["027"] if 1700 <= _code(record["027"]) <= 2200 else ""
    if not year and record["027"].strip("0"):
        messages.warn(place, "implausible", f"The year built, {quoted(record['027'])}, is left unknown.")
    conditions = [record[item] if 0 <= _code(record[item]) <= 9 else "" for item in CONDITIONS.values()]
    position = _position(record["016"], record["017"], state, place, messages)
    return [escape(name), owner, *position, year, material, structure_type, *conditions]


def _position(north: str, west: str, state: str, place: Place, messages: Messages) -> tuple[Cell, Cell]:
    if not north.strip("0") or not west.strip("0"):
        return "", ""
    packed = _packed(west)
    latitude, longitude = _degrees(_packed(north), 13, 72), _degrees(packed, _NEAREST_LONGITUDE, 180)
    if latitude and not longitude and (longitude := _degrees(packed * 10, _NEAREST_LONGITUDE, 180)):
        text = f"The longitude {quoted(west)} lacks its last digit, and was read as {longitude:.4f}°. Check it."
        messages.warn(place, "position", text)
    if not (latitude and longitude):
        messages.warn(place, "position", f"The position {quoted(north)}, {quoted(west)} is not valid, and is left out.")
        return "", ""
    return (
        -latitude if state == _SOUTH_OF_THE_EQUATOR else latitude,
        longitude if state in _EAST_OF_GREENWICH else -longitude,
    )


def _packed(text: str) -> int:
    """A few agencies write the point before the fraction of a second."""
    found = re.fullmatch(r"-?([0-9]{6,7})\.([0-9]{1,2})", text)
    return _code(found[1] + found[2].ljust(2, "0") if found else text.removeprefix("-"))


def _degrees(packed: int, low: int, high: int) -> float | None:
    """From degrees, minutes, seconds and hundredths written as one number. Rounding leaves some seconds at 60."""
    degrees, minutes, seconds = packed // 1_000_000, packed // 10_000 % 100, packed % 10_000 / 100
    value = round(degrees + minutes / 60 + seconds / 3600, 7)
    return value if minutes <= 60 and seconds <= 60 and low <= value <= high else None
