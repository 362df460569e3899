"""The load-capacity method."""

from plugins import Snapshot, Uses, assess_each, by_subject, from_findings, not_assessed
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.load_capacity import presentation
from plugins.load_capacity.analysis import analyse
from plugins.load_capacity.cautions import cautions, skipped_warnings
from plugins.load_capacity.model import Model
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.sections import EVERYTHING, has_loads, lacking, section_of
from plugins.result import RATING_ORDER, Result
from plugins.shared.evidence import cores_by_member, rate_of
from plugins.shared.front import Front
from plugins.shared.timeline import Timeline, missing_dates


class LoadCapacity(Method):
    slug = "load-capacity"
    version = "1"
    title = "Load capacity life"
    citation = (
        "Liang, Chang, Chang and Yeh, Load-carrying capacity service life prediction of existing reinforced "
        "concrete bridge using time-dependent reliability analysis"
    )
    description = "The age at which corrosion leaves a member too little bending capacity for its loads."
    Parameters = LoadCapacityParameters

    uses = Uses(
        bridge=("year_built", "structure_type", "exposure", "temperature_c", "relative_humidity_pct"),
        members=(
            *("kind", "design_cover_mm", "design_cover_sd_mm", "design_strength_mpa", "design_strength_sd_mpa"),
            *("width_mm", "effective_depth_mm", "effective_depth_sd_mm", "bar_type", "bar_count", "bar_diameter_mm"),
            *("steel_yield_mpa", "steel_yield_sd_mpa", "dead_moment_knm", "dead_moment_sd_knm"),
            *("live_moment_knm", "live_moment_sd_knm"),
        ),
        cores=("cover_mm", "carbonation_depth_mm", "strength_mpa", "corrosion_current_ua_cm2"),
    )
    uses_year = True
    uses_indices = False

    def check(self, snapshot: Snapshot, parameters: LoadCapacityParameters) -> Applicability:
        cores = cores_by_member(snapshot.inspection.cores)
        gaps = [lacking(member, cores[member.code]) for member in snapshot.members]
        missing = missing_dates(snapshot)
        if fewest := min(gaps, key=len, default=list(EVERYTHING)):
            missing.append(f"the {', '.join(fewest)} of a member")
        return Applicability(tuple(missing))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: LoadCapacityParameters) -> Result:
        if not (applicability := self.check(snapshot, parameters)).applies:
            raise MethodError(applicability.reason)
        timeline, front = Timeline.of(snapshot, parameters), Front.at(snapshot.bridge, parameters)
        cores, age = cores_by_member(snapshot.inspection.cores), timeline.inspection_age
        rate = rate_of(snapshot.inspection.cores, age)
        loaded = filter(has_loads, snapshot.members)
        sections, skipped = assess_each(
            loaded, lambda member: section_of(member, cores[member.code], rate, age, front, parameters)
        )
        reasons = [one.message for one in by_subject((member.code, not_assessed(why)) for member, why in skipped)]
        if not sections:
            raise MethodError(f"No member can be assessed. {'. '.join(reasons)}.")
        outlooks = analyse([(Model.of(one, front, parameters, age), one) for one in sections], timeline)
        findings = {one.code: presentation.finding(one, timeline, parameters) for one in outlooks}
        # By the curve's own β, which still ranks a member whose failure is too certain for a figure.
        now = timeline.ages == timeline.age
        outlooks.sort(key=lambda one: (RATING_ORDER[findings[one.code].rating], one.life.beta[now][0]))
        ranked = tuple(findings[one.code] for one in outlooks)
        unloaded = [member.code for member in snapshot.members if not has_loads(member)]
        return Result(
            **from_findings(ranked, year_built=timeline.year_built, lead=ranked[0]),
            warnings=(
                *skipped_warnings(reasons, unloaded),
                *cautions(outlooks, snapshot, front, timeline, parameters),
            ),
            inputs=tuple(presentation.inputs([one.section for one in outlooks], front, parameters)),
            curves=presentation.curves(outlooks, timeline, parameters),
            tables=(presentation.members_table(outlooks, timeline, parameters),),
            details={
                "live_load_period_years": parameters.live_load_period_years,
                "members_assessed": len(outlooks),
                "members_not_assessed": len(skipped) + len(unloaded),
            },
        )
