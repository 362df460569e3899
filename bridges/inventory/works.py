"""What pages and programmes do with the catalogue and with works. The caller checks the user's permissions."""

import datetime
from collections.abc import Sequence
from typing import Any

from django.apps import apps as installed_apps
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from bridges.inventory import catalogue, costing, kinds
from bridges.inventory.catalogue import Entry
from bridges.inventory.locks import hold
from bridges.inventory.models import Bridge, Member, Treatment, Work
from bridges.inventory.models.work import SOURCE_OF
from bridges.inventory.work_rules import DONE, PLANNED


def install_catalogue(using: str = "default", apps: Any = installed_apps, **kwargs: Any) -> None:
    """Run after each migration. A catalogue that the owner has edited, or emptied, is left as it is."""
    try:
        model, history = (apps.get_model("inventory", name) for name in ("Treatment", "HistoricalTreatment"))
    except LookupError:
        return
    if not (model.objects.using(using).exists() or history.objects.using(using).exists()):
        model.objects.using(using).bulk_create(model(**_stored(entry)) for entry in catalogue.DEFAULTS)


def _stored(entry: Entry) -> dict[str, Any]:
    sources = dict.fromkeys(SOURCE_OF.values(), catalogue.ASSUMED)
    sources |= {SOURCE_OF[name]: source for name, source in entry.sources.items()}
    own = {name: getattr(entry, name) for name in ("name", "effect", "unit_price", "priced_per", "currency")}
    return own | sources | dict(entry.figures)


@transaction.atomic
def change_currency(currency: str, rate: float | None) -> None:
    """`rate` is the new currency's units for one of the old. Without it, the prices are emptied. Works keep theirs."""
    treatments, currency = list(Treatment.objects.select_for_update()), currency.upper()
    if problems := kinds.TREATMENT.problems({"currency": currency}):
        raise ValidationError(problems)
    if treatments and treatments[0].currency == currency:
        raise ValidationError({"currency": f"The catalogue is in {currency} already."})
    if rate is not None and not rate > 0:
        raise ValidationError({"rate": "The exchange rate must be more than 0."})
    Treatment.objects.update(currency=currency)
    for one in treatments:
        if rate is None or one.unit_price is None:
            one.unit_price, one.price_source = None, ""
        else:
            converted = f"; {one.unit_price:g} {one.currency} converted at {rate:g}"
            one.unit_price = float(f"{one.unit_price * rate:.6g}")
            one.price_source = one.price_source[: 300 - len(converted)] + converted
        one.currency = currency
        try:
            one.save()
        except ValidationError as error:
            raise ValidationError({"rate": f"{one.name}: {error.messages[0]}"}) from None


def cost_on(treatment: Entry, bridge: Bridge, members: Sequence[Member] = (), share_pct: float = 100) -> costing.Cost:
    """No members means the whole bridge."""
    every = [one.values() for one in bridge.members.all()]
    return costing.cost_of(treatment, bridge.values(), every, [one.code for one in members], share_pct)


def shared_out(cost: float | None, areas: Sequence[float | None]) -> list[float | None]:
    """By area where all are known, or else equally. With no areas there is one part, for the whole bridge."""
    weights = [area or 0.0 for area in areas] if areas and all(areas) else [1.0] * max(1, len(areas))
    costs = [None if cost is None else round(cost * weight / sum(weights), 2) for weight in weights]
    if cost is not None:
        costs[-1] = max(0.0, round(cost - sum(filter(None, costs[:-1])), 2)) if cost >= 0 else cost
    return costs


@transaction.atomic
def record(
    treatment: Entry, bridge: Bridge, members: Sequence[Member], cost: float | None = None, **values: Any
) -> list[Work]:
    """One work for each member, or one for the whole bridge. They share `cost` by surface, or else equally."""
    costs = shared_out(cost, [one.surface_area_m2 for one in members])
    own = {"treatment": treatment.name, "effect": treatment.effect, **treatment.figures, **values}
    places: Sequence[Member | None] = members or [None]
    return [
        Work.objects.create(bridge=bridge, member=member, cost=part, **own)
        for member, part in zip(places, costs, strict=True)
    ]


def planned_date(year: int) -> datetime.date:
    today = timezone.localdate()
    return today if year == today.year else datetime.date(year, 7, 1)


@transaction.atomic
def plan(treatment: Entry, bridge: Bridge, members: Sequence[Member], year: int, **values: Any) -> list[Work]:
    """Planned works, each with its estimated cost. `values` are further fields, such as a share or a figure."""
    if problem := kinds.BRIDGE.problems({"year_built": year}):
        raise ValidationError({"date": problem["year_built"].replace("Year built", "The year").split(" Leave")[0]})
    date, planned = planned_date(year), []
    for some in [[one] for one in members] or [[]]:
        cost = cost_on(treatment, bridge, some, values.get("share_pct", 100))
        estimate: dict[str, Any] = {"cost": cost.amount, "notes": f"Estimate: {cost.basis}"}
        planned += record(treatment, bridge, some, date=date, stage=PLANNED, **(estimate | values))
    return planned


@transaction.atomic
def mark_done(work: Work, date: datetime.date | None = None) -> Work:
    """By default it is done today. An approval of the plan does not vouch for the work, so it is a draft again."""
    stored = hold(work)
    if stored is None or stored.is_done:
        raise ValidationError("The work is done already." if stored else "The work has been deleted.")
    Work.objects.filter(pk=work.pk).update(status=Work.Status.DRAFT, approved_by=None, approved_at=None)
    stored.stage, stored.date, stored._change_reason = DONE, date or timezone.localdate(), "Marked as done"
    stored.save()
    return stored
