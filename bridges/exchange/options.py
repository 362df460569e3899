"""The flags that say how to read files, shared by `spanlife import` and `spanlife assess`."""

import argparse
import json
from pathlib import Path
from typing import Any

from bridges.exchange.reading.calendars import ERAS
from bridges.exchange.reading.mapping import Mapping


def add_reading_arguments(parser: argparse.ArgumentParser, files: str = "+") -> None:
    parser.add_argument("files", nargs=files, metavar="FILE", help="CSV, TSV, xlsx, xls or ods")
    group = parser.add_argument_group("reading the files")
    group.add_argument("--mapping", metavar="NAME", help="a saved mapping, or a .json file that holds one")
    group.add_argument(
        "--column",
        action="append",
        type=_header_and_column,
        metavar="HEADER=COLUMN",
        help='what a column means, as in "Tiefe=carbonation_depth_cm"; nothing after = leaves it out',
    )
    group.add_argument(
        "--value",
        action="append",
        type=name_and_value,
        metavar="COLUMN=VALUE",
        help="stands in for a column that the files lack, as in inspection_date=2024-01-31",
    )
    group.add_argument("--date-order", choices=("dmy", "mdy", "ymd", "my", "ym"), help="how to read 01/02/24 or 0124")
    group.add_argument("--era", choices=("western", *ERAS), help="of years that have fewer than four digits")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument("--encoding", help="of text that is not Unicode, such as cp1252, shift_jis or big5")


def name_and_value(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _header_and_column(text: str) -> tuple[str, str]:
    name_and_value(text)
    header, _, column = text.rpartition("=")
    return header.strip(), column.strip()


def mapping_from(options: dict[str, Any]) -> Mapping:
    """The flags, laid over the mapping that is named. Raises ValueError with a sentence for the user."""
    flags = {name: options.get(name) or "" for name in ("date_order", "era", "decimal", "encoding")}
    given = Mapping.parse(flags | {"columns": dict(options["column"] or ()), "values": dict(options["value"] or ())})
    name = options["mapping"]
    if not name:
        return given
    return (_from_file(Path(name)) if name.lower().endswith(".json") else _saved(name)).overlaid(given)


def _from_file(path: Path) -> Mapping:
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise ValueError(f"The mapping {path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    return Mapping.parse(data)


def _saved(name: str) -> Mapping:
    import django
    from django.apps import apps
    from django.db import DatabaseError

    if not apps.ready:
        django.setup()
    from bridges.exchange.models import SavedMapping

    try:
        saved = {one.name: one for one in SavedMapping.objects.all()}
    except DatabaseError:
        raise ValueError("No installation with saved mappings was found. Check SPANLIFE_HOME.") from None
    if name not in saved:
        raise ValueError(f"No mapping is saved as {name!r}. The saved ones are: {', '.join(saved) or 'none'}.")
    return saved[name].mapping
