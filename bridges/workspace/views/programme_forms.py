"""The forms that ask for a programme, and that decide on one bridge in it."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from bridges.programmes.terms import DEFAULT_YEARS, MOST_MONEY, MOST_YEARS, Decision, Terms
from bridges.workspace.number_fields import NumberField, WholeNumberField

_ASSUMED = {
    "poor_charge_pct": "Charge for poor condition (%)",
    "forced_after_years": "Years until a repair is forced",
    "forced_premium_pct": "Premium on a forced repair (%)",
    "propagation_years": "Years from corrosion to damage",
    "assumed_deck_area_m2": "Assumed deck area (m²)",
}
_INPUT = {"class": "sl-input"}


def _limits(name: str, scale: float = 1) -> dict[str, Any]:
    bounds = {
        key: getattr(one, key)
        for one in Terms.model_fields[name].metadata
        for key in ("ge", "gt", "le")
        if hasattr(one, key)
    }
    return {"min_value": scale * bounds.get("ge", 1), "max_value": scale * bounds["le"]}


class BudgetsField(forms.CharField):
    """Spaces, line breaks or semicolons part the amounts, so that a spreadsheet's row can be pasted."""

    def clean(self, value: Any) -> list[float]:
        text = super().clean(value)
        if re.search(r"\d \d{3}(?!\d)", text):
            raise ValidationError("Write an amount without spaces, and part the years by semicolons.")
        amount = NumberField(min_value=0, max_value=MOST_MONEY)
        # Pages write 500,000, so it must be read as they write it.
        parts = [
            re.sub(",", "", one) if re.fullmatch(r"\d{1,3}(,\d{3})+", one) else one
            for one in re.findall(r"[^\s;]+", text)
        ]
        return [amount.clean(one) for one in parts or [""]]


class ProgrammeForm(forms.Form):
    later = tuple(_ASSUMED)
    name = forms.CharField(max_length=200, widget=forms.TextInput(_INPUT))
    budgets = BudgetsField(
        max_length=1000,
        widget=forms.TextInput(_INPUT | {"autocomplete": "off"}),
        help_text="One amount for every year, or one for each: 500000; 400000; 400000",
    )
    first_year = WholeNumberField(**_limits("first_year"))
    years = WholeNumberField(min_value=1, max_value=MOST_YEARS)
    discount_pct = NumberField(
        label="Discount rate (%)", help_text="Real, by the year.", **_limits("discount_rate", 100)
    )
    carry_forward = forms.BooleanField(label="Carry forward money that is left over", required=False)

    def __init__(self, data: Any, name: str, terms: Terms | None, currency: str) -> None:
        """`terms` are those of the version before. Its years that have passed are left out."""
        this_year = timezone.localdate().year
        self.before = terms or Terms(first_year=this_year, budgets=(0,) * DEFAULT_YEARS)
        budgets = self.before.budgets[max(0, this_year - self.before.first_year) :] or self.before.budgets
        amounts = [f"{one:.2f}".removesuffix(".00") for one in (budgets if len(set(budgets)) > 1 else budgets[:1])]
        initial = self.before.model_dump(include={"carry_forward", *_ASSUMED}) | {
            "name": name,
            # Amounts in another currency must be typed anew.
            "budgets": "; ".join(amounts) if terms and terms.currency == currency else "",
            "first_year": max(this_year, self.before.first_year),
            "years": len(budgets),
            "discount_pct": round(100 * self.before.discount_rate, 6),
        }
        super().__init__(data, initial=initial, label_suffix="")
        self.fields["budgets"].label = f"Budget for a year ({currency})"
        for field, label in _ASSUMED.items():
            self.fields[field] = NumberField(
                label=label, help_text=Terms.model_fields[field].description or "", **_limits(field)
            )
        area = self.fields["assumed_deck_area_m2"]
        area.required, area.help_text = False, "Where none is recorded. Left empty, such bridges are not costed."

    def clean(self) -> None:
        budgets, years = self.cleaned_data.get("budgets"), self.cleaned_data.get("years")
        if budgets and years and len(budgets) not in (1, years):
            self.add_error("budgets", f"There are {len(budgets)} amounts for {years} years. Give one, or one for each.")

    def terms(self) -> Terms:
        given = self.cleaned_data
        budgets = given["budgets"] * (given["years"] // len(given["budgets"]))
        return Terms(
            budgets=budgets,
            discount_rate=given["discount_pct"] / 100,
            decisions=self.before.decisions,
            **{name: given[name] for name in ("first_year", "carry_forward", *_ASSUMED)},
        )


class DecisionForm(forms.Form):
    kind = forms.ChoiceField(
        label="Decision",
        choices=[("commit", "Commit: fund it first"), ("move", "Move it to a year"), ("forbid", "Forbid it")],
        widget=forms.Select(_INPUT),
    )
    treatment = forms.TypedChoiceField(required=False, empty_value=None, widget=forms.Select(_INPUT))
    year = forms.TypedChoiceField(coerce=int, required=False, empty_value=None, widget=forms.Select(_INPUT))

    def __init__(self, data: Any, terms: Terms, code: str, treatment: str) -> None:
        super().__init__(data, initial={"treatment": treatment}, label_suffix="")
        self.before, self.code = terms, code
        fields: dict[str, Any] = self.fields
        fields["treatment"].choices = [("", "Any"), *((one.name, one.name) for one in terms.treatments)]
        fields["year"].choices = [("", "Any"), *((year, year) for year in terms.years)]

    def clean(self) -> None:
        if self.cleaned_data.get("kind") == "move" and self.cleaned_data.get("year", 0) is None:
            self.add_error("year", "Choose the year to move it to.")

    def terms(self) -> Terms:
        """It replaces earlier decisions on the bridge, but for bans that do not contradict it."""
        new = Decision(bridge_code=self.code, **self.cleaned_data)

        def stays(old: Decision) -> bool:
            if old.bridge_code != new.bridge_code:
                return True
            bans = [one for one in (old, new) if one.kind == "forbid"]
            if len(bans) != 1:
                return bool(bans) and old != new
            ban, wish = bans[0], new if bans[0] is old else old
            return not (ban.treatment in (None, wish.treatment) and ban.year in (None, wish.year))

        return self.before.model_copy(update={"decisions": (*filter(stays, self.before.decisions), new)})
