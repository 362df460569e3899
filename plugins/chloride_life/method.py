"""The chloride-life method."""

from plugins import (
    OnsetProspect,
    Snapshot,
    Uses,
    Work,
    assess_each,
    from_findings,
    listed,
    not_assessed,
    old_data_warnings,
    unrated,
)
from plugins.chloride_life import presentation
from plugins.chloride_life.cautions import cautions
from plugins.chloride_life.concerns import concerns
from plugins.chloride_life.prospects import prospects
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.result import Caution, Finding, Result, need
from plugins.shared import lasting, works
from plugins.shared.chloride.findings import assess_member, particulars
from plugins.shared.chloride.members import MemberProfiles, fit_members, member_cover, profiled_members
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.onset import onset_chart
from plugins.shared.prospects import projected
from plugins.shared.timeline import Timeline, missing_dates
from reliability.variables import Floats


class ChlorideLife(Method):
    slug = "chloride-life"
    version = "2"
    title = "Chloride service life"
    citation = "Fick's second law, with values quoted from fib Bulletin 34, Model Code for Service Life Design (2006)"
    description = "Fits each core's chloride profile and projects when corrosion starts in each member."
    Parameters = ChlorideLifeParameters

    uses = Uses(
        bridge=("year_built", "structure_type", "exposure"),
        members=("design_cover_mm", "design_cover_sd_mm", "cement_type", "cement_content_kg_m3", "retired_on"),
        cores=("cover_mm", "chloride_profile"),
        works=works.CHLORIDE_FIGURES,
        effects=(*works.ON_CHLORIDE, "cathodic-protection"),
    )
    uses_year = True
    uses_history = True
    uses_indices = False
    uses_untested_members = False

    def could_run_unasked(self, whole: Snapshot, parameters: ChlorideLifeParameters) -> bool:
        return lasting.ever_read(whole, "chloride_profile")

    def check(self, snapshot: Snapshot, parameters: ChlorideLifeParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        last, missing = lasting.at_last_readings(snapshot, self.uses), []
        built = works.with_covers_as_built(last)
        profiled, members, covers = profiled_members(last), built.members_by_code(), lasting.measured_covers(built)
        if not profiled:
            missing.append("a chloride profile on at least one core")
        elif not any(member_cover(covers, members.get(code or ""), code, parameters) for code in profiled):
            missing.append("the cover, measured or from the design, of a member with a chloride profile")
        missing += missing_dates(last, needs_exposure=True)
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(tuple(missing)))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: ChlorideLifeParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        timeline = Timeline.of(snapshot, parameters, needs_exposure=True)
        fitted = fit_members(snapshot, profiled_members(snapshot).values(), parameters)
        assessed, skipped = assess_each(fitted, lambda member: assess_member(member, timeline, parameters))
        reasons = listed([reason for _, reason in skipped], " ")
        if not assessed and any(member.works for member, _ in skipped):
            return _unrated(skipped, timeline, parameters)
        if not assessed:
            raise MethodError(reasons or "No chloride profile is recorded.")

        assessed.sort(key=lambda one: (need(one.finding), one.member.subject))
        governing = assessed[0]
        members = [one.member for one in assessed] + [member for member, _ in skipped]
        findings = [one.finding for one in assessed]
        findings += [unrated(one.subject, "durability", why, **particulars(one)) for one, why in skipped]
        warnings = [not_assessed(f"Not rated. {reasons}")] if skipped else []
        oldest = min(member.date.year for member in members)
        warnings += [*cautions(snapshot, members, parameters), *old_data_warnings(snapshot, oldest)]
        no_ageing = parameters.model_copy(update={"ageing_exponent": 0.0, "ageing_exponent_sd": 0.0})
        constant = assess_member(governing.member, timeline, no_ageing).finding
        warnings += _ageing_warnings(governing.finding, constant, timeline)
        curves = list(presentation.profile_charts(members, parameters))
        curves.insert(1, onset_chart([(one.member.subject, one.onset) for one in assessed], timeline))
        result = Result(
            **from_findings(findings, year_built=timeline.year_built),
            warnings=tuple(warnings),
            inputs=tuple(presentation.inputs(members, parameters)),
            curves=tuple(curves),
            tables=(presentation.fit_table(members),),
            details={"limit_age_without_ageing": constant.limit_age},
            concerns=tuple(concerns(assessed, [member for member, _ in skipped], timeline, parameters)),
            cumulative=True,
            prospects=tuple(prospects(assessed, timeline, parameters)),
        )
        return works.with_work_markers(result, snapshot)

    def project(self, prospect: OnsetProspect, work: Work, done: Floats, years: Floats) -> Floats:
        return projected(prospect, work, done, years)


def _unrated(
    skipped: list[tuple[MemberProfiles, str]], timeline: Timeline, parameters: ChlorideLifeParameters
) -> Result:
    """Profiles that stop short can show that a repair was needed, but not that it was enough. That is no failed run."""
    findings = [unrated(one.subject, "durability", why, **particulars(one)) for one, why in skipped]
    return Result(
        **from_findings(findings, year_built=timeline.year_built),
        concerns=tuple(concerns([], [member for member, _ in skipped], timeline, parameters)),
        cumulative=True,
    )


def _ageing_warnings(with_ageing: Finding, without: Finding, timeline: Timeline) -> list[Caution]:
    """One inspection cannot show that D falls with age, so say when the rating depends on it."""
    if without.limit_age is None or need(without)[0] >= need(with_ageing)[0]:
        return []
    message = (
        f"{with_ageing.subject}: the rating relies on D falling with age. "
        f"If it stays as measured, the limit comes in about {timeline.year(without.limit_age)}."
    )
    return [Caution(code="relies-on-ageing", message=message)]
