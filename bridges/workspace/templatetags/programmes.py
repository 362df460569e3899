"""A programme's figures and status, written the same way on every page."""

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from bridges.programmes.models import Programme
from bridges.reports import programme_text, programmes

register = template.Library()

for _write in (programme_text.amount, programme_text.period, programme_text.budget, programme_text.place):
    register.filter(_write)
register.filter(programme_text.rounded)

_TONES = {"approved": "success", "replaced": "neutral", "draft": "info", "failed": "danger"}


@register.simple_tag
def programme_status(programme: Programme) -> SafeString:
    status = programmes.status(programme)
    return format_html(
        '<span class="sl-badge sl-{}">{}</span>', _TONES.get(status, "info sl-busy"), status.capitalize()
    )
