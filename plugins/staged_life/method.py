"""Service life as the sum of three stages, each by several published formulas."""

import datetime
from functools import cache, partial
from typing import Any

from plugins import (
    Concern,
    Finding,
    Result,
    Snapshot,
    Uses,
    Warn,
    calendar_year,
    from_findings,
    old_data_warnings,
    rate_life,
)
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.shared import lasting, works
from plugins.shared.member_front import gathered, need_of
from plugins.staged_life import presentation, stages, wording
from plugins.staged_life.parameters import StagedLifeParameters
from plugins.staged_life.spots import spots
from plugins.staged_life.stages import CoreLife


class StagedLife(Method):
    slug = "staged-life"
    version = "2"
    title = "Service life by stages"
    description = (
        "Adds the times to carbonation, depassivation and cracking by thirteen formulas, "
        "for a range of life at each core."
    )
    citation = (
        "Liang, Chang, Chang and Yeh, Load-Carrying Capacity Service Life Prediction of Existing Reinforced "
        "Concrete Bridge Using Time-Dependent Reliability Analysis, Table 5"
    )
    Parameters = StagedLifeParameters
    uses = Uses(
        bridge=("year_built", "structure_type"),
        members=("design_cover_mm", "design_strength_mpa", "bar_diameter_mm", "bar_spacing_mm", "retired_on"),
        cores=("cover_mm", "carbonation_depth_mm", "strength_mpa", "corrosion_current_ua_cm2"),
        works=("share_pct", "life_years"),
        effects=(*works.ON_CARBONATION, "cathodic-protection"),
        keep_empty=True,  # Any core is a place to assess, from its member's design cover.
    )
    uses_year = True
    uses_history = True
    uses_indices = False
    uses_untested_members = False

    def narrow(self, snapshot: Snapshot) -> Snapshot:
        cored = tuple(one for one in snapshot.earlier if one.cores)
        return super().narrow(snapshot.model_copy(update={"earlier": cored}))

    def could_run_unasked(self, whole: Snapshot, parameters: StagedLifeParameters) -> bool:
        return lasting.ever_read(whole, "corrosion_current_ua_cm2")

    def check(self, snapshot: Snapshot, parameters: StagedLifeParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        cores, missing = [spot.core for spot in spots(lasting.at_last_readings(snapshot, self.uses))], []
        designed = {member.code for member in snapshot.members if member.design_cover_mm is not None}
        if snapshot.bridge.year_built is None:
            missing.append("the year built")
        if not any(core.cover_mm is not None or core.member in designed for core in cores):
            missing.append("a core with a measured cover, or from a member with a design cover")
        if missing:
            return Applicability(missing=tuple(missing))
        if any(core.cover_mm is not None and core.corrosion_current_ua_cm2 is not None for core in cores):
            return lasting.unless_nothing_new(snapshot, self.uses, Applicability())
        return Applicability(
            on_request="No core has both a measured cover and a corrosion current, so the result would rest "
            "almost wholly on the constants of other bridges."
        )

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: StagedLifeParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        built, applicability = snapshot.bridge.year_built, self.check(snapshot, parameters)
        if built is None or not applicability.applies:
            raise MethodError(applicability.reason)
        if snapshot.inspection.year < built:
            raise MethodError(f"The inspection of {snapshot.inspection.year} predates the bridge ({built}).")
        to_cracking = parameters.stages == "to-cracking" or (
            parameters.stages == "auto" and snapshot.bridge.structure_type != "prestressed"
        )
        lives, left_out = _lives(snapshot, parameters, to_cracking, built)
        shortest: dict[tuple[str | None, str], CoreLife] = {}
        for life in lives:
            shortest.setdefault((life.core.member, "" if life.core.member else life.core.label), life)
        read_on = {life.core.member: life.read_on for life in sorted(lives, key=lambda life: life.read_on)}
        findings = [_finding(life, built, snapshot.year, parameters, to_cracking) for life in shortest.values()]
        result = Result(
            **from_findings(findings),
            warnings=(
                *wording.reading_warnings(lives),
                *wording.assumption_warnings(lives, parameters, to_cracking),
                *wording.range_warnings(lives, to_cracking),
                *Warn("not-assessed").about(left_out, "Left out for want of a measured or design cover: $cores."),
                *old_data_warnings(snapshot, min(read_on.values()).year),
            ),
            concerns=gathered(
                [
                    _concern(life, read_on[life.core.member], built, snapshot.year, parameters, to_cracking)
                    for life in shortest.values()
                ]
            ),
            weight="informs",
            weight_reason="Its constants come from two other bridges, and are not fitted to these cores.",
            cumulative=True,
            inputs=presentation.inputs(lives, parameters),
            curves=(presentation.life_curve(lives, snapshot.year - built, snapshot.year),),
            tables=presentation.tables(lives, to_cracking, parameters.include_hookham),
            details=_details(lives, to_cracking),
        )
        return works.with_work_markers(works.standing_aside_from_repairs(result, snapshot), snapshot)


def _lives(
    snapshot: Snapshot, parameters: StagedLifeParameters, to_cracking: bool, built: int
) -> tuple[list[CoreLife], list[str]]:
    """The cores' lives, shortest first, and the labels of those that have no cover."""
    members, lives, left_out = snapshot.members_by_code(), [], []
    summed = stages.summed_stages(to_cracking, parameters.include_hookham)
    onset_years = cache(partial(stages.onset_years, parameters=parameters))
    for spot in spots(snapshot):
        core = spot.core
        at = stages.section(core, members.get(core.member or ""), parameters)
        if at is None:
            left_out.append(core.label)
            continue
        years = onset_years(at.cover.value) | stages.corrosion_years(at, parameters)
        lives.append(stages.core_life(core, at, years, summed, spot.date, max(spot.date.year - built, 0)))
    return sorted(lives, key=lambda life: (life.earliest, life.core.label, life.core.member or "")), left_out


def _finding(life: CoreLife, built: int, year: int, parameters: StagedLifeParameters, to_cracking: bool) -> Finding:
    age, core = year - built, life.core
    rating = rate_life(age, life.earliest, parameters)
    horizon = max(parameters.horizon_years, parameters.planning_horizon_years)
    beyond = life.earliest > age + horizon
    return Finding(
        subject=core.member or f"Core {core.label}",
        member=core.member,
        limit_state="durability",
        limit_age=None if beyond else life.earliest,
        limit_note=f"Not within {horizon:g} years." if beyond else "The earliest that the formulas give.",
        rating=rating,
        verdict=wording.verdict(life, core.member or f"core {core.label}", built, rating, to_cracking),
    )


def _concern(
    life: CoreLife, read_on: datetime.date, built: int, year: int, parameters: StagedLifeParameters, to_cracking: bool
) -> Concern:
    age, first = year - built, calendar_year(built, life.earliest)
    rating = rate_life(age, life.earliest, parameters)
    event = "cracks the cover" if to_cracking else "starts"
    return Concern(
        topic="corrosion",
        members=(life.core.member,) if life.core.member else (),
        need=need_of(passed=rating == "urgent", clearly=life.latest <= age, near=rating == "attention"),
        limit_state="durability",
        reason=f"By rule-of-thumb formulas, corrosion {event} in {first} at the earliest.",
        test="a survey of the bars for corrosion",
        year=first if life.earliest <= age + parameters.horizon_years and first <= 9999 else None,
        read_on=read_on,
    )


def _details(lives: list[CoreLife], to_cracking: bool) -> dict[str, Any]:
    """Columns, not rows, to keep a stored result small."""
    formulas = (*stages.INITIATION, *stages.DEPASSIVATION, *stages.CORROSION)
    return {
        "stages": "to-cracking" if to_cracking else "to-onset",
        "cores": [life.core.label for life in lives],
        "years": {name: [life.years.get(name) for life in lives] for name in formulas},
        "least": [life.least for life in lives],
        "greatest": [life.greatest for life in lives],
        "earliest": [life.earliest for life in lives],
        "latest": [life.latest for life in lives],
    }
