"""Setting the inspection and re-assessment intervals of many bridges at once."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from simple_history.utils import bulk_update_with_history

from bridges.inventory import kinds
from bridges.inventory.models import Bridge
from bridges.inventory.signals import announce_change
from bridges.workspace.number_fields import WholeNumberField
from bridges.workspace.pages import page
from bridges.workspace.record_admin import action_fields

INTERVALS = ("inspection_interval_months", "reassessment_interval_months")
MOST_LISTED = 20


class IntervalsForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        for name in INTERVALS:
            stored: Any = Bridge._meta.get_field(name)
            self.fields[name] = stored.formfield(required=False, initial=None, form_class=WholeNumberField)

    def clean(self) -> None:
        for name, problem in kinds.BRIDGE.problems(self.cleaned_data).items():
            self.add_error(name, problem)


def set_intervals(request: HttpRequest, chosen: QuerySet[Bridge]) -> HttpResponse | None:
    form = IntervalsForm(request.POST if "confirmed" in request.POST else None)
    if not form.is_valid():
        context: dict[str, Any] = {"form": form, "count": chosen.count(), "kept": action_fields(request)}
        listed = chosen.values_list("name", *INTERVALS)[:MOST_LISTED]
        trail = [("Bridges", request.get_full_path())]
        return page(request, "workspace/intervals.html", "Set intervals", trail, listed=listed, **context)
    values = {name: months for name, months in form.cleaned_data.items() if months is not None}
    # No other rule involves the intervals, so the form has checked all that `save` would.
    with transaction.atomic():
        differing = Bridge.objects.filter(pk__in=chosen.values("pk")).exclude(**values).order_by("pk")
        bridges = list(differing.select_for_update(no_key=True)) if values else []
        for bridge in bridges:
            vars(bridge).update(values, updated_at=timezone.now())
        bulk_update_with_history(bridges, Bridge, [*values, "updated_at"], batch_size=200, default_user=request.user)
        announce_change(bridge.pk for bridge in bridges)
    messages.success(request, f"Changed the intervals of {len(bridges)} bridge{'' if len(bridges) == 1 else 's'}.")
    return None
