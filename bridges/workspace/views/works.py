"""Recording one treatment on several members of a bridge."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from bridges.exchange.reading.messages import counted
from bridges.inventory import catalogue, works
from bridges.inventory.models import Bridge, Treatment, Work
from bridges.reports.works import figures_text
from bridges.workspace.number_fields import FOR_MODELS
from bridges.workspace.pages import bridge_trail, page, requires


class RecordWorksForm(forms.Form):
    """`later` are the fields that most works leave to the catalogue."""

    later = catalogue.FIGURES
    treatment: Any = forms.ModelChoiceField(Treatment.objects.all(), widget=forms.Select({"class": "sl-input"}))
    members: Any = forms.ModelMultipleChoiceField(
        None, required=False, widget=forms.CheckboxSelectMultiple, help_text="Tick none for the whole bridge."
    )

    def __init__(self, bridge: Bridge, data: Any) -> None:
        super().__init__(data, label_suffix="")
        fields: dict[str, Any] = self.fields
        fields["treatment"].label_from_instance = lambda one: f"{one.name}: {figures_text(one.figures)}"
        fields["members"].queryset = bridge.members.all()
        for name in ("date", "stage", "share_pct", "cost", "notes", *self.later):
            stored: Any = Work._meta.get_field(name)
            fields[name] = stored.formfield(**FOR_MODELS.get(type(stored), {}))
            fields[name].widget.attrs["class"] = "sl-input"
        fields["date"].widget = forms.DateInput({"type": "date", "class": "sl-input"})
        fields["notes"].widget.attrs["rows"] = 2
        fields["cost"].label = f"Cost in all ({catalogue.currency_of(Treatment.entries())})"
        fields["cost"].help_text = "It is shared among the members by their surfaces, or else equally."


@requires("inventory.add_work", "inventory.view_bridge")
def record_works(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    form = RecordWorksForm(bridge, request.POST if request.method == "POST" else None)
    if form.is_valid():
        values = {name: value for name, value in form.cleaned_data.items() if value is not None}
        treatment, members = values.pop("treatment"), list(values.pop("members"))
        try:
            made = works.record(treatment.entry, bridge, members, **values)
        except ValidationError as error:
            for name, problems in getattr(error, "message_dict", {None: error.messages}).items():
                form.add_error(name if name in form.fields else None, problems)
        else:
            then = " It is a draft until an engineer approves it." if made[0].is_done else " It changes no rating."
            messages.success(request, f"Recorded {treatment.name}, as {counted(len(made), 'work')}.{then}")
            return redirect("workspace-bridge", pk)
    lead = "A work that is done changes the bridge's results. A planned one does not."
    return page(request, "workspace/work_form.html", "Record a work", bridge_trail(bridge), form=form, lead=lead)
