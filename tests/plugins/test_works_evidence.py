"""Works as evidence: their effects on a member, and the readings that they end."""

from datetime import date

from bridges.assessments.opinions import Opinion, Stance
from plugins import Bridge, Concern, Core, Inspection, Member, Result, Snapshot, Work
from plugins.shared import works
from plugins.shared.repairs.effects import Barrier, Renewal

RENEWAL = Work(date=date(2016, 6, 1), effect="renewal", member="D", renewed_depth_mm=35, new_cover_mm=40)


def visit(day, depth=20, cover=30):
    cores = (Core(label=code, member=code, cover_mm=cover, carbonation_depth_mm=depth) for code in "DP")
    return Inspection(date=day, cores=tuple(cores))


def bridge(visits, *done):
    members = Member(code="D"), Member(code="P")
    return Snapshot(
        bridge=Bridge(year_built=1970),
        members=members,
        inspection=visits[-1],
        earlier=visits[:-1],
        year=2026,
        works=done,
    )


def test_a_member_has_its_own_works_and_the_whole_bridges():
    paint = Work(date=date(2020, 1, 1), effect="coating", life_years=15, equivalent_cover_mm=125, share_pct=30)
    snapshot = bridge([visit(date(2010, 1, 1))], RENEWAL, paint)
    coat = Barrier(50, 15, 0, 125, share=0.3)
    assert works.effects_on(snapshot, "D") == [Renewal(46, 35, 10), coat]
    assert works.effects_on(snapshot, "P") == works.effects_on(snapshot, None) == [coat]
    assert works.effects_on(snapshot, "D", read_on=date(2026, 1, 1)) == [Renewal(46, 35, 10)]
    assert [(one.value, one.label) for one in works.work_markers(snapshot)] == [(46, "Renewal"), (50, "Coating")]


def test_readings_on_a_works_day_came_first_unless_the_concrete_is_fresh():
    assert not works.is_before(RENEWAL, RENEWAL.date, bridge([visit(RENEWAL.date)]), "D")
    assert works.is_before(RENEWAL, RENEWAL.date, bridge([visit(RENEWAL.date, depth=0)]), "D")


def test_covers_measured_after_a_renewal_are_taken_back_to_the_old_surface():
    snapshot = bridge([visit(date(2010, 1, 1)), visit(date(2026, 1, 1), cover=42)], RENEWAL)
    assert works.with_covers_as_built(snapshot).inspection.readings("cover_mm") == [32, 42]


def test_a_replacement_ends_earlier_readings_once_it_is_done():
    def left(year):
        done = Work(date=date(year, 1, 1), effect="replacement", member="D")
        snapshot = works.in_service(bridge([visit(date(2010, 1, 1)), visit(date(2020, 1, 1))], done))
        return ["".join(core.member for core in one.cores) for one in snapshot.inspections]

    assert [left(2015), left(2025), left(2030)] == [["P", "DP"], ["P", "P"], ["DP", "DP"]]


def test_a_method_stands_aside_on_the_repaired_member_even_where_it_is_prescribed():
    concern = Concern(topic="carbonation", members=("D", "P"), need="repair", limit_state="durability", reason="Past.")
    result = Result(limit_state="durability", rating="urgent", verdict="Past.", concerns=(concern,))
    result = works.standing_aside(result, [RENEWAL])
    opinion = Opinion("any", "Any", date(2010, 1, 1), Stance(concerns=result.concerns), prescribed=True)
    assert {one.members: opinion.weight_of(one) for one in result.concerns} == {("P",): "decides", ("D",): "informs"}
    assert "the renewal of 2016 on D" in result.warnings[0].message
