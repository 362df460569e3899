"""Runs a method as Spanlife would, more than once on each snapshot, and lists where it breaks the contract."""

import copy
import json
import pickle
import random
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError

from plugins import registry
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors, parameters_json
from plugins.parameters import Parameters
from plugins.result import Result
from plugins.snapshot import Snapshot
from plugins.testing.consistency import contradictions, sentences_with_non_numbers
from plugins.testing.samples import sample_snapshots
from plugins.uses import KINDS, RELEASE_1_0, Uses

Rule = Literal["declaration", "applicability", "repeatable", "serialisable", "finite", "pure", "consistent"]
Snapshots = Mapping[str, Snapshot] | Iterable[Snapshot]
MOST_SHOWN = 20


@dataclass(frozen=True)
class Breach:
    """`snapshot` is the name of the one that showed it, or empty when it concerns none."""

    rule: Rule
    message: str
    snapshot: str = ""

    def __str__(self) -> str:
        return f"[{self.rule}] " + (f'on "{self.snapshot}": ' if self.snapshot else "") + self.message


class ContractError(AssertionError):
    def __init__(self, breaches: list[Breach]) -> None:
        self.breaches = breaches
        lines = ["The method breaks its contract:", *map(str, breaches[:MOST_SHOWN])]
        if len(breaches) > MOST_SHOWN:
            lines.append(f"and {len(breaches) - MOST_SHOWN} more.")
        super().__init__("\n".join(lines))


def check_method(
    method: type[Method] | Method,
    snapshots: Snapshots = (),
    *,
    parameters: Mapping[str, Any] | None = None,
    samples: bool = True,
) -> None:
    """Raise ContractError, which lists the breaches, unless the method keeps the contract.

    It is tried on `snapshots` and, unless `samples` is false, on `sample_snapshots()`, with `parameters`
    laid over its defaults.
    """
    if breaches := find_breaches(method, snapshots, parameters=parameters, samples=samples):
        raise ContractError(breaches)


def find_breaches(
    method: type[Method] | Method,
    snapshots: Snapshots = (),
    *,
    parameters: Mapping[str, Any] | None = None,
    samples: bool = True,
) -> list[Breach]:
    """As `check_method`, but returns the breaches."""
    try:
        used = registry.validate(type(method) if isinstance(method, Method) else method)
        used.Parameters.model_json_schema()
    except Exception as error:
        return [Breach("declaration", _describe(error))]
    values = used.parse_parameters(parameters)
    try:
        stored_values = used.parse_parameters(json.loads(parameters_json(values)))
    except ValueError as error:
        return [Breach("serialisable", f"its parameters cannot be stored and read back: {error}")]
    if not isinstance(snapshots, Mapping):
        snapshots = {f"snapshot {place}": one for place, one in enumerate(snapshots, 1)}
    cases = [*(sample_snapshots().items() if samples else ()), *snapshots.items()]

    with _global_state_restored():
        # One instance serves every first run, as in a worker, so whatever it carries over shows up.
        firsts = [_attempt(used, used.narrow(full), values, seed=70_001) for _, full in cases]
        breaches = []
        for (name, full), first in reversed(list(zip(cases, firsts, strict=True))):
            stored = Snapshot.model_validate_json(used.narrow(full).to_json())
            second = _attempt(type(used)(), stored, stored_values, seed=70_002)
            problems = [*first.problems, *_differences(first, second), *_empty_promises(first, stored)]
            problems = problems or list(_undeclared(used, full, values, first))
            breaches += [Breach(rule, message, name) for rule, message in reversed(problems)]
    if not breaches and not any(first.result for first in firsts):
        message = "it gave no result on any snapshot; pass one that it can assess, or the parameters it needs"
        return [Breach("applicability", message)]
    return breaches[::-1]


@dataclass
class _Attempt:
    applicability: Applicability | None = None
    refusal: str | None = None
    result: dict[str, Any] | None = None
    problems: list[tuple[Rule, str]] = field(default_factory=list)


def _attempt(method: Method, snapshot: Snapshot, parameters: Parameters, seed: int) -> _Attempt:
    random.seed(seed)
    np.random.seed(seed)
    attempt, before = _Attempt(), _state(snapshot, parameters)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _check_and_run(attempt, method, snapshot, parameters)
    for text in dict.fromkeys(str(one.message) for one in caught if issubclass(one.category, RuntimeWarning)):
        attempt.problems.append(("finite", f"a RuntimeWarning escaped: {text}"))
    for name, value in _state(snapshot, parameters).items():
        if value != before[name]:
            attempt.problems.append(("pure", f"it used or changed {name}"))
    return attempt


