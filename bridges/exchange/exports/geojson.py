"""Bridges and their ratings, for a map."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from bridges.assessments.models import BridgeStatus
from bridges.assessments.standing_queries import has_stale_result
from bridges.batches import batches
from bridges.inventory.models import Bridge

_PROPERTIES = {
    "code": "code",
    "name": "name",
    "owner": "owner",
    "year_built": "year_built",
    "structure_type": "structure_type",
    "rating": "status__rating",
    "method": "status__governing__method",
    "beta": "status__governing__beta",
    "pf": "status__governing__pf",
    "limit_state": "status__limit_state",
    "limit_year": "status__governing__limit_year",
    "verdict": "status__governing__verdict",
    "stale": "has_stale_result",
    "draft": "status__draft",
    "overrides": "status__overrides",
    "failed": "status__failed",
    "last_inspection_on": "status__last_inspection_on",
    "next_inspection_on": "status__next_inspection_on",
}


def geojson_chunks(bridges: QuerySet[Bridge]) -> Iterator[str]:
    """A bridge without a position is a feature with a null geometry, as RFC 7946 has it."""
    names = ("pk", "longitude", "latitude", "status__advice_json", *_PROPERTIES.values())
    bridges = bridges.annotate(has_stale_result=has_stale_result())
    rows = bridges.prefetch_related(None).values_list(*names).iterator(chunk_size=500)
    yield '{"type": "FeatureCollection", "features": ['
    for at, batch in enumerate(batches(rows)):
        features = (json.dumps(_feature(*row), ensure_ascii=False, default=str) for row in batch)
        yield ("," if at else "") + "\n" + ",\n".join(features)
    yield "\n]}\n"


def _feature(
    pk: int, longitude: float | None, latitude: float | None, advice_json: str, *values: Any
) -> dict[str, Any]:
    properties = {name: None if value == "" else value for name, value in zip(_PROPERTIES, values, strict=True)}
    advice = BridgeStatus.read_advice(advice_json)
    properties |= {"action": advice.action, "reason": advice.reason, "action_year": advice.year}
    geometry = None if latitude is None else {"type": "Point", "coordinates": [longitude, latitude]}
    return {"type": "Feature", "id": pk, "geometry": geometry, "properties": properties}
