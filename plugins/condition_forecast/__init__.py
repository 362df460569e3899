"""A forecast of condition ratings, with rates that can be learnt from an owner's own."""

from plugins.condition_forecast.method import ConditionForecast

__all__ = ["ConditionForecast"]
