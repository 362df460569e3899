"""FORM beside a sampled curve, at the ages where a result reports it."""

import math
from collections.abc import Sequence

import numpy as np

from plugins.load_capacity.alike import PLACE, one_model
from plugins.load_capacity.model import Model
from reliability import AgeCheck, BetaCurve
from reliability.ageing import AGE, FARTHEST_BETA, SampledCurve
from reliability.checking import within_agreement
from reliability.design_point import find_design_points
from reliability.problem import Problem
from reliability.variables import Floats, Variables

# Tighter than the engine's own, so that FORM's error and the sampling's together stay within 0.05.
AGREEMENT = 0.03
# A search that is not done by then is caught at a jump. The tolerance is on the design point; β errs by its square.
_MAX_ITERATIONS = 8
_TOLERANCE = 5e-3


def with_form(
    models: Sequence[Model],
    variables: Variables,
    ages: Floats,
    curves: Sequence[SampledCurve],
    deciding: Sequence[float],
) -> list[BetaCurve]:
    """`variables` has one problem for each of `models` and `curves`. The importances are those at `deciding[0]`."""
    (places,) = np.nonzero(np.isin(ages, deciding))
    betas, shares = np.full((len(curves), ages.size), np.nan), [dict[str, float]() for _ in curves]
    if places.size:
        given = {**variables, AGE: ages[places, None], PLACE: np.arange(len(models), dtype=float)}
        problem = Problem.bind(one_model(models).limit_state(), given, None)
        found = find_design_points(problem, _MAX_ITERATIONS, _TOLERANCE)
        betas[:, places] = found.beta.reshape(places.size, -1).T
        for row, own in enumerate(problem.importance(found.direction).T[: len(curves)].tolist()):
            if ages[places[0]] == deciding[0] and math.isfinite(found.beta[row]):
                shares[row] = dict.fromkeys(variables, 0.0) | dict(zip(problem.random, own, strict=True))
    checked = []
    for curve, form, importance in zip(curves, betas, shares, strict=True):
        sampled = np.where(np.isfinite(curve.beta), curve.beta, np.nan)
        agrees = within_agreement(form, sampled, curve.error / 2, AGREEMENT)
        agrees |= (curve.beta == np.inf) & (form >= FARTHEST_BETA - AGREEMENT)
        checks = tuple(
            AgeCheck(float(ages[one]), _figure(form[one]), _figure(sampled[one]), bool(agrees[one])) for one in places
        )
        checked.append(BetaCurve(ages, curve.beta, "sampling", form, sampled, curve.error, checks, importance))
    return checked


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
