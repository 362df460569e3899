"""Condition ratings as a floor under the advice."""

from datetime import date

import pytest

from plugins import Bridge, Inspection, Member, ParameterError, Snapshot, Work, condition_concerns, ratings_in
from plugins.readings import Readings

MEMBERS = (Member(code="D", kind="deck"), Member(code="P1", kind="pier"), Member(code="P2", kind="pier"))


def visit(year, **ratings):
    return Inspection(date=date(year, 6, 1), **ratings)


def work(year, effect="rehabilitation", **figures):
    return Work(date=date(year, 9, 1), effect=effect, rating_gain=2, **figures)


def worst(*visits, works=(), **parameters):
    method = Readings()
    full = Snapshot(
        bridge=Bridge(), members=MEMBERS, inspection=visits[-1], earlier=visits[:-1], works=works, year=2026
    )
    return method.run(method.narrow(full), method.parse_parameters(parameters)).concerns[0]


@pytest.mark.parametrize(
    ("field", "needs"),
    [
        ("deck_condition", {6: "monitor", 5: "protect", 4: "repair", 3: "repair", 2: "restrict", 0: "restrict"}),
        ("health_grade", {"I": "monitor", "II": "protect", "III": "repair", "IV": "restrict"}),
        ("condition_index", {70: "monitor", 69.9: "protect", 60: "protect", 59.9: "repair", 0: "repair"}),
    ],
)
def test_each_scale_has_its_limits_and_worse_ranks_first(field, needs):
    concerns = [worst(visit(2020, **{field: value})) for value in needs]
    assert [one.need for one in concerns] == list(needs.values())
    assert [one.margin for one in concerns] == sorted({one.margin for one in concerns}, reverse=True)


def test_undated_ratings_count():
    (concern,) = condition_concerns(ratings_in({"deck_condition": 4, "substructure_condition": 3, "health_grade": ""}))
    assert (concern.need, concern.read_on) == ("repair", None)
    assert concern.reason == "The substructure is rated 3 of 9 and the deck is rated 4 of 9."


def test_a_rating_lasts_until_its_own_component_is_rated_again():
    poor = visit(2018, deck_condition=4)
    assert worst(poor, visit(2020, substructure_condition=8)).read_on == poor.date
    assert worst(poor, visit(2020, deck_condition=7)).need == "monitor"


def test_a_span_that_takes_the_place_of_a_culvert_ends_its_rating():
    span = visit(2020, deck_condition=9, superstructure_condition=9)
    assert worst(visit(2018, culvert_condition=3), span).need == "monitor"
    assert worst(visit(2018, culvert_condition=3, deck_condition=6), span).need == "repair"


@pytest.mark.parametrize(
    ("works", "need"),
    [
        ([work(2021)], "protect"),
        ([work(2021, "replacement")], "monitor"),
        ([work(2019, "replacement")], "repair"),
        ([work(2027, "replacement")], "repair"),
        ([work(2021, "coating")], "repair"),
        ([work(2021, share_pct=30)], "repair"),
        ([work(2021, "replacement", member="D")], "repair"),
        ([work(2021, "replacement", member="P1")], "repair"),
        ([work(2021, "replacement", member="P1"), work(2022, member="P2")], "protect"),
    ],
)
def test_later_works_raise_what_they_cover(works, need):
    assert worst(visit(2020, substructure_condition=3), works=works).need == need


def test_the_limits_are_parameters_and_stay_in_order():
    assert worst(visit(2020, deck_condition=5), poor_rating=5).need == "repair"
    with pytest.raises(ParameterError, match="must run from attention"):
        worst(visit(2020, deck_condition=5), poor_rating=6)
