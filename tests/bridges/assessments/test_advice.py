import datetime
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridges.assessments.advice import advise
from bridges.assessments.opinions import Opinion, Stance
from plugins import Bridge, Concern, Core, Finding, Inspection, Result, Snapshot, condition_concerns, ratings_in
from plugins.prospect import RatingProspect


def concern(need, *members, topic="carbonation", **more):
    state = "safety" if topic == "load capacity" else "durability"
    return Concern(topic=topic, members=members, need=need, limit_state=state, reason="Why.", **more)


def opinion(*concerns, method="m", year=2020, prescribed=False, **stance):
    return Opinion(method, method, datetime.date(year, 6, 1), Stance(concerns=concerns, **stance), prescribed)


def outside(year, ratings, with_findings=True):
    """The opinion of a method that states no concerns, and has cored these members."""
    cores = tuple(Core(label=member, member=member, cover_mm=30) for member in ratings)
    visit = Inspection(date=datetime.date(year, 6, 1), cores=cores)
    common = {"limit_state": "durability", "verdict": "So it is."}
    findings = [Finding(subject=member, member=member, rating=rating, **common) for member, rating in ratings.items()]
    rating = "urgent" if "urgent" in ratings.values() else "ok"
    result = Result(rating=rating, findings=findings if with_findings else (), **common)
    snapshot = Snapshot(bridge=Bridge(), inspection=visit, year=year)
    return Opinion("outside", "Outside", visit.date, Stance.of(result, snapshot))


@pytest.mark.parametrize(
    ("weight", "need", "action", "rating"),
    [
        ("decides", "repair", "repair", "urgent"),
        ("decides", "protect", "protect", "attention"),
        ("decides", "monitor", "monitor", "ok"),
        ("screens", "repair", "test", "attention"),
        ("screens", "monitor", "inspect", None),
        ("informs", "repair", "inspect", None),
    ],
)
def test_a_weight_limits_what_a_result_can_advise(weight, need, action, rating):
    advice = advise([opinion(concern(need), weight=weight)], 2026)
    assert (advice.action, advice.rating) == (action, rating)


def test_a_fair_rating_is_to_be_protected_by_the_year_in_which_it_is_likely_to_be_poor():
    def rated_5(component, rate):
        needs = (*["monitor"] * 4, "protect", "repair", "repair", *["restrict"] * 3)
        chances = tuple(float(state == 4) for state in range(10))
        return RatingProspect(component=component, year=2026, chances=chances, needs=needs, moves=((4, 5, rate),))

    read = opinion(concern("protect", topic="condition", margin=0), method="read")
    assert advise([read], 2026).year == 2026
    # Half have dropped after ln 2 / rate: 13.9 years for the deck, and 6.9 for the substructure.
    prospects = rated_5("deck", 0.05), rated_5("substructure", 0.1)
    forecast = opinion(concern("protect", topic="condition", margin=-0.3), prospects=prospects)
    advice = advise([read, forecast], 2026)
    assert (advice.action, advice.rating, advice.year) == ("protect", "attention", 2033)
    assert advice.concerns[0].sentence == "Protect by 2033: Why."
    assert advise([read, forecast], 2035).year == 2035


def test_the_protection_that_is_due_first_gives_the_reason_and_the_worst_gives_the_rank():
    late, soon = concern("protect", "P1", year=2034, margin=0.1), concern("protect", "P2", year=2031, margin=0.3)
    advice = advise([opinion(late, soon)], 2026)
    assert (advice.year, advice.members) == (2031, ("P2", "P1"))
    assert advice.need == advise([opinion(late)], 2026).need


def test_the_reason_names_every_component_that_is_poor():
    rated = ratings_in({"deck_condition": 3, "substructure_condition": 3})
    singly = opinion(*(condition_concerns([one])[0] for one in rated), method="forecast")
    advice = advise([singly, opinion(*condition_concerns(rated), method="readings")], 2026)
    assert advice.reason == "The deck is rated 3 of 9 and the substructure is rated 3 of 9."


