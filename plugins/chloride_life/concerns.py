"""What chloride-life asks of the owner, member by member."""

from collections.abc import Iterator, Sequence

from plugins import Concern
from plugins.shared.chloride.findings import MemberOnset
from plugins.shared.chloride.members import MemberProfiles
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.repairs.effects import Renewal
from plugins.shared.timeline import Timeline
from plugins.shared.wording import percent
from plugins.vocabulary import Need


def concerns(
    assessed: Sequence[MemberOnset],
    unrated: Sequence[MemberProfiles],
    timeline: Timeline,
    parameters: ChlorideLifeParameters,
) -> Iterator[Concern]:
    yield from (_forecast(one, timeline) for one in assessed)
    for member in unrated:
        if any(core.profile.content.max() >= parameters.critical_content_pct_cement for core in member.cores):
            yield Concern(
                topic="chloride",
                members=(member.code,) if member.code else (),
                need="test",
                limit_state="durability",
                reason="Chloride is above the critical content, and unknown at the bars.",
                test="a cover survey and chloride profiles down to the bars",
                read_on=member.date,
            )


def _renewed_since(member: MemberProfiles, age: int) -> bool:
    """Whether all the concrete that was cored has been renewed as deep as the bars."""
    works = member.works
    renewals = (one for one in works.effects if isinstance(one, Renewal) and one not in works.before_cores)
    return any(
        one.age <= age and one.share == 1 and one.depth_mm >= (member.cover_when_cored_mm or 0) for one in renewals
    )


def _forecast(one: MemberOnset, timeline: Timeline) -> Concern:
    onset, rating = one.onset, one.finding.rating
    year = None if onset.limit_age is None else timeline.year(onset.limit_age)
    need: Need
    if rating == "urgent":
        need = "repair" if onset.pf >= 0.5 else "test"
        reason = f"The chance that chloride has started corrosion is {percent(onset.pf)}."
        if not one.member.fits and _renewed_since(one.member, timeline.age):
            need, reason = "test", "No profile shows how well the renewed concrete resists salt."
    else:
        need = "protect" if rating == "attention" else "monitor"
        when = f"in about {year}" if year else f"only after {timeline.last_year}, if at all"
        reason = f"Chloride reaches its limit at the bars {when}."
        if one.member.works.protected_at(timeline.age):
            reason = f"Under cathodic protection, corrosion by chloride reaches its limit {when}."
    return Concern(
        topic="chloride",
        members=(one.member.code,) if one.member.code else (),
        need=need,
        limit_state="durability",
        reason=reason,
        test="corrosion current readings and more chloride profiles" if need == "test" else "",
        year=year,
        read_on=one.member.date,
        margin=round(onset.beta - onset.target_beta, 3),
    )
