"""What a treatment would cost on some members. No Django."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bridges.inventory.catalogue import Entry

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Cost:
    """`amount` is None where it is not costed. `basis` is a sentence that says how it was reached, or why not."""

    amount: float | None
    currency: str
    basis: str
    area_m2: float | None = None
    area_assumed: bool = False


def money(amount: float | None, currency: str) -> str:
    return "" if amount is None else f"{amount:,.2f}".removesuffix(".00") + f" {currency}"


def deck_area(bridge: Values) -> float | None:
    length, width = bridge.get("deck_length_m"), bridge.get("deck_width_m")
    return bridge.get("deck_area_m2") or (length * width if length and width else None)


def cost_of(
    treatment: Entry, bridge: Values, members: Sequence[Values], on: Collection[str] = (), share_pct: float = 100
) -> Cost:
    """`members` are all of the bridge's, and `on` the codes of those treated. None means the whole bridge."""
    if treatment.unit_price is None:
        return Cost(None, treatment.currency, f"Not costed: {treatment.name} has no price in the catalogue.")
    in_use = [one for one in members if not one.get("retired_on")]
    area, remark = _members_area(bridge, in_use, on) if on else _whole_area(treatment, bridge, in_use)
    if area is None:
        return Cost(None, treatment.currency, f"Not costed: {remark}.")
    area *= share_pct / 100
    basis = f"{area:,.1f} m² at {treatment.unit_price:,.2f} {treatment.currency}/m²."
    return Cost(
        round(area * treatment.unit_price, 2),
        treatment.currency,
        f"{basis} Assumed: {remark}." if remark else basis,
        area,
        bool(remark),
    )


def _whole_area(treatment: Entry, bridge: Values, members: Sequence[Values]) -> tuple[float | None, str]:
    """The area, with what was assumed for it or what is lacking."""
    surfaces = [one.get("surface_area_m2") or 0.0 for one in members]
    if treatment.priced_per == "surface" and surfaces and all(surfaces):
        return sum(surfaces), ""
    if (deck := deck_area(bridge)) is None:
        return None, "the bridge has no deck area"
    if treatment.priced_per == "deck":
        return deck, ""
    if sum(surfaces) > deck:
        return sum(surfaces), "only the members with a surface area are treated"
    return deck, "the surface treated is as large as the deck"


def _members_area(bridge: Values, members: Sequence[Values], on: Collection[str]) -> tuple[float | None, str]:
    deck, decks = deck_area(bridge), [one["code"] for one in members if one.get("kind") == "deck"]
    surfaces = {one["code"]: one.get("surface_area_m2") for one in members}
    unmeasured = [code for code in on if not surfaces.get(code)]
    if lacking := [code for code in unmeasured if code not in decks or deck is None]:
        return None, f"no surface area is recorded for {', '.join(lacking)}"
    area = sum(surfaces[code] or (deck or 0.0) / len(decks) for code in on)
    if not unmeasured:
        return area, ""
    part = "the deck area" if len(decks) == 1 else "an equal part of the deck area"
    return area, f"the surface of {', '.join(unmeasured)} is {part}"
