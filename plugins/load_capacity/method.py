"""The load-capacity method."""

from plugins import Snapshot, Uses, assess_each, by_subject, from_findings, not_assessed
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.load_capacity import presentation
from plugins.load_capacity.analysis import analyse
from plugins.load_capacity.cautions import cautions, skipped_warnings
from plugins.load_capacity.concerns import concern
from plugins.load_capacity.course import EFFECTS, FIGURES
from plugins.load_capacity.model import Model
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.records import QUANTITIES, records_of
from plugins.load_capacity.sections import EVERYTHING, has_loads, lacking, section_of
from plugins.result import RATING_ORDER, Result
from plugins.shared import lasting, works
from plugins.shared.front import Front
from plugins.shared.timeline import Timeline, missing_dates

# More would not end within the default time limit of a run.
MOST_LOADED_MEMBERS = 1000


class LoadCapacity(Method):
    slug = "load-capacity"
    version = "2"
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
            *("live_moment_knm", "live_moment_sd_knm", "cement_type", "cement_content_kg_m3", "retired_on"),
        ),
        cores=("cover_mm", *QUANTITIES),
        works=FIGURES,
        effects=EFFECTS,
    )
    uses_year = True
    uses_history = True
    uses_indices = False

    def could_run_unasked(self, whole: Snapshot, parameters: LoadCapacityParameters) -> bool:
        return any(member.dead_moment_knm is not None for member in whole.members)

    def check(self, snapshot: Snapshot, parameters: LoadCapacityParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        last = lasting.at_last_readings(snapshot, self.uses)
        gaps, missing = map(lacking, records_of(last)), missing_dates(last)
        if fewest := min(gaps, key=len, default=list(EVERYTHING)):
            missing.append(f"the {', '.join(fewest)} of a member")
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(tuple(missing)))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: LoadCapacityParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        if not (applicability := self.check(snapshot, parameters)).applies:
            raise MethodError(applicability.reason)
        timeline, front = Timeline.of(snapshot, parameters), Front.at(snapshot.bridge, parameters)
        loaded = [one for one in records_of(snapshot) if has_loads(one.member)]
        if len(loaded) > MOST_LOADED_MEMBERS:
            raise MethodError(
                f"The bridge has {len(loaded):,} members with loads, and at most {MOST_LOADED_MEMBERS:,} can be "
                "assessed. Record it as several bridges, or enter loads for only the worst of each set of like members."
            )
        sections, skipped = assess_each(loaded, lambda records: section_of(records, front, parameters))
        reasons = [one.message for one in by_subject((one.member.code, not_assessed(why)) for one, why in skipped)]
        if not sections:
            raise MethodError(f"No member can be assessed. {'. '.join(reasons)}.")
        outlooks = analyse([(Model.of(one, front, parameters), one) for one in sections], timeline)
        findings = {one.code: presentation.finding(one, timeline, parameters) for one in outlooks}
        # By the curve's own β, which still ranks a member whose failure is too certain for a figure.
        outlooks.sort(
            key=lambda one: (
                RATING_ORDER[findings[one.code].rating],
                one.life.beta[one.life.ages == timeline.age][0],
                one.code,
            )
        )
        ranked = tuple(findings[one.code] for one in outlooks)
        unloaded = [member.code for member in snapshot.members if not has_loads(member)]
        result = Result(
            **from_findings(ranked, year_built=timeline.year_built, lead=ranked[0]),
            warnings=(
                *skipped_warnings(reasons, unloaded),
                *cautions(outlooks, snapshot, front, timeline, parameters),
            ),
            inputs=tuple(presentation.inputs([one.section for one in outlooks], front, parameters)),
            curves=presentation.curves(outlooks, timeline, parameters),
            tables=(presentation.members_table(outlooks, timeline, parameters),),
            concerns=tuple(concern(one, findings[one.code], timeline) for one in outlooks),
            cumulative=True,
            details={
                "live_load_period_years": parameters.live_load_period_years,
                "members_assessed": len(outlooks),
                "members_not_assessed": len(skipped) + len(unloaded),
            },
        )
        return works.with_work_markers(result, snapshot)
