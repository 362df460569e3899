"""The columns of the import format, and the other names they go by."""

import re
from dataclasses import dataclass
from functools import cache

from bridges.exchange.reading.units import UNITS, Unit, find_unit
from bridges.exchange.reading.words import squashed
from bridges.inventory import kinds, rules
from bridges.inventory.kind import Kind

_SYNONYMS = {
    "bridge": "bridge name|name of bridge|structure name|Brücke|Bauwerk|pont|puente|橋名|橋梁名|橋梁名稱|桥名|桥梁名称",
    "bridge_code": "bridge id|bridge no|bridge number|bridge ref|structure id|structure no|structure number|asset id",
    "latitude": "lat|緯度",
    "longitude": "lon|long|lng|經度|経度",
    "year_built": "built|built in|built year|year of construction|construction year|year constructed|Baujahr"
    "|竣工年|架設年|建造年",
    "structure_type": "bridge type|type of structure",
    "relative_humidity_pct": "humidity|RH",
    "temperature_c": "mean temperature",
    "member": "member name|member code|member id|element|element name|component|Bauteil|部材|構件|构件",
    "member_kind": "member type|element type|element kind|component type|kind of member|type of member",
    "design_cover_mm": "nominal cover|specified cover",
    "design_strength_mpa": "specified strength|design compressive strength",
    "bar_diameter_mm": "rebar diameter|bar dia",
    "bar_count": "number of bars|no of bars",
    "steel_yield_mpa": "yield strength|steel yield strength",
    "inspection_date": "date of inspection|date inspected|inspected on|inspected|survey date|sampling date"
    "|date sampled|coring date|inspection year|Prüfdatum|点検日|調査日|檢測日期|检测日期",
    "inspector": "inspected by",
    "core": "core no|core nr|core number|core id|core label|core ref|Bohrkern|コア番号|試體編號",
    "cover_mm": "concrete cover|cover depth|cover thickness|measured cover|depth of cover|rebar cover|Betondeckung"
    "|enrobage|かぶり|かぶり厚さ|保護層|保護層厚度|保护层厚度",
    "carbonation_depth_mm": "carbonation|depth of carbonation|carbonated depth|carb depth|carbonation front"
    "|neutralization depth|neutralisation depth|Karbonatisierungstiefe|中性化深さ|中性化深度|碳化深度",
    "chloride_depth_mm": "chloride penetration|chloride penetration depth|chloride front",
    "strength_mpa": "compressive strength|cylinder strength|core strength|concrete strength|fc|Druckfestigkeit"
    "|圧縮強度|抗壓強度|抗压强度",
    "corrosion_current_ua_cm2": "corrosion current density|icorr",
    "sulfate_expansion_pct": "sulphate expansion",
    "profile_depth_mm": "sample depth|slice depth|mid depth",
    "profile_depth_from_mm": "slice from",
    "profile_depth_to_mm": "slice to",
    "chloride_content": "chloride|chlorides|total chloride|chloride concentration|Cl|Cl content",
    "beta": "reliability index",
}

# What a report on one inspection states once, above its table.
TITLE_FACTS = ("bridge", "bridge_code", "inspection_date", "year_built")

# Words too vague to trust alone. Each counts only in a sheet of the right kind that has no better column.
VAGUE = {
    "any": {"inspection_date": "date|test date|Datum", "member_kind": "kind"},
    "bridges": {"bridge": "name", "bridge_code": "code", "bridge_notes": "notes"},
    "inspections": {"inspection_notes": "notes"},
    "cores": {
        "core": "label|sample|sample no|sample id|sample number|specimen|specimen no|specimen id|no",
        "member": "location",
    },
    "profiles": {
        "profile_depth_mm": "depth",
        "profile_depth_from_mm": "depth from|from",
        "profile_depth_to_mm": "depth to|to",
        "chloride_content": "content",
        "chloride_unit": "unit|units",
    },
}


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
    names = (
        VAGUE[context] if context else {name: f"{one.stem}|{_SYNONYMS.get(name, '')}" for name, one in FIELDS.items()}
    )
    return {squashed(word): FIELDS[name] for name, words in names.items() for word in words.split("|") if word}


def recognise(header: str, context: str = "") -> Meaning | None:
    """The field a header names and the unit it states. With a context, only the vague words of that context."""
    key, stems = squashed(header[:200]), _stems(context)
    if key in stems:
        return stems[key], None
    for end in range(len(key) - 1, 0, -1):
        if (field := stems.get(key[:end])) and (unit := find_unit(field.measure, key[end:])):
            return field, unit
    # A remark in brackets: the order of a date, or a unit that is not known and so has to be settled.
    bracketed = re.fullmatch(r"([^(\[]+)[(\[].*[)\]]", header[:200].strip(), re.DOTALL)
    field = stems.get(squashed(bracketed[1])) if bracketed else None
    if field and (
        field.needs_unit or isinstance(field.rule, rules.Date) or field.name in ("chloride_content", "year_built")
    ):
        return field, None
    return None


def spell(field: Field, unit: Unit | None) -> str:
    """The header that `recognise` reads as this field and unit."""
    return f"{field.stem}_{unit.suffix}" if unit and field.measure != "angle" else field.stem
