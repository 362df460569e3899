"""Readings last until the same quantity is read again on the same member."""

from datetime import date

from plugins import Applicability, Bridge, Core, ExternalIndex, Inspection, Snapshot, Uses
from plugins.shared import lasting

DEPTHS = Uses(cores=["carbonation_depth_mm"])


def visit(year, *cores, indices=()):
    return Inspection(date=date(year, 5, 1), cores=cores, indices=indices)


def core(member, label="1", **readings):
    return Core(label=label, member=member, **readings)


def bridge(*visits):
    return Snapshot(bridge=Bridge(year_built=1980), inspection=visits[-1], earlier=visits[:-1], year=2026)


def test_only_the_same_quantity_on_the_same_member_replaces_a_reading():
    snapshot = bridge(
        visit(2000, *(core(member, carbonation_depth_mm=9) for member in ("A", "B", None))),
        visit(2010, core("A", carbonation_depth_mm=0), core("B", strength_mpa=30)),
    )
    found = lasting.newest(snapshot, "carbonation_depth_mm")
    assert {member: (one.age, one.values) for member, one in found.items()} == {
        "A": (30, [0]),
        "B": (20, [9]),
        None: (20, [9]),
    }


def test_all_covers_count_but_a_copied_one_counts_once():
    first = visit(2000, core("A", cover_mm=20), core("A", "2", cover_mm=30))
    again = visit(2010, core("A", cover_mm=20), core("A", "2", cover_mm=45))
    assert [one.cover_mm for one in lasting.measured_covers(bridge(first, again))] == [20, 30, 45]


def test_the_first_active_current_is_kept():
    currents = {1990: 0.05, 2000: 0.4, 2010: 0.9, 2020: 0.01}
    snapshot = bridge(*(visit(year, core("A", corrosion_current_ua_cm2=one)) for year, one in currents.items()))
    assert lasting.first_active_current(snapshot, 0.1)["A"].age == 20


def test_an_index_lasts_by_member_and_mode():
    old = [ExternalIndex(member="G", mode=mode, beta=1) for mode in ("shear", "flexure")]
    snapshot = bridge(visit(2000, indices=old), visit(2010, indices=[ExternalIndex(member="G", mode="shear", beta=3)]))
    found = {key: one.indices[0].beta for key, one in lasting.newest_indices(snapshot).items()}
    assert found == {("G", "flexure"): 1, ("G", "shear"): 3}


def test_a_visit_without_a_used_reading_leaves_the_earlier_result_standing():
    cored, other = visit(2000, core("A", carbonation_depth_mm=9)), visit(2010, core("A", strength_mpa=30))
    assert lasting.at_last_readings(bridge(cored, other), DEPTHS) == bridge(cored)
    assert "2000-05-01 stands" in lasting.unless_nothing_new(bridge(cored, other), DEPTHS, Applicability()).on_request
    assert lasting.unless_nothing_new(bridge(cored), DEPTHS, Applicability()).automatic
    assert not lasting.unless_nothing_new(bridge(cored, other), DEPTHS, Applicability(("a cover",))).applies
