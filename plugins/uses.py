"""A method's declaration of the records and fields that it reads, and a snapshot cut down to them."""

import weakref
from collections.abc import Collection, Iterator
from typing import Any, TypeVar, get_args

from plugins.frozen import Frozen
from plugins.snapshot import Core, ExternalIndex, Inspection, Snapshot, Work
from plugins.vocabulary import Effect, Mode

_Record = TypeVar("_Record", bound=Frozen)
_SEQUENCES = (tuple, list)
_PROFILE = ("depth_mm", "depth_from_mm", "depth_to_mm")
TRIMMED_INSPECTIONS: dict[tuple["Uses", int], tuple[weakref.ref[Inspection], Inspection]] = {}


def _kinds_under(model: type[Frozen]) -> Iterator[tuple[str, type[Frozen]]]:
    for name, field in model.model_fields.items():
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Frozen) and name != "earlier":
                yield name, inner
                yield from _kinds_under(inner)


# Each kind of record, under its name in the snapshot.
KINDS = dict(_kinds_under(Snapshot))


class Uses:
    """The fields that a method reads, by kind of record: `Uses(bridge=["year_built"], cores=["cover_mm"])`.

    A kind that is not named is left out. A record always keeps its required fields and its `member`. `modes`
    picks among the external indices, and `effects` among the works. Cores and earlier inspections that are left
    empty are dropped, unless `keep_empty` is set.
    """

    def __init__(
        self,
        *,
        modes: Collection[Mode] | None = None,
        effects: Collection[Effect] | None = None,
        keep_empty: bool = False,
        **fields: Collection[str],
    ) -> None:
        _require_known("kind of record", fields, KINDS)
        _require_known("mode", modes or (), get_args(Mode))
        _require_known("effect", effects or (), get_args(Effect))
        for kind, names in fields.items():
            _require_known(f"field of {kind}", names, KINDS[kind].model_fields)
        self.fields = {kind: frozenset(names) for kind, names in fields.items()}
        if "chloride_profile" in self.fields.get("cores", ()):
            self.fields.setdefault("chloride_profile", frozenset(_PROFILE))
        self.modes, self.effects, self.keep_empty = modes, effects, keep_empty
        self._readings = tuple(self.fields.get("cores", frozenset()) - {"label", "member"})
        self._plans: dict[type[Frozen], tuple[dict[str, Any], tuple[str, ...]]] = {}

    def select(self, snapshot: Snapshot) -> Snapshot:
        """The snapshot with every field that is not declared at its default."""
        return self._trim(snapshot, "")

    def wants(self, record: Frozen) -> bool:
        """False for a record that holds nothing of use to the method."""
        if isinstance(record, Core):
            values = record.__dict__
            for name in self._readings:
                if values[name] not in (None, ()):
                    return True
            return self.keep_empty
        if isinstance(record, Inspection):
            return self.keep_empty or any(value not in (None, (), "") for name, value in record if name != "date")
        if isinstance(record, Work):
            return self.effects is None or record.effect in self.effects
        return not isinstance(record, ExternalIndex) or self.modes is None or record.mode in self.modes

    def _trim(self, record: _Record, kind: str) -> _Record:
        blanks, nested = self._plans.get(type(record)) or self._plan(type(record), kind)
        values = record.__dict__
        changes = {}
        if not blanks.items() <= values.items():
            changes = {name: blank for name, blank in blanks.items() if values[name] != blank}
        for name in nested:
            value = values[name]
            if name == "inspection":
                changes[name] = self._trimmed_inspection(value)
            elif name == "earlier":
                changes[name] = tuple(filter(self.wants, map(self._trimmed_inspection, value)))
            elif not isinstance(value, _SEQUENCES):
                changes[name] = self._trim(value, name)
            elif value:
                changes[name] = tuple(filter(self.wants, [self._trim(one, name) for one in value]))
        return record.model_copy(update=changes) if changes else record

    def _trimmed_inspection(self, inspection: Inspection) -> Inspection:
        """An inspection comes again for each later one and each year, so its trim is kept for as long as it lives."""
        key, known = (self, id(inspection)), TRIMMED_INSPECTIONS
        if found := known.get(key):
            return found[1]
        trimmed = self._trim(inspection, "inspection")
        if trimmed is not inspection:
            known[key] = weakref.ref(inspection, lambda _: known.pop(key, None)), trimmed
        return trimmed

    def _plan(self, model: type[Frozen], kind: str) -> tuple[dict[str, Any], tuple[str, ...]]:
        """The defaults of a model's undeclared fields, and the names of the records to look into."""
        kept = {"member", "members", "earlier", *self.fields, *self.fields.get(kind, ())}
        blanks = {
            name: field.get_default(call_default_factory=True)
            for name, field in model.model_fields.items()
            if name not in kept and not field.is_required()
        }
        nested = tuple(name for name in model.model_fields if name not in blanks and name in {*KINDS, "earlier"})
        self._plans[model] = blanks, nested
        return blanks, nested


def _require_known(what: str, names: Collection[str], known: Collection[str]) -> None:
    if isinstance(names, str):
        raise TypeError(f'Uses takes a list of names, such as ["{names}"], not one name.')
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f'"{unknown[0]}" is no {what}. Choose from: {", ".join(known)}.')


# What a method is given when it declares nothing. Never add to it: that would alter such methods' fingerprints.
RELEASE_1_0 = Uses(
    bridge=("year_built", "structure_type", "importance", "exposure", "temperature_c", "relative_humidity_pct"),
    members=(
        *("kind", "design_cover_mm", "design_cover_sd_mm", "design_strength_mpa", "design_strength_sd_mpa"),
        *("cement_type", "cement_content_kg_m3", "width_mm", "effective_depth_mm", "effective_depth_sd_mm"),
        *("bar_type", "bar_count", "bar_diameter_mm", "bar_spacing_mm", "steel_yield_mpa", "steel_yield_sd_mpa"),
        *("dead_moment_knm", "dead_moment_sd_knm", "live_moment_knm", "live_moment_sd_knm"),
    ),
    cores=(
        *("cover_mm", "carbonation_depth_mm", "chloride_depth_mm", "strength_mpa", "corrosion_current_ua_cm2"),
        *("sulfate_expansion_pct", "chloride_profile"),
    ),
    indices=("beta", "beta_low", "beta_high", "source"),
    modes=("flexure", "shear", "carbonation", "chloride", "sulfate", "load capacity"),
    keep_empty=True,
)
