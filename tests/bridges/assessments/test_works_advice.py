"""What works and retirements do to versions and to the advice."""

import datetime

import pytest

from bridges.assessments import sweep
from bridges.assessments.advice import advise
from bridges.assessments.opinions import Opinion, Stance
from bridges.assessments.repairs import History
from bridges.exchange.advice_rows import as_json
from bridges.inventory import approval
from bridges.inventory.models import Treatment, Work
from bridges.reports import advice_text
from plugins import Concern, Uses
from plugins import Work as Done
from testbed.trial_methods import Ageing, Margin
from tests.support.advised import advised
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, current, inspect, status, versions
from tests.support.records import drain, make_user

READ_ON = datetime.date(2012, 6, 1)


def opinion(topic, need, members=("Deck",), year=None, **stance):
    state = "safety" if topic == "load capacity" else "durability"
    concern = Concern(topic=topic, members=members, need=need, limit_state=state, reason="Bad.", year=year)
    return Opinion("outside", "Outside", READ_ON, Stance(concerns=(concern,), **stance))


def done(effect, year=2016, member="Deck", **figures):
    return Done(date=datetime.date(year, 5, 1), effect=effect, member=member, **figures)


@pytest.mark.parametrize(
    ("topic", "need", "limit_year", "work", "action"),
    [
        ("carbonation", "repair", None, done("renewal"), "inspect"),
        ("carbonation", "repair", None, done("renewal", member=None), "inspect"),
        ("carbonation", "repair", None, done("renewal", member="Pier"), "repair"),
        ("carbonation", "repair", None, done("renewal", 2011), "repair"),
        ("carbonation", "repair", None, done("renewal", 2027), "repair"),
        ("carbonation", "repair", None, done("renewal", share_pct=60), "repair"),
        ("carbonation", "repair", None, done("renewal", life_years=0), "repair"),
        ("carbonation", "repair", None, done("realkalisation", life_years=7), "repair"),
        ("carbonation", "monitor", None, done("renewal"), "monitor"),
        ("chloride", "repair", None, done("sealer"), "repair"),
        ("chloride", "protect", 2010, done("sealer"), "protect"),
        ("chloride", "protect", 2030, done("sealer"), "inspect"),
        ("load capacity", "restrict", None, done("coating"), "restrict"),
        ("load capacity", "restrict", None, done("renewal"), "restrict"),
        ("load capacity", "restrict", None, done("strengthening"), "inspect"),
        ("load capacity", "restrict", None, done("replacement"), "inspect"),
    ],
)
def test_only_a_later_work_that_bears_on_a_concern_sets_it_aside(topic, need, limit_year, work, action):
    advice = advise([opinion(topic, need, year=limit_year)], 2026, history=History((work,)))
    assert advice.action == action
    set_aside = ("no longer decides for Deck", "no longer count for what it replaced")
    assert any(words in note for words in set_aside for note in advice.notes) == (action == "inspect")


def test_other_members_keep_their_concern_and_a_pooled_one_needs_all_its_members_treated():
    one, both = History((done("renewal"),)), History((done("renewal"),), {"Pier": datetime.date(2020, 1, 1)})
    named = opinion("chloride", "repair", ("Deck", "Pier"))
    pooled = opinion("chloride", "repair", (), tested=("Deck", "Pier"))
    assert advise([named], 2026, history=one).members == ("Pier",)
    assert [advise([pooled], 2026, history=history).action for history in (one, both)] == ["repair", "inspect"]
    assert [advise([named], year, history=both).action for year in (2019, 2020)] == ["repair", "inspect"]


def test_the_advice_says_when_a_life_runs_out_until_the_work_is_done_again():
    sound, coated = [opinion("carbonation", "monitor")], done("coating", life_years=15)
    reasons = {year: advise(sound, year, 2040, History((coated,))) for year in (2020, 2021, 2031)}
    assert reasons[2020].notes == ()
    assert reasons[2021].reason.endswith("The life of the coating of 2016 on Deck runs out in 2031.")
    assert (reasons[2021].year, reasons[2031].action) == (2031, "monitor")
    assert reasons[2031].reason.endswith("ran out in 2031.")
    assert advise(sound, 2031, 2040, History((coated, done("coating", 2030, None, life_years=15)))).notes == ()


