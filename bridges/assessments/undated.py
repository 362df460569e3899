"""Condition ratings without a date belong to no inspection, so no method sees them. They still count. No Django."""

import datetime
from collections.abc import Callable, Mapping
from typing import Any

from bridges.assessments.opinions import Opinion, Stance
from plugins import ConditionLimits, ParameterError, condition_concerns, ratings_in
from plugins.registry import installed

Parameters = Callable[[str], Mapping[str, Any]]


def undated_opinions(ratings: Mapping[str, Any], entered_on: datetime.date, parameters: Parameters) -> list[Opinion]:
    """Only works from the day of entry on can outdate them. `parameters` gives a method's by its slug."""
    if not ratings:
        return []
    concerns = condition_concerns(ratings_in(ratings), _limits(parameters))
    return [Opinion("undated-ratings", "Undated ratings", entered_on, Stance(concerns=tuple(concerns)))]


def _limits(parameters: Parameters) -> ConditionLimits:
    """Those of the method that judges dated ratings as they are, without looking ahead."""
    for slug, method in installed().methods.items():
        if issubclass(method.Parameters, ConditionLimits) and not method.uses_year:
            try:
                limits = method.parse_parameters(parameters(slug))
            except ParameterError:
                continue  # its own runs report the plan
            assert isinstance(limits, ConditionLimits)
            return limits
    return ConditionLimits()
