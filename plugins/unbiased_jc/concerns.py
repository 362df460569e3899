"""What the readings call for: in each member on its own, and in the cores together."""

from collections.abc import Iterator

from plugins import Concern, Result, Snapshot, Work
from plugins.shared import lasting, works
from plugins.shared.member_front import DEPTH, MemberFront, carbonation_concern, gathered, member_fronts, need_of
from plugins.shared.wording import percent
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.unbiased_jc.samples import Group, Site
from reliability.normal import pf_from_beta


def concerns(snapshot: Snapshot, site: Site) -> tuple[Concern, ...]:
    parameters = site.parameters
    fronts = member_fronts(
        snapshot, lambda member: parameters.design_cover_mm or (member.design_cover_mm if member else None)
    )
    earlier = (Site.of(view, parameters) for view in lasting.earlier_views(snapshot, DEPTH))
    pooled = [concern for one in (site, *earlier) for concern in _pooled(one)]
    return gathered([_own(front, parameters) for front in fronts], pooled)


def heeding_works(result: Result, snapshot: Snapshot) -> Result:
    """Depth against cover holds after any work, unless the cover has changed or the front no longer matters.

    A coating is the protection that a near limit asks for, and does nothing for one that is passed.
    """
    repairs: list[Work] = []
    coatings: list[Work] = []
    for member, depths in lasting.newest(snapshot, DEPTH).items():
        for work in works.works_on(snapshot, member):
            if work.year > snapshot.year or work.share_pct <= 100 * works.MOST_OF_A_SURFACE:
                continue
            if work.effect in ("renewal", "replacement"):
                if work.new_cover_mm is not None or not works.is_before(work, depths.date, snapshot, member):
                    repairs.append(work)
            elif works.runs_in(work, snapshot.year):
                (coatings if work.effect == "coating" else repairs).append(work)
    return works.standing_aside(works.standing_aside(result, repairs), coatings, needs=["protect"])


def _own(front: MemberFront, parameters: UnbiasedJCParameters) -> Concern:
    beta, target = front.beta(), front.held_to(parameters.target_beta)
    need = need_of(
        passed=beta <= target,
        clearly=front.is_clearly_past(target),
        near=beta < front.held_to(parameters.serviceable_beta),
    )
    reason = f"Carbonation is {front.depth_mm:.0f} mm deep, against {front.cover_mm:.0f} mm of cover."
    if need == "monitor":
        reason = "Carbonation is short of the bars."
    return carbonation_concern(need, reason, front.depths.date, beta - target, front.depths.member)


def _pooled(site: Site) -> Iterator[Concern]:
    parts: dict[str | None, Group | None] = {None: site.whole}
    for kind, group in (parts | {kind: group for kind, (group, _) in site.by_kind[0].items()}).items():
        if group is None or group.beta is None or group.interval is None:
            continue
        rating, target = site.parameters.rate(group.beta), site.parameters.target_beta
        clearly = group.beta <= 0 or group.interval[1] < target
        place = f"the {kind} concrete" if kind else "the bridge"
        yield carbonation_concern(
            need_of(passed=rating == "urgent", clearly=clearly, near=rating == "attention"),
            f"Carbonation has reached the bars in {percent(pf_from_beta(group.beta))} of {place}.",
            site.dates(kind)[-1],
            group.beta - target,
        )
