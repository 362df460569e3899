"""Any order of edits, approvals, plans, claims, late finishes and sweeps keeps the flags true and ends settled."""

import pytest
from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from bridges.assessments import execution, sweep, worker
from bridges.assessments.models import Assessment, CurrentResult, Plan
from bridges.assessments.requests import request
from bridges.inventory.approval import approve, reopen
from testbed.trial_methods import Margin, Trend
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, inspect, status
from tests.support.records import drain, make_user, plan_changes

PLACES, TARGETS = st.sampled_from([0, 1]), st.sampled_from([1.0, 3.0])


class Pipeline(RuleBasedStateMachine):
    """The model is two depths and a target, from which every right answer follows."""

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.engineer = make_user("Engineer")
        self.inspections = [inspect(15, 1990), inspect(15, 2000)]
        self.depths, self.target = [15, 15], 1.0
        self.approved_depths = [set(), set()]
        self.in_flight, self.finished = [], {}
        drain()

    def expected(self, place, method):
        depth = max(self.depths[: place + 1]) if method == "trend" else self.depths[place]
        return (40 - depth) / 10, self.target

    @rule(place=PLACES, depth=st.sampled_from([15, 25, 35]), approved=st.booleans(), planned=st.booleans())
    def edit(self, place, depth, approved, planned):
        inspection = self.inspections[place]
        if inspection.is_approved:
            reopen(inspection, self.engineer, "A correction.")
        correct(inspection, depth)
        self.depths[place] = depth
        if approved:
            approve(inspection, self.engineer)
            self.approved_depths[place].add(depth)
        if planned:
            plan_changes()

    @rule(beta=TARGETS)
    def change_plans(self, beta):
        for method in ("margin", "trend"):
            Plan.objects.update_or_create(method=method, defaults={"parameters": {"target": beta}})
        self.target = beta

    @rule(place=PLACES, beta=TARGETS)
    def ask(self, place, beta):
        request(self.inspections[place], "margin", {"target": beta})

    @rule(count=st.integers(1, 4))
    def claim(self, count):
        queued = Assessment.objects.filter(state="queued").order_by("pk").values_list("pk", flat=True)
        self.in_flight += worker.claim(list(queued[:count]))

    @precondition(lambda self: self.in_flight)
    @rule(newest=st.booleans())
    def finish(self, newest):
        row = self.in_flight.pop(-1 if newest else 0)
        worker.finish([(row, execution.run(row.job))])

    @precondition(lambda self: all(row.attempts < 2 for row in self.in_flight))
    @rule()
    def leases_run_out(self):
        with clock(hours=1):
            sweep.recover_expired_leases()

    @rule()
    def catch_up(self):
        drain()

    @invariant()
    def flags_tell_the_truth(self):
        stale_in_lists = set(CurrentResult.objects.filter(CurrentResult.stale_q()).values_list("result", flat=True))
        for result in Assessment.objects.with_standing().filter(current__isnull=False):
            place = self.inspections.index(result.inspection)
            assert result.is_stale == (result.pk in stale_in_lists)
            if not result.is_stale:
                assert (result.beta, result.target_beta) == self.expected(place, result.method)
            if not result.is_draft:
                for used, one in enumerate(result.snapshot.inspections, place - len(result.snapshot.earlier)):
                    assert one.cores[0].carbonation_depth_mm in self.approved_depths[used]

    def teardown(self):
        try:
            while self.in_flight:
                self.finish(newest=False)
            drain()
            self.all_is_settled()
        finally:
            transaction.savepoint_rollback(self.savepoint)

    def all_is_settled(self):
        self.flags_tell_the_truth()
        assert not Assessment.objects.exclude(state="done").exists()
        assert not CurrentResult.objects.filter(CurrentResult.stale_q()).exists()
        for standing in CurrentResult.objects.all():
            series = Assessment.objects.filter(inspection=standing.inspection, method=standing.method)
            assert sorted(series.values_list("version", flat=True)) == list(range(1, series.count() + 1))
        bridge = status(self.inspections[0])
        assert bridge.governing.beta == self.expected(1, "trend")[0]
        assert bridge.draft == (not all(one.is_approved for one in self.inspections))
        assert not (bridge.pending or bridge.stale or bridge.failed)


@pytest.mark.django_db
def test_no_order_of_events_shows_a_wrong_result_as_sound():
    with installed_methods(Margin(), Trend()):
        run_state_machine_as_test(Pipeline, settings=settings(max_examples=12, stateful_step_count=20))
