"""What the contract does once for every method: headlines, refusals, warnings, charts, tables and engine errors."""

import re
import tomllib
from collections import Counter

import pytest

import plugins
from plugins import (
    Caution,
    Finding,
    Marker,
    MethodError,
    Result,
    Series,
    assess_each,
    assumed_input,
    beta_chart,
    by_subject,
    few_cores,
    from_findings,
    runner,
    tabulate,
    too_few,
    unrated,
)
from plugins.contract import Applicability, Method, parameters_json
from plugins.registry import installed
from plugins.snapshot import Snapshot
from plugins.testing import find_breaches, sample_snapshots
from reliability import ConvergenceError
from testbed.files import ROOT

BUILT_IN = sorted(slug for slug, one in installed().methods.items() if type(one).__module__.startswith("plugins."))


def finding(subject, rating, beta, limit_age, **fields):
    figures = {"rating": rating, "beta": beta, "target_beta": 1, "limit_age": limit_age}
    return Finding(subject=subject, limit_state="durability", verdict=f"{subject} is {rating}.", **figures, **fields)


def test_the_worst_finding_leads_but_never_an_advisory_or_unrated_one():
    findings = [
        unrated("Wall", "safety", "It has no cover."),
        finding("Breakdown", "urgent", 0, 5, advisory=True),
        finding("Deck", "ok", 3, 90),
        finding("Pier", "attention", 2, 45),
    ]
    result = Result(**from_findings(findings, year_built=1980))
    assert (result.governing, result.rating, result.beta, result.limit_age) == ("Pier", "attention", 2, 45)
    assert result.findings == tuple(findings)


def test_the_limit_is_the_soonest_of_any_member_while_none_is_passed():
    findings = [finding("Deck", "ok", 2, 90), finding("Pier", "ok", 3, 70.5)]
    result = Result(**from_findings(findings, year_built=1980))
    assert (result.governing, result.beta, result.limit_age) == ("Deck", 2, 70.5)
    assert result.verdict == "Deck is ok; Pier will reach the limit sooner, in about 2050."
    assert from_findings(findings)["limit_age"] == 90
    passed = [finding("Deck", "urgent", 0, 30), finding("Pier", "urgent", 0.5, 20)]
    assert from_findings(passed, year_built=1980)["limit_age"] == 30


def test_a_method_may_choose_the_lead_but_cannot_hide_a_worse_finding():
    deck, pier = finding("Deck", "ok", 2, None), finding("Pier", "ok", 3, None)
    assert from_findings([deck, pier], lead=pier)["governing"] == "Pier"
    with pytest.raises(ValueError, match="though Wall is urgent"):
        Result(**from_findings([deck, finding("Wall", "urgent", 0, 1)], lead=deck))


def test_no_findings_is_a_named_failure():
    with pytest.raises(MethodError, match="Nothing could be assessed"):
        from_findings([])


def test_a_refused_member_leaves_the_others_assessed_but_an_engine_error_stops_all():
    def assess(code):
        if code in errors:
            raise errors[code]
        return code.upper()

    errors = {"b": MethodError("no cover"), "d": ConvergenceError("lost")}
    assert assess_each("abc", assess) == (["A", "C"], [("b", "no cover")])
    with pytest.raises(ConvergenceError):
        assess_each("ad", assess)


@pytest.mark.parametrize(
    ("names", "template", "messages"),
    [
        ([], "At $names.", []),
        (["1"], "At $cores.", ["At core 1."]),
        (list("12345678"), "At $cores.", ["At cores 1, 2, 3, 4, 5, 6 and 2 more."]),
        (["$cores {0} %s"], "For $5: $names.", ["For $5: $cores {0} %s."]),
    ],
)
def test_a_warning_names_its_subjects_as_they_were_typed(names, template, messages):
    assert few_cores.about(names, template) == [Caution(code="few-cores", message=one) for one in messages]


def test_too_few_is_some_readings_but_not_enough():
    assert too_few({"none": 0, "one": 1, "five": 5, "six": 6}) == ["one", "five"]
    assert too_few({"two": 2, "three": 3}, 3) == ["two"]


