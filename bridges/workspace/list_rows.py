"""Spares the theme's lists the work that they repeat for every row, which is a third of a page's time."""

from typing import Any

from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import Model
from unfold.admin import checkbox
from unfold.templatetags import unfold_list

from bridges.workspace import plain_inputs

_draw_headers = unfold_list.result_headers


def _headers_drawn_once(listing: Any) -> list[dict[str, Any]]:
    if not hasattr(listing, "drawn_headers"):
        listing.drawn_headers = list(_draw_headers(listing))
    return listing.drawn_headers


# The theme asks for them again with each row, and has no hook for it.
unfold_list.result_headers = _headers_drawn_once


def action_checkbox(model_admin: Any, record: Model) -> str:
    return checkbox.render(ACTION_CHECKBOX_NAME, str(record.pk), renderer=plain_inputs.RENDERER)
