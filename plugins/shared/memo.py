"""Remembers what is derived from a snapshot, for the rest of a run and for the next run on the same records.

Snapshots are frozen, so records are known by their identity, which costs nothing to compare. Only the last few
snapshots are kept. A plain list or dict is handed out as a copy, and all else is shared, so callers must not
alter it.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from plugins.snapshot import Snapshot
from plugins.uses import TRIMMED_INSPECTIONS

_Arguments = ParamSpec("_Arguments")
_Owner = TypeVar("_Owner")
_Value = TypeVar("_Value")
_SNAPSHOTS_KEPT = 16
# Nearly every call is about the same snapshot as the call before.
_last: list[tuple[Snapshot | None, dict[Any, Any]]] = [(None, {})]


def per_records(
    function: Callable[Concatenate[Snapshot, _Arguments], _Value],
) -> Callable[Concatenate[Snapshot, _Arguments], _Value]:
    """For a function whose answer does not depend on the year assessed, and holds no snapshot."""
    return _remembering(function, by_year=False)


def per_snapshot(
    function: Callable[Concatenate[Snapshot, _Arguments], _Value],
) -> Callable[Concatenate[Snapshot, _Arguments], _Value]:
    return _remembering(function, by_year=True)


def per_instance(
    method: Callable[Concatenate[_Owner, _Arguments], _Value],
) -> Callable[Concatenate[_Owner, _Arguments], _Value]:
    """As `functools.cached_property`, for a method with arguments. The answers go when their object does."""

    @wraps(method)
    def remembered(owner: _Owner, /, *arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Value:
        known: dict[Any, _Value] = vars(owner).setdefault("_known", {})
        if (key := (method, arguments, *named.items())) not in known:
            known[key] = method(owner, *arguments, **named)
        return known[key]

    return remembered


def _remembering(function: Callable[..., Any], *, by_year: bool) -> Callable[..., Any]:
    @wraps(function)
    def remembered(snapshot: Snapshot, /, *arguments: Any, **named: Any) -> Any:
        last, known = _last[0]
        if snapshot is not last:
            records = snapshot.inspection, snapshot.earlier, snapshot.members, snapshot.works, snapshot.bridge
            known = _known(*map(id, records))
            _last[0] = snapshot, known
        key = function, by_year and snapshot.year, arguments, tuple(named.items()) if named else ()
        try:
            value = known.get(key, known)
        except TypeError:  # Parameters may hold a list, and then cannot be a key.
            return function(snapshot, *arguments, **named)
        if value is known:
            # While the snapshot is held here, no other records can come to have the same identities.
            known.setdefault(None, snapshot)
            value = known[key] = function(snapshot, *arguments, **named)
        return value.copy() if type(value) in (list, dict) else value

    return remembered


def kept(answers: int) -> Callable[[Callable[_Arguments, _Value]], Callable[_Arguments, _Value]]:
    """Keeps the last answers of a pure function by the values of its arguments, where those can be hashed."""

    def decorate(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
        cached = lru_cache(maxsize=answers)(function)
        _clearers.append(cached.cache_clear)

        @wraps(function)
        def remembered(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Value:
            try:
                hash((arguments, *named.values()))
            except TypeError:
                return function(*arguments, **named)
            return cast(Callable[..., _Value], cached)(*arguments, **named)

        return remembered

    return decorate


def forget() -> None:
    """Drops all that is kept of any bridge, so that a benchmark which repeats one times its first run."""
    _last[0] = None, {}
    for clear in _clearers:
        clear()


@lru_cache(maxsize=_SNAPSHOTS_KEPT)
def _known(*identities: int) -> dict[Any, Any]:
    return {}


_clearers: list[Callable[[], None]] = [_known.cache_clear, TRIMMED_INSPECTIONS.clear]
