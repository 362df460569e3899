"""condition-forecast: its chances, its advice, and what it learns."""

import json
import math
from datetime import date

import numpy as np
import pytest

from plugins import Bridge, Inspection, MethodError, ParameterError, Snapshot, Work
from plugins.condition import COMPONENTS, GRADES
from plugins.condition_forecast import ConditionForecast
from plugins.condition_forecast.pairs import gather
from plugins.condition_forecast.shipped import shipped_rates
from plugins.outlook import outlooks
from plugins.testing import check_method
from reliability import MarkovChain
from testbed import conditions
from testbed.files import outside

METHOD = ConditionForecast()
DECK = COMPONENTS[0]
HAZARDS = [0.3052, 0.4896, 0.8941, 0.6112, 0, 0, 0, 0, 0]
FAST = {"deck_rates": np.diag(HAZARDS, 1).tolist()}


def rated(year, works=(), built=None, **ratings):
    visit = Inspection(date=date(2020, 6, 1), **ratings)
    return Snapshot(bridge=Bridge(year_built=built), inspection=visit, year=year, works=works)


def run(snapshot, parameters=None):
    return METHOD.run(METHOD.narrow(snapshot), METHOD.parse_parameters(parameters))


def work(year, effect="rehabilitation"):
    return Work(date=date(year, 9, 1), effect=effect, rating_gain=2)


def drops(learnt, name="deck_rates"):
    return np.diag(learnt.parameters[name], 1)


def codes(learnt):
    return {one.code for one in learnt.warnings}


def test_two_years_on_it_gives_the_first_row_of_the_matrix():
    deck = run(rated(2022, deck_condition=9), FAST).details["deck"]
    found = [deck["if_untouched"][rating] for rating in "98765"]
    assert found == pytest.approx([0.5431, 0.2773, 0.0998, 0.0574, 0.0224], abs=6e-5)


def test_the_poor_year_is_the_median_of_the_stay():
    rates = {"deck_rates": np.diag([0.05] * 9, 1).tolist()}
    result = run(rated(2020, built=1980, deck_condition=5), rates)
    assert result.details["deck"]["poor_year"] == 2020 + math.ceil(math.log(2) / 0.05)
    assert result.limit_age == 54


@pytest.mark.parametrize("year", [2020, 2026, 2070, 2400])
def test_only_a_poor_rating_is_urgent_however_old_it_is(year):
    urgent = {"deck_condition": range(5), "health_grade": GRADES[2:], "condition_index": (0, 59.9)}
    sound = {"deck_condition": range(5, 10), "health_grade": GRADES[:2], "condition_index": (60, 75, 100)}
    cases = [
        (rated(year, built=1970, **{field: one}), one in urgent[field])
        for field in urgent
        for one in (*urgent[field], *sound[field])
    ]
    assert [run(snapshot).rating == "urgent" for snapshot, _ in cases] == [is_poor for _, is_poor in cases]
    check_method(METHOD, [snapshot for snapshot, _ in cases[::3]], samples=False)


def test_a_rating_that_is_likely_poor_by_now_asks_for_an_inspection():
    rates = {"deck_rates": np.diag([0.1] * 9, 1).tolist()}
    # Two drops at 0.1 a year take a median of 16.8 years.
    needs = [run(rated(year, deck_condition=6), rates).concerns[0].need for year in (2026, 2027, 2037)]
    assert needs == ["monitor", "protect", "test"]


def test_a_work_raises_the_forecast_from_its_year():
    replaced = run(rated(2032, [work(2030, "replacement")], deck_condition=3), FAST)
    assert replaced.details["deck"]["if_untouched"]["9"] == pytest.approx(math.exp(-2 * HAZARDS[0]))
    assert replaced.rating == "ok"
    assert run(rated(2029, [work(2030)], deck_condition=3)).details == run(rated(2029, deck_condition=3)).details


def test_a_stored_result_forecasts_a_work_as_the_method_would():
    stored = json.loads(run(rated(2026, deck_condition=5, health_grade="III", condition_index=58)).model_dump_json())
    later = run(rated(2040, [work(2030)], deck_condition=5, health_grade="III", condition_index=58)).details
    found = outlooks(stored["details"])
    assert list(found) == ["deck", "health_grade", "condition_index"]
    for key, outlook in found.items():
        for maintained, case in ((True, "as_maintained"), (False, "if_untouched")):
            chances = outlook.chances(14, [work(2030)], maintained=maintained)[-1]
            assert chances == pytest.approx(list(later[key][case].values()), abs=1e-8)


