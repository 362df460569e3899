"""The cost of corrosion: the chance of onset at a spot is the share of the surface to patch, a propagation time later.

Within the programme's years nothing is patched but by the programme. After them damage is patched when it can be put
off no longer, and each patch is renewed at the end of its life.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridges.programmes.case import Call, Case, Onset
from bridges.programmes.ledger import Saving, State
from bridges.programmes.prices import Prices, life_of
from bridges.programmes.terms import HORIZON_YEARS, Treatment
from plugins import MethodError
from plugins.registry import UnknownMethodError, installed
from plugins.vocabulary import Effect, Topic
from reliability.variables import Floats

SOUND_SHARE, POOR_SHARE = 0.05, 0.25
"""Between these shares of damage a member goes from sound to poor."""
READ_SHARE = 0.5
"""The damage of a member that needs repair on its readings, and that no method forecasts."""
TOO_LATE = 0.5
"""Past this chance of onset, a barrier keeps nothing out."""
NEW_CONCRETE: tuple[Effect, ...] = ("renewal", "replacement")
ACTS_ON: dict[Effect, tuple[Topic, ...]] = {
    "coating": ("carbonation", "chloride"),
    "sealer": ("chloride",),
    "extraction": ("chloride",),
    "realkalisation": ("carbonation",),
    "cathodic-protection": ("carbonation", "chloride"),
    "renewal": ("carbonation", "chloride"),
    "replacement": ("carbonation", "chloride"),
}


@dataclass(frozen=True, eq=False)
class Surface:
    """Members that share their prospects; none stands for the bridge. `topics` are those that call for something."""

    members: tuple[str, ...]
    onsets: tuple[Onset, ...]
    topics: frozenset[Topic]
    damaged: bool


def is_of_concrete(call: Call) -> bool:
    return call.limit_state == "durability" and call.topic != "condition"


def surfaces(case: Case) -> list[Surface]:
    onsets: dict[str, list[int]] = defaultdict(list)
    for place, onset in enumerate(case.onsets):
        for member in onset.prospect.members or ("",):
            onsets[member].append(place)
    topics: dict[str, set[Topic]] = defaultdict(set)
    damaged: set[str] = set()
    calls = [one for one in case.calls if is_of_concrete(one)]
    for call in sorted(calls, key=lambda one: not one.members):
        members = call.members or tuple(_meant_by(call, case, damaged))
        forecast = (code for one in case.onsets if one.prospect.topic == call.topic for code in one.prospect.members)
        for member in call.members or (*members, *forecast):
            topics[member].add(call.topic)
        damaged.update(members if call.action == "repair" else ())
    alike = defaultdict(list)
    for member in dict.fromkeys([*onsets, *topics]):
        alike[tuple(onsets[member]), frozenset(topics[member]), member in damaged, bool(member)].append(member)
    return [
        Surface(tuple(filter(None, members)), tuple(case.onsets[place] for place in places), called, is_damaged)
        for (places, called, is_damaged, _), members in alike.items()
    ]


def _meant_by(call: Call, case: Case, damaged: set[str]) -> Iterator[str]:
    """A concern that names no member is of all that are forecast. One of repair is of the worst, if none is named."""
    found = [one.prospect for one in case.onsets if one.prospect.topic == call.topic]
    if call.action == "repair":
        if any(one.topic == call.topic and one.action == "repair" and one.members for one in case.calls) and damaged:
            return
        found = sorted(found, key=lambda one: -sum(one.chances))[:1]
    yield from (member for one in found for member in one.members or ("",)) if found else ("",)


class Corrosion:
    """Amounts are for one square metre of surface, the charge in years. `speed` makes the time to come run faster."""

    def __init__(self, prices: Prices, speed: float) -> None:
        self.prices, self.speed, terms = prices, speed, prices.terms
        self.years = np.arange(HORIZON_YEARS)
        self.starts = self.years[: prices.years, None]
        self.onset_years: Floats = self.years.astype(float) - terms.propagation_years
        kept = 1 - 1 / terms.forced_after_years
        arose = self.years[:, None]
        left = (arose <= self.years) * kept ** np.maximum(self.years - np.maximum(arose, prices.years), 0)
        self.left = -np.diff(left, axis=0, append=0.0)
        """[year, later year]: turns all the damage that has arisen by each year into what is still unpatched."""
        patch = prices.cheapest("renewal") or prices.replacement
        self.price = prices.price_or_0(patch)
        self.patching = (self.years >= prices.years) * (1 - kept) * prices.premium * self.price * prices.factor(patch)
        self._untouched: dict[Surface, tuple[Floats, Floats]] = {}
        self._savings: dict[tuple[Surface, str], Saving] = {}

    def _calendar(self, years: Floats) -> Floats:
        return self.prices.terms.first_year + np.where(years > 0, years * self.speed, years)

    def _onset(self, surface: Surface, years: Floats, treatment: Treatment | None = None) -> Floats:
        sound, calendar = np.ones(years.shape), self._calendar(years)
        for onset in surface.onsets:
            prospect, chances = onset.prospect, None
            if treatment and prospect.topic in ACTS_ON.get(treatment.effect, ()):
                chances = self._projected(onset, treatment, calendar)
            if chances is None:
                chances = np.interp(calendar, prospect.years, prospect.chances)
                chances = chances * (treatment is None or treatment.effect not in NEW_CONCRETE)
            sound = sound * (1 - chances)
        return 1 - sound

    def _projected(self, onset: Onset, treatment: Treatment, calendar: Floats) -> Floats | None:
        try:
            method = installed().get(onset.method)
        except UnknownMethodError:
            return None
        done = self._calendar(self.starts.astype(float))
        chances = method.project(onset.prospect, self.prices.work(treatment), done, calendar)
        if chances is not None and not (chances.shape == calendar.shape and 0 <= chances.min() <= chances.max() <= 1):
            raise MethodError(f"{onset.method} projected no chance from 0 to 1 for each year of {treatment.name}.")
        return chances

    def is_too_late(self, surface: Surface) -> NDArray[np.bool_]:
        """For a barrier, by the year of the work."""
        return self._onset(surface, self.starts[:, 0].astype(float)) >= TOO_LATE

    def _damage(self, surface: Surface) -> tuple[Floats, Floats]:
        """Without a work: all that has arisen by each year, and what of it is unpatched."""
        if surface not in self._untouched:
            least = (POOR_SHARE if surface.onsets else READ_SHARE) * surface.damaged
            damage = np.maximum(self._onset(surface, self.onset_years), least)
            self._untouched[surface] = damage, self._unpatched(damage)
        return self._untouched[surface]

    def _unpatched(self, damage: Floats) -> Floats:
        return np.maximum.accumulate(damage, axis=-1) @ self.left

    def state(self, surface: Surface) -> State:
        return self._state(self._damage(surface)[1])

    def _state(self, unpatched: Floats) -> State:
        shown = unpatched[..., : self.prices.years + 1]
        return State(_poorness(shown), self.price * shown)

    def saving(self, surface: Surface, treatment: Treatment) -> Saving:
        if (surface, treatment.name) not in self._savings:
            self._savings[surface, treatment.name] = self._saving(surface, treatment)
        return self._savings[surface, treatment.name]

    def _saving(self, surface: Surface, treatment: Treatment) -> Saving:
        (damage, before), done = self._damage(surface), self.years >= self.starts
        if treatment.effect in NEW_CONCRETE:
            # It is renewed in its turn, so it gets no older than its life.
            years = np.minimum(self.years, self.starts + life_of(treatment)) - self.prices.terms.propagation_years
            new = self._onset(surface, np.maximum(years, self.starts), treatment) * (years >= self.starts)
            after = np.where(done, self._unpatched(new), before)
        elif treatment.effect == "cathodic-protection":
            after = self._unpatched(np.minimum(damage, damage[self.starts]))
        else:
            treated = self._onset(surface, np.broadcast_to(self.onset_years, done.shape), treatment)
            after = self._unpatched(np.where(done, np.minimum(treated, damage), damage))
        charge = (_poorness(before) - _poorness(after)) @ self.prices.discount
        return Saving((before - after) @ self.patching, charge, self._state(after))


def _poorness(unpatched: Floats) -> Floats:
    return np.clip((unpatched - SOUND_SHARE) / (POOR_SHARE - SOUND_SHARE), 0, 1)
