"""β against age by conditional sampling: only the corrosion is drawn, and the rest is integrated."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise

import numpy as np
from scipy.special import ndtri

from plugins.load_capacity import equations
from plugins.load_capacity.corrosion import Corrosion, Run
from plugins.load_capacity.draws import corrosion_draws
from plugins.load_capacity.fragility import Fragility, TooCoarseError
from plugins.load_capacity.model import Distribution, Model
from reliability.ageing import FARTHEST_BETA, SampledCurve
from reliability.variables import Floats

_DRAWS = (4096, 16384)
# Over several ages. Arrays of this size stay in the processor's cache.
_DRAWS_AT_ONCE = 16384
# Standard errors of independent draws; evenly spread ones do about twice as well.
_ERROR_WHERE_IT_DECIDES = 0.025
_ERROR_ON_THE_CHART = 0.05
# Outside these, an age that decides nothing may go without a figure.
_ALWAYS_CHARTED = (-1.5, 6.0)
_WIDEST_GAP = 16
_STRAIGHT = 0.02
_LARGEST_FALL = 0.25


def conditional_curve(
    model: Model, row: dict[str, Distribution], ages: Floats, deciding: Sequence[float], targets: Sequence[float]
) -> SampledCurve | None:
    """Over ages in which the resistance never rises. None where the figures would not be sure enough."""
    decides = np.isin(ages, deciding)
    for count in _DRAWS:
        try:
            with np.errstate(all="ignore"):
                beta, error = _trace(_Sample(model, row, count), ages, decides, targets)
        except TooCoarseError:
            return None
        if curve := _vouched_for(beta, error, decides, targets):
            return curve
        # Four times the draws halve the error, which may still be too large.
        if not _vouched_for(beta, error / 2, decides, targets):
            break
    return None


class _Sample:
    """Single precision is ample for a depth of rust, and about twice as quick."""

    def __init__(self, model: Model, row: dict[str, Distribution], count: int) -> None:
        self.course, self._row = model.course, row
        scattering = frozenset(name for name, (_, _, sd) in row.items() if sd)
        scores, self._weights = corrosion_draws(scattering, count, model.parameters.seed)
        x = {
            name: kind(mean, sd).from_standard(scores[name]) if name in scores else mean
            for name, (kind, mean, sd) in row.items()
        }
        drawn = model.corrosion(x)
        runs = (Run(one.begins, one.ends, *(np.asarray(part, np.float32) for part in one[2:])) for one in drawn.runs)
        self._corrosion = Corrosion(tuple(runs), np.asarray(drawn.cracking_depth_mm, np.float32))
        self._strength_scores = scores.get("strength", np.zeros(count))
        self._fragilities: dict[float, Fragility] = {}

    def at(self, ages: Floats) -> list[tuple[float, float]]:
        """β and its standard error at each of some ascending ages."""
        factors = np.broadcast_to(self.course.resistance_factor(ages), ages.shape).tolist()
        runs = [self._corrosion.run_at(age) for age in ages.tolist()]
        found: list[tuple[float, float]] = []
        for _, alike in groupby(range(ages.size), lambda place: (runs[place].begins, factors[place])):
            while places := list(islice(alike, _DRAWS_AT_ONCE // self._weights.size)):
                found += self._in_one_run(ages[places], runs[places[0]], factors[places[0]])
        return found

    def _in_one_run(self, ages: Floats, run: Run, factor: float) -> Iterator[tuple[float, float]]:
        if factor not in self._fragilities:
            self._fragilities[factor] = Fragility(self._row, self._strength_scores, factor)
        depth = run._replace(ends=math.inf).depth_mm(ages.astype(np.float32)[:, None])
        share = equations.force_share(depth, self._corrosion.cracking_depth_mm, float(self._row["diameter"][1]))
        for chances in self._fragilities[factor](np.asarray(share, np.float32)).astype(float):
            pf = float(chances @ self._weights)
            spread = (chances - pf) * self._weights
            beta = -float(ndtri(min(max(pf, 1e-30), 1 - 1e-7)))
            yield beta, math.sqrt(2 * math.pi * (spread @ spread)) * math.exp(beta**2 / 2)


def _trace(sample: _Sample, ages: Floats, decides: np.ndarray, targets: Sequence[float]) -> tuple[Floats, Floats]:
    """Gaps between ages are halved until β is straight across them, and down to one step where it meets a target."""
    listed = ages.tolist()
    turns = np.searchsorted(ages, [*sample.course.steps, *(one.end for one in sample.course.gains)])
    first = {*range(0, ages.size, _WIDEST_GAP), *np.flatnonzero(decides).tolist(), *turns.tolist(), ages.size}
    places = sorted({min(one, ages.size - 1) for one in first})
    found = dict(zip(places, sample.at(ages[places]), strict=True))

    def too_wide(start: int, end: int, straight: bool) -> bool:
        high, low = found[start][0], found[end][0]
        flat = high - low <= (_LARGEST_FALL if straight else 2 * _STRAIGHT) or low > FARTHEST_BETA
        return end - start > 1 and (not flat or any(low <= target < high for target in targets))

    gaps = [(start, end, False) for start, end in pairwise(places)]
    while wide := [(start, (start + end) // 2, end) for start, end, straight in gaps if too_wide(start, end, straight)]:
        middles, gaps = [middle for _, middle, _ in wide], []
        found.update(zip(middles, sample.at(ages[middles]), strict=True))
        for start, middle, end in wide:
            high, low = found[start][0], found[end][0]
            chord = high + (low - high) * (listed[middle] - listed[start]) / (listed[end] - listed[start])
            straight = abs(found[middle][0] - chord) <= _STRAIGHT
            gaps += [(start, middle, straight), (middle, end, straight)]
    places = sorted(found)
    betas, errors = np.array([found[place] for place in places]).T
    return np.minimum.accumulate(np.interp(ages, ages[places], betas)), np.interp(ages, ages[places], errors)


def _vouched_for(beta: Floats, error: Floats, decides: np.ndarray, targets: Sequence[float]) -> SampledCurve | None:
    lowest, highest = _ALWAYS_CHARTED
    unsure = ~(error <= _ERROR_ON_THE_CHART)
    too_safe = (beta >= FARTHEST_BETA) | np.logical_or.accumulate((unsure & (beta > highest))[::-1])[::-1]
    too_sure = np.logical_or.accumulate((unsure | (beta < -3.5)) & (beta < lowest))
    crossings = np.diff((beta > np.array(targets)[:, None]), axis=1).any(axis=0)
    decisive = (decides & (beta < FARTHEST_BETA)) | np.append(crossings, False) | np.append(False, crossings)
    blank = too_safe | too_sure
    if np.isnan(beta).any() or (unsure & ~blank).any() or (blank | (error > _ERROR_WHERE_IT_DECIDES))[decisive].any():
        return None
    return SampledCurve(np.where(blank, np.copysign(np.inf, beta), beta), np.where(blank, np.nan, error))
