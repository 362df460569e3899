from collections import Counter
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from bridges.assessments.models import Assessment
from bridges.assessments.verification import verify
from bridges.batches import batches
from bridges.inventory.models import Bridge


class Command(BaseCommand):
    help = "Recompute stored results from their snapshots. Reports any that differ or whose method version is gone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bridge", metavar="CODE", help="Only this bridge.")
        parser.add_argument("--method", metavar="SLUG", help="Only this method.")
        parser.add_argument("--current", action="store_true", help="Only current results.")

    def handle(self, *args: Any, bridge: str | None, method: str | None, current: bool, **options: Any) -> None:
        results = Assessment.objects.filter(state=Assessment.State.DONE).order_by("pk")
        if bridge:
            if not Bridge.objects.filter(code=bridge).exists():
                raise CommandError(f"No bridge has the code {bridge}.")
            results = results.filter(inspection__bridge__code=bridge)
        if method:
            results = results.filter(method=method)
            if not results.exists():
                raise CommandError(f"There is no result of the method {method}.")
        if current:
            results = results.filter(current__isnull=False)

        counts: Counter[str] = Counter()
        for ids in batches(list(results.values_list("pk", flat=True)), 100):
            for result in results.filter(pk__in=ids).select_related("inspection__bridge"):
                found = verify(result)
                counts[found.outcome] += 1
                if found.reason:
                    self.stdout.write(f"Assessment {result.pk} ({result.inspection}; {result}): {found.reason}.")
        summary = (
            f"Of {counts.total()} results, {counts['same']} came out the same, {counts['differs']} differ, "
            f"and {counts['gone']} cannot be recomputed because their method version is gone."
        )
        if counts["gone"]:
            self.stdout.write(
                "To recompute those, install the release named in a separate environment, restore a backup made "
                "under it into an empty SPANLIFE_HOME, and run `spanlife verify` there."
            )
        if counts["same"] != counts.total():
            raise CommandError(summary, returncode=1 if counts["differs"] else 3)
        self.stdout.write(summary)
