"""What a programme needs of chloride-life: one prospect for each member."""

from collections.abc import Iterable, Iterator
from statistics import median

from plugins import OnsetProspect
from plugins.shared.chloride.findings import MemberOnset
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.projection import Cored, projection_of
from plugins.shared.prospects import onset_prospect
from plugins.shared.timeline import Timeline

# Where the surface is hardly saltier than is critical, the spots that corrode are the saltier ones.
_SHARES = (0.05, 0.6)


def prospects(
    assessed: Iterable[MemberOnset], timeline: Timeline, parameters: ChlorideLifeParameters
) -> Iterator[OnsetProspect]:
    critical = parameters.critical_content_pct_cement
    for one in assessed:
        member = one.member
        if member.cover:
            shares = [(critical - fit.initial) / max(fit.surface - fit.initial, 1e-9) for fit in member.fits]
            yield onset_prospect(
                "chloride",
                [member.code],
                one.onset,
                projection_of(Cored.of(member, member.cover, parameters)).earliest,
                timeline,
                cover_mm=member.cover.mean,
                critical_share=min(max(median(shares or _SHARES), _SHARES[0]), _SHARES[1]),
                ageing_exponent=parameters.ageing(member.cement_type)[0],
            )
