"""Seeded, invented bridges whose true state is plain, as rows in the import format."""

import math
import random
from dataclasses import dataclass, field

YEAR = 2026
SLICES_MM = ((0, 10), (10, 20), (20, 35), (35, 50), (50, 70))
MEMBERS = {"Deck": "deck", "G1": "girder", "P1": "pier", "P2": "pier", "A1": "abutment"}
# A slab strip whose β is about 4 while it is sound.
SECTION = {"width_mm": 1000, "effective_depth_mm": 180, "bar_count": 7, "bar_diameter_mm": 16, "steel_yield_mpa": 460}
LOADS = {"design_strength_mpa": 30, "dead_moment_knm": 15, "live_moment_knm": 35}


@dataclass
class Invented:
    """One bridge in the making. Its readings scatter about the values that they are asked for."""

    name: str
    chance: random.Random
    age: int
    facts: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)

    def __post_init__(self):
        self.cover_mm = self.chance.uniform(35, 60)
        self.slow_rate = self.chance.uniform(0.3, 1.5)

    def near(self, mean, cov):
        return round(mean * self.chance.lognormvariate(-(cov**2) / 2, cov), 3)

    def members(self, count=None):
        return self.chance.sample(list(MEMBERS), count or self.chance.randint(1, 4))

    def visits(self):
        """One to three years, the last within five years of now."""
        last = YEAR - self.chance.randint(0, 5)
        years = [last - 6 * back for back in range(self.chance.randint(1, 3))]
        return [year for year in years if self.age_in(year) >= 3]

    def age_in(self, year):
        return self.age - (YEAR - year)

    def row(self, year, member, **cells):
        place = {"inspection_date": f"{year}-06-01", "member": member, "member_kind": MEMBERS.get(member, "")}
        self.rows.append({"bridge": self.name, "year_built": YEAR - self.age} | self.facts | place | cells)

    def cores(self, year, member, rate=None, fewest=1, profile=None, **means):
        """`rate` is that of carbonation, in mm/√year. `profile` is the surface content and D in mm²/year."""
        age = self.age_in(year)
        for number in range(self.chance.randint(fewest, 6)):
            core = {"core": f"{member}-{year}-{number}", "cover_mm": self.near(self.cover_mm, 0.08)}
            core["carbonation_depth_mm"] = self.near((rate or self.slow_rate) * math.sqrt(age), 0.15 if rate else 0.3)
            core |= {name: self.near(mean, 0.3 if "current" in name else 0.1) for name, mean in means.items()}
            if not profile:
                self.row(year, member, **core)
                continue
            surface, length = self.near(profile[0], 0.15), 2 * math.sqrt(self.near(profile[1], 0.2) * age)
            for top, bottom in SLICES_MM:
                content = self.near(0.03 + surface * math.erfc((top + bottom) / 2 / length), 0.05)
                point = {"profile_depth_from_mm": top, "profile_depth_to_mm": bottom, "chloride_content": content}
                self.row(year, member, **core, **point, chloride_unit="pct_cement")

    def survey(self, members=None, **readings):
        members = members or self.members()
        for year in self.visits():
            for member in members:
                self.cores(year, member, **readings)

    def fast_rate(self, year):
        """The rate that takes the front well past the bars by that year."""
        return self.chance.uniform(1.2, 1.6) * self.cover_mm / math.sqrt(self.age_in(year))


def _ordinary(bridge):
    bridge.survey(strength_mpa=bridge.chance.uniform(25, 60))


def _prestressed(bridge):
    bridge.facts["structure_type"] = "prestressed"
    bridge.survey(strength_mpa=bridge.chance.uniform(40, 60))


def _passive(bridge):
    bridge.survey(corrosion_current_ua_cm2=bridge.chance.uniform(0.01, 0.06))


def _old_t_girder(bridge):
    bridge.age, bridge.facts["structure_type"] = bridge.chance.randint(60, 99), "rc t-girder"
    bridge.survey(["G1"], fewest=2)


def _little_salt(bridge):
    bridge.survey(["Deck"], profile=(bridge.chance.uniform(0.01, 0.4), bridge.chance.uniform(2, 15)))


def _loaded(bridge):
    bridge.survey(["Deck"], fewest=2, strength_mpa=bridge.chance.uniform(28, 45))
    bridge.rows[0] |= SECTION | LOADS


def _carbonated(bridge):
    bridge.survey(rate=bridge.fast_rate(YEAR - 5), fewest=2)


def _one_bad_member(bridge):
    bad, *sound = bridge.members(4)
    rate = bridge.fast_rate(YEAR - 5)
    for year in bridge.visits():
        bridge.cores(year, bad, rate, fewest=2)
        for member in sound:
            bridge.cores(year, member)


def _salted(bridge):
    bridge.age = max(bridge.age, 30)
    bridge.survey(["Deck"], fewest=2, profile=(bridge.chance.uniform(2.5, 4), bridge.chance.uniform(50, 100)))


def _bad_then_others(bridge):
    bad, *sound = bridge.members(3)
    bridge.cores(YEAR - 6, bad, bridge.fast_rate(YEAR - 6), fewest=2)
    for member in sound:
        bridge.cores(YEAR - 1, member, fewest=3)
    bridge.row(YEAR, "", inspection_notes="Photographs only")


def _active(bridge):
    bridge.survey(corrosion_current_ua_cm2=bridge.chance.uniform(2, 5))


def _failed_load_test(bridge):
    bridge.survey()
    bridge.row(YEAR - 6, "G1", mode=bridge.chance.choice(["flexure", "shear"]), beta=bridge.near(1.3, 0.2))


SOUND = {
    "Sound, at 25 to 60 MPa": _ordinary,
    "Sound and prestressed": _prestressed,
    "Sound, with passive currents": _passive,
    "Sound T-girders aged 60 to 99": _old_t_girder,
    "Sound, with little salt": _little_salt,
    "Sound, with section and loads": _loaded,
}
BAD = {
    "Carbonated throughout": _carbonated,
    "One bad member in four": _one_bad_member,
    "A salted deck": _salted,
    "A bad member, then visits to others": _bad_then_others,
    "Active steel": _active,
    "A failed load test among sound cores": _failed_load_test,
}


def stock(title, size):
    rows = []
    for number in range(size):
        chance = random.Random(f"{title} {number}")
        bridge = Invented(f"Bridge {number}", chance, age=chance.randint(12, 70))
        (SOUND | BAD)[title](bridge)
        rows += bridge.rows
    return rows