class Renewable(Margin):
    """A renewal takes all carbonation away."""

    uses = Uses(cores=["carbonation_depth_mm"], works=[], effects=["renewal"])

    def beta(self, snapshot):
        return 4.0 if snapshot.works else super().beta(snapshot)


def renew(inspection, year=2016, **fields):
    return Work.objects.create(bridge=inspection.bridge, treatment="renewal", date=datetime.date(year, 5, 1), **fields)


@pytest.mark.django_db
def test_a_done_work_makes_a_version_and_its_concern_stays_in_view_until_approval():
    engineer = make_user("Engineer")
    with installed_methods(Renewable()):
        deck = inspect(35, 2012)
        approval.approve(deck, engineer)
        renew(deck, 2015, stage="planned")
        drain()
        assert (versions(deck), status(deck).action, status(deck).draft) == ({1: 0.5}, "repair", False)
        work = renew(deck)
        drain()
        advice = status(deck).advice
        assert (versions(deck), advice.action) == ({1: 0.5, 2: 4.0}, "monitor")
        assert status(deck).draft and current(deck).is_draft
        assert [(one["action"], one["draft"]) for one in as_json("", "", advice)["concerns"]] == [("repair", True)]
        assert "clears a call to repair" in advice_text.headline(advice)

        approval.approve(work, engineer)
        Treatment.objects.get(effect="renewal").delete()
        drain()
        assert (status(deck).advice.in_view, status(deck).draft, current(deck).is_draft) == ((), False, False)
        assert versions(deck) == {1: 0.5, 2: 4.0}


@pytest.mark.django_db
def test_a_work_that_arrives_with_the_readings_is_compared_too():
    with installed_methods(Renewable()):
        deck = inspect(35, 2012)
        renew(deck)
        drain()
        assert [one.action for one in status(deck).advice.draft_cleared] == ["repair"]
        assert (current(deck).beta, current(deck).version) == (4.0, 2)


@pytest.mark.django_db
def test_a_method_that_is_given_no_works_stops_deciding_without_a_new_version():
    with installed_methods(Margin()):
        deck = inspect(35, 2012)
        renew(deck)
        drain()
        advice = status(deck).advice
        assert (advice.action, versions(deck), current(deck).current.weight) == ("inspect", {1: 0.5}, "informs")
        assert "does not allow for the renewal of 2016" in advice.second_opinions[0].why_it_differs
        assert [one.action for one in advice.draft_cleared] == ["repair"]


@pytest.mark.django_db
def test_a_work_of_a_new_year_does_not_wait_for_the_sweep():
    class AgeingRenewable(Renewable, Ageing):
        pass

    with installed_methods(AgeingRenewable()):
        with clock(2019):
            deck = inspect(35, 2012)
            drain()
        with clock(2020):
            renew(deck, 2020)
            drain()
            assert (current(deck, "ageing").year, status(deck).action) == (2020, "monitor")


@pytest.mark.parametrize(
    ("extra", "action"),
    [
        ({}, "repair"),
        ({"treatment": "renewal", "work_date": "2016-05-01"}, "monitor"),
        ({"treatment": "renewal", "work_date": "2016-05-01", "work_status": "planned"}, "repair"),
        ({"retired_on": "2016-05-01"}, "inspect"),
    ],
)
def test_the_command_reads_works(extra, action):
    place = {"bridge": "Oak", "member": "Deck"}
    core = place | {"inspection_date": "2012-06-01", "core": "1", "carbonation_depth_mm": 35}
    with installed_methods(Renewable()):
        assert advised([core, place | extra])["Oak"]["action"] == action


@pytest.mark.django_db
def test_a_concern_returns_when_the_life_is_over_though_no_method_uses_the_year():
    with installed_methods(Margin()):
        with clock(2020):
            deck = inspect(35, 2012)
            renew(deck, life_years=6)
            drain()
            assert status(deck).action == "inspect"
        with clock(2022):
            assert [sweep.reassess_due_bridges() for _ in range(2)] == [1, 0]
            drain()
            assert (status(deck).action, versions(deck), sweep.reassess_due_bridges()) == ("repair", {1: 0.5}, 0)
            assert "ran out in 2022" in status(deck).advice.reason
