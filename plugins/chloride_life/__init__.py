"""Corrosion onset from measured chloride profiles."""

from plugins.chloride_life.method import ChlorideLife
from plugins.shared.chloride.findings import onset_finding
from plugins.shared.chloride.parameters import ChlorideLifeParameters

__all__ = ["ChlorideLife", "ChlorideLifeParameters", "onset_finding"]