def test_subjects_share_a_warning_only_when_its_code_and_words_are_the_same():
    merged = by_subject([("A", few_cores("Thin.")), ("B", assumed_input("Thin.")), ("C", few_cores("Thin."))])
    assert merged == [few_cores("A, C: Thin."), assumed_input("B: Thin.")]


def test_the_beta_chart_has_its_target():
    present = Marker(axis="x", value=40, label="2020")
    chart = beta_chart("Bending", [Series(label="Deck", x=(0, 50), y=(4, 2))], 2.5, present)
    assert (chart.key, chart.x_label, chart.x_unit, chart.y_label) == ("beta", "Age", "years", "β")
    assert chart.markers == (Marker(axis="y", value=2.5, label="Target"), present)


def test_a_cell_goes_under_its_own_heading():
    table = tabulate("t", "T", [{"Core": "1", ("D", "mm"): 0}, {("D", "in"): 2, "Core": "2"}])
    assert [(one.label, one.unit) for one in table.columns] == [("Core", ""), ("D", "mm"), ("D", "in")]
    assert table.rows == (("1", 0, None), ("2", None, 2))


def test_the_example_in_the_guide_gives_a_whole_result():
    def rate_member(member):
        if member.code == "Wall":
            raise MethodError("It has no cover.")
        return finding(member.code, "ok", 2, 90)

    inspection = {"date": "2000-01-01", "cores": [{"label": "1", "member": "Deck"}]}
    given = Snapshot(bridge={}, members=[{"code": "Wall"}, {"code": "Deck"}], inspection=inspection, year=2020)
    names = vars(plugins) | {"snapshot": given, "rate_member": rate_member, "Counter": Counter}
    guide = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    exec(re.search(r"### What the contract does for you.*?```py\n(.*?)```", guide, re.DOTALL)[1], names)
    result = names["result"]
    assert (result.governing, result.rating) == ("Deck", "ok")
    assert [one.code for one in result.warnings] == ["member-not-assessed", "few-cores", "old-data"]
    assert result.tables[0].rows == (("Deck", 90), ("Wall", None))


@pytest.mark.parametrize(
    ("contract", "key"),
    [("No method imports another", "modules"), ("What methods share imports no method", "forbidden_modules")],
)
def test_the_import_rules_name_every_built_in_method(contract, key):
    rules = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"]["contracts"]
    packages = {".".join(type(installed().get(slug)).__module__.split(".")[:2]) for slug in BUILT_IN}
    assert set(next(one for one in rules if one["name"] == contract)[key]) == packages


def diverge(*_, **__):
    raise ConvergenceError("The search did not settle.")


@pytest.mark.parametrize("slug", BUILT_IN)
def test_an_engine_error_is_a_named_failure_when_a_built_in_method_is_run_directly(slug, monkeypatch):
    method = installed().get(slug)
    parameters = method.parse_parameters()
    given = next(
        one for one in map(method.narrow, sample_snapshots().values()) if method.check(one, parameters).applies
    )
    # No data makes the engine fail in every method, so the error comes from the last step that they all take.
    monkeypatch.setattr(Result, "__init__", diverge)
    with pytest.raises(MethodError, match=r"^The analysis gave no sound figure\. The search did not settle\.$"):
        method.run(given, parameters)


class Diverging(Method):
    slug, version, title, citation = "diverging", "1", "Diverging", "None"

    def check(self, snapshot, parameters):
        return Applicability(() if snapshot.inspection.cores else ("cores",))

    def run(self, snapshot, parameters):
        diverge()


def test_an_engine_error_fails_the_run_of_an_outside_method_and_is_no_fault(monkeypatch):
    method = Diverging()
    monkeypatch.setattr(runner, "_installed_method", lambda job: method)
    given = Snapshot(bridge={}, inspection={"date": "2000-01-01", "cores": [{"label": "1"}]}, year=2000)
    outcome = runner.run(runner.Job("diverging", "1", given.to_json(), parameters_json(method.parse_parameters())))
    assert (outcome.state, outcome.message) == (
        "failed",
        "The analysis gave no sound figure. The search did not settle.",
    )
    (breach,) = find_breaches(Diverging, [given], samples=False)
    assert "gave no result on any snapshot" in breach.message
