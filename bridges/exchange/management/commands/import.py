from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from bridges.exchange.importing import EXISTING, Import, Outcome
from bridges.exchange.installation import QUICK_CHECKS, require_installation
from bridges.exchange.models import SavedMapping
from bridges.exchange.options import add_reading_arguments, mapping_from
from bridges.exchange.reading.messages import counted, printable
from bridges.exchange.reading.sources import Source
from bridges.garbage import collecting_seldom

CHANGES_SHOWN = 30


class Command(BaseCommand):
    help = "Import bridges, members, inspections and cores from spreadsheets: all of the files, or nothing."
    requires_system_checks = QUICK_CHECKS

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_reading_arguments(parser)
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and store nothing")
        parser.add_argument(
            "--existing",
            choices=EXISTING,
            default="update",
            help="what becomes of stored readings. " + ". ".join(EXISTING.values()),
        )
        parser.add_argument("--save-mapping", metavar="NAME", help="keep the reading flags, if the import succeeds")

    def handle(self, *args: Any, **options: Any) -> None:
        require_installation()
        try:
            mapping = mapping_from(options)
            saved = SavedMapping(name=options["save_mapping"] or "-", definition=mapping.lasting().as_dict())
            saved.clean_fields()
        except ValueError as error:
            raise CommandError(error) from None
        except ValidationError as error:
            raise CommandError(f"--save-mapping: {error.messages[0]}") from None
        task = Import([Source.at(name) for name in options["files"]], mapping=mapping, existing=options["existing"])
        with collecting_seldom():
            outcome = task.preview() if options["dry_run"] else task.run()
        for line in outcome.reading.messages.lines():
            self.stderr.write(line, style_func=str)
        if not outcome.succeeded:
            raise CommandError(f"{counted(outcome.reading.messages.error_count, 'error')}. Nothing was imported.")
        if options["save_mapping"] and not options["dry_run"]:
            SavedMapping.objects.update_or_create(name=saved.name, defaults={"definition": saved.definition})
        if options["verbosity"]:
            self._summarise(outcome, options["dry_run"], options["verbosity"])

    def _summarise(self, outcome: Outcome, dry_run: bool, verbosity: int) -> None:
        changes = outcome.changes
        shown = changes.sentences if verbosity > 1 else changes.sentences[:CHANGES_SHOWN]
        for sentence in shown:
            self.stdout.write(printable(sentence))
        if changes.sentence_count > len(shown):
            self.stdout.write(f"And {changes.sentence_count - len(shown):,} more.")
        for kind, counts in changes.counts.items():
            if parts := [f"{count:,} {action}" for action, count in counts.items() if count]:
                self.stdout.write(f"{kind.replace('_', ' ').capitalize()}: {', '.join(parts)}.")
        if dry_run:
            self.stdout.write("This was a dry run: nothing was stored.")
        elif not changes.total:
            self.stdout.write("Nothing changed: all of this was stored already.")
