"""Runs a method so that whatever it does ends as a checked result or a named failure."""

import json
import re
import traceback
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from pydantic import ValidationError
from pydantic_core import PydanticSerializationError

from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.parameters import ParameterError
from plugins.registry import UnknownMethodError, installed
from plugins.result import Result
from plugins.snapshot import Snapshot

MAX_RESULT_CHARACTERS = 20_000_000
# As `Snapshot.to_json` writes it. No record has a field of that name, and in text the quotes would be escaped.
_YEAR = re.compile(r',"year":([1-9]\d*)(?=[,}])')


@dataclass(frozen=True)
class Job:
    """All that a run depends on, as it is stored."""

    slug: str
    version: str
    snapshot_json: str
    parameters_json: str

    def in_year(self, year: int) -> "Job":
        return replace(self, snapshot_json=_YEAR.sub(f',"year":{year}', self.snapshot_json, count=1))


@dataclass(frozen=True)
class Outcome:
    """`failed` is the data's or the analysis's doing; `errored` is a fault in the software."""

    state: Literal["done", "failed", "errored"]
    result_json: str = ""
    message: str = ""
    trace: str = ""


def run(job: Job) -> Outcome:
    try:
        method = _installed_method(job)
    except UnknownMethodError as error:
        return Outcome("errored", message=str(error))
    try:
        snapshot = _snapshot(job.snapshot_json)
        parameters = method.parse_parameters(json.loads(job.parameters_json))
        applicability = method.check(snapshot, parameters)
        if not applicability.applies:
            return Outcome("failed", message=applicability.reason)
        with naming_engine_errors():
            return Outcome("done", checked(method.run(snapshot, parameters))[0])
    except (MethodError, ParameterError) as error:
        return Outcome("failed", message=str(error) or "The method gave no reason.")
    except (Exception, SystemExit) as error:
        message = f"A fault in the method {job.slug} stopped it: {_describe(error)}"
        return Outcome("errored", message=message, trace=traceback.format_exc())


def check(job: Job) -> Applicability:
    """A check that breaks counts as "applies", so that the run puts the fault on record."""
    try:
        method = _installed_method(job)
        parameters = method.parse_parameters(json.loads(job.parameters_json))
        answer = method.check(_snapshot(job.snapshot_json), parameters)
        return Applicability(tuple(map(str, answer.missing)), str(answer.on_request))
    except (Exception, SystemExit):
        return Applicability()


def _installed_method(job: Job) -> Method:
    method = installed().get(job.slug)
    if method.version != job.version:
        raise UnknownMethodError(
            f"Version {job.version} of {job.slug} was asked for, but version {method.version} is installed."
        )
    return method


def _snapshot(text: str) -> Snapshot:
    """A check and its runs, for whichever years, get the same frozen records, and so share what follows from them."""
    if not (year := _YEAR.search(text)):
        return Snapshot.model_validate_json(text)
    return _parsed(f'{text[: year.start()]},"year":0{text[year.end() :]}').model_copy(update={"year": int(year[1])})


@lru_cache(maxsize=8)
def _parsed(text: str) -> Snapshot:
    return Snapshot.model_validate_json(text)


def checked(result: object) -> tuple[str, Result]:
    """What a method returned, as it is stored and as it is read back."""
    if not isinstance(result, Result):
        raise TypeError(f"it returned {type(result).__name__}, not a Result")
    try:
        text, well_typed = result.model_dump_json(warnings="error"), True
    except PydanticSerializationError:
        text, well_typed = result.model_dump_json(warnings=False), False
    if len(text) > MAX_RESULT_CHARACTERS:
        raise ValueError(f"its result is larger than {MAX_RESULT_CHARACTERS:,} characters")
    # model_copy and model_construct skip validation, so read back what will be stored.
    read_back = Result.model_validate_json(text)
    return text if well_typed else read_back.model_dump_json(), read_back


def checked_briefly(result: Result) -> tuple[str, Result]:
    """As `checked`, for Spanlife's own methods, whose tests read whole results back.

    Inputs, charts and tables are most of a result. Of them it checks only the types, and that the numbers are finite.
    """
    try:
        text = result.model_dump_json(warnings="error")
    except PydanticSerializationError:
        return checked(result)
    if "NaN" in text or "Infinity" in text or len(text) > MAX_RESULT_CHARACTERS:
        return checked(result)
    findings: list[dict[str, Any]] = [vars(one) | {"details": {}} for one in result.findings]
    Result.model_validate(vars(result) | {"details": {}, "findings": findings, "concerns": map(vars, result.concerns)})
    return text, result


def _describe(error: BaseException) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return f"invalid {error.title} {'.'.join(map(str, first['loc']))}: {first['msg']}"
    return f"{type(error).__name__}: {error}"
