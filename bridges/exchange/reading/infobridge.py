"""Exports of the FHWA's InfoBridge: items of the National Bridge Inventory, with their codes written out."""

import re
from collections.abc import Iterable

from bridges.exchange.reading import nbi
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, UnreadableError, quoted
from bridges.exchange.reading.sheet import Cell, NumberedRow, Sheet, text_of
from bridges.exchange.reading.vocabulary.places import US_STATES
from bridges.exchange.reading.words import escape, folded, squashed

_STATES = {
    squashed(word): code for code, names in US_STATES.items() for word in (code, code.lstrip("0"), *names.split("|"))
}
_MATERIALS = {squashed(name): code for code, (name, _) in nbi.MATERIALS.items()}
_DESIGNS = {
    "slab": 1,
    "stringermultibeamorgirder": 2,
    "girderandfloorbeamsystem": 3,
    "teebeam": 4,
    "boxbeamorgirders": 5,
    "frame": 7,
    "arch": 11,
    "culvert": 19,
    "segmentalboxgirder": 21,
    "channelbeam": 22,
}
_AS_WRITTEN = {"owner": "022", "latitude": "016", "longitude": "017", "year_built": "027"} | nbi.CONDITIONS
_AS_WRITTEN |= {"year_rebuilt": "106", "daily_traffic": "029", "inspection_interval_months": "091"}
_MEASURED = {"deck_length_m": "049", "deck_width_m": "052", "detour_km": "019"}
_FACTORS = {"ft": 0.3048, "feet": 0.3048, "m": 1.0, "mi": 1.609344, "miles": 1.609344, "km": 1.0}
# The first that the text holds.
_STATUSES = {
    "recommended": "posting advised",
    "shoring": "shored",
    "temporary": "temporary",
    "notyetopen": "closed",
    "closed": "closed",
    "posted": "posted",
    "open": "open",
}


def is_header(cells: Iterable[Cell], mapping: Mapping) -> bool:
    """Not where a mapping says how to read it."""
    headers = set(map(text_of, cells))
    return {"001", "008"} <= set(map(_item, headers)) and not set(map(folded, headers)) & set(
        map(folded, mapping.columns)
    )


def translate(sheet: Sheet, messages: Messages) -> Sheet:
    """A bridge gets the code that the inventory's own files give it."""
    source = sheet.rows()
    headers = list(map(text_of, next(source)[1]))
    items = list(map(_item, headers))
    units = (re.search(r"\((\w+)\.?\)$", header) for header in headers)
    factors = {item: _FACTORS[unit[1]] for item, unit in zip(items, units, strict=True) if unit and unit[1] in _FACTORS}
    found: dict[tuple[str, str], tuple[int, dict[str, Cell]]] = {}
    for number, cells in source:
        if not any(map(text_of, cells)):
            continue
        if len(cells) < len(items) or any(map(text_of, cells[len(items) :])):
            raise UnreadableError(f"The row has {len(cells)} items, but the header has {len(items)}.", number)
        record = dict(zip(items, cells, strict=False))
        place, state = sheet.place.at(number), text_of(record["001"])
        structure = nbi.unquoted(record.get("latest number", "")) or nbi.unquoted(record["008"])
        if squashed(state) not in _STATES:
            messages.error(place, "value", f"{quoted(state)} is not a state or territory of the United States.")
        elif nbi.is_structure_number(structure, place, messages):
            code, year = f"{_STATES[squashed(state)]}-{structure}", text_of(record.get("year", ""))
            if first := found.get((code, year)):
                messages.warn(place, "repeated", f"Structure {code} is also in row {first[0]}, which is used.")
            else:
                found[code, year] = number, {"bridge_code": code} | _bridge(record) | _further(record, factors)
    edition = nbi.edition_date([values.get("inspection_date", "") for _, values in found.values()])
    for (_, year), (_, values) in found.items():
        values["inventory_date"] = day = f"{year}-01-01" if year else edition
        values.setdefault("inspection_date", day)
    if "year" in items and "090" not in items:
        text = "The export has no inspection dates (item 90), so each year is read as an inspection on 1 January."
        messages.warn(sheet.place, "layout", text)
    rows: list[NumberedRow] = [(1, list(next(iter(found.values()))[1]))] if found else []
    rows += [(number, list(values.values())) for number, values in found.values()]
    return Sheet(sheet.place, lambda: iter(rows), sheet.delimiter)


def _further(record: dict[str, Cell], factors: dict[str, float]) -> dict[str, Cell]:
    values: dict[str, Cell] = {}
    for name, item in _MEASURED.items():
        if item in factors:
            try:
                size = round(
                    float(re.sub(",(?=[0-9]{3})", "", text_of(record[item])).replace(",", ".")) * factors[item], 2
                )
                values[name] = size if size or name == "detour_km" else ""
            except ValueError:
                values[name] = record[item]
    if "041" in record:
        text = text_of(record["041"])
        by_word = (status for word, status in _STATUSES.items() if word in squashed(text))
        values["traffic_status"] = nbi.STATUSES.get(text) or next(by_word, text)
    if "090" in record:
        text = text_of(record["090"])
        us_order = re.fullmatch("([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})", text)
        values["inspection_date"] = (
            "{2}-{0:0>2}-{1:0>2}".format(*us_order.groups()) if us_order else nbi.month_and_year(text)
        )
    return values


def _item(header: str) -> str:
    if re.fullmatch("[0-9]{4} NBI Structure Number", header):
        return "latest number"  # of a bridge that was renumbered over the years
    found = re.match(r"([0-9]{1,3})([A-Z]?) - ", header)
    return found[1].zfill(3) + found[2] if found else header.casefold()


def _bridge(record: dict[str, Cell]) -> dict[str, Cell]:
    """Only the columns that the export has, so that it erases nothing else."""
    values = {name: record[item] for name, item in _AS_WRITTEN.items() if item in record}
    if names := [nbi.unquoted(record[item]) for item in ("007", "006A") if item in record]:
        values["bridge"] = escape(" over ".join(filter(None, names)))
    if "043A" in record:
        material, design = (text_of(record.get(item, "")) for item in ("043A", "043B"))
        design_code = next((code for name, code in _DESIGNS.items() if squashed(design).startswith(name)), -1)
        known, structure_type = nbi.structure(_MATERIALS.get(squashed(material), -1), design_code)
        values["material"] = known or material
        if "043B" in record:
            values["structure_type"] = structure_type
    return values
