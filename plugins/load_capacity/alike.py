"""One limit state for members that differ only in their readings, so that FORM can search for all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plugins.load_capacity.model import Model
from plugins.shared.carbonation import Values

PLACE = "member"


def without_readings(model: Model) -> Model:
    """Equal for members that are alike."""
    return replace(model, profiles=None, course=replace(model.course, currents=()))


def one_model(members: Sequence[Model]) -> Model:
    """Its variable PLACE says which of `members` a problem is."""
    first = members[0]
    if all(one == first for one in members[1:]):
        return first
    falls = sorted({(age, 1.0) for one in members for age, _ in one.course.currents})
    course = replace(first.course, currents=tuple(falls))
    return _Alike(first.front, first.parameters, first.bar_type, first.profiles, course, tuple(members))


@dataclass(frozen=True)
class _Alike(Model):
    """Its course has a step wherever a member's current falls."""

    members: tuple[Model, ...]

    def drawn_rate_at(self, x: dict[str, Values], age: float) -> Values:
        shares = np.array([one.course.current_share(age) for one in self.members])
        return super().drawn_rate_at(x | {"current": x["current"] * shares[np.intp(x[PLACE])]}, age)

    def onset_by_profiles(self, x: dict[str, Values], since: float) -> Values:
        return np.choose(np.intp(x[PLACE]), [one.onset_by_profiles(x, since) for one in self.members])
