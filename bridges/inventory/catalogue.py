"""The treatments that an installation starts with. No Django: the commands that store nothing use them too."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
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


def needed_figures(effect: Effect) -> list[str]:
    return [name for name in FIGURES_OF[effect] if name != "new_cover_mm"]


def plain(name: str) -> str:
    """A treatment's name without case, spaces and hyphens, as it is matched."""
    return re.sub(r"[\s_-]", "", name.casefold())


def effect_named(name: str) -> Effect | None:
    return next((effect for effect in FIGURES_OF if plain(effect) == plain(name).replace("iza", "isa")), None)


def for_effect(entries: Sequence[Entry], effect: Effect) -> Entry:
    """The first with this effect. Where the owner has none, the default figures serve, without a price."""
    found = next((one for one in entries if one.effect == effect), None)
    return found or replace(DEFAULT_OF[effect], unit_price=None, currency=currency_of(entries))


def find(entries: Sequence[Entry], name: str) -> Entry | None:
    """By its name, or else by its effect, after which it is then named."""
    if found := next((one for one in entries if plain(one.name) == plain(name)), None):
        return found
    effect = effect_named(name)
    return replace(for_effect(entries, effect), name=effect.capitalize()) if effect else None


def currency_of(entries: Sequence[Entry]) -> str:
    return next((one.currency for one in entries), CURRENCY)


def copied_figures(entries: Sequence[Entry], values: Mapping[str, Any]) -> dict[str, Any]:
    """What a new work takes from the catalogue for the values that it leaves empty. Nothing, if it names no entry."""
    entry, effect = find(entries, values.get("treatment") or ""), values.get("effect")
    if effect in FIGURES_OF and (entry is None or entry.effect != effect):
        entry = for_effect(entries, effect)
    if entry is None:
        return {}
    offered = {"effect": entry.effect, **entry.figures}
    return {name: value for name, value in offered.items() if values.get(name) in (None, "")}


def unknown_treatment(entries: Sequence[Entry], name: str) -> str:
    close = difflib.get_close_matches(name[:100], [*(one.name for one in entries), *FIGURES_OF], 1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"“{name}” is neither in the catalogue nor one of the effects: {', '.join(FIGURES_OF)}.{hint}"
