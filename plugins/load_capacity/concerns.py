"""What load-capacity asks of the owner, member by member."""

from plugins import Concern, Finding
from plugins.load_capacity.analysis import Outlook
from plugins.result import margin
from plugins.shared.timeline import Timeline
from plugins.vocabulary import Need

_WIDEST_MARGIN = 99.0


def concern(outlook: Outlook, finding: Finding, timeline: Timeline) -> Concern:
    year = None if finding.limit_age is None else timeline.year(finding.limit_age)
    need: Need
    if finding.rating == "urgent":
        figures = "" if finding.beta is None else f" (β {finding.beta:z.2f} against {finding.target_beta:g})"
        need, reason = "restrict", f"Bending capacity is below its target{figures}."
    elif year is None:
        need, reason = "monitor", f"Bending capacity meets its target until at least {timeline.last_year}."
    else:
        need = "protect" if finding.rating == "attention" else "monitor"
        reason = f"Corrosion brings bending capacity down to its target in about {year}."
    to_spare = margin(finding.rating, finding.beta, finding.target_beta)
    return Concern(
        topic="load capacity",
        members=(outlook.code,),
        need=need,
        limit_state="safety",
        reason=reason,
        year=year,
        read_on=max(outlook.section.records.dates, default=None),
        margin=round(max(-_WIDEST_MARGIN, min(_WIDEST_MARGIN, to_spare)), 3),
    )
