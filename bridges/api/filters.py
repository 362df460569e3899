"""Filters that refuse a value they cannot use. A filter that is ignored gives a wrong table with no warning."""

import datetime
import re
from collections.abc import Mapping, Sequence
from typing import Any

import django_filters
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import F, Q, QuerySet
from django_filters.fields import IsoDateTimeField
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema_field

CHANGED_SINCE = "Everything of each bridge whose records, plans or results changed at or after this time."

MAX_ID = 2**63 - 1
MOST_VALUES = 500


class _ListField(forms.Field):
    """Values separated by commas."""

    def __init__(self, item: forms.Field, **options: Any) -> None:
        super().__init__(**options)
        self.item = item

    def to_python(self, value: str | None) -> list[Any]:
        parts = value.split(",") if value else []
        if len(parts) > MOST_VALUES:
            raise ValidationError(f"Give at most {MOST_VALUES} values.")
        return [self.item.clean(part.strip()) for part in parts]


class AnyOf(django_filters.BaseCSVFilter):
    base_field_class = _ListField

    def __init__(self, field_name: str | None, item: forms.Field, **options: Any) -> None:
        super().__init__(field_name, lookup_expr="in", item=item, **options)
        self.field_class = _ListField


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": MAX_ID})
class Ids(AnyOf):
    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, forms.IntegerField(min_value=1, max_value=MAX_ID), **options)


def one_of(field_name: str | None, options: Sequence[str], blank: str | None = None, **more: Any) -> AnyOf:
    """Any of some fixed words. `blank` is the word that stands for a field left empty."""
    words = [*options, blank] if blank else list(options)
    item = _word(words, lambda word: "" if word == blank else word)
    return extend_schema_field({"type": "string", "enum": words})(AnyOf(field_name, item, **more))


def _word(words: Sequence[str], coerce: Any, required: bool = True) -> forms.Field:
    return forms.TypedChoiceField(
        choices=[(word, word) for word in words],
        coerce=coerce,
        required=required,
        error_messages={"invalid_choice": f"Must be one of {', '.join(words)}; not %(value)s."},
    )


@extend_schema_field(bool)
class Flag(django_filters.Filter):
    """True keeps the rows that meet `condition`, and false all the others."""

    def __init__(self, condition: Any, **options: Any) -> None:
        super().__init__(**options)
        self.condition = condition
        self._field = _word(("true", "false", "True", "False"), lambda word: word.lower() == "true", required=False)

    def filter(self, qs: QuerySet[Any], value: bool | str) -> QuerySet[Any]:
        if not isinstance(value, bool):
            return qs
        condition = self.condition() if callable(self.condition) else self.condition
        return qs.filter(condition) if value else qs.exclude(condition)


@extend_schema_field(float)
class Number(django_filters.Filter):
    field_class = forms.FloatField


@extend_schema_field({"type": "integer", "minimum": 0, "maximum": 9999})
class Year(django_filters.Filter):
    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, lookup_expr: str | None = None, **options: Any) -> None:
        super().__init__(field_name, lookup_expr, min_value=0, max_value=9999, **options)


class _DateField(forms.DateField):
    # Never the locale's formats: 01/02/2020 is two different days.
    input_formats = ["%Y-%m-%d"]
    default_error_messages = {"invalid": "Write the date as YYYY-MM-DD."}


class Date(django_filters.DateFilter):
    field_class = _DateField


class _MomentField(IsoDateTimeField):
    default_error_messages = {"invalid": "Write the time as in 2025-03-01T08:00:00Z."}

    def to_python(self, value: Any) -> datetime.datetime | None:
        # An offset's plus sign arrives as a space unless the client escaped it.
        text = re.sub(r"(?<=:\d\d)(\.\d+)? (\d\d:?\d\d)$", r"\1+\2", value or "")
        try:
            moment = super().to_python(text)
            return moment and moment.astimezone(datetime.UTC)
        except OverflowError:
            raise ValidationError(self.error_messages["invalid"]) from None


class Moment(django_filters.IsoDateTimeFilter):
    field_class = _MomentField


class Search(django_filters.CharFilter):
    def __init__(self, *field_names: str, **options: Any) -> None:
        super().__init__(max_length=200, **options)
        self.field_names = field_names

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        found = [(f"{name}__icontains", value) for name in self.field_names]
        return qs.filter(Q(*found, _connector=Q.OR)) if value else qs


class Ordering(AnyOf):
    """Nulls come last in both directions and on both databases, and the id breaks every tie."""

    def __init__(self, *names: str, **paths: str) -> None:
        self.paths: Mapping[str, str] = {"id": "pk"} | {name: name for name in names} | paths
        words = [sign + name for name in self.paths for sign in ("", "-")]
        super().__init__(None, _word(words, str), label="Sort keys; a minus reverses one. The default is id.")
        extend_schema_field({"type": "string", "enum": words})(self)

    def filter(self, qs: QuerySet[Any], value: list[str]) -> QuerySet[Any]:
        words = list(value or ())
        if not {"id", "-id"} & set(words):
            words.append("-id" if words and words[-1].startswith("-") else "id")
        return qs.order_by(*(self._key(word) for word in words))

    def _key(self, word: str) -> Any:
        path = F(self.paths[word.removeprefix("-")])
        direction = path.desc if word.startswith("-") else path.asc
        # PostgreSQL cannot walk the primary key backwards for "nulls last".
        return direction() if word in ("id", "-id") else direction(nulls_last=True)


class RecordFilters(FilterSet):
    id = Ids("pk")
    changed_since = Moment("updated_at", "gte", label="Made or edited at or after this time.")
