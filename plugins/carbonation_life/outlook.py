"""A bridge's carbonation life, with the lives that are shown beside it."""

from dataclasses import dataclass
from typing import Self

from plugins.carbonation_life.analysis import Onset, solved_together
from plugins.carbonation_life.evidence import Evidence
from plugins.carbonation_life.parameters import CarbonationLifeParameters
from plugins.common import rate_life
from plugins.contract import MethodError
from plugins.result import RATING_ORDER
from plugins.shared.estimates import Estimate
from plugins.shared.evidence import LEAST_COVER_MM
from plugins.shared.front import Front, RateSource, far_faster
from plugins.shared.life import Life
from plugins.shared.memo import per_records
from plugins.shared.targets import TARGETS, bridge_class
from plugins.shared.timeline import Timeline
from plugins.snapshot import Snapshot


@dataclass(frozen=True)
class Outlook:
    """`onsets` and `lives` hold each rate that the data allows, the deciding one first.

    `arrival` is for the front itself reaching the bars. `no_model_rate` says why that rate was left out.
    """

    timeline: Timeline
    evidence: Evidence
    target_beta: float
    onsets: dict[RateSource, Onset]
    lives: dict[RateSource, Life]
    arrival: Life | None
    no_model_rate: str

    @classmethod
    def of(cls, snapshot: Snapshot, parameters: CarbonationLifeParameters) -> Self:
        evidence = Evidence.of(snapshot, parameters)
        if (missing := evidence.missing(snapshot)) or evidence.cover is None:
            raise MethodError(f"Needs {'; '.join(missing)}.")
        timeline, front = Timeline.of(snapshot, parameters), Front.at(snapshot.bridge, parameters)
        cover, cube = evidence.cover, evidence.cube
        if cover.mean < LEAST_COVER_MM:
            raise MethodError(f"The mean cover is under {LEAST_COVER_MM} mm: the bars are exposed, so no life is left.")
        no_model_rate = front.why_no_model_rate(cube.mean) if cube else ""
        if no_model_rate and evidence.source == "model":
            raise MethodError(f"There is no model rate: {no_model_rate}. Use measured carbonation depths.")

        onsets = _onsets(snapshot, parameters, cover, with_model=not no_model_rate)
        deciding = onsets[evidence.source]
        onsets = {evidence.source: deciding} | onsets

        target = TARGETS[bridge_class(snapshot.bridge)] if parameters.target_beta is None else parameters.target_beta
        targets = [target, *TARGETS.values()]
        lives = {evidence.source: deciding.life(timeline, targets, timeline.deciding_ages)}
        for source, onset in onsets.items():
            if source not in lives and (life := _for_comparison(onset, timeline, targets)):
                lives[source] = life
        arrival = _for_comparison(deciding.bare, timeline, targets)
        return cls(timeline, evidence, target, onsets, lives, arrival, no_model_rate)

    @property
    def onset(self) -> Onset:
        return self.onsets[self.evidence.source]

    @property
    def life(self) -> Life:
        return self.lives[self.evidence.source]

    @property
    def targets(self) -> list[float]:
        return sorted({self.target_beta, *TARGETS.values()})

    def rates_disagree(self) -> bool:
        rates = [onset.rate_moments().mean for onset in self.onsets.values()]
        return far_faster(max(rates), min(rates))

    def remainder_governs(self) -> bool:
        """Whether the front itself, without the remainder, would rate the bridge better."""
        if self.arrival is None:
            return False
        timeline, ages = self.timeline, [life.limit_age(self.target_beta) for life in (self.arrival, self.life)]
        front_alone, rated = (RATING_ORDER[rate_life(timeline.age, age, timeline.parameters)] for age in ages)
        return front_alone > rated

    def sooner_by_cores(self) -> float | None:
        """The limit age at the measured rate, where that does not decide and would rate the bridge worse."""
        timeline, measured = self.timeline, self.lives.get("measured")
        if measured is None:
            return None
        ages = [life.limit_age(self.target_beta) for life in (measured, self.life)]
        by_cores, deciding = (RATING_ORDER[rate_life(timeline.age, age, timeline.parameters)] for age in ages)
        return ages[0] if by_cores < deciding else None


@per_records
def _onsets(
    snapshot: Snapshot, parameters: CarbonationLifeParameters, cover: Estimate, *, with_model: bool
) -> dict[RateSource, Onset]:
    evidence, front = Evidence.of(snapshot, parameters), Front.at(snapshot.bridge, parameters)
    cube = evidence.cube
    fixed = parameters.assumed_remainder_mm if cube is None and parameters.remainder != "none" else None
    onsets: dict[RateSource, Onset] = {}
    if evidence.measured_rate:
        onsets["measured"] = Onset(front, cover, cube, "measured", evidence.measured_rate, fixed)
    if cube and with_model:
        onsets["model"] = Onset(front, cover, cube, "model", front.rate_factor, fixed)
    return solved_together(onsets)


def _for_comparison(onset: Onset, timeline: Timeline, targets: list[float]) -> Life | None:
    """A life that is only shown may be left out when nothing in it scatters."""
    try:
        return onset.life(timeline, targets)
    except MethodError:
        return None
