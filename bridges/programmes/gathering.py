"""Reads what a programme needs of stored bridges, a batch at a time. No result is opened, only its stance."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef

from bridges.assessments import advising
from bridges.assessments.models import BridgeStatus, CurrentResult, StoredStance
from bridges.assessments.opinions import Opinion, Stance
from bridges.assessments.plans import Plans
from bridges.inventory import newest_ratings
from bridges.inventory.models import Bridge, Member, Work
from bridges.inventory.work_rules import PLANNED
from bridges.programmes.case import Case, case_of
from bridges.programmes.models import own_planned_works
from bridges.programmes.terms import Decision, Terms
from plugins import ratings_in
from plugins.condition import CONDITION_FIELDS
from plugins.prospect import RatingProspect

_SIZE = ("deck_area_m2", "deck_length_m", "deck_width_m")
_RATINGS = [one.name for one in Bridge._meta.concrete_fields if one.name in CONDITION_FIELDS]
_BRIDGE = ("code", "name", "importance", "daily_traffic", "detour_km", *_SIZE, *_RATINGS)
_MEMBER = ("code", "kind", "surface_area_m2", "retired_on")


@dataclass
class Inputs:
    """One bridge's. If its digest is the same, so is its case."""

    bridge: dict[str, Any]
    advice_json: str | None
    members: list[dict[str, Any]] = field(default_factory=list)
    results: list[int] = field(default_factory=list)
    planned: list[tuple[Any, ...]] = field(default_factory=list)

    @property
    def digest(self) -> str:
        return hashlib.blake2b(repr(self).encode(), digest_size=8).hexdigest()


def inputs_of(bridge_ids: Sequence[int]) -> dict[int, Inputs]:
    """A bridge that has been deleted is left out."""
    bridges = Bridge.objects.filter(pk__in=bridge_ids).order_by("pk").values("pk", "status__advice_json", *_BRIDGE)
    found: dict[int, Inputs] = {}
    for row in map(dict, bridges):
        found[row.pop("pk")] = Inputs(row, row.pop("status__advice_json"))
    for row in map(dict, Member.objects.filter(bridge__in=found).order_by("pk").values("bridge", *_MEMBER)):
        found[row.pop("bridge")].members.append(row)
    for pk, result in _standing(list(found)).order_by("result_id").values_list("bridge", "result"):
        found[pk].results.append(result)
    # Those of programmes are left out, or a programme would be made stale by its own approval.
    planned = Work.objects.filter(bridge__in=found, stage=PLANNED, origin=None).order_by("pk")
    for pk, *work in planned.values_list("bridge", "treatment", "date", "member", "cost"):
        found[pk].planned.append(tuple(work))
    return found


def cases_of(inputs: dict[int, Inputs]) -> Iterator[Case]:
    opinions, undated = _opinions(list(inputs)), newest_ratings.undated(list(inputs))
    for pk, one in inputs.items():
        advice = BridgeStatus.read_advice(one.advice_json)
        yield _slim(case_of(one.bridge, one.members, advice, opinions.get(pk, ()), ratings_in(undated.get(pk, {}))))


def commitments(bridge_ids: Sequence[int], terms: Terms) -> Iterator[Decision]:
    """The works that the owner has planned up to the programme's last year. Overdue ones fall in its first."""
    planned = own_planned_works().filter(bridge__in=bridge_ids, date__year__lte=terms.years[-1])
    rows = planned.order_by("bridge_id", "treatment", "date", "pk").values_list(
        "bridge__code", "treatment", "date", "member__code", "cost", "currency"
    )
    for (code, treatment, year), group in groupby(rows, lambda row: (*row[:2], max(row[2].year, terms.first_year))):
        works = list(group)
        members = [row[3] for row in works]
        costs = [row[4] for row in works if row[4] is not None and row[5] == terms.currency]
        yield Decision(
            kind="commit",
            bridge_code=code,
            treatment=treatment,
            year=year,
            members=() if None in members else tuple(dict.fromkeys(members)),
            cost=sum(costs) if len(costs) == len(works) else None,
        )


def _slim(case: Case) -> Case:
    """Most bridges have the same rates and kinds of members. One copy of each serves them all."""

    def sharing(rating: RatingProspect) -> RatingProspect:
        return rating.model_copy(update={"needs": _shared(rating.needs), "moves": _shared(rating.moves)})

    return case.model_copy(
        update={
            "members": tuple(map(_shared, case.members)),
            "calls": tuple(map(_shared, case.calls)),
            "ratings": tuple(_shared(sharing(one)) for one in case.ratings),
        }
    )


@lru_cache(maxsize=4096)
def _shared(value: Any) -> Any:
    return value


def _standing(bridge_ids: Sequence[int]) -> Any:
    return CurrentResult.objects.filter(bridge__in=bridge_ids, stands=True, result__isnull=False)


def _opinions(bridge_ids: Sequence[int]) -> dict[int, list[Opinion]]:
    """Each method's newest, where it has prospects: a case takes nothing else from an opinion."""
    standing = _standing(bridge_ids)
    if lacking := list(
        standing.exclude(Exists(StoredStance.objects.filter(pk=OuterRef("result")))).values_list("result", "bridge")
    ):
        with transaction.atomic():
            BridgeStatus.lock({bridge for _, bridge in lacking})
            advising.stances([result for result, _ in lacking])
    rows = standing.order_by("inspection__date").values_list("bridge", "method", "inspection__date", "result")
    newest = {(bridge, method): (date, result) for bridge, method, date, result in rows}
    stored = StoredStance.objects.filter(pk__in=[result for _, result in newest.values()])
    stances, plans = dict(stored.values_list("pk", "stance_json")), Plans(bridge_ids)
    found = defaultdict(list)
    for (bridge, method), (date, result) in newest.items():
        # A stance is stored without its defaults, so one that has no prospects does not name them.
        if '"prospects"' in stances.get(result, ""):
            stance, prescribed = Stance.model_validate_json(stances[result]), plans.setting(bridge, method).decides
            found[bridge].append(Opinion(method, "", date, stance, prescribed, result))
    return found
