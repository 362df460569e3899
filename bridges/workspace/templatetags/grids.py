"""A grid's cells. They are written here, as a template is slow over hundreds of them."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from bridges.reports.differences import exact

register = template.Library()


@register.filter
def stored_record(form: Any) -> Any:
    return form.instance if form.instance.pk else None


@register.simple_tag
def cells(form: Any, grid: Any, row: int | str) -> SafeString:
    fields = (one for one in form.visible_fields() if one.name != "DELETE")
    return format_html_join("", "<td>{}{}</td>", ((_content(one, grid, row), _errors(one)) for one in fields))


@register.simple_tag
def cell(field: Any, row: int | str) -> SafeString:
    """A grid's input, named for those who cannot see its column."""
    return field.as_widget(attrs={"aria-label": f"{field.label}, row {row}"})


def _content(field: Any, grid: Any, row: int | str) -> str:
    record = stored_record(field.form)
    if record and field.name == "file":
        return _file_link(record, grid.opts)
    if record and not grid.has_change_permission:
        labels = {value: label for value, label in getattr(field.field, "choices", ()) if value}
        return str(labels.get(field.initial, exact(field.initial)))
    return cell(field, row)


def _file_link(record: Any, inline: Any) -> SafeString:
    thumbnail = ""
    if record.kind == "photo":
        address = reverse(inline.thumbnail_view, args=[record.pk])
        thumbnail = format_html('<img class="sl-thumb" src="{}" alt="" loading="lazy">', address)
    address = reverse(inline.file_view, args=[record.pk])
    return format_html('<a class="sl-link" href="{}">{}{}</a>', address, thumbnail, record.filename)


def _errors(field: Any) -> str:
    errors = field.form.errors.get(field.name)
    return format_html('<p class="sl-error" id="{}_error">{}</p>', field.auto_id, " ".join(errors)) if errors else ""
