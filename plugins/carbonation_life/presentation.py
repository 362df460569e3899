"""The verdict, charts, table, inputs and details of a carbonation life."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import JsonValue

from plugins import Curve, Input, Marker, Snapshot, Table, age_chart, beta_chart, parameter_input, tabulate
from plugins.carbonation_life.outlook import Outlook
from plugins.carbonation_life.parameters import CarbonationLifeParameters
from plugins.shared.estimates import Estimate
from plugins.shared.importance import form_importance_charts
from plugins.shared.life import CHART_BETA_RANGE, Life, age_cell, check_details, line
from plugins.shared.targets import TARGETS, bridge_class
from plugins.shared.wording import chance
from reliability import pf_from_beta

_VARIABLES = {
    "cover": "Cover",
    "rate": "Carbonation rate",
    "strength": "Concrete strength",
    "remainder_model": "Remainder formula",
}
_STRENGTH_NOTE = " Its formula grows with strength, so at the same measured rate stronger concrete gets a shorter life."


def verdict(headline: dict[str, Any], outlook: Outlook, reached_steel: bool) -> str:
    timeline = outlook.timeline
    urgent, limit = headline["rating"] == "urgent", headline["limit_age"]
    now = chance(float(urgent) if headline["pf"] is None else headline["pf"])
    accepted = f"the accepted {chance(pf_from_beta(headline['target_beta']))}"
    start = f"The chance that carbonation has started corrosion at a given spot is {now} in {timeline.year_assessed}"
    advice = "check the bars where cores are carbonated to the steel" if reached_steel else "no action is needed yet"
    if headline["rating"] == "attention":
        advice = "plan protection before then"
    if (sooner := outlook.sooner_by_cores()) is not None:
        advice = (
            f"that is by the paper's formula, and the cores put the limit in about {timeline.year(sooner)}, "
            "so take more cores before relying on it"
        )
    cause = _remainder_as_cause(outlook, reached_steel)
    if limit is None:
        return f"{start}, and stays under {accepted} until at least {timeline.last_year}: {advice}."
    if urgent:
        since = f"since about {timeline.year(limit)}" if limit else "from the start"
        advice = cause or "check the bars and plan protection or repair"
        return f"{start}, and has been over {accepted} {since}: {advice} (this concerns durability, not strength)."
    if cause and sooner is None:
        advice = cause
    return f"{start}, and reaches {accepted} in about {timeline.year(limit)}: {advice}."


def _remainder_as_cause(outlook: Outlook, reached_steel: bool) -> str:
    if outlook.arrival is None or not outlook.remainder_governs():
        return ""
    timeline, age = outlook.timeline, outlook.arrival.limit_age(outlook.target_beta)
    when = f"after {timeline.last_year}" if age is None else f"in about {timeline.year(age)}"
    return (
        f"the reason is the assumed remainder of {outlook.onset.remainder_moments().mean:.0f} mm, not the "
        f"carbonation, whose front reaches that limit {when}"
        + "; check the bars where cores are carbonated to the steel"
        * reached_steel
    )


def curves(outlook: Outlook) -> tuple[Curve, ...]:
    timeline, onset = outlook.timeline, outlook.onset
    present = timeline.present_marker
    betas = (line(label, timeline, life.beta, CHART_BETA_RANGE) for label, life in _lives(outlook))
    reliability = beta_chart("Reliability against corrosion onset", betas, outlook.target_beta, present)
    markers = [Marker(axis="y", value=round(onset.cover.mean, 1), label="Mean cover"), present]
    if 0 < (remainder := onset.remainder_moments().mean) < onset.cover.mean:
        markers.append(Marker(axis="y", value=round(onset.cover.mean - remainder, 1), label="Corrosion starts"))
    depths = (
        line(f"{source.capitalize()} rate", timeline, one.rate_moments().mean * np.sqrt(timeline.ages))
        for source, one in outlook.onsets.items()
    )
    depth = age_chart("depth", "Mean carbonation depth", "Depth", depths, *markers, y_unit="mm")
    return reliability, depth, *form_importance_charts(outlook.life.curve, timeline.age, _VARIABLES, "corrosion onset")


def lives_table(outlook: Outlook) -> Table:
    classes = {target: f" ({name})" for name, target in TARGETS.items()}
    by_strength = outlook.onset.cube is not None and outlook.onset.front.parameters.remainder == "niu"
    targets = {(f"β = {one:g}{classes.get(one, '')}", "years"): one for one in outlook.targets}
    rows = (
        {"Limit": label} | {name: age_cell(life.limit_age(one), outlook.timeline) for name, one in targets.items()}
        for label, life in _lives(outlook)
    )
    note = (
        f"The verdict rests on the first row at β = {outlook.target_beta:g}. Corrosion starts while the "
        "front is still short of the bars, by the remainder." + _STRENGTH_NOTE * by_strength
    )
    return tabulate("lives", "Age at which β falls to each target", rows, note)


def inputs(outlook: Outlook, snapshot: Snapshot, parameters: CarbonationLifeParameters) -> Iterator[Input]:
    onset = outlook.onset
    yield onset.cover.as_input("Cover", "mm")
    if rate := outlook.evidence.measured_rate:
        yield rate.as_input("Measured carbonation rate", "mm/√year")
    if onset.cube:
        yield onset.cube.as_input("Cube strength", "MPa", note="Cylinder strength / 0.85.")
        yield from onset.front.climate_inputs()
    if "model" in outlook.onsets:
        model = Estimate(*outlook.onsets["model"].rate_moments(), origin="assumed")
        yield model.as_input("Model carbonation rate", "mm/√year", note="By Eq. 5.")
        yield from onset.front.rate_model_inputs()
    if onset.fixed_remainder_mm is None:
        yield Estimate(*onset.remainder_moments(), origin="assumed").as_input("Remainder", "mm", note="By formula.")
        yield from onset.front.remainder_inputs()
    else:
        yield parameter_input(parameters, "assumed_remainder_mm")
        yield parameter_input(parameters, "remainder_model_cov")
    if parameters.target_beta is None:
        note = f"The paper's target for {bridge_class(snapshot.bridge)} bridges."
        yield Input(name="Target β", value=outlook.target_beta, origin="assumed", note=note)
    else:
        yield parameter_input(parameters, "target_beta")


def details(outlook: Outlook) -> dict[str, JsonValue]:
    def limit_ages(life: Life | None) -> JsonValue:
        return None if life is None else {f"{one:g}": life.limit_age(one) for one in outlook.targets}

    def pair(one: Any) -> JsonValue:
        return None if one is None else {"mean": one.mean, "sd": one.sd}

    onset, model = outlook.onset, outlook.onsets.get("model")
    return {
        "rate": onset.source,
        "cover_mm": pair(onset.cover),
        "cube_strength_mpa": pair(onset.cube),
        "remainder_mm": pair(onset.remainder_moments()),
        "measured_rate": pair(outlook.evidence.measured_rate),
        "model_rate": pair(model and model.rate_moments()),
        "life_measured_rate": limit_ages(outlook.lives.get("measured")),
        "life_model_rate": limit_ages(outlook.lives.get("model")),
        "front_at_bars_age": limit_ages(outlook.arrival),
        **check_details(outlook.life.curve, outlook.timeline.deciding_ages),
    }


def _lives(outlook: Outlook) -> Iterator[tuple[str, Life]]:
    for source, life in outlook.lives.items():
        yield f"Corrosion starts, {source} rate", life
    if outlook.arrival:
        yield f"Front reaches the bars, {outlook.evidence.source} rate", outlook.arrival
