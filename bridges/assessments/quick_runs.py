"""Makes the small runs of built-in methods while a worker plans a stock, so that their rows are written once, as done.

Such a run takes less time than its way through the queue. Any that does not end in a result goes
that way after all, which puts its failure on record.
"""

import time
from collections.abc import Collection
from contextlib import suppress

from django.conf import settings

from bridges.assessments import alarm, execution, outcomes
from bridges.assessments.models import Assessment
from bridges.assessments.outcomes import Ending
from bridges.assessments.proposals import Key, Proposal
from plugins import runner

# For all of a chunk's runs, so that other messages get their turn.
SECONDS = 1.0


class QuickRuns:
    def __init__(self, bridge_ids: Collection[int]) -> None:
        stored = Assessment.objects.filter(inspection__bridge__in=bridge_ids).order_by()
        self._known: set[Key] = set(stored.values_list("inspection_id", "fingerprint"))
        self._made: list[tuple[Proposal, Ending]] = []
        self._seconds_left = SECONDS

    def attempt(self, proposal: Proposal) -> None:
        """Call it straight after the proposal's check, while what that worked out is still remembered."""
        method, snapshot = proposal.method, proposal.snapshot
        if self._seconds_left <= 0 or proposal.key in self._known or proposal.parameters is None:
            return
        if not execution.is_small(proposal.job):
            return
        self._known.add(proposal.key)
        start = time.monotonic()
        with suppress(Exception, alarm.OvertimeError):
            with alarm.after(settings.METHOD_TIME_LIMIT):
                text, result = runner.checked_briefly(method.run(snapshot, proposal.parameters))
            if ending := outcomes.done(result, text, snapshot):
                self._made.append((proposal, ending))
        self._seconds_left -= time.monotonic() - start

    def endings(self) -> dict[Key, Ending]:
        outcomes.pack((one.job.slug, one.job.version, ending) for one, ending in self._made)
        return {one.key: ending for one, ending in self._made}
