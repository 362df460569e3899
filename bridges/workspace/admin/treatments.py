"""The catalogue of treatments, and its currency."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.html import format_html

from bridges.batches import batches
from bridges.inventory import catalogue, kinds, works
from bridges.inventory.models import Treatment
from bridges.reports.differences import exact
from bridges.reports.works import figures_text, money
from bridges.workspace.admin.declared import CatalogueAdmin
from bridges.workspace.number_fields import NumberField
from bridges.workspace.pages import page, requires

FIGURE_ROWS = [tuple(row) for row in batches([name for name in catalogue.FIGURES if name != "life_years"], 3)]
_LIST = "admin:inventory_treatment_changelist"


class CurrencyForm(forms.Form):
    currency = forms.CharField(
        label="New currency",
        max_length=3,
        help_text="Its three letters, such as EUR.",
        widget=forms.TextInput({"class": "sl-input"}),
    )
    rate = NumberField(
        label="Exchange rate",
        required=False,
        help_text="Units of the new currency for one of the old. Left empty, every price is emptied for you to enter.",
    )


@requires("inventory.change_treatment")
def change_currency(request: HttpRequest) -> HttpResponse:
    form = CurrencyForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            works.change_currency(**form.cleaned_data)
            messages.success(request, f"The catalogue is now in {form.cleaned_data['currency'].upper()}.")
            return redirect(_LIST)
        except ValidationError as error:
            form.add_error(None, error)
    lead = f"The catalogue is in {catalogue.currency_of(Treatment.entries())}. Works keep their own cost and currency."
    trail = [(kinds.TREATMENT.title, reverse(_LIST))]
    return page(request, "workspace/work_form.html", "Change the currency", trail, form=form, lead=lead)


@admin.register(Treatment)
class TreatmentAdmin(CatalogueAdmin):
    list_display = ("name", "effect", "life", "other_figures", "price")
    list_filter = ("effect",)
    search_fields = ("name",)
    readonly_fields = ("currency",)
    compressed_fields = False
    fieldsets = (
        (None, {"fields": (("name", "effect"), ("life_years", "life_source"))}),
        ("Figures of its effect", {"fields": (*FIGURE_ROWS, "effect_source")}),
        ("Price", {"fields": (("unit_price", "priced_per", "currency"), "price_source")}),
    )

    @property
    def list_note(self) -> str:  # type: ignore[override]
        return format_html(
            'An edit changes no recorded work and no result. <a class="sl-link" href="{}">Change the currency</a>',
            reverse("admin:inventory_treatment_currency"),
        )

    def get_urls(self) -> list[Any]:
        return [path("currency/", change_currency, name="inventory_treatment_currency"), *super().get_urls()]

    @admin.display(ordering="life_years")
    def life(self, one: Treatment) -> str:
        return _sourced(f"{exact(one.life_years)} years", one.life_source)

    def other_figures(self, one: Treatment) -> str:
        text = figures_text({name: value for name, value in one.figures.items() if name != "life_years"})
        return _sourced(text, one.effect_source) if text else ""

    @admin.display(ordering="unit_price")
    def price(self, one: Treatment) -> str:
        if one.unit_price is None:
            return "none"
        return _sourced(f"{money(one.unit_price, one.currency)} per m² of {one.priced_per}", one.price_source)


def _sourced(text: str, source: str) -> str:
    return format_html('<div>{}<div class="sl-small">{}</div></div>', text, source)
