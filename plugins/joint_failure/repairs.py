"""The works that outdate a mode. The method describes the day of the readings, so it cannot follow a later work."""

from plugins import Concern, Result, Snapshot, Work
from plugins.shared import works
from plugins.vocabulary import Effect

_CHANGES: dict[str, tuple[Effect, ...]] = {
    "carbonation": ("renewal", "realkalisation", "cathodic-protection", "replacement"),
    "chloride": ("renewal", "extraction", "cathodic-protection", "replacement"),
    "sulfate": ("renewal", "replacement"),
    "load capacity": ("strengthening", "replacement"),
}
# These undo nothing that the readings show. They only answer a call for protection.
_DELAYS: dict[str, tuple[Effect, ...]] = {"carbonation": ("coating",), "chloride": ("coating", "sealer")}
_CHANGES["other"] = ("renewal", "realkalisation", "extraction", "cathodic-protection", "replacement")
_DELAYS["other"] = _DELAYS["chloride"]
_DONE_FOR_GOOD = ("renewal", "extraction", "replacement")
EFFECTS = tuple(dict.fromkeys(one for table in (_CHANGES, _DELAYS) for some in table.values() for one in some))


def after_works(result: Result, snapshot: Snapshot) -> Result:
    """The result, in which the concerns that works have outdated no longer decide."""
    found = [(one, _outdating(one, snapshot)) for one in result.concerns]
    outdated = tuple(concern for concern, done in found if done)
    if not outdated:
        return result
    aside = works.standing_aside(
        result.model_copy(update={"concerns": outdated}), [work for _, done in found for work in done]
    )
    if not (standing := tuple(concern for concern, done in found if not done)):
        return aside
    return result.model_copy(update={"concerns": standing + aside.concerns, "warnings": aside.warnings})


def _outdating(concern: Concern, snapshot: Snapshot) -> list[Work]:
    """Works over most of the member: those since its readings, and any that moved the cover they are held against."""
    member = concern.members[0] if concern.members else None
    effects = _CHANGES[concern.topic] + (_DELAYS.get(concern.topic, ()) if concern.need == "protect" else ())

    def outdates(work: Work) -> bool:
        lasts = work.effect in _DONE_FOR_GOOD or works.runs_in(work, snapshot.year)
        if work.year > snapshot.year or not lasts:
            return False
        if concern.read_on is None:
            # The sulfate and load models rest on no reading, and already count from a replacement.
            return work.effect != "replacement"
        if not works.is_before(work, concern.read_on, snapshot, member):
            return True
        return concern.topic in _DELAYS and work.effect == "renewal" and _moved_cover(work, snapshot, member)

    wide = (one for one in works.works_on(snapshot, member, effects) if one.share_pct > 100 * works.MOST_OF_A_SURFACE)
    return list(filter(outdates, wide))


def _moved_cover(work: Work, snapshot: Snapshot, member: str | None) -> bool:
    return work.new_cover_mm not in (None, works.cover_as_built(snapshot, member))
