"""Exports of the FHWA's InfoBridge: items of the National Bridge Inventory, with their codes written out."""

import re
from collections.abc import Iterable

from bridges.exchange.reading import nbi
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, UnreadableError, counted, quoted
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


def is_header(cells: Iterable[Cell], mapping: Mapping) -> bool:
    """Not where a mapping says how to read it."""
    headers = set(map(text_of, cells))
    return {"001", "008"} <= set(map(_item, headers)) and not set(map(folded, headers)) & set(
        map(folded, mapping.columns)
    )


def translate(sheet: Sheet, messages: Messages) -> Sheet:
    """A bridge gets the code that the inventory's own files give it."""
    source = sheet.rows()
    items = [_item(text_of(cell)) for cell in next(source)[1]]
    newest: dict[str, tuple[str, int, dict[str, Cell]]] = {}
    earlier = 0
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
            if (first := newest.get(code)) and first[0] == year:
                messages.warn(place, "repeated", f"Structure {code} is also in row {first[1]}, which is used.")
            elif not first or year > first[0]:
                newest[code] = year, number, _bridge(record)
            earlier += bool(first and first[0] != year)
    if earlier:
        messages.warn(
            sheet.place, "skipped", f"Each bridge's newest year is used. Left out: {counted(earlier, 'row')}."
        )
    rows: list[NumberedRow] = [(1, ["bridge_code", *_bridge(dict.fromkeys(items, ""))])]
    rows += sorted((number, [code, *values.values()]) for code, (_, number, values) in newest.items())
    return Sheet(sheet.place, lambda: iter(rows), sheet.delimiter)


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
