"""What is kept between runs saves time, and changes no result."""

import gc
import json
import math
import weakref
from datetime import date

import numpy as np
import pytest
from pydantic import ValidationError

from benchmarks.bench_works_methods import repaired
from benchmarks.generated import routine, surveyed
from plugins import Concern, Core, Curve, Finding, Inspection, Result, Series, Snapshot, Uses, Work, runner
from plugins.contract import parameters_json
from plugins.joint_failure.groups import Evidence
from plugins.registry import installed
from plugins.shared import lasting
from plugins.shared.memo import forget, per_records, per_snapshot
from plugins.uses import TRIMMED_INSPECTIONS
from reliability import Lognormal, Normal, beta_curve
from reliability.curves import AgeingProblem


def _job(method, snapshot, **values):
    stored = parameters_json(method.parse_parameters(values))
    return runner.Job(method.slug, method.version, method.narrow(snapshot).to_json(), stored)


def _afresh(method, job):
    forget()
    parameters = method.parse_parameters(json.loads(job.parameters_json))
    return method.run(Snapshot.model_validate_json(job.snapshot_json), parameters).model_dump_json()


def _replaced_later():
    bridge = routine(5)
    return bridge.model_copy(update={"works": (Work(date=date(2026, 1, 1), effect="replacement", member="M1"),)})


@pytest.mark.parametrize("slug", ["carbonation-life", "carbonation-forecast"])
@pytest.mark.parametrize("bridge", [routine(0), routine(1), repaired(0), _replaced_later()])
def test_a_run_does_not_depend_on_the_runs_before_it(slug, bridge):
    method = installed().get(slug)
    runs = ((bridge.inspection.year, {}), (2026, {}), (2026, {"target_beta": 2}), (2090, {}))
    jobs = [_job(method, bridge.model_copy(update={"year": year}), **values) for year, values in runs]
    assert [runner.run(job).result_json for job in jobs] == [_afresh(method, job) for job in jobs]


@pytest.mark.parametrize("slug", ["chloride-life", "load-capacity"])
def test_members_that_a_repair_leaves_alone_keep_their_figures_and_the_other_does_not(slug):
    method, bridge = installed().get(slug), surveyed(members=2, cores=4, visits=1)
    renewal = Work(date=date(2025, 1, 1), effect="renewal", member="G0", renewed_depth_mm=60)
    jobs = [_job(method, bridge.model_copy(update=change)) for change in ({}, {"works": (renewal,)}, {"year": 2040})]
    results = [runner.run(job).result_json for job in jobs]
    assert results == [_afresh(method, job) for job in jobs]
    before, after = ({one["member"]: one["beta"] for one in json.loads(text)["findings"]} for text in results[:2])
    assert after["G1"] == before["G1"]
    assert after["G0"] != before["G0"]


def test_a_label_that_looks_like_the_year_stays_text():
    label = 'a,"year":1999,'
    visit = Inspection(date=date(2020, 1, 1), cores=(Core(label=label, cover_mm=30),))
    bridge = routine(0).model_copy(update={"inspection": visit})
    assert runner._snapshot(bridge.to_json()) == bridge


def test_a_result_that_skipped_validation_is_stored_with_its_proper_types():
    result = Result(limit_state="safety", rating="ok", verdict="Sound.").model_copy(update={"beta": "3.5"})
    assert json.loads(runner.checked(result)[0])["beta"] == 3.5


def test_answers_are_kept_by_records_or_by_year_and_handed_out_as_copies():
    calls = []

    def labels(snapshot):
        calls.append(snapshot.year)
        return [core.label for core in snapshot.inspection.cores]

    bridge, by_records = routine(0), per_records(labels)
    later = bridge.model_copy(update={"year": 2050})
    by_records(bridge).clear()
    assert len(by_records(later)) == 20
    assert calls == [2026]
    by_year = per_snapshot(lambda snapshot: snapshot.year)
    assert (by_year(bridge), by_year(later)) == (2026, 2050)


