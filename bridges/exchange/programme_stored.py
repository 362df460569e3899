"""`spanlife programme` without files: a programme for all the installation's bridges, which is stored as a draft."""

from collections.abc import Callable, Mapping

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from bridges.exchange import offline, programme_files
from bridges.exchange.exports.programme import programme_tables
from bridges.exchange.installation import require_installation
from bridges.programmes import jobs
from bridges.programmes.models import Programme
from bridges.programmes.outcome import Outcome
from bridges.programmes.terms import Terms
from bridges.reports import programmes


def document(terms: Terms, kind: str, formats: Mapping[str, Callable[[Outcome, Terms], str | bytes]]) -> str | bytes:
    programme = _made(terms)
    for line in (f"Stored as programme {programme.pk}.", *programmes.cautions(programme)):
        offline.say(line)
    if kind == "pdf":
        from bridges.reports.pdf import programme_report

        return programme_files.printed(programme_report(programme))
    if kind == "xlsx":
        return programme_files.workbook(programme_tables(programme))
    return formats[kind](programme.outcome(), programme.terms)


def _made(terms: Terms) -> Programme:
    """In this process, so that it needs no worker."""
    try:
        require_installation()
        pk = jobs.submit(programme_files.TITLE, terms, {}, programmes.chosen({}), None, queue=False).pk
    except (CommandError, ValidationError) as error:
        offline.say(f"Error: {error.messages[0] if isinstance(error, ValidationError) else error}")
        raise offline.RefusedError(1) from None
    jobs.work(pk)
    programme = Programme.objects.get(pk=pk)
    if programme.summary is None:
        offline.say(f"Error: {programme.message or f'Programme {pk} is left for a worker to finish.'}")
        raise offline.RefusedError(1)
    return programme
