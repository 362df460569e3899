"""Stores the readings that are nested in one request."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, Self

from django.core.exceptions import ValidationError as ModelValidationError
from django.db import transaction
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import as_serializer_error

from bridges.api.authentication import require
from bridges.api.serializers import save
from bridges.inventory import kinds
from bridges.inventory.limits import MAX_PROFILE_POINTS, PROFILE_TOO_LONG
from bridges.inventory.models import ChlorideReading, CoreTest, ExternalIndex, Inspection
from bridges.inventory.models.approvable import lock_named_in

MOST_READINGS = 1000

Values = dict[str, Any]


class ReadingsWriter(ExitStack):
    """One transaction. On leaving it, any refused reading undoes them all, and each is reported by its place."""

    def __init__(self, user: Any) -> None:
        super().__init__()
        self._user = user
        self._problems: dict[str, Any] = {}

    def __enter__(self) -> Self:
        self.enter_context(transaction.atomic())
        self.push(self._refuse_if_any_failed)
        return self

    def add_readings(self, inspection: Inspection, cores: Sequence[Values], indices: Sequence[Values]) -> None:
        profiles = [values.pop("chloride_readings", []) for values in cores]
        for position, profile in enumerate(profiles):
            _refuse_if_too_long(profile, f"cores.{position}.")
        if len(cores) + len(indices) + sum(map(len, profiles)) > MOST_READINGS:
            raise ValidationError(f"One request can hold {MOST_READINGS} readings. Import more as a file.")
        for position, (values, profile) in enumerate(zip(cores, profiles, strict=True)):
            core = CoreTest(inspection=inspection, **values)
            if self._add(core, f"cores.{position}"):
                self.add_profile(core, profile, f"cores.{position}.")
        for position, values in enumerate(indices):
            self._add(ExternalIndex(inspection=inspection, **values), f"indices.{position}")

    def add_profile(self, core: CoreTest, profile: Sequence[Values], place: str = "") -> None:
        _refuse_if_too_long(profile, place)
        for position, values in enumerate(profile):
            self._add(ChlorideReading(core=core, **values), f"{place}chloride_profile.{position}")

    def replace_profile(self, core: CoreTest, profile: Sequence[Values]) -> None:
        stored = list(core.chloride_readings.all())
        names = list(kinds.CHLORIDE_READING.fields)
        if [[getattr(one, name) for name in names] for one in stored] == [list(map(v.get, names)) for v in profile]:
            return
        _refuse_if_too_long(profile, "")
        for reading in stored:
            require(self._user, "inventory.delete_chloridereading")
            reading.delete()
        self.add_profile(core, profile)

    def _add(self, reading: CoreTest | ChlorideReading | ExternalIndex, place: str) -> bool:
        require(self._user, f"inventory.add_{reading._meta.model_name}")
        try:
            save(reading)
        except ModelValidationError as error:
            if lock_named_in(error):
                raise
            self._problems[place] = as_serializer_error(error)
            return False
        return True

    def _refuse_if_any_failed(self, raised: Any, *details: Any) -> None:
        if self._problems and raised is None:
            raise ValidationError(self._problems)


def _refuse_if_too_long(profile: Sequence[Values], place: str) -> None:
    if len(profile) > MAX_PROFILE_POINTS:
        raise ValidationError({f"{place}chloride_profile": PROFILE_TOO_LONG})
