"""The inputs, tables and chart of a result. Each takes the cores with the shortest life first."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import Any

from plugins import parameter_input, tabulate
from plugins.result import Cell, Curve, Input, Marker, Series, Table
from plugins.staged_life.parameters import CONSTANTS, StagedLifeParameters
from plugins.staged_life.stages import CORROSION, DEPASSIVATION, INITIATION, CoreLife

MOST_ROWS = 200
MOST_BARS = 30
SECTION_VALUES = {
    "cover": ("Cover", "mm"),
    "cracking_cover": ("Cover for cracking", "mm"),
    "strength": ("Cylinder strength", "MPa"),
    "bar": ("Bar diameter", "mm"),
    "spacing": ("Bar spacing", "mm"),
}


def inputs(lives: Sequence[CoreLife], parameters: StagedLifeParameters) -> tuple[Input, ...]:
    """One entry per quantity and origin; the table of inputs has each core's own."""
    found = []
    for field, (name, unit) in SECTION_VALUES.items():
        values = [getattr(life.section, field) for life in lives]
        for origin in dict.fromkeys(one.origin for one in values):
            own = [one.value for one in values if one.origin == origin]
            found.append(Input(name=name, unit=unit, origin=origin, **_summary(own)))
    if currents := [life.section.current for life in lives if life.section.current is not None]:
        found.append(Input(name="Corrosion current", unit="µA/cm²", origin="measured", **_summary(currents)))
    return (*found, *(parameter_input(parameters, name) for name in CONSTANTS))


def tables(lives: Sequence[CoreLife], to_cracking: bool, include_hookham: bool) -> tuple[Table, ...]:
    shown = lives[:MOST_ROWS]
    cut = f" The {MOST_ROWS} shortest lives of {len(lives)} are shown." if len(lives) > MOST_ROWS else ""

    def table(key: str, title: str, cells: Callable[[CoreLife], dict[Any, Cell]], note: str) -> Table:
        return tabulate(key, title, ({"Core": life.core.label} | cells(life) for life in shown), (note + cut).strip())

    def stage(key: str, title: str, formulas: dict[str, str], note: str) -> Table:
        return table(key, title, lambda life: _years({formulas[name]: life.years.get(name) for name in formulas}), note)

    sums = (
        "The sums take each stage's shortest formula, and its longest. Earliest and latest are those "
        "sums, but for cores found carbonated to the steel: there stage 1 ends by the inspection."
    )
    hookham = "" if include_hookham else "Hookham's formula was made for chloride attack and is not summed."
    unsummed = "" if to_cracking else "Not summed: this life ends when corrosion starts."
    return (
        table("lives", f"Age when {'the cover cracks' if to_cracking else 'corrosion starts'}", _sums, sums),
        stage("initiation", "Stage 1: carbonation reaches the bars", INITIATION, hookham),
        stage("depassivation", "Stage 2: the bars lose their protection", DEPASSIVATION, ""),
        stage("corrosion", "Stage 3: rust cracks the cover", CORROSION, unsummed),
        table("core-inputs", "Values used at each core", _values_used, ""),
    )


def life_curve(lives: Sequence[CoreLife], age: int, year: int) -> Curve:
    shown = lives[:MOST_BARS]
    labels = [life.core.label for life in shown]
    if len(set(labels)) < len(labels):
        labels = [f"{label} ({place})" for place, label in enumerate(labels, 1)]
    ends = {"Earliest": [life.earliest for life in shown], "Latest": [life.latest for life in shown]}
    return Curve(
        key="life-by-core",
        title="Range of life at each core",
        x_label="Core",
        y_label="Age",
        y_unit="years",
        series=tuple(
            Series(label=label, kind="bars", x=tuple(labels), y=tuple(round(one, 1) for one in ages))
            for label, ages in ends.items()
        ),
        markers=(Marker(axis="y", value=age, label=f"Age in {year}"),),
        note=f"The {MOST_BARS} shortest lives of {len(lives)}." if len(lives) > MOST_BARS else "",
    )


def _summary(values: Sequence[float]) -> dict[str, Any]:
    low, high = min(values), max(values)
    if low == high:
        return {"value": low}
    return {"value": fmean(values), "note": f"Mean of {len(values)} cores, from {low:.4g} to {high:.4g}."}


def _sums(life: CoreLife) -> dict[Any, Cell]:
    ages = {"Earliest": life.earliest, "Latest": life.latest, "Least sum": life.least, "Greatest sum": life.greatest}
    return {"Member": life.core.member} | _years(ages)


def _values_used(life: CoreLife) -> dict[Any, Cell]:
    values = {heading: round(getattr(life.section, field).value, 2) for field, heading in SECTION_VALUES.items()}
    return values | {("Corrosion current", "µA/cm²"): life.section.current}


def _years(values: Mapping[str, float | None]) -> dict[Any, Cell]:
    return {(label, "years"): None if value is None else round(value, 2) for label, value in values.items()}
