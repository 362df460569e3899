"""The one cost that a list shows for a bridge: of its planned works, else in a draft programme, else an estimate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from bridges.batches import batches
from bridges.inventory.models import Bridge, Member, Treatment, Work
from bridges.inventory.work_rules import PLANNED
from bridges.programmes.estimates import PRICED_ACTIONS, estimate
from bridges.programmes.models import Programme
from bridges.reports.works import money

Source = Literal["planned", "draft programme", "estimate"]
Amount = tuple[float | None, str]
"""With its currency. None where a work has no cost."""


@dataclass(frozen=True)
class Outlay:
    """`years` are those of the works. `basis` names them, or says how the estimate was made."""

    source: Source
    amounts: tuple[Amount, ...]
    basis: str
    years: tuple[int, ...] = ()

    @property
    def is_costed(self) -> bool:
        return any(amount is not None for amount, _ in self.amounts)

    @property
    def text(self) -> str:
        return total(self.amounts, rough=self.source == "estimate")

    @property
    def label(self) -> str:
        """Such as "planned, 2028"."""
        span = "–".join(map(str, sorted({min(self.years), max(self.years)}))) if self.years else ""
        return f"{self.source}, {span}" if span else self.source


def total(amounts: Iterable[Amount], rough: bool = False) -> str:
    """Currencies are never added to each other. A rough sum has two significant digits."""
    sums: dict[str, float] = defaultdict(float)
    partial = False
    for amount, currency in amounts:
        if amount is None:
            partial = True
        else:
            sums[currency] += amount
    rounded = ((float(f"{amount:.2g}") if rough else round(amount), currency) for currency, amount in sums.items())
    text = " + ".join(money(*one) for one in rounded)
    return text and (f"at least {text}" if partial else text)


def solved_programmes(most: int = 8) -> list[Programme]:
    """Newest first."""
    return list(Programme.objects.light().filter(state=Programme.State.DONE).order_by("-pk")[:most])


def outlays(bridges: Sequence[Bridge], programme: Programme | None) -> dict[int, Outlay]:
    """By bridge, each loaded with its status. An approved programme counts through the works that it has planned."""
    found: dict[int, Outlay] = {}
    entries = Treatment.entries()
    for batch in batches(bridges):
        found |= _planned([one.pk for one in batch])
        if programme and not programme.approved_at:
            # A bridge that has been repaired since is still in the draft.
            waiting = [one.pk for one in batch if one.pk not in found and one.status.action != "monitor"]
            found |= _programmed(waiting, programme)
        unplanned = [one for one in batch if one.pk not in found and one.status.action in PRICED_ACTIONS]
        members = defaultdict(list)
        parts = Member.objects.filter(bridge__in=[one.pk for one in unplanned])
        for member in parts.values("bridge", "code", "kind", "surface_area_m2", "retired_on"):
            members[member["bridge"]].append(member)
        for bridge in unplanned:
            if cost := estimate(bridge.status.advice, entries, vars(bridge), members[bridge.pk]):
                found[bridge.pk] = Outlay("estimate", ((cost.amount, cost.currency),), cost.basis)
    return found


def _planned(bridge_ids: list[int]) -> dict[int, Outlay]:
    works = Work.objects.filter(bridge__in=bridge_ids, stage=PLANNED).order_by("date", "pk")
    rows = works.values_list("bridge", "treatment", "date", "cost", "currency")
    return dict(_gathered("planned", ((pk, name, date.year, *amount) for pk, name, date, *amount in rows)))


def _programmed(bridge_ids: list[int], programme: Programme) -> dict[int, Outlay]:
    rows = programme.lines.filter(bridge__in=bridge_ids, why="").values_list("bridge", "treatment", "year", "cost")
    return dict(_gathered("draft programme", ((*row, programme.terms.currency) for row in rows)))


def _gathered(source: Source, rows: Iterable[tuple[Any, ...]]) -> Iterator[tuple[int, Outlay]]:
    by_bridge = defaultdict(list)
    for pk, treatment, year, cost, currency in rows:
        by_bridge[pk].append((treatment, year, (cost, currency)))
    for pk, works in by_bridge.items():
        treatments, years, amounts = zip(*works, strict=True)
        yield pk, Outlay(source, amounts, ", ".join(dict.fromkeys(treatments)), years)
