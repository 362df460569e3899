"""A proposal for a later year is the same whether or not it is derived from that for the inspection's own."""

from datetime import date

import pytest

from benchmarks.bench_works_methods import repaired
from benchmarks.generated import routine, surveyed
from bridges.assessments.proposals import Proposer
from bridges.inventory.snapshots import InspectionRecords
from plugins.registry import installed


def _retiring():
    bridge = routine(2)
    first, *others = bridge.members
    return bridge.model_copy(update={"members": (first.model_copy(update={"retired_on": date(2039, 1, 1)}), *others)})


@pytest.mark.parametrize("slug", sorted(installed().methods))
@pytest.mark.parametrize("bridge", [routine(0), surveyed(members=2, cores=4, visits=3), repaired(0), _retiring()])
def test_a_later_year_has_the_snapshot_and_fingerprint_that_narrowing_gives(slug, bridge):
    method, proposer = installed().get(slug), Proposer()
    records = InspectionRecords(1, 1, bridge.model_copy(update={"year": bridge.inspection.year}))
    proposer.propose(records, method, {}, bridge.inspection.year)
    later, alone = (one.propose(records, method, {}, 2040) for one in (proposer, Proposer()))
    assert later.snapshot == method.narrow(bridge.model_copy(update={"year": 2040}))
    assert (later.job, later.key, later.applicability) == (alone.job, alone.key, alone.applicability)