def test_shipped_rates_are_marked_assumed():
    def origin(parameters):
        return next(one.origin for one in run(rated(2026, deck_condition=7), parameters).inputs if one.name == "Rates")

    assert (origin({}), origin(FAST)) == ("assumed", "entered")


@pytest.mark.parametrize("rates", [[[0, 1], [0, 0]], np.full((10, 10), -1).tolist(), [], [[math.nan] * 10] * 10])
def test_wrong_rates_are_refused(rates):
    with pytest.raises(ParameterError, match="deck_rates"):
        METHOD.parse_parameters({"deck_rates": rates})


@pytest.mark.parametrize(
    ("field", "name", "hazards"),
    [("deck_condition", "deck_rates", HAZARDS), ("health_grade", "health_grade_rates", [0.2, 0.2, 0.2])],
)
def test_known_rates_come_back_from_irregular_intervals(field, name, hazards):
    learnt = METHOD.learn(conditions.seeded(MarkovChain.from_hazards(hazards), 2000, 4, seed=1, field=field))
    assert drops(learnt, name)[:3] == pytest.approx(hazards[:3], rel=0.1)
    hindcast = dict(zip((one.label for one in learnt.tables[0].columns), learnt.tables[0].rows[0], strict=True))
    assert hindcast["Own rates"] < min(hindcast["Shipped rates"], hindcast["No change"])
    METHOD.parse_parameters(learnt.parameters)


@pytest.mark.parametrize("seed", range(3))
def test_twenty_bridges_stay_near_the_shipped_rates(seed):
    shipped = np.array(shipped_rates(DECK))
    learnt = METHOD.learn(conditions.seeded(MarkovChain(2 * shipped), 20, 3, seed))
    assert drops(learnt) == pytest.approx(np.diag(shipped, 1), rel=0.4)
    assert "few-drops" in codes(learnt)


@pytest.mark.parametrize(("visits", "code"), [(5, "no-drops"), (1, "no-pairs")])
def test_without_a_drop_the_shipped_rates_stay(visits, code):
    learnt = METHOD.learn(conditions.seeded(MarkovChain.from_hazards([0] * 9), 300, visits, seed=1))
    assert (learnt.parameters["deck_rates"], codes(learnt)) == (None, {code})


def test_later_years_have_no_part_in_the_rates():
    stock = conditions.seeded(MarkovChain.from_hazards(HAZARDS), 100, 6, seed=2)
    earlier = [conditions.history([one for one in bridge.inspections if one.year <= 2005]) for bridge in stock]
    cut_off = METHOD.learn(earlier, until=2005)
    assert METHOD.learn(stock, until=2005).parameters == cut_off.parameters
    assert "not-tested" in codes(cut_off)


def test_across_a_rebuild_only_a_rise_counts():
    def pairs(*ratings, **bridge):
        visits = [Inspection(date=date(2000 + 2 * i, 6, 1), deck_condition=one) for i, one in enumerate(ratings)]
        found = gather([conditions.history(visits, **bridge)])[DECK].neighbours(2100)
        return list(zip(9 - found.before, 9 - found.after, strict=True))

    assert pairs(7, 7, 6, year_rebuilt=2001) == [(7, 6)]
    assert pairs(4, 9, 8, year_rebuilt=2001) == [(4, 9), (9, 8)]


def test_an_owner_whose_grades_rise_learns_that():
    true = MarkovChain([[0, 0.2, 0, 0], [0, 0, 0.1, 0], [0.25, 0, 0, 0.02], [0.5, 0, 0, 0]])
    learnt = METHOD.learn(conditions.seeded(true, 1000, 5, seed=3, field="health_grade"))
    assert learnt.parameters["health_grade_rates"][2][0] == pytest.approx(0.25, rel=0.15)


def test_without_ratings_there_is_nothing_to_learn():
    with pytest.raises(MethodError, match="nothing to learn"):
        METHOD.learn([rated(2020)])


def test_massachusetts_decks_are_forecast_ten_years_ahead():
    stock = conditions.massachusetts(outside(conditions.MASSACHUSETTS).parent)
    stock = [
        one
        for one in stock
        if {2006, 2016} <= {visit.year for visit in one.inspections if visit.deck_condition is not None}
    ]
    of, _, _, bridges, score, _, no_change, poor, found = METHOD.learn(stock, until=2006).tables[0].rows[0]
    assert (of, bridges, no_change, found) == ("Deck", 3321, 0.784, 4.1)
    assert score <= 0.44
    assert abs(poor - found) <= 3
