import datetime

import pytest

from plugins import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Snapshot
from plugins.readings import Readings


def visit(year, *rows, indices=()):
    cores = tuple(Core(**{"label": str(place), "member": "P1"} | row) for place, row in enumerate(rows, 1))
    return Inspection(date=datetime.date(year, 6, 1), cores=cores, indices=indices)


def run(*visits, design_cover_mm=None, **parameters):
    members = (Member(code="P1", design_cover_mm=design_cover_mm), Member(code="P2"))
    snapshot = Snapshot(bridge=Bridge(), members=members, inspection=visits[-1], earlier=visits[:-1], year=2026)
    method = Readings()
    return method.run(method.narrow(snapshot), method.parse_parameters(parameters))


def needs(result):
    return {(member, one.topic): one.need for one in result.concerns for member in one.members}


@pytest.mark.parametrize(
    ("field", "topic"), [("carbonation_depth_mm", "carbonation"), ("chloride_depth_mm", "chloride")]
)
@pytest.mark.parametrize(
    ("depths", "need", "rating"),
    [
        ((29, 10), "monitor", "ok"),
        ((30,), "test", "attention"),
        ((35, 10), "test", "attention"),
        ((35, 31, 10, 10, 10), "test", "attention"),
        ((35, 31, 10, 10), "repair", "urgent"),
    ],
)
def test_a_front_at_the_bars(field, topic, depths, need, rating):
    result = run(visit(2026, *({field: depth, "cover_mm": 30} for depth in depths)))
    assert (needs(result), result.rating) == ({("P1", topic): need}, rating)


@pytest.mark.parametrize(
    ("currents", "need"), [((0.49,), "monitor"), ((0.1, 0.1, 5), "protect"), ((0.1, 1, 1.1), "repair")]
)
def test_corrosion_currents(currents, need):
    result = run(visit(2026, *({"corrosion_current_ua_cm2": one} for one in currents)))
    assert needs(result) == {("P1", "corrosion"): need}


@pytest.mark.parametrize(
    ("figures", "need"),
    [
        ({"beta": 2.5}, "monitor"),
        ({"beta": 2.4}, "restrict"),
        ({"beta_low": 2, "beta_high": 3}, "test"),
        ({"beta_low": 1, "beta_high": 2}, "restrict"),
        ({"beta": 2.8, "beta_low": 2, "beta_high": 3}, "test"),
    ],
)
def test_a_recorded_index(figures, need):
    result = run(visit(2026, indices=(ExternalIndex(member="P1", mode="shear", **figures),)))
    assert (needs(result), result.limit_state) == ({("P1", "load capacity"): need}, "safety")


@pytest.mark.parametrize(("cover", "expected"), [(20, 1.0), (30, 0.5)])
def test_chloride_is_read_at_the_bars_in_any_unit(cover, expected):
    # 7 and 1.75 kg/m³ are 2% and 0.5% of 350 kg of cement, and 1% lies halfway between them geometrically.
    points = tuple(ChlorideReading(depth_mm=d, content=c, unit="kg_m3") for d, c in ((10, 7), (30, 1.75)))
    result = run(visit(2026, *[{"cover_mm": cover, "chloride_profile": points}] * 2))
    assert result.tables[0].rows[0][3] == pytest.approx(expected, abs=0.002)
    assert result.rating == ("urgent" if expected > 0.6 else "ok")
    assert [one.code for one in result.warnings] == ["assumed-input"]


def test_a_salty_profile_that_ends_short_of_the_bars_is_not_passed():
    points = (ChlorideReading(depth_mm=10, content=2, unit="pct_cement"),)
    result = run(visit(2026, {"cover_mm": 40, "chloride_profile": points, "carbonation_depth_mm": 2}))
    assert needs(result) == {("P1", "carbonation"): "monitor"}
    assert [one.code for one in result.warnings] == ["not-placed"]


def test_old_readings_keep_their_date_and_a_measured_cover_comes_before_the_design():
    depths = [{"carbonation_depth_mm": 25}] * 2
    later = visit(2026, {"member": "P2", "cover_mm": 40, "carbonation_depth_mm": 3})
    result = run(visit(2010, {"cover_mm": 20}), visit(2020, *depths), later, design_cover_mm=50)
    assert [(one.members, one.need, one.read_on.year) for one in result.concerns] == [
        (("P1",), "repair", 2020),
        (("P2",), "monitor", 2026),
    ]
