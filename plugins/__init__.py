"""The method contract. An author needs only the names listed here."""

from plugins.common import calendar_year, old_data_warnings, parameter_input, rate_life
from plugins.contract import Applicability, Method, MethodError
from plugins.parameters import LifeParameters, ParameterError, Parameters, SeededParameters, parameter
from plugins.result import (
    Action,
    Caution,
    Column,
    Curve,
    Finding,
    Headline,
    Input,
    Marker,
    Result,
    Series,
    Table,
    worst,
)
from plugins.snapshot import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Snapshot
from plugins.uses import Uses

__all__ = [
    "Action",
    "Applicability",
    "Bridge",
    "Caution",
    "ChlorideReading",
    "Column",
    "Core",
    "Curve",
    "ExternalIndex",
    "Finding",
    "Headline",
    "Input",
    "Inspection",
    "LifeParameters",
    "Marker",
    "Member",
    "Method",
    "MethodError",
    "ParameterError",
    "Parameters",
    "Result",
    "SeededParameters",
    "Series",
    "Snapshot",
    "Table",
    "Uses",
    "calendar_year",
    "old_data_warnings",
    "parameter",
    "parameter_input",
    "rate_life",
    "worst",
]
