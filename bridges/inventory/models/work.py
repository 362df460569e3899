"""The owner's catalogue of treatments, and the works that apply them."""

from typing import Any, cast

from django.db import models

from bridges.inventory import catalogue, work_rules
from bridges.inventory.kinds import TREATMENT, WORK, WORK_ATTACHMENT
from bridges.inventory.models.approvable import Approvable, whole_approval
from bridges.inventory.models.base import Record, backing_constraints, described
from bridges.inventory.models.bridge import Bridge, Member
from bridges.inventory.models.inspection import AttachedFile
from bridges.inventory.rules import Problems

SOURCE_OF = dict.fromkeys(catalogue.FIGURES, "effect_source") | {
    "life_years": "life_source",
    "unit_price": "price_source",
}
_SHIPPED_SOURCES = {source for entry in catalogue.DEFAULTS for source in entry.sources.values()}
_SOURCE_HELP = "Left empty, it is marked as assumed."


def _figure(name: str, help_text: str = "") -> Any:
    field = models.IntegerField if work_rules.FIGURE_RULES[name].whole else models.FloatField
    return field(null=True, blank=True, help_text=help_text, **described(WORK, name))


class Figures(models.Model):
    life_years = _figure("life_years")
    renewed_depth_mm = _figure("renewed_depth_mm", "Renewal: how deep the old concrete is taken off.")
    new_cover_mm = _figure("new_cover_mm", "Renewal: the cover afterwards. Empty if it is unchanged.")
    equivalent_cover_mm = _figure("equivalent_cover_mm", "Coating: the concrete that resists CO₂ as well.")
    inflow_stopped_pct = _figure("inflow_stopped_pct", "Coating and sealer.")
    extracted_pct = _figure("extracted_pct", "Extraction: of the chloride in the cover.")
    resistance_gain_pct = _figure("resistance_gain_pct", "Strengthening.")
    rating_gain = _figure("rating_gain", "Rehabilitation: points on the scale from 0 to 9.")

    class Meta:
        abstract = True

    @property
    def figures(self) -> dict[str, Any]:
        return {name: value for name in catalogue.FIGURES if (value := getattr(self, name)) is not None}


class Treatment(Figures, Record):
    declared = TREATMENT

    name = models.CharField(unique=True, **described(TREATMENT, "name"))
    effect = models.CharField(**described(TREATMENT, "effect"))
    unit_price = models.FloatField(
        null=True, blank=True, help_text="For a square metre.", **described(TREATMENT, "unit_price")
    )
    priced_per = models.CharField(
        default="surface", help_text="The surface treated, or the bridge's deck.", **described(TREATMENT, "priced_per")
    )
    currency = models.CharField(blank=True, help_text="The catalogue's.", **described(TREATMENT, "currency"))
    life_source = models.CharField(blank=True, help_text=_SOURCE_HELP, **described(TREATMENT, "life_source"))
    effect_source = models.CharField(blank=True, help_text=_SOURCE_HELP, **described(TREATMENT, "effect_source"))
    price_source = models.CharField(blank=True, help_text=_SOURCE_HELP, **described(TREATMENT, "price_source"))

    class Meta:
        ordering = ["id"]
        constraints = backing_constraints(TREATMENT)

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, update_fields: Any = None, **kwargs: Any) -> None:
        # All fields are written, as a changed figure may change its source.
        super().save(*args, **kwargs)

    @classmethod
    def entries(cls) -> list[catalogue.Entry]:
        """The catalogue as plain data."""
        return [one.entry for one in cls.objects.all()]

    @property
    def entry(self) -> catalogue.Entry:
        sources = {name: getattr(self, SOURCE_OF[name]) for name in (*self.figures, "unit_price")}
        effect, per = cast(Any, self.effect), cast(Any, self.priced_per)
        return catalogue.Entry(self.name, effect, self.figures, self.unit_price, sources, per, self.currency)

    def clean(self) -> None:
        self.currency = self.currency.upper() or catalogue.currency_of(self.entries())
        stored: Any = Treatment.objects.filter(pk=self.pk).values().first() or self.values()
        for name, source in SOURCE_OF.items():
            # A published source does not vouch for the owner's own figure.
            inherited = getattr(self, source) == stored[source] and stored[source] in _SHIPPED_SOURCES
            if not getattr(self, source) or (inherited and getattr(self, name) != stored[name]):
                setattr(self, source, catalogue.ASSUMED)
        super().clean()

    def problems(self, values: dict[str, Any]) -> Problems:
        problems = work_rules.lacking_figures(values)
        for name, currency in Treatment.objects.exclude(pk=self.pk).values_list("name", "currency"):
            if catalogue.plain(name) == catalogue.plain(self.name):
                problems["name"] = f"Another treatment is called {name}."
            if currency != self.currency:
                problems["currency"] = f"The catalogue is in {currency}. Change the currency of all of it at once."
        return problems | super().problems(values)