def _check_and_run(attempt: _Attempt, method: Method, snapshot: Snapshot, parameters: Parameters) -> None:
    try:
        answer = method.check(snapshot, parameters)
    except (Exception, SystemExit) as error:
        attempt.problems.append(("applicability", f"check raised {_describe(error)}"))
        return
    if not _well_formed(answer):
        message = f"check must return an Applicability whose `missing` is a tuple of phrases, not {answer!r}"
        attempt.problems.append(("applicability", message))
        return
    attempt.applicability = answer
    if not answer.applies:
        return
    try:
        with naming_engine_errors():
            result = method.run(snapshot, parameters)
    except MethodError as error:
        attempt.refusal = str(error)
        if not attempt.refusal.strip():
            attempt.problems.append(("applicability", "run raised a MethodError without a reason"))
    except (Exception, SystemExit) as error:
        rule = _rule_for(error, "applicability")
        attempt.problems.append((rule, f"check said it applies, but run raised {_describe(error)}"))
    else:
        _inspect(attempt, result, snapshot)


def _inspect(attempt: _Attempt, result: object, snapshot: Snapshot) -> None:
    if not isinstance(result, Result):
        attempt.problems.append(("serialisable", f"run returned {type(result).__name__}, not a Result"))
        return
    try:
        # model_copy and model_construct skip validation, so judge what would be stored.
        stored = Result.model_validate_json(result.model_dump_json(warnings=False))
    except Exception as error:
        attempt.problems.append((_rule_for(error, "serialisable"), f"it is not storable: {_describe(error)}"))
        return
    attempt.result = stored.model_dump(mode="json")
    attempt.problems += [("finite", f'it says "{text}"') for text in sentences_with_non_numbers(stored, snapshot)]
    attempt.problems += [("consistent", text) for text in contradictions(stored, snapshot)]


def _undeclared(method: Method, full: Snapshot, parameters: Parameters, first: _Attempt) -> Iterator[tuple[Rule, str]]:
    """An undeclared field looks like a missing one, so reading it fails in silence. Give it all, and compare."""
    if method.uses is RELEASE_1_0:
        return
    everything = Uses(
        keep_empty=True, modes=None, effects=None, **{kind: model.model_fields for kind, model in KINDS.items()}
    )
    wide = copy.copy(method)
    vars(wide)["uses"] = everything
    inspections = [
        one.model_copy(update={"cores": tuple(filter(method.uses.wants, one.cores))}) for one in full.inspections
    ]
    given = wide.narrow(full.model_copy(update={"inspection": inspections[-1], "earlier": tuple(inspections[:-1])}))
    if names := _differing(first, _attempt(method, given, parameters, seed=70_003)):
        yield "declaration", f"it reads something that `uses` leaves out; given every field, it differed in: {names}"


def _differences(first: _Attempt, second: _Attempt) -> Iterator[tuple[Rule, str]]:
    if names := _differing(first, second):
        yield "repeatable", f"a second run, from the stored snapshot, differed in: {names}"


def _differing(first: _Attempt, second: _Attempt) -> str:
    if first.result and second.result:
        names = [name for name, value in first.result.items() if value != second.result[name]]
    else:
        names = [name for name in ("refusal", "result") if getattr(first, name) != getattr(second, name)]
    return ", ".join(names) if first.applicability == second.applicability else "applicability"


def _empty_promises(attempt: _Attempt, snapshot: Snapshot) -> Iterator[tuple[Rule, str]]:
    """A method may refuse data that it has had to analyse, but `check` can see that there is none."""
    nothing = not snapshot.members and not any(one.cores or one.indices for one in snapshot.inspections)
    if nothing and attempt.refusal:
        yield "applicability", f'check said it applies without any data, but run said "{attempt.refusal}"'


def _well_formed(answer: object) -> bool:
    return (
        isinstance(answer, Applicability)
        and isinstance(answer.missing, tuple)
        and all(isinstance(phrase, str) and phrase.strip() for phrase in answer.missing)
        and isinstance(answer.on_request, str)
    )


def _state(snapshot: Snapshot, parameters: Parameters) -> dict[str, object]:
    return {
        "the global state of `random`": random.getstate(),
        "the global state of `numpy.random`": pickle.dumps(np.random.get_state()),
        "numpy's error settings": np.geterr(),
        "the snapshot": snapshot.model_dump(warnings=False),
        "the parameters": parameters.model_dump(warnings=False),
    }


@contextmanager
def _global_state_restored() -> Iterator[None]:
    python_state, numpy_state = random.getstate(), np.random.get_state()
    try:
        with np.errstate(divide="warn", over="warn", invalid="warn", under="ignore"):
            yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _rule_for(error: BaseException, otherwise: Rule) -> Rule:
    if not isinstance(error, ValidationError):
        return otherwise
    return "finite" if any("finite number" in one["msg"] for one in error.errors()) else "serialisable"


def _describe(error: BaseException) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return f"ValidationError: {error.title} {'.'.join(map(str, first['loc']))}: {first['msg']}"
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
