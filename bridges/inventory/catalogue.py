"""The treatments that an installation starts with. No Django: the commands that store nothing use them too."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from plugins.vocabulary import Effect

PricedPer = Literal["surface", "deck"]
"""A unit price is for a square metre of the members' treated surface, or of the bridge's deck."""

CURRENCY = "USD"
ASSUMED = "assumed"

FIGURES_OF: dict[Effect, tuple[str, ...]] = {
    "coating": ("life_years", "equivalent_cover_mm", "inflow_stopped_pct"),
    "sealer": ("life_years", "inflow_stopped_pct"),
    "renewal": ("life_years", "renewed_depth_mm", "new_cover_mm"),
    "extraction": ("life_years", "extracted_pct"),
    "realkalisation": ("life_years",),
    "cathodic-protection": ("life_years",),
    "strengthening": ("life_years", "resistance_gain_pct"),
    "rehabilitation": ("life_years", "rating_gain"),
    "replacement": ("life_years",),
}
"""What describes each effect. Only the new cover may be left out."""

FIGURES = tuple(dict.fromkeys(name for names in FIGURES_OF.values() for name in names))


@dataclass(frozen=True)
class Entry:
    """One treatment. `sources` says where each figure and "unit_price" come from, or that they are assumed."""

    name: str
    effect: Effect
    figures: Mapping[str, Any]
    unit_price: float | None
    sources: Mapping[str, str]
    priced_per: PricedPer = "surface"
    currency: str = CURRENCY


def _entry(name: str, effect: Effect, priced_per: PricedPer = "surface", **stated: tuple[float, str]) -> Entry:
    figures = {figure: value for figure, (value, _) in stated.items()}
    price = figures.pop("unit_price")
    return Entry(name, effect, figures, price, {figure: source for figure, (_, source) in stated.items()}, priced_per)


DEFAULTS = (
    _entry(
        "Protective coating",
        "coating",
        life_years=(15, ASSUMED),
        equivalent_cover_mm=(125, ASSUMED),
        inflow_stopped_pct=(80, ASSUMED),
        unit_price=(33, "Life-365's default for a membrane, in prices of 2018"),
    ),
    _entry(
        "Penetrating sealer",
        "sealer",
        life_years=(10, ASSUMED),
        inflow_stopped_pct=(80, ASSUMED),
        unit_price=(7, "Life-365's default for a sealer, in prices of 2018"),
    ),
    _entry(
        "Concrete renewal",
        "renewal",
        life_years=(25.9, "Virginia Transportation Research Council, report 20-R6, for rigid overlays"),
        renewed_depth_mm=(60, ASSUMED),
        unit_price=(400, "Life-365's default for a patch, in prices of 2018"),
    ),
    _entry(
        "Chloride extraction",
        "extraction",
        life_years=(15, ASSUMED),
        extracted_pct=(60, ASSUMED),
        unit_price=(200, ASSUMED),
    ),
    _entry(
        "Re-alkalisation",
        "realkalisation",
        life_years=(7, "Zhu, Zhang and Qu 2019, one laboratory study"),
        unit_price=(150, ASSUMED),
    ),
    _entry(
        "Cathodic protection",
        "cathodic-protection",
        life_years=(15, "Polder and others, about 150 Dutch structures: the time to the first minor repair"),
        unit_price=(250, ASSUMED),
    ),
    _entry(
        "Strengthening",
        "strengthening",
        life_years=(30, ASSUMED),
        resistance_gain_pct=(25, ASSUMED),
        unit_price=(600, ASSUMED),
    ),
    _entry(
        "Rehabilitation",
        "rehabilitation",
        "deck",
        life_years=(25, ASSUMED),
        rating_gain=(2, ASSUMED),
        unit_price=(1244, "FHWA 2017: 68% of the median cost of replacement in 16 states"),
    ),
    _entry(
        "Replacement",
        "replacement",
        "deck",
        life_years=(75, ASSUMED),
        unit_price=(1830, "FHWA 2017, the median of 16 states"),
    ),
)

DEFAULT_OF = {entry.effect: entry for entry in DEFAULTS}
