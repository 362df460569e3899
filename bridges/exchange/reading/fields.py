"""The columns of the import format, and the other names they go by."""

import re
from dataclasses import dataclass
from functools import cache

from bridges.exchange.reading.units import UNITS, Unit, find_unit
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.columns import SYNONYMS, VAGUE
from bridges.exchange.reading.words import folded, squashed
from bridges.inventory import kinds, rules
from bridges.inventory.kind import Kind

# What a report on one inspection states once, above its table.
TITLE_FACTS = ("bridge", "bridge_code", "inspection_date", "year_built")

# The contexts of the vague words that may state them, from the surest: cores are taken before they are tested.
TITLE_CONTEXTS = ("sampling", "any", "cores")


@dataclass(frozen=True, eq=False)
class Field:
    """`name` is the column's own header, `stem` that header without its unit, and `attribute` the model's field."""

    name: str
    record: str
    attribute: str
    rule: rules.Rule
    measure: str = ""
    stem: str = ""

    @property
    def needs_unit(self) -> bool:
        """Where more than one unit is in common use."""
        return self.measure not in ("", "angle", "chloride") and self.name != "relative_humidity_pct"

    @property
    def is_size(self) -> bool:
        """Its header counts only with a known unit, as inventories use words such as Detour for other things too."""
        return self.measure in ("span", "area", "distance")

    @property
    def label(self) -> str:
        return self.rule.label


def _field(kind: Kind, attribute: str, rule: rules.Rule) -> Field:
    name = kind.column(attribute)
    measures = {units[0].label: measure for measure, units in UNITS.items()}
    measure = "chloride" if name == "chloride_content" else measures.get(getattr(rule, "unit", ""), "")
    stem = name.removesuffix(f"_{UNITS[measure][0].suffix}") if measure else name
    return Field(name, kind.name, attribute, rule, measure, stem)


def _all_fields() -> dict[str, Field]:
    found: dict[str, Field] = {}
    for kind in kinds.IN_FILES:
        for attribute, rule in kind.fields.items():
            if kind is kinds.INSPECTION and attribute in kinds.RATINGS:
                continue  # the bridge's column serves, in a row with a date
            one = _field(kind, attribute, rule)
            if (first := found.setdefault(one.name, one)) is not one:
                raise ValueError(f"The {kind.name} and the {first.record} share the column {one.name}. Rename one.")
    return found


FIELDS = _all_fields()

Meaning = tuple[Field, Unit | None]


def fields_of(record: str) -> list[Field]:
    return [one for one in FIELDS.values() if one.record == record]


@cache
def _stems(context: str) -> dict[str, Field]:
    names = spellings(VAGUE[context] if context else SYNONYMS)
    if not context:
        names = {name: [one.stem, *names.get(name, ())] for name, one in FIELDS.items()}
    return {squashed(word): FIELDS[name] for name, words in names.items() for word in words}


@cache
def _beginnings() -> set[str]:
    return {stem[:3] for context in ("", *TITLE_CONTEXTS) for stem in _stems(context)}


def may_begin_a_name(text: str) -> bool:
    """A quick test, that spares most cells of a long sheet the slow one."""
    start = text[:3].lower()
    if not (start.isascii() and start.isalnum()):
        start = squashed(text[:12])[:3]
    return start in _beginnings() or start[:2] in _beginnings()


def recognise_exactly(header: str, context: str = "") -> Meaning | None:
    """Only where every word is understood."""
    key, stems = squashed(header[:200]), _stems(context)
    if key in stems and not stems[key].is_size:
        return stems[key], None
    for end in range(len(key) - 1, 0, -1):
        if (field := stems.get(key[:end])) and (unit := find_unit(field.measure, key[end:])):
            return field, unit
    return None


def recognise(header: str, context: str = "") -> Meaning | None:
    """The field a header names and the unit it states. With a context, only the vague words of that context."""
    if meaning := recognise_exactly(header, context):
        return meaning
    # A remark in brackets: the order of a date, or a unit that is not known and so has to be settled.
    bracketed = re.fullmatch(r"([^(\[【〔]+)[(\[【〔].*[)\]】〕]", folded(header[:200]))
    field = _stems(context).get(squashed(bracketed[1])) if bracketed else None
    if (
        field
        and not field.is_size
        and (field.needs_unit or isinstance(field.rule, rules.Date) or field.name in ("chloride_content", "year_built"))
    ):
        return field, None
    return None


def recognise_vaguely(header: str, *contexts: str) -> Meaning | None:
    return next(filter(None, (recognise(header, context) for context in contexts)), None)


def spell(field: Field, unit: Unit | None) -> str:
    """The header that `recognise` reads as this field and unit."""
    if field.is_size and not unit:
        return field.name
    return f"{field.stem}_{unit.suffix}" if unit and field.measure != "angle" else field.stem
