"""The rules of treatments and works that span several fields. No Django."""

import re
from collections.abc import Mapping
from typing import Any

from bridges.inventory.catalogue import FIGURES_OF, needed_figures
from bridges.inventory.rules import Problems, Quantity, is_in_the_future

DONE, PLANNED = "done", "planned"

FIGURE_RULES = {
    "life_years": Quantity("life", "years", 0, 200),
    "renewed_depth_mm": Quantity("renewed depth", "mm", 0, 1000),
    "new_cover_mm": Quantity("new cover", "mm", 1, 500),
    "equivalent_cover_mm": Quantity("equivalent cover", "mm", 0, 5000),
    "inflow_stopped_pct": Quantity("chloride inflow stopped", "%", 0, 100),
    "extracted_pct": Quantity("chloride extracted", "%", 0, 100),
    "resistance_gain_pct": Quantity("gain in resistance", "%", 0, 500),
    "rating_gain": Quantity("rating gained", "", 0, 9, True),
}


def entered_problems(values: Mapping[str, Any]) -> Problems:
    """Of a treatment or a work, whose empty figures may still be filled in from the catalogue."""
    problems: Problems = {}
    if (currency := values.get("currency")) and not re.fullmatch("[A-Za-z]{3}", currency):
        problems["currency"] = f"Give the currency as its three letters, such as EUR; not {currency!r}."
    if (effect := values.get("effect")) in FIGURES_OF:
        for name, rule in FIGURE_RULES.items():
            if values.get(name) is not None and name not in FIGURES_OF[effect]:
                problems[name] = f"The effect {effect} has no {rule.label}. Leave it empty."
    return problems


def lacking_figures(values: Mapping[str, Any]) -> Problems:
    effect = values.get("effect")
    lacking = [name for name in needed_figures(effect) if values.get(name) is None] if effect in FIGURES_OF else []
    return {name: f"The effect {effect} needs its {FIGURE_RULES[name].label}." for name in lacking}


def date_problems(values: Mapping[str, Any], year_built: int | None) -> Problems:
    date = values.get("date")
    if date is not None and year_built is not None and date.year < year_built:
        return {"date": f"The work is dated {date}, before the bridge was built in {year_built}."}
    if date is not None and values.get("stage") != PLANNED and is_in_the_future(date):
        return {"date": f"The work is done, but dated {date}, which is in the future. Record it as planned."}
    return {}


def built_too_late(year_built: int | None, first_work: Any) -> Problems:
    if year_built is not None and first_work is not None and year_built > first_work.year:
        return {"year_built": f"The bridge cannot have been built in {year_built}: it has a work dated {first_work}."}
    return {}
