"""What the readings show by themselves, with no model."""

from plugins.readings.method import Readings

__all__ = ["Readings"]
