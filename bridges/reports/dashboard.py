"""The stock as the home page shows it: filtered, counted and ranked, in a fixed number of queries."""

import datetime
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import Count, F, FilteredRelation, Q, QuerySet, Value
from django.db.models.functions import Coalesce, Greatest, Least
from django.db.models.lookups import Exact, GreaterThanOrEqual
from django.utils import timezone

from bridges.assessments.advice import ACTIONS, UNKNOWN_NEED, Advice
from bridges.assessments.models import Assessment, CurrentResult
from bridges.assessments.standing_queries import shows_a_stale_result
from bridges.inventory.models import Bridge
from bridges.reports import conditions, figures, marks
from bridges.reports.marks import Mark
from plugins.registry import installed

RATINGS = {
    "urgent": "Restrict or repair",
    "attention": "Test or protect",
    "ok": "Meets the limits checked",
    "unknown": "Not known to be fine",
}
ACTION_MEANINGS = {
    "restrict": "Below a safety target",
    "repair": "Damaged, or past a limit",
    "test": "A test would settle it",
    "protect": "A limit can be delayed",
    "monitor": "Meets the limits checked",
    "inspect": "Not known to be fine",
}
CALLS = ("restrict", "repair", "test", "protect")
"""The actions that call for something."""
SORTS = ("name", "year", "condition")
YEARS_AHEAD = 10
WORSENED_DAYS = 90
_TIES = ("bridge__name", "bridge_id")
# True of every bridge. It has SQLite go through them by id, in which order their statuses and results lie on disk.
_BY_ID = Q(pk__gte=0)
FLAGS = {
    "worsened": Mark("Rating worsened", "danger", f"The rating fell in the last {WORSENED_DAYS} days."),
    "moved-by-upgrade": marks.MOVED_BY_UPGRADE,
    "inspection-overdue": Mark("Inspection overdue", "warning", "The date for the next inspection has passed."),
    "load-test-due": Mark("Load test due", "warning", "A method calls for a load test this year, or did so earlier."),
    "limit-passed": marks.LIMIT_PASSED,
    "old-data": marks.OLD_DATA,
    "failed": Mark("Run failed", "danger", "A method gave no figures, so the rating may be too good."),
    "stale": marks.STALE,
    "draft": marks.DRAFT,
    "overridden": marks.OVERRIDDEN,
    "in-progress": Mark("In progress", "info sl-busy", "Results are being worked out."),
}
_ROUTINE_FLAGS = ("moved-by-upgrade", "inspection-overdue", "load-test-due", "old-data", "draft")
_FEW_BRIDGES = 5


class StockFilter(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200)
    owner = forms.CharField(required=False)
    method = forms.SlugField(required=False)
    rating = forms.ChoiceField(required=False, choices=[(one, one) for one in RATINGS])
    flag = forms.ChoiceField(required=False, choices=[(one, one) for one in FLAGS])
    limit = forms.IntegerField(label="Year of the limit", required=False, min_value=1, max_value=9999)
    action = forms.ChoiceField(required=False, choices=[(one, one) for one in ACTIONS])
    year = forms.IntegerField(label="Year to act", required=False, min_value=1, max_value=9999)
    condition = forms.ChoiceField(required=False, choices=list(conditions.CLASSES.items()))
    sort = forms.ChoiceField(required=False, choices=[(one, one) for one in SORTS])


class Limit(NamedTuple):
    year: int
    method_title: str
    result_id: int


@dataclass
class Row:
    """`result` is set in one method's list. `other_limit` is the limit that a list is filtered by, if not its own."""

    bridge: Bridge
    result: Assessment | None
    flags: list[Mark]
    other_limit: Limit | None = None

    @cached_property
    def advice(self) -> Advice:
        return self.bridge.status.advice

    @property
    def condition(self) -> tuple[str, str] | None:
        return conditions.worst(self.bridge)

    @property
    def marks(self) -> list[Mark]:
        return list(dict.fromkeys([*(marks.marks_of(self.result) if self.result else ()), *self.flags]))


