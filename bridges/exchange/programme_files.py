"""`spanlife programme` as a PDF or a workbook, from files alone. Django is started without a database."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bridges.exchange import offline
from bridges.home import home_folder
from bridges.programmes.outcome import Outcome
from bridges.programmes.terms import Terms

if TYPE_CHECKING:
    from bridges.exchange.exports import Table
    from bridges.reports.pdf import Report

TITLE = "Bridge programme"
_APPS = (
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "bridges.inventory",
    "bridges.assessments",
    "bridges.programmes",
)


def as_pdf(outcome: Outcome, terms: Terms) -> bytes:
    _start_django()
    from bridges.reports.pdf.programme import outcome_report

    return printed(outcome_report(outcome, terms, TITLE, banner="Draft"))


def as_xlsx(outcome: Outcome, terms: Terms) -> bytes:
    _start_django()
    from bridges.exchange.exports.programme import outcome_tables

    return workbook(outcome_tables(outcome, terms))


def printed(report: "Report") -> bytes:
    if report.missing_characters:
        offline.say(f"No installed font has these characters: {report.missing_characters}")
    return report.content


def workbook(tables: Sequence["Table"]) -> bytes:
    from bridges.exchange.exports import write_xlsx

    write_xlsx(tables, file := io.BytesIO())
    return file.getvalue()


def _start_django() -> None:
    """The reports' packages import models. The installation's own settings would make its folder."""
    import django
    from django.conf import settings

    if not settings.configured:
        settings.configure(INSTALLED_APPS=_APPS, SPANLIFE_HOME=home_folder(), TIME_ZONE="UTC")
        django.setup()
