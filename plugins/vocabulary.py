"""The fixed words that records, snapshots and results share."""

from typing import Literal, get_args

StructureType = Literal[
    "rc t-girder",
    "rc girder",
    "rc box girder",
    "rc slab",
    "rc arch",
    "rc frame",
    "rc culvert",
    "rc other",
    "prestressed",
    "steel",
    "timber",
    "masonry",
    "other",
]
Importance = Literal["general", "important"]
Exposure = Literal["inland", "de-icing salt", "marine air", "splash", "submerged"]
MemberKind = Literal[
    "deck",
    "girder",
    "diaphragm",
    "arch",
    "cap beam",
    "pier",
    "abutment",
    "pile",
    "footing",
    "wall",
    "parapet",
    "other",
]
BarType = Literal["deformed", "plain", "stirrup"]
CementType = Literal["portland", "fly ash", "slag"]
ChlorideUnit = Literal["pct_cement", "pct_concrete", "kg_m3", "lb_yd3"]
HealthGrade = Literal["I", "II", "III", "IV"]
Mode = Literal["flexure", "shear", "carbonation", "chloride", "sulfate", "load capacity"]
Effect = Literal[
    "coating",
    "sealer",
    "renewal",
    "extraction",
    "realkalisation",
    "cathodic-protection",
    "strengthening",
    "rehabilitation",
    "replacement",
]

LimitState = Literal["durability", "safety"]
Rating = Literal["urgent", "attention", "ok"]
Weight = Literal["decides", "screens", "informs"]
Topic = Literal["carbonation", "chloride", "corrosion", "sulfate", "load capacity", "condition", "other"]
Need = Literal["restrict", "repair", "test", "protect", "monitor"]
Origin = Literal["measured", "design", "entered", "assumed"]

NEEDS_WORST_FIRST: tuple[Need, ...] = get_args(Need)
RATING_OF_NEED: dict[Need, Rating] = {
    "restrict": "urgent",
    "repair": "urgent",
    "test": "attention",
    "protect": "attention",
    "monitor": "ok",
}