def test_only_the_last_few_snapshots_are_held():
    uses, held = Uses(cores=["cover_mm"]), []
    for seed in range(60):
        bridge = routine(seed)
        assert lasting.measured_covers(bridge)[0].cover_mm == bridge.inspection.cores[0].cover_mm
        assert uses.select(bridge).inspection.cores[0].cover_mm == bridge.inspection.cores[0].cover_mm
        held.append(weakref.ref(bridge.inspection))
    gc.collect()
    assert not any(one() for one in held[:40])
    assert sum(owner is uses for owner, _ in list(TRIMMED_INSPECTIONS)) <= 20


def test_earlier_ages_alter_no_curve():
    def margin(r, s, age):
        return r * (1 - 0.003 * age) - s

    variables = {"r": Lognormal(300, 30), "s": Normal(150, 25)}
    problem = AgeingProblem(margin, variables)
    for ages in (np.arange(50), np.arange(50), np.arange(0, 150, 3), np.arange(0.5, 20)):
        (kept,) = problem.curves(ages)
        np.testing.assert_array_equal(kept.beta, beta_curve(margin, variables, ages).beta)


@pytest.mark.parametrize("same_day", [False, True])
def test_evidence_brought_up_to_date_is_that_read_afresh(same_day):
    bridge = surveyed(members=3, cores=2, visits=7)
    visits = list(bridge.earlier)
    visits[4] = visits[1].model_copy(update={"date": visits[3 if same_day else 4].date})
    for then in Evidence(bridge.model_copy(update={"earlier": tuple(visits)})).earlier():
        assert vars(then) == vars(Evidence(then.snapshot))


def test_load_capacity_refuses_more_members_than_it_can_finish():
    outcome = runner.run(_job(installed().get("load-capacity"), surveyed(members=1001, cores=2, visits=1)))
    assert outcome.state == "failed"
    assert "1,001 members with loads, and at most 1,000" in outcome.message


_SOUND = Result(limit_state="safety", rating="ok", verdict="Sound.")
_MET = Concern(topic="other", need="monitor", limit_state="safety", reason="Met.")
_LINE = Series(label="β", x=(0.0,), y=(1.0,))


def _charted(series):
    chart = Curve(key="beta", title="β", x_label="Age", y_label="β", series=(_LINE,))
    return {"curves": (chart.model_copy(update={"series": (series,)}),)}


@pytest.mark.parametrize(
    "slip",
    [
        {"beta": math.nan},
        {"pf": 1.5},
        {"verdict": ""},
        {"details": {"rate": {"interval": [1.0, -math.inf]}}},
        {"findings": (Finding(subject="Deck", limit_state="safety", rating="urgent", verdict="Weak."),)},
        {"findings": (Finding(subject="Deck", **_SOUND.headline()).model_copy(update={"limit_age": -1.0}),)},
        {"concerns": (_MET.model_copy(update={"need": "repair"}),)},
        {"concerns": (_MET.model_copy(update={"year": 10_000}),)},
        _charted(_LINE.model_copy(update={"y": (math.nan,)})),
        _charted(_LINE.model_copy(update={"x": (math.inf,)})),
        _charted(_LINE.model_copy(update={"y": ("high",)})),
    ],
)
def test_the_brief_check_refuses_what_skipped_validation(slip):
    with pytest.raises(ValidationError):
        runner.checked_briefly(_SOUND.model_copy(update=slip))


@pytest.mark.parametrize("slug", sorted(installed().methods))
def test_the_brief_check_gives_what_the_whole_one_does(slug):
    method = installed().get(slug)
    result = method.run(method.narrow(repaired(0)), method.parse_parameters())
    assert runner.checked_briefly(result) == runner.checked(result)


def test_the_brief_check_lets_a_member_be_called_nan():
    result = _SOUND.model_copy(update={"governing": "NaN Infinity"})
    assert runner.checked_briefly(result)[1] == result
