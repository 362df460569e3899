"""Which works a method is given."""

import datetime

import pytest

from plugins import Applicability, Bridge, Core, Inspection, Member, Method, Snapshot, Uses, Work


def method(uses=None, **flags):
    declared = {"uses": uses} if uses else {}
    acts = {"check": lambda *_: Applicability(), "run": lambda *_: None}
    return type("Asking", (Method,), declared | flags | acts)()


def work(year, effect="coating", **figures):
    return Work(date=datetime.date(year, 6, 1), effect=effect, **figures)


def snapshot(*works, year=2026):
    return Snapshot(
        bridge=Bridge(year_built=1970),
        members=(Member(code="deck", retired_on=datetime.date(2024, 1, 1)), Member(code="pier")),
        inspection=Inspection(date=datetime.date(2020, 5, 1), cores=(Core(label="1", member="deck", cover_mm=30),)),
        year=year,
        works=works,
    )


ASKING = Uses(cores=["cover_mm"], works=["life_years"], members=["retired_on"])


def test_a_method_that_does_not_ask_is_given_the_same_bytes():
    given = method().narrow(snapshot(work(2015))).to_json()
    assert given == method().narrow(snapshot()).to_json()
    assert "works" not in given and "retired" not in given


def test_works_and_retirements_count_up_to_the_year_assessed_though_the_year_is_not_used():
    full = snapshot(work(2015), work(2023), work(2027))
    given = method(ASKING).narrow(full)
    assert (given.year, [one.year for one in given.works]) == (2020, [2015, 2023])
    assert given.members[0].retired_on.year == 2024
    then = method(ASKING).narrow(full.model_copy(update={"year": 2020}))
    assert ([one.year for one in then.works], then.members[0].retired_on) == ([2015], None)


@pytest.mark.parametrize("idle", [{"share_pct": 0}, {"life_years": 0}])
def test_a_work_of_no_share_or_no_life_is_not_given(idle):
    assert method(ASKING).narrow(snapshot(work(2015, **idle))) == method(ASKING).narrow(snapshot())


def test_a_work_does_not_make_a_member_tested():
    full = snapshot(work(2015, member="pier"), work(2016, member="deck"), work(2017))
    given = method(ASKING, uses_untested_members=False).narrow(full)
    assert [one.code for one in given.members] == ["deck"]
    assert [one.member for one in given.works] == ["deck", None]


def test_effects_pick_among_the_works():
    picky = method(Uses(works=[], effects=["renewal"]))
    assert picky.narrow(snapshot(work(2015), work(2016, "renewal", life_years=9))).works == (work(2016, "renewal"),)
    with pytest.raises(ValueError, match='"paint" is no effect'):
        Uses(effects=["paint"])
