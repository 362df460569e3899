"""Comparing repairs, with a method whose limits can be worked out by hand."""

import datetime

import pytest

from bridges.assessments.unstored import Run
from bridges.inventory.catalogue import DEFAULT_OF
from bridges.programmes.what_if import Option, compare
from bridges.reports import what_if as words
from plugins import (
    Applicability,
    Bridge,
    Core,
    Finding,
    Inspection,
    Method,
    MethodError,
    Result,
    Series,
    Snapshot,
    Uses,
    beta_chart,
    from_findings,
)
from tests.support.methods import installed_methods

BUILT, NOW = 2000, 2026
BRIDGE = Snapshot(
    bridge=Bridge(year_built=BUILT),
    inspection=Inspection(date=datetime.date(NOW, 1, 1), cores=(Core(label="1", member="Deck", cover_mm=30),)),
    year=NOW,
)


class Wear(Method):
    """The deck's limit is at age 30 and the girder's at 60. Some works add their life, if they come in time."""

    slug, version, title, citation = "wear", "1", "Wear", "A test"
    uses = Uses(bridge=["year_built"], works=["life_years"], effects=["coating", "strengthening", "extraction"])
    uses_year = True

    def check(self, snapshot, parameters):
        return Applicability()

    def run(self, snapshot, parameters):
        if any(one.effect == "extraction" for one in snapshot.works):
            raise MethodError("Too salty.")
        findings = [
            self.finding(snapshot, "Deck", "carbonation", "durability", "coating", 30),
            self.finding(snapshot, "Girder", "load capacity", "safety", "strengthening", 60),
        ]
        lines = [
            Series(label=one.subject, x=(0, 100), y=(one.limit_age / 10, one.limit_age / 10 - 10)) for one in findings
        ]
        return Result(**from_findings(findings, year_built=BUILT), curves=(beta_chart("Wear", lines, 0),))

    def finding(self, snapshot, member, mode, state, effect, limit):
        works = [one for one in snapshot.works if one.effect == effect and one.is_on(member)]
        limit += sum(one.life_years for one in works if one.year - BUILT < limit)
        rating = "urgent" if limit <= snapshot.age else "attention" if limit <= snapshot.age + 10 else "ok"
        facts = {"mode": mode, "limit_state": state, "limit_age": limit, "rating": rating}
        return Finding(subject=member, member=member, verdict="Worn.", **facts)


def compared(*options):
    chosen = [Option(DEFAULT_OF[effect], datetime.date(year, 7, 1), tuple(on)) for effect, year, *on in options]
    with installed_methods(Wear()):
        return compare([BRIDGE], [Run(Wear(), "{}")], chosen, NOW)


@pytest.mark.parametrize(
    ("option", "years", "action", "verdict"),
    [
        (("coating", 2027), "15", "monitor", "eases the bridge's concern: carbonation on Deck"),
        (("coating", 2035), "None", "repair", "does nothing"),
        (("coating", 2027, "Girder"), "None", "protect", "does nothing"),
        (("sealer", 2027), "None", "protect", "does nothing"),
        (("strengthening", 2027), "None", "protect", "does nothing"),
        (("extraction", 2027), "Not known", "inspect", "cannot be judged"),
    ],
)
def test_only_a_work_in_time_on_the_concern_gains_years(option, years, action, verdict):
    comparison = compared(option)
    (outcome,) = comparison.outcomes
    assert (words.years_gained(outcome), outcome.advice.action) == (years, action)
    assert verdict in words.verdict(outcome, comparison)


def test_years_are_gained_from_the_work_and_not_from_a_limit_that_has_passed():
    (outcome,) = compared(("replacement", 2040)).outcomes
    assert outcome.is_like_new and (outcome.gains[0].after.limit, outcome.gains[0].years) == (2070, 30)


def test_safety_and_durability_have_their_own_charts_and_a_line_parts_at_its_work():
    comparison = compared(("coating", 2028), ("strengthening", 2030))
    (deck, _), (girder, note) = words.charts(comparison, [1, 2])
    assert (deck.title, girder.title) == ("Deck: carbonation, durability", "Girder: load capacity, safety")
    assert [one.label for one in girder.series] == ["Do nothing", "2. Strengthening in 2030"] and "option 1" in note
    assert deck.series[1].x[:2] == pytest.approx((2028, 2028), abs=0.02)
    assert deck.series[1].y[:2] == pytest.approx((0.2, 1.7), abs=0.01)
    assert comparison.outcomes[1].side_gains[0].years == 30
