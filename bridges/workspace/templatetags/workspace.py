"""Figures, ratings and marks, written the same way on every page."""

from collections.abc import Iterable

from django import template
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from bridges.assessments.advice import when
from bridges.assessments.models import Assessment
from bridges.reports import advice_text, differences, figures, marks

register = template.Library()

for _write in (figures.beta, figures.probability, figures.number, figures.limit, figures.with_unit, differences.exact):
    register.filter(_write.__name__, _write)
register.filter(figures.limit_year)
register.filter(marks.method_title)
register.filter(marks.read_on)
register.filter(when)
register.filter("advice_headline", advice_text.headline)
register.filter("advice_brief", advice_text.brief)
register.filter("advice_facts", advice_text.facts)
register.filter("advice_unchecked", advice_text.unchecked)
register.filter(advice_text.upgrade_note)


@register.simple_tag
def rating(value: str | None, doubtful: bool = False) -> SafeString:
    """A sign and a word, so that colour is never the only cue."""
    return format_html(
        '<span class="sl-badge sl-rating sl-{}{}"><span aria-hidden="true">{}</span>{}</span>',
        value or "unknown",
        " sl-doubtful" if doubtful else "",
        figures.RATING_SIGNS[value or ""],
        figures.rating_label(value),
    )


@register.simple_tag
def badges(some: Iterable[marks.Mark]) -> SafeString:
    parts = ((mark.tone, mark.meaning, mark.label) for mark in dict.fromkeys(some))
    spans = format_html_join(" ", '<span class="sl-badge sl-{}" title="{}">{}</span>', parts)
    return format_html('<span class="sl-marks">{}</span>', spans)


@register.simple_tag
def result_rating(run: Assessment) -> SafeString:
    """Drawn hollow when the run is not the bridge's present verdict."""
    return rating(run.rating, doubtful=not marks.NOT_THE_PRESENT_VERDICT.isdisjoint(marks.marks_of(run)))


@register.simple_tag
def result_marks(run: Assessment | None) -> SafeString:
    return badges(marks.marks_of(run) if run else ())


@register.filter
def data_age(year: int) -> str:
    """Readings of this year, by their age today."""
    age = timezone.localdate().year - year
    return f"data of {year}" + (f", {age} year{'s' if age > 1 else ''} old" if age > 0 else "")


@register.filter
def thousands(count: int) -> str:
    return f"{count:,}"
