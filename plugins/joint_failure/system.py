"""Joins one group's modes into a series system."""

import itertools
from dataclasses import dataclass

import numpy as np

from plugins import Caution, MethodError, Warn, few_cores, outside_range
from plugins.joint_failure.groups import MODES, READINGS, Group
from plugins.joint_failure.modes import NO_SCATTER, ModeIndex, mode_index, mode_left_out
from reliability import ReliabilityError, SeriesResult, beta_from_pf, series

FEWEST_PAIRS = 5
# So close to 1, a probability no longer determines its β.
LOWEST_RESOLVED_BETA = -7.0


@dataclass(frozen=True)
class System:
    """`modes` runs from the likeliest; `estimated` names the pairs whose correlation came from cores."""

    group: Group
    modes: list[ModeIndex]
    correlation: np.ndarray
    estimated: list[tuple[int, int]]
    pairs: str
    result: SeriesResult
    doubts: list[Caution]

    @property
    def beta(self) -> float:
        return min(max(beta_from_pf(self.result.pf), LOWEST_RESOLVED_BETA), self.modes[0].beta)


def single_modes(group: Group) -> tuple[list[ModeIndex], list[Caution]]:
    """The modes that give an index, likeliest first, and why any other with data does not."""
    modes, doubts = [], []
    for mode in MODES:
        if mode in group.sources:
            try:
                modes.append(mode_index(group, mode))
            except MethodError as error:
                doubts.append(mode_left_out(f"The {mode} mode is left out. {error}"))
        elif group.readings(mode) or (mode == "chloride" and group.profiles):
            doubts.append(mode_left_out(f"The {mode} mode is left out: it needs {_needs(group, mode)}."))
    return sorted(modes, key=lambda one: one.beta), doubts


def _needs(group: Group, mode: str) -> str:
    if mode != "chloride":
        return "two readings and a cover" if mode == "carbonation" else "two readings"
    depths, profiles = "a depth and a cover", "a profile and the bridge's age"
    return {"depths": depths, "profiles": profiles}.get(group.parameters.chloride_source, f"{depths}, or {profiles}")


def join(group: Group, modes: list[ModeIndex], doubts: list[Caution]) -> System:
    parameters, betas = group.parameters, [mode.beta for mode in modes]
    doubts = doubts + [doubt for mode in modes for doubt in mode.doubts]
    correlation, estimated = _correlation(group, modes, doubts)
    pairs = parameters.pairs
    if pairs == "yao" and betas[0] < 0:
        pairs = "exact"
        doubts.append(outside_range("Yao's formula does not hold for a negative β, so the bounds use exact pairs."))
    try:
        result = series(betas, correlation, pairs=pairs)
    except ReliabilityError as error:
        raise MethodError(f"The correlation does not suit the {len(modes)} modes of {group.name}. {error}") from error
    return System(group, modes, correlation, estimated, pairs, result, doubts)


def _correlation(
    group: Group, modes: list[ModeIndex], doubts: list[Caution]
) -> tuple[np.ndarray, list[tuple[int, int]]]:
    parameters, places = group.parameters, [MODES.index(one.mode) for one in modes]
    given = np.broadcast_to(parameters.correlation_matrix or parameters.correlation, (len(MODES),) * 2)
    matrix = given[np.ix_(places, places)].astype(float)
    np.fill_diagonal(matrix, 1.0)
    if not parameters.estimate_correlation:
        return matrix, []
    estimates = np.eye(len(modes))
    estimated = []
    for first, second in itertools.combinations(range(len(modes)), 2):
        if (rho := _paired_correlation(group, modes[first].mode, modes[second].mode)) is not None:
            matrix[first, second] = matrix[second, first] = estimates[first, second] = estimates[second, first] = rho
            estimated.append((first, second))
    if not estimated:
        doubts.append(
            few_cores(
                f"The correlation could not be estimated: that takes {FEWEST_PAIRS} cores with both "
                "readings, and scatter in each."
            )
        )
        return matrix, []
    # The measured coefficients are kept if they agree among themselves; the others give way.
    anchor = estimates if _is_valid(estimates) else np.eye(len(modes))
    share = next(share for share in np.linspace(1, 0, 101) if _is_valid(anchor + share * (matrix - anchor)))
    if share < 1:
        which = "those not estimated" if anchor is estimates else "all"
        doubts.append(
            Warn("correlation-reduced")(
                f"The correlations contradicted each other, so {which} were scaled by {share:.2f}."
            )
        )
    return anchor + share * (matrix - anchor), estimated


def _is_valid(matrix: np.ndarray) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > -1e-12)


def _paired_correlation(group: Group, first: str, second: str) -> float | None:
    """The formula under Table 3, over the cores that have both readings."""
    if first not in READINGS or second not in READINGS:
        return None
    cores = [core for core in group.cores(first) if core in group.cores(second)]
    both = [(getattr(core, READINGS[first]), getattr(core, READINGS[second])) for core in cores]
    paired = np.array(both)
    if len(paired) < FEWEST_PAIRS or paired.std(axis=0).min() < NO_SCATTER:
        return None
    return float(np.corrcoef(paired.T)[0, 1])