class Work(Figures, Approvable):
    """It copies its treatment's name and figures when it is made, and never looks at the catalogue again."""

    declared = WORK
    twin_text = "The same treatment is already recorded there on that date."

    bridge = models.ForeignKey(Bridge, models.PROTECT, related_name="works")
    member = models.ForeignKey(
        Member, models.PROTECT, null=True, blank=True, related_name="works", help_text="Empty for the whole bridge."
    )
    treatment = models.CharField(help_text="A name in the catalogue, or an effect.", **described(WORK, "treatment"))
    effect = models.CharField(blank=True, help_text="Left empty, it is the treatment's.", **described(WORK, "effect"))
    date = models.DateField(**described(WORK, "date"))
    stage = models.CharField(default=work_rules.DONE, **described(WORK, "stage"))
    share_pct = models.FloatField(default=100.0, **described(WORK, "share_pct"))
    cost = models.FloatField(null=True, blank=True, **described(WORK, "cost"))
    currency = models.CharField(
        blank=True, help_text="Left empty, it is the catalogue's.", **described(WORK, "currency")
    )
    notes = models.TextField(blank=True, **described(WORK, "notes"))

    class Meta:
        ordering = ["-date", "-id"]
        permissions = [("approve_work", "Can approve and reopen a work")]
        constraints = [*backing_constraints(WORK), whole_approval(WORK)]

    def __str__(self) -> str:
        return f"{self.treatment} on {self.place}, {self.date}"

    def save(self, *args: Any, update_fields: Any = None, **kwargs: Any) -> None:
        super().save(*args, update_fields=update_fields and [*update_fields, "currency"], **kwargs)

    @property
    def place(self) -> str:
        return self.member.code if self.member else "the whole bridge"

    @property
    def is_done(self) -> bool:
        return self.stage == work_rules.DONE

    def clean(self) -> None:
        entries = Treatment.entries()
        if self.pk is None:
            vars(self).update(catalogue.copied_figures(entries, self.values()))
            if entry := catalogue.find(entries, self.treatment):
                self.treatment = entry.name
        self.currency = self.currency.upper() or ("" if self.cost is None else catalogue.currency_of(entries))
        super().clean()

    def problems(self, values: dict[str, Any]) -> Problems:
        built = Bridge.objects.filter(pk=self.bridge_id).values_list("year_built", flat=True).first()
        problems = work_rules.lacking_figures(values) | work_rules.date_problems(values, built)
        return problems | self._treatment_problems() | super().problems(values)

    def place_problems(self) -> Problems:
        # An approved work's page is saved unchanged when a file is added to it.
        unchanged = self.pk and not self.has_changed("member_id", *WORK.fields)
        return {} if unchanged else super().place_problems()

    def _treatment_problems(self) -> Problems:
        if self.treatment and not self.effect:
            return {"treatment": catalogue.unknown_treatment(Treatment.entries(), self.treatment)}
        entry = catalogue.find(Treatment.entries(), self.treatment) if self.has_changed("treatment") else None
        if entry and entry.effect != self.effect:
            return {"treatment": f"{entry.name} has another effect than {self.effect}. Record it as a new work."}
        return {}


class WorkAttachment(AttachedFile):
    declared = WORK_ATTACHMENT

    work = models.ForeignKey(Work, models.CASCADE, related_name="attachments")
