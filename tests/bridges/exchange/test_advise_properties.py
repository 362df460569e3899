"""What must hold of the advice over random histories. SPANLIFE_HISTORIES sets how many are tried."""

import math
import os
import random

import pytest

from bridges.assessments.advice import ACTIONS
from tests.support import stocks
from tests.support.advised import advised
from tests.support.stocks import YEAR, Invented

SEEDS = range(int(os.environ.get("SPANLIFE_HISTORIES", 8)))
WORSE = {
    "deeper fronts": ({"carbonation_depth_mm", "chloride_depth_mm"}, 1.3),
    "less cover": ({"cover_mm"}, 0.8),
    "weaker concrete": ({"strength_mpa", "design_strength_mpa"}, 0.8),
    "more current": ({"corrosion_current_ua_cm2"}, 1.6),
    "more salt": ({"chloride_content"}, 1.4),
    "more load": ({"live_moment_knm", "dead_moment_knm"}, 1.15),
}


def visit(bridge, year, member):
    """Any mix of readings, from sound to past the limits."""
    chance, readings = bridge.chance, {}
    if chance.random() < 0.5:
        readings["strength_mpa"] = chance.uniform(18, 55)
    if chance.random() < 0.3:
        readings["corrosion_current_ua_cm2"] = 10 ** chance.uniform(-1.7, 0)
    if chance.random() < 0.2:
        readings["chloride_depth_mm"] = chance.uniform(0.1, 0.9) * bridge.cover_mm
    if chance.random() < 0.25:
        readings["profile"] = chance.uniform(0.2, 2), chance.uniform(2, 25)
    bridge.cores(year, member, chance.uniform(0.1, 0.9) * bridge.cover_mm / math.sqrt(bridge.age), **readings)


def history(seed):
    chance = random.Random(seed)
    kind = chance.choice(["", "rc t-girder", "prestressed"])
    bridge = Invented("B", chance, age=chance.randint(25, 75), facts={"structure_type": kind})
    members = bridge.members(3)
    for year in chance.sample(range(YEAR - 15, YEAR - 1), chance.randint(1, 3)):
        for member in chance.sample(members, chance.randint(1, 2)):
            visit(bridge, year, member)
    if chance.random() < 0.4:
        bridge.rows[0] |= stocks.SECTION | stocks.LOADS | {"live_moment_knm": round(chance.uniform(30, 55))}
    return bridge


def named(name, rows):
    return [row | {"bridge": name} for row in rows]


def worst_by_member(advice):
    worst = {}
    for concern in reversed(advice["concerns"]):
        worst |= {(member, concern["topic"]): ACTIONS.index(concern["action"]) for member in concern["members"]}
    return worst


@pytest.mark.parametrize("seed", SEEDS)
def test_a_further_visit_to_other_members_or_with_other_readings_improves_no_concern(seed):
    bridge = history(seed)
    rows, cored = list(bridge.rows), sorted({row["member"] for row in bridge.rows})
    for member in sorted(set(stocks.MEMBERS) - set(cored)):
        bridge.cores(YEAR, member, fewest=4)
    elsewhere, bridge.rows = bridge.rows, list(rows)
    for member in cored:
        bridge.row(YEAR, member, core=f"{member}-new", sulfate_expansion_pct=0.01)
    empty = [*rows, {"inspection_date": f"{YEAR}-06-01"}]
    variants = {"before": rows, "elsewhere": elsewhere, "other readings": bridge.rows, "empty": empty}
    found = advised([row for name, some in variants.items() for row in named(name, some)])
    before = worst_by_member(found["before"])
    for name in ("elsewhere", "other readings"):
        after = worst_by_member(found[name])
        assert {key: ACTIONS[rank] for key, rank in before.items() if after.get(key, len(ACTIONS)) > rank} == {}, name
        assert ACTIONS.index(found[name]["action"]) <= ACTIONS.index(found["before"]["action"]), name
    assert found["empty"]["concerns"] == found["before"]["concerns"]


@pytest.mark.parametrize("seed", SEEDS)
def test_worse_readings_never_improve_the_action(seed):
    rows = history(seed).rows
    variants = named("before", rows)
    for name, (columns, factor) in WORSE.items():
        if any(columns & row.keys() for row in rows):
            variants += named(name, [row | {one: row[one] * factor for one in columns & row.keys()} for row in rows])
    ranks = {name: ACTIONS.index(one["action"]) for name, one in advised(variants).items()}
    assert [name for name, rank in ranks.items() if rank > ranks["before"]] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_entry_does_not_matter(seed):
    rows = history(seed).rows
    found = advised([*named("A", rows), *named("B", random.Random(seed).sample(rows, len(rows)))])
    assert found["A"] | {"bridge": "B", "bridge_code": "B"} == found["B"]
