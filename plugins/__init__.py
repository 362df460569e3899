"""The method contract. An author needs only the names listed here."""

from plugins.cautions import Warn, assumed_input, by_subject, few_cores, listed, not_assessed, outside_range, too_few
from plugins.common import calendar_year, old_data_warnings, parameter_input, rate_life
from plugins.concern import Concern
from plugins.condition import (
    CONDITION_FIELDS,
    ConditionLimits,
    Rated,
    after_works,
    condition_concerns,
    newest_ratings,
    ratings_in,
)
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.exhibits import age_chart, beta_chart, tabulate
from plugins.findings import assess_each, from_findings, unrated
from plugins.learning import Learnt
from plugins.parameters import LifeParameters, ParameterError, Parameters, SeededParameters, parameter
from plugins.prospect import OnsetProspect, RatingProspect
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
from plugins.snapshot import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Snapshot, Work
from plugins.uses import Uses

__all__ = [
    "CONDITION_FIELDS",
    "Action",
    "Applicability",
    "Bridge",
    "Caution",
    "ChlorideReading",
    "Column",
    "Concern",
    "ConditionLimits",
    "Core",
    "Curve",
    "ExternalIndex",
    "Finding",
    "Headline",
    "Input",
    "Inspection",
    "Learnt",
    "LifeParameters",
    "Marker",
    "Member",
    "Method",
    "MethodError",
    "OnsetProspect",
    "ParameterError",
    "Parameters",
    "Rated",
    "RatingProspect",
    "Result",
    "SeededParameters",
    "Series",
    "Snapshot",
    "Table",
    "Uses",
    "Warn",
    "Work",
    "after_works",
    "age_chart",
    "assess_each",
    "assumed_input",
    "beta_chart",
    "by_subject",
    "calendar_year",
    "condition_concerns",
    "few_cores",
    "from_findings",
    "listed",
    "naming_engine_errors",
    "newest_ratings",
    "not_assessed",
    "old_data_warnings",
    "outside_range",
    "parameter",
    "parameter_input",
    "rate_life",
    "ratings_in",
    "tabulate",
    "too_few",
    "unrated",
    "worst",
]