@dataclass
class Stock:
    """With no `method`, each bridge stands for its advice. `within` narrows the whole stock to some bridges.

    Counts ignore the filters that are set by clicking a count: `rating`, `flag`, `limit`, `action` and `year`.
    """

    q: str = ""
    owner: str = ""
    method: str = ""
    rating: str = ""
    flag: str = ""
    limit: int | None = None
    within: QuerySet[Bridge] | None = None
    today: datetime.date = field(default_factory=timezone.localdate)
    action: str = ""
    year: int | None = None
    condition: str = ""
    sort: str = ""

    @property
    def is_picked(self) -> bool:
        """Whether a filter that the counts ignore is in force."""
        return bool(self.rating or self.flag or self.limit or self.action or self.year)

    def filters(self) -> list[str]:
        """Those in force, in words."""
        past = self.limit and self.limit < self.today.year
        words = (
            self.q and f"“{self.q}”",
            self.owner,
            self.rating and figures.rating_label(self.rating),
            self.flag and FLAGS[self.flag].label,
            self.limit and f"a limit reached {'by' if past else 'in'} {self.limit}",
            self.action.capitalize(),
            self.year and f"action due in {self.year}{' or later' if self.year >= self._last_year else ''}",
            self.condition and f"condition {conditions.CLASSES[self.condition].lower()}",
        )
        return [str(one) for one in words if one]

    def bridges(self) -> QuerySet[Bridge]:
        """Those that pass every filter, worst first unless `sort` says otherwise."""
        need = F("shown__need") if self.method else F("status__need")
        chosen = self._scope().filter(self._picked())
        return chosen.order_by(*self._sorted_by(), Coalesce(need, Value(UNKNOWN_NEED)), "name", "pk")

    def page(self, number: str | None, size: int) -> "Page[Any]":
        """One page of the ids of `bridges`."""
        ranked = self.bridges().filter(_BY_ID)
        if not self.method and all(group["advised"] for group in self._groups):
            # Where every bridge has a status, the ranking can be read from the statuses and their index.
            ranked = self.bridges().filter(status__isnull=False)
            ranked = ranked.order_by(*self._sorted_by(), "status__need", "name", "pk")
        pages = Paginator(ranked.values_list("pk", flat=True), size)
        pages.count = sum(group["picked"] for group in self._groups)
        return pages.get_page(number)

    def selection(self) -> QuerySet[Bridge]:
        """The same bridges without the ranking's joins, for reports and exports."""
        return Bridge.objects.filter(pk__in=self.bridges().order_by().values("pk"))

    def results(self) -> QuerySet[CurrentResult]:
        chosen = self._latest().filter(bridge__in=self.bridges().order_by().values("pk"))
        return chosen.order_by("need" if self.method else "bridge__status__need", *_TIES, "need", "method")

    def counts(self) -> dict[str, int]:
        """The number of bridges in all, and with each rating, action and flag."""
        counts = dict.fromkeys(("total", *RATINGS, *ACTIONS, *FLAGS), 0)
        for group in self._groups:
            for name in ("total", group["rated"] or "unknown", group["advised"] or "inspect"):
                counts[name] += group["total"]
            for name in FLAGS:
                counts[name] += group[name]
        return counts

    def in_doubt(self) -> set[int]:
        """The bridges whose rating may be too good."""
        doubts = self._flags["failed"] | self._flags["overridden"] | self._flags["limit-passed"]
        return set(self._scope().filter(doubts).order_by().values_list("pk", flat=True))

    def years(self) -> dict[int, Counter[str]]:
        """How many bridges call for each action in each year, each once. The last entry holds all later years."""
        years: dict[int, Counter[str]] = {year: Counter() for year in range(self.today.year, self._last_year + 1)}
        for group in self._groups:
            if group["advised"] in CALLS:
                years[group["due"]][group["advised"]] += group["total"]
        return years

    def limits(self) -> dict[int, int]:
        """For one method: how many bridges reach a limit in each year. The first entry holds all past years."""
        past, last = self.today.year - 1, self.today.year + YEARS_AHEAD
        reached = self._foreseen().filter(limit_year__lte=last)
        if self.q or self.owner or self.condition or self.within is not None:
            reached = reached.filter(bridge__in=self._found().values("pk"))
        years = reached.values_list(Greatest("limit_year", past)).annotate(count=Count("bridge", distinct=True))
        return dict.fromkeys(range(past, last + 1), 0) | dict(years.order_by())

    def rows(self, bridge_ids: list[int]) -> list[Row]:
        found = self._scope().select_related("status")
        bridges: Any = found.annotate(result_id=F("shown__result") if self.method else Value(0)).in_bulk(bridge_ids)
        results = {}
        if self.method:
            results = Assessment.objects.light().with_standing().in_bulk([one.result_id for one in bridges.values()])
        flags = self.flags_of(bridge_ids)
        limits = self._coming_limits(bridge_ids) if self.method or self.limit else {}
        return [
            Row(
                bridge,
                results.get(bridge.result_id),
                flags.get(pk, []),
                next((one for one in limits.get(pk, ()) if one.result_id != bridge.result_id), None),
            )
            for pk in bridge_ids
            if (bridge := bridges.get(pk))
        ]

    def flags_of(self, bridge_ids: list[int]) -> dict[int, list[Mark]]:
        raised = self._scope().filter(pk__in=bridge_ids).order_by()
        tests = self._flags | {"limit-passed": self._limit_passed(Q(bridge__in=bridge_ids))}
        columns = {f"flag_{place}": tests[name] for place, name in enumerate(FLAGS)}
        rows = raised.annotate(**columns).values_list("pk", *columns)
        return {pk: list(compress(FLAGS.values(), holds)) for pk, *holds in rows}

    @cached_property
    def _groups(self) -> list[dict[str, Any]]:
        """All that is counted, for each rating, action and year: one pass, as the statuses' rows are wide."""
        scope = self._scope().filter(_BY_ID)
        groups = scope.values(
            rated=F(self._rating_column), advised=F("status__action"), due=Least(self._due(), self._last_year)
        )
        tests = {"total": None, "picked": self._picked() or None, **self._flags}
        return list(groups.annotate(**{name: Count("pk", filter=test) for name, test in tests.items()}).order_by())

    def _picked(self) -> Q:
        """The filters that the counts ignore."""
        picked = Q()
        if self.rating:
            picked &= self._rated(self.rating)
        if self.flag:
            picked &= self._flags[self.flag]
        if self.limit:
            picked &= Q(pk__in=self._foreseen().filter(self._reached(self.limit)).values("bridge"))
        if self.action:
            picked &= self._advised(self.action)
        if self.year:
            is_due = GreaterThanOrEqual if self.year >= self._last_year else Exact
            picked &= Q(is_due(self._due(), self.year), status__action__in=CALLS)
        return picked

    def _found(self) -> QuerySet[Bridge]:
        found = Bridge.objects.filter(owner=self.owner) if self.owner else Bridge.objects.all()
        if self.within is not None:
            found = found.filter(pk__in=self.within.order_by().values("pk"))
        if self.condition:
            place = list(conditions.CLASSES).index(self.condition)
            found = found.alias(condition_class=conditions.class_number()).filter(condition_class=place)
        for word in self.q.split():
            found = found.filter(Q(name__icontains=word) | Q(code__icontains=word) | Q(owner__icontains=word))
        return found

    def _scope(self) -> QuerySet[Any]:
        if not self.method:
            return self._found()
        latest = Q(current_results__method=self.method, current_results__latest=True)
        return self._found().annotate(shown=FilteredRelation("current_results", condition=latest))

    def _latest(self) -> QuerySet[CurrentResult]:
        latest = CurrentResult.objects.filter(latest=True)
        return latest.filter(method=self.method) if self.method else latest

    def _foreseen(self) -> QuerySet[CurrentResult]:
        """The results whose limit years count. Over all methods, those are the ones that decide."""
        return self._latest() if self.method else self._latest().filter(weight="decides")

    @property
    def _last_year(self) -> int:
        return self.today.year + YEARS_AHEAD

    def _due(self) -> Greatest:
        """The advice's year, which is never in the past."""
        return Greatest(Coalesce("status__action_year", 0), self.today.year)

    def _sorted_by(self) -> list[Any]:
        if self.sort == "condition":
            return [conditions.class_number(), conditions.margin()]
        return [self._due()] if self.sort == "year" else ["name"] if self.sort else []

    def _advised(self, action: str) -> Q:
        advised = Q(status__action=action)
        return advised | Q(status__action__isnull=True) if action == "inspect" else advised

    @property
    def _rating_column(self) -> str:
        return "shown__rating" if self.method else "status__rating"

    def _rated(self, rating: str) -> Q:
        name = self._rating_column
        return Q(**{name: ""}) | Q(**{f"{name}__isnull": True}) if rating == "unknown" else Q(**{name: rating})

    @cached_property
    def _flags(self) -> dict[str, Q]:
        recent = datetime.date(marks.first_recent_year(), 1, 1)
        lately = timezone.now() - datetime.timedelta(days=WORSENED_DAYS)
        old = Q(shown__read_on__lt=recent) if self.method else Q(status__oldest_readings_on__lt=recent)
        return {
            "worsened": Q(status__worsened_at__gte=lately),
            "moved-by-upgrade": Q(status__moved_by_upgrade_at__gte=lately),
            "inspection-overdue": Q(status__next_inspection_on__lt=self.today),
            "load-test-due": Q(status__load_test_due_year__lte=self.today.year),
            "limit-passed": self._limit_passed(),
            "old-data": Q(status__last_inspection_on__lt=recent) | old,
            "failed": Q(status__failed=True),
            "stale": shows_a_stale_result(self.method),
            "draft": Q(shown__draft=True) if self.method else Q(status__draft=True),
            "overridden": Q(shown__overrides__gt="") if self.method else Q(status__overrides__gt=""),
            "in-progress": Q(status__pending=True) | Q(status__changed=True),
        }

    def _limit_passed(self, *conditions: Q) -> Q:
        overtaken = self._latest().filter(
            *conditions,
            limit_year__lt=self.today.year,
            rating__in=marks.BEFORE_THE_LIMIT,
            weight="decides",
            result__year__lte=F("limit_year"),
        )
        return Q(pk__in=overtaken.values("bridge"))

    def _coming_limits(self, bridge_ids: list[int]) -> dict[int, list[Limit]]:
        # When the list is filtered by year, each row must show the limit that put it there.
        years = self._reached(self.limit) if self.limit else Q(limit_year__gte=self.today.year)
        coming: Any = self._foreseen().filter(years, bridge__in=bridge_ids).order_by("limit_year", "pk")
        limits = defaultdict(list)
        for bridge_id, year, slug, result_id in coming.values_list("bridge", "limit_year", "method", "result"):
            limits[bridge_id].append(Limit(year, marks.method_title(slug), result_id))
        return limits

    def _reached(self, year: int) -> Q:
        """A past year stands for all the years up to it."""
        return Q(limit_year__lte=year) if year < self.today.year else Q(limit_year=year)


def widespread(counts: dict[str, int]) -> set[Mark]:
    """The routine marks that most bridges have. They are counted, but tell no line of a list from the next."""
    return {FLAGS[name] for name in _ROUTINE_FLAGS if counts[name] > max(counts["total"] / 2, _FEW_BRIDGES)}


def method_slugs() -> list[str]:
    """The installed methods, then any removed ones whose results still count."""
    counting = CurrentResult.objects.filter(latest=True).values_list("method", flat=True).order_by("method")
    return list(dict.fromkeys([*installed().methods, *counting.distinct()]))
