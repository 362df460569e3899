import datetime
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from bridges.inventory.models import Bridge, Inspection
from bridges.reports.dashboard import Stock
from bridges.reports.pdf import bridge_report, inspection_report, stock_report


class Command(BaseCommand):
    help = (
        "Write the PDF report of a bridge or one of its inspections or, with no bridge named, the summary of the stock."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("bridge", nargs="?", metavar="CODE", help="The bridge's code.")
        parser.add_argument(
            "--date", type=datetime.date.fromisoformat, metavar="YYYY-MM-DD", help="Report on this inspection."
        )
        parser.add_argument("--appendix", action="store_true", help="Add the full calculation.")
        parser.add_argument("--output", "-o", type=Path, help="Default: a file named after the report.")

    def handle(
        self,
        *args: Any,
        bridge: str | None,
        date: datetime.date | None,
        output: Path | None,
        appendix: bool,
        **options: Any,
    ) -> None:
        if (date or appendix) and not bridge:
            raise CommandError("Name the bridge that is meant.")
        if not bridge:
            report = stock_report(Stock())
        elif date:
            report = inspection_report(_inspection(_bridge(bridge), date), appendix)
        else:
            report = bridge_report(_bridge(bridge), appendix)
        path = Path(output or report.filename)
        try:
            path.write_bytes(report.content)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
        if report.missing_characters:
            self.stderr.write(f"No installed font has these characters: {report.missing_characters}")
        self.stdout.write(str(path))


def _bridge(code: str) -> Bridge:
    bridge = Bridge.objects.filter(code=code).first()
    if bridge is None:
        raise CommandError(f"No bridge has the code {code}.")
    return bridge


def _inspection(bridge: Bridge, date: datetime.date) -> Inspection:
    inspections = list(bridge.inspections.order_by("-date"))
    if not inspections:
        raise CommandError(f"{bridge} has no inspection.")
    for inspection in inspections:
        if inspection.date == date:
            return inspection
    raise CommandError(
        f"{bridge} was not inspected on {date}, but on {', '.join(str(one.date) for one in inspections)}."
    )
