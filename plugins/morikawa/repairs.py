"""Works in the girder method, where the carbonation rate stands for the quality of the girder's own concrete."""

from plugins import Concern, Result, Snapshot
from plugins.shared import lasting, works
from plugins.shared.untreated import untreated


def original_concrete(snapshot: Snapshot) -> Snapshot:
    """Depths are read through coatings. Those in renewed concrete say nothing of the girder, and are left out."""
    if not snapshot.works:
        return works.in_service(snapshot)
    renewals = [
        one for one in snapshot.works if one.effect == "renewal" and one.share_pct > 100 * works.MOST_OF_A_SURFACE
    ]
    visits = [
        visit.model_copy(
            update={
                "cores": tuple(
                    core
                    for core in visit.cores
                    if not any(
                        one.is_on(core.member) and works.is_before(one, visit.date, snapshot, core.member)
                        for one in renewals
                    )
                )
            }
        )
        for visit in snapshot.inspections
    ]
    return untreated(snapshot.model_copy(update={"inspection": visits[-1], "earlier": tuple(visits[:-1])}))


def heeding_works(result: Result, snapshot: Snapshot) -> Result:
    """The regression knows neither a new girder nor a strengthened one. A restriction gives way to a new load test."""
    done = [one for one in snapshot.works if one.year <= snapshot.year and one.share_pct == 100]
    stronger = [
        one
        for one in done
        if one.effect == "strengthening" and one.resistance_gain_pct and works.runs_in(one, snapshot.year)
    ]
    tests = lasting.newest_indices(works.in_service(snapshot)).values()
    to_prove: list[Concern] = []
    for concern in result.concerns:
        member = concern.members[0] if concern.members else None
        work = next((one for one in reversed(stronger) if one.is_on(member)), None)
        if work is None or concern.need == "monitor" or concern.weight == "informs":
            continue
        if not any(one.member in (member, None) and one.date > work.date for one in tests):
            reason = f"No load test has proved {works.described(work)}."
            to_prove.append(concern.model_copy(update={"need": "test", "reason": reason, "year": None, "margin": None}))
    aside = works.standing_aside(result, [*stronger, *(one for one in done if one.effect == "replacement")])
    return aside.model_copy(update={"concerns": (*to_prove, *aside.concerns)})
