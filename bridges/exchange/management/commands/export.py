import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import IO, Any

from django.core.management.base import BaseCommand, CommandError
from django.db.models import Q, QuerySet

from bridges.exchange import exports
from bridges.exchange.exports import advice
from bridges.exchange.exports.rows import joined
from bridges.exchange.installation import QUICK_CHECKS, require_installation
from bridges.inventory.models import Bridge

FORMATS = (*exports.FORMATS, "json")


class Command(BaseCommand):
    help = "Export results, advice or records as CSV or xlsx, advice as JSON, or the bridges as GeoJSON."
    requires_system_checks = QUICK_CHECKS

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "table",
            nargs="?",
            choices=exports.NAMES,
            help="results by default; records is everything that can be imported again",
        )
        parser.add_argument("--format", choices=FORMATS, help="by default the output's extension, or csv")
        parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="by default standard output")
        parser.add_argument("--bridge", action="append", metavar="CODE", help="only this bridge, by code or name")

    def handle(self, *args: Any, **options: Any) -> None:
        output = options["output"] and Path(options["output"])
        format = options["format"] or (output.suffix[1:].lower() if output else "csv")
        if format not in FORMATS:
            raise CommandError(f"Give --format, or end the file's name in .{', .'.join(FORMATS)}.")
        name = options["table"] or {"geojson": "bridges", "json": "advice"}.get(format, "results")
        if format == "geojson" and name != "bridges":
            raise CommandError("GeoJSON is only for bridges.")
        if format == "json" and name != "advice":
            raise CommandError("JSON is only for advice.")
        require_installation()
        bridges = _chosen(options["bridge"])
        if output:
            try:
                with output.open("wb") as file:
                    _write(name, format, bridges, file, bom=True)
            except OSError as error:
                raise CommandError(f"{output} cannot be written: {error.strerror}.") from None
        elif format == "xlsx":
            raise CommandError("A workbook needs a file: give --output.")
        else:
            _write(name, format, bridges, sys.stdout.buffer, bom=False)


def _chosen(names: list[str] | None) -> QuerySet[Bridge]:
    for name in names or ():
        if not Bridge.objects.filter(Q(code=name) | Q(name=name)).exists():
            raise CommandError(f"No bridge has the code or name {name!r}.")
    return Bridge.objects.filter(Q(code__in=names) | Q(name__in=names)) if names else Bridge.objects.all()


def _write(name: str, format: str, bridges: QuerySet[Bridge], file: IO[bytes], bom: bool) -> None:
    if format == "xlsx":
        exports.write_xlsx(exports.tables(name, bridges), file)
    elif format == "json":
        file.writelines(chunk.encode() for chunk in exports.json_chunks(advice.objects(bridges)))
    elif format == "geojson":
        file.writelines(chunk.encode() for chunk in exports.geojson_chunks(bridges))
    else:
        table = joined(name, exports.tables(name, bridges))
        file.write("\ufeff".encode() if bom else b"")
        file.writelines(chunk.encode() for chunk in exports.csv_chunks(table.columns, table.rows))