def test_an_owner_can_make_a_method_decide():
    assert advise([opinion(concern("repair"), weight="informs", prescribed=True)], 2026).action == "repair"


def test_safety_comes_first_and_the_other_concerns_stay_under_it():
    results = [opinion(concern("repair", "P1")), opinion(concern("restrict", "G1", topic="load capacity"), method="n")]
    advice = advise(results, 2026)
    assert (advice.action, advice.limit_state, advice.members, advice.reason) == (
        "restrict",
        "safety",
        ("G1",),
        "G1: Why.",
    )
    assert [(one.action, one.members) for one in advice.concerns] == [("restrict", ("G1",)), ("repair", ("P1",))]


def test_a_sound_bridge_is_told_what_was_not_checked_and_why_a_second_opinion_differs():
    aside = opinion(concern("repair"), method="n", weight="informs", weight_reason="It ignores the depths.")
    advice = advise([opinion(concern("monitor", "P1")), aside], 2026, next_inspection_year=2029)
    assert (advice.action, advice.year, advice.unchecked) == ("monitor", 2029, ("chloride", "safety"))
    assert [(one.rating, one.why_it_differs) for one in advice.second_opinions] == [
        ("urgent", "It ignores the depths.")
    ]


@pytest.mark.parametrize("with_findings", [True, False])
def test_an_outside_finding_stands_until_its_member_is_tested_again(with_findings):
    visits = [outside(2020, {"Deck": "urgent"}, with_findings), outside(2022, {"Pier": "ok"}, with_findings)]
    assert advise(visits, 2026).action == "repair"
    assert advise([*visits, outside(2024, {"Deck": "ok"}, with_findings)], 2026).action == "monitor"


def test_a_cumulative_result_replaces_the_earlier_ones():
    earlier = opinion(concern("repair", "Deck"), tested=("Deck",))
    assert advise([earlier, opinion(concern("monitor", "Pier"), year=2024, cumulative=True)], 2026).action == "monitor"


concerns = st.builds(
    concern,
    st.sampled_from(["repair", "test", "protect", "monitor"]),
    st.sampled_from(["Deck", "P1", "P2"]),
    year=st.none() | st.integers(1990, 2060),
)


@given(st.lists(concerns, max_size=6), st.randoms())
def test_advice_is_never_dated_in_the_past_and_ignores_the_order_of_results(some, random):
    opinions = [opinion(one, method=f"m{place}") for place, one in enumerate(some)]
    advice = advise(opinions, 2026, next_inspection_year=2020)
    random.shuffle(opinions)
    assert advise(opinions, 2026, next_inspection_year=2020) == advice
    assert min(one.year for one in (advice, *advice.concerns)) >= 2026
    assert min(one.year for one in (advice.in_year(2070), *advice.in_year(2070).concerns)) == 2070


def test_a_measured_reason_is_read_in_place_of_a_forecast_s_and_keeps_its_rank():
    def said(reason, need, *members, **more):
        return concern(need, *members, **more).model_copy(update={"reason": reason})

    forecast = opinion(said("Forecast.", "repair", "P1", "P2", "P3", margin=-4, year=1999), method="f")
    forecast = replace(forecast, result_id=7)
    cores = opinion(
        said("3 of 3.", "repair", "P1", margin=-1, measured=True),
        said("1 of 3.", "test", "P2", margin=-0.3, measured=True),
        method="r",
    )
    advice = advise([forecast, cores], 2026)
    assert [(one.members, one.reason, one.method) for one in advice.concerns] == [
        (("P1",), "3 of 3.", "r"),
        (("P2", "P3"), "Forecast.", "f"),
    ]
    assert (advice.governing.limit_year, advice.governing.ranked_by) == (1999, 7)
    assert advice.need == advise([forecast], 2026).need
    pooled = opinion(said("Forecast.", "repair", margin=-4), method="f")
    assert advise([pooled, cores], 2026).reason == "P1: 3 of 3."
