"""Is the cover still ahead of the carbonation front, in the year of the readings?"""

import datetime
from collections.abc import Sequence
from typing import Any

from plugins import Applicability, Method, MethodError, Snapshot, Uses, naming_engine_errors, old_data_warnings, unrated
from plugins.result import Finding, Result, need
from plugins.shared import lasting, works
from plugins.shared.importance import importance_chart
from plugins.shared.jc import design_point, direction_cosines
from plugins.unbiased_jc import presentation, wording
from plugins.unbiased_jc.concerns import concerns, heeding_works
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.unbiased_jc.samples import Group, Site
from reliability.normal import pf_from_beta

WHOLE = "Whole bridge"


class UnbiasedJC(Method):
    slug = "unbiased-jc"
    version = "2"
    title = "Carbonation against cover"
    description = "Rates the need for repair from the covers and carbonation depths of a few cores."
    citation = (
        "Liang, Zhao, Liao and Liang (2000), Linearly Unbiased Estimation Combined with JC Method for the "
        "Carbonation Contamination of Some Concrete Bridges in Taipei, Journal of Marine Science and "
        "Technology 8(2)"
    )
    Parameters = UnbiasedJCParameters
    uses = Uses(
        members=("kind", "design_cover_mm", "design_cover_sd_mm", "retired_on"),
        cores=("cover_mm", "carbonation_depth_mm"),
        works=("share_pct", "life_years", "new_cover_mm"),
        effects=(*works.ON_CARBONATION, "cathodic-protection"),
    )
    uses_history = True
    uses_indices = False
    uses_untested_members = False

    def narrow(self, snapshot: Snapshot) -> Snapshot:
        return works.with_year_of(snapshot, super().narrow(snapshot))

    def check(self, snapshot: Snapshot, parameters: UnbiasedJCParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        site, missing = Site.of(snapshot, parameters), []
        tested = site.cores
        if len(tested) < 2:
            found = "only one core has a depth" if tested else "none is recorded"
            missing.append(f"carbonation depths from at least two cores ({found})")
        if len(site.covers) < 2 and not any(map(site.design, tested or snapshot.inspection.cores)):
            missing.append("covers from at least two cores, or the design cover of the cored members")
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(missing=tuple(missing)))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: UnbiasedJCParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        site = Site.of(snapshot, parameters)
        whole, reached = site.whole, site.reached(site.cores)
        if whole is None:
            raise MethodError(self.check(snapshot, parameters).reason)
        if whole.beta is None:
            advice = [caution.message for caution in wording.reached_warnings(reached)]
            advice.append("Record each core's own readings, not a nominal value.")
            raise MethodError(" ".join((wording.no_scatter(whole), *advice)))

        kinds, left_out = site.by_kind
        findings = sorted((_finding(kind, *kinds[kind], parameters, site.dates(kind)) for kind in kinds), key=need)
        groups = {WHOLE: whole} | {one.subject: kinds[one.subject.lower()][0] for one in findings}
        betas = {subject: group.beta for subject, group in groups.items() if group.beta is not None}
        cover_point, depth_point = design_point(whole.cover.moments, whole.depth)
        cos_cover, cos_depth = direction_cosines(whole.cover.moments, whole.depth)
        headline = _headline(whole.beta, parameters, site.dates(), "the bridge", len(reached))
        headline["verdict"] = wording.with_worst_kind(headline["verdict"], findings)
        result = Result(
            **headline,
            governing=WHOLE,
            findings=tuple(findings),
            warnings=(
                *wording.reached_warnings(reached),
                *wording.kind_warnings(findings, parameters.rate(whole.beta)),
                *wording.sample_warnings(whole, parameters),
                *wording.cover_warnings(whole, len(site.covers)),
                *wording.range_warnings(whole),
                *old_data_warnings(
                    snapshot.model_copy(update={"year": snapshot.inspection.year}), site.dates()[0].year
                ),
            ),
            concerns=concerns(snapshot, site),
            cumulative=True,
            inputs=presentation.inputs(whole, parameters),
            curves=(
                presentation.distribution_curve(whole, depth_point),
                *([presentation.kinds_curve(betas, parameters)] if len(betas) > 1 else []),
                importance_chart({"Cover": cos_cover**2, "Carbonation depth": cos_depth**2}),
            ),
            tables=(
                presentation.groups_table(groups, left_out, parameters),
                *([presentation.reached_table(reached)] if reached else []),
            ),
            details=_details(whole)
            | {
                "design_point_mm": {"cover": cover_point, "depth": depth_point},
                "importance": {"cover": cos_cover**2, "depth": cos_depth**2},
                "carbonated_to_steel": [one.core.label for one in reached],
            },
        )
        return heeding_works(result, snapshot)


def _headline(
    beta: float, parameters: UnbiasedJCParameters, dates: Sequence[datetime.date], place: str, reached: int
) -> dict[str, Any]:
    first, year = dates[0].year, dates[-1].year
    when = year if first == year else f"readings of {first} to {year}"
    return {
        "beta": beta,
        "pf": pf_from_beta(beta),
        "limit_state": "durability",
        "target_beta": parameters.target_beta,
        "limit_note": f"This method describes {when} only and makes no forecast.",
        "rating": parameters.rate(beta),
        "verdict": wording.verdict(beta, parameters, year, place, reached),
    }


def _finding(
    kind: str, group: Group, reached: int, parameters: UnbiasedJCParameters, dates: Sequence[datetime.date]
) -> Finding:
    fields: dict[str, Any] = {"advisory": True, "details": _details(group)}
    if group.beta is None:
        return unrated(kind.capitalize(), "durability", wording.no_scatter(group), **fields)
    headline = _headline(group.beta, parameters, dates, f"the {kind} concrete", reached)
    return Finding(subject=kind.capitalize(), **headline, **fields)


def _details(group: Group) -> dict[str, Any]:
    return {
        "n": group.depth.n,
        "cover_mean_mm": group.cover.mean,
        "cover_sd_mm": group.cover.sd,
        "depth_mean_mm": group.depth.mean,
        "depth_sd_mm": group.depth.sd,
        "beta_interval": list(group.interval) if group.interval else None,
    }
