"""What the readings call for: in each member on its own, and in the cores together."""

from collections.abc import Iterator

from plugins import Concern, Snapshot
from plugins.shared import lasting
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
