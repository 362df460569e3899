"""The cost of corrosion: the chance of onset at a spot is the share of the surface to patch, a propagation time later.

Within the programme's years nothing is patched but by the programme. After them damage is patched when it can be put
off no longer, and each patch is renewed at the end of its life.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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


class Damage(NamedTuple):
    """By year: all that has arisen, what of it is unpatched, and how poor that makes the surface."""

    arisen: Floats
    unpatched: Floats
    poorness: Floats


class Corrosion:
    """Amounts are for one square metre of surface, the charge in years.

    Each of the `speeds` makes the time to come run faster. Arrays are [speed, year of the work, year], and states are
    those at the first speed.
    """

    def __init__(self, prices: Prices, speeds: Sequence[float]) -> None:
        self.prices, terms = prices, prices.terms
        self.speeds = np.array(speeds)[:, None, None]
        self.years = np.arange(HORIZON_YEARS)
        self.starts = self.years[: prices.years, None]
        self.is_done = self.years >= self.starts
        self.work_years = self._calendar(self.starts)
        self.onset_years = self._calendar(self.years - terms.propagation_years)
        kept = 1 - 1 / terms.forced_after_years
        arose = self.years[:, None]
        left = (arose <= self.years) * kept ** np.maximum(self.years - np.maximum(arose, prices.years), 0)
        self.left = -np.diff(left, axis=0, append=0.0)
        """[year, later year]: turns all the damage that has arisen by each year into what is still unpatched."""
        patch = prices.cheapest("renewal") or prices.replacement
        self.price = prices.price_or_0(patch)
        self.patching = (self.years >= prices.years) * (1 - kept) * prices.premium * self.price * prices.factor(patch)
        self._ages: dict[str, tuple[Floats, NDArray[np.intp], NDArray[np.bool_]]] = {}
        self._untouched: dict[Surface, Damage] = {}
        self._treated: dict[tuple[Surface, str], tuple[Saving, Floats]] = {}

    def _calendar(self, years: NDArray[Any]) -> Floats:
        return self.prices.terms.first_year + np.where(years > 0, years * self.speeds, years)

    def _onset(self, surface: Surface, calendar: Floats, treatment: Treatment | None = None) -> Floats:
        sound = np.ones(calendar.shape)
        for onset in surface.onsets:
            prospect, chances = onset.prospect, None
            if treatment and prospect.topic in ACTS_ON.get(treatment.effect, ()):
                chances = self._projected(onset, treatment, calendar)
            if chances is not None:
                sound *= 1 - chances
            elif treatment is None or treatment.effect not in NEW_CONCRETE:
                sound *= 1 - np.interp(calendar, prospect.years, prospect.chances)
        return 1 - sound

    def _projected(self, onset: Onset, treatment: Treatment, calendar: Floats) -> Floats | None:
        try:
            method = installed().get(onset.method)
        except UnknownMethodError:
            return None
        # Copies, so that no method can change the years of the next.
        done, years = self.work_years.reshape(-1, 1).copy(), calendar.reshape(self.work_years.size, -1).copy()
        if (chances := method.project(onset.prospect, self.prices.work(treatment), done, years)) is None:
            return None
        if not (chances.shape == years.shape and 0 <= chances.min() <= chances.max() <= 1):
            raise MethodError(f"{onset.method} projected no chance from 0 to 1 for each year of {treatment.name}.")
        return chances.reshape(calendar.shape)

    def is_too_late(self, surface: Surface) -> NDArray[np.bool_]:
        """For a barrier, by the year of the work."""
        return self._onset(surface, self.work_years[0, :, 0]) >= TOO_LATE

    def _damage(self, surface: Surface) -> Damage:
        """Without a work."""
        if surface not in self._untouched:
            least = (POOR_SHARE if surface.onsets else READ_SHARE) * surface.damaged
            damage = np.maximum(self._onset(surface, self.onset_years), least)
            self._untouched[surface] = Damage(damage, unpatched := self._unpatched(damage), _poorness(unpatched))
        return self._untouched[surface]

    def _unpatched(self, damage: Floats) -> Floats:
        return np.maximum.accumulate(damage, axis=-1) @ self.left

    def state(self, surface: Surface) -> State:
        damage, shown = self._damage(surface), (0, 0, slice(self.prices.years + 1))
        return State(damage.poorness[shown], self.price * damage.unpatched[shown])

    def after(self, surface: Surface, treatment: Treatment) -> State:
        """By the year of the work."""
        unpatched = self._with(surface, treatment)[1]
        return State(_poorness(unpatched), self.price * unpatched)

    def saving(self, surface: Surface, treatment: Treatment) -> Saving:
        return self._with(surface, treatment)[0]

    def _with(self, surface: Surface, treatment: Treatment) -> tuple[Saving, Floats]:
        """What a work saves, and what it leaves unpatched within the programme's years."""
        if (key := (surface, treatment.name)) not in self._treated:
            before, after = self._damage(surface), self._unpatched_after(surface, treatment)
            charge = (before.poorness - _poorness(after)) @ self.prices.discount
            saving = Saving((before.unpatched - after) @ self.patching, charge)
            self._treated[key] = saving, after[0, :, : self.prices.years + 1].copy()
        return self._treated[key]

    def _unpatched_after(self, surface: Surface, treatment: Treatment) -> Floats:
        damage, before, _ = self._damage(surface)
        if treatment.effect in NEW_CONCRETE:
            return np.where(self.is_done, self._unpatched(self._of_new_concrete(surface, treatment)), before)
        if treatment.effect == "cathodic-protection":
            return self._unpatched(np.minimum(damage, damage[:, 0, self.starts]))
        treated = self._onset(surface, self.onset_years.repeat(self.prices.years, axis=1), treatment)
        return self._unpatched(np.where(self.is_done, np.minimum(treated, damage), damage))

    def _of_new_concrete(self, surface: Surface, treatment: Treatment) -> Floats:
        """Its damage. It is renewed in its turn, so it gets no older than its life, and few ages serve every year."""
        if treatment.name not in self._ages:
            ages = np.minimum(self.years - self.starts, life_of(treatment)) - self.prices.terms.propagation_years
            distinct, which = np.unique(np.maximum(ages, 0), return_inverse=True)
            self._ages[treatment.name] = self._calendar(self.starts + distinct), which.reshape(ages.shape), ages >= 0
        calendar, which, has_arisen = self._ages[treatment.name]
        return self._onset(surface, calendar, treatment)[:, self.starts, which] * has_arisen


def _poorness(unpatched: Floats) -> Floats:
    return ((unpatched - SOUND_SHARE) / (POOR_SHARE - SOUND_SHARE)).clip(0, 1)
