"""Reads the roads and boundaries of a GeoJSON file (RFC 7946). Only their lines are kept, and no text. No Django."""

import json
from dataclasses import dataclass, field
from typing import Any

MOST_MEGABYTES = 20
MOST_POINTS = 200_000
_DECIMALS = 5  # about a metre
# How many lists lie round each line of a geometry.
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}

Line = list[tuple[float, float]]


class OutlineError(ValueError):
    pass


@dataclass
class Outlines:
    """Each point is a latitude and a longitude. `skipped` counts the features that are points or have no geometry."""

    roads: list[Line] = field(default_factory=list)
    boundaries: list[Line] = field(default_factory=list)
    points: int = 0
    skipped: int = 0

    def as_json(self) -> str:
        return json.dumps({"roads": self.roads, "boundaries": self.boundaries}, separators=(",", ":"))

    @property
    def summary(self) -> str:
        left_out = f" Features without lines, left out: {self.skipped:,}." if self.skipped else ""
        return f"Lines: {len(self.roads):,}. Boundaries: {len(self.boundaries):,}.{left_out}"


def read_outlines(content: bytes) -> Outlines:
    if len(content) > MOST_MEGABYTES * 2**20:
        raise OutlineError(f"The file is larger than {MOST_MEGABYTES} MB. Simplify it, or cut it to your area.")
    outlines = Outlines()
    try:
        # No text is kept, so a name in another encoding does no harm.
        document = json.loads(content.decode(json.detect_encoding(content), "replace"), parse_int=float)
        if isinstance(document, dict) and document.get("type") == "FeatureCollection":
            for number, feature in enumerate(_list(document.get("features"), "The file", "features"), 1):
                _add(outlines, feature, f"Feature {number}")
        else:
            _add(outlines, document, "The file")
    except json.JSONDecodeError as error:
        hint = " It must be text in UTF-8." if "\N{REPLACEMENT CHARACTER}" in error.doc else ""
        raise OutlineError(f"The file is not JSON, at line {error.lineno}, column {error.colno}.{hint}") from None
    except RecursionError:
        raise OutlineError("The file is nested too deeply to be GeoJSON.") from None
    if not outlines.points:
        raise OutlineError("The file has no lines or polygons. To add bridges, use Import.")
    return outlines


def _add(outlines: Outlines, item: Any, place: str) -> None:
    kind = str(item.get("type")) if isinstance(item, dict) else ""
    if item is None or kind in ("Point", "MultiPoint"):
        outlines.skipped += 1
    elif kind == "Feature":
        _add(outlines, item.get("geometry"), place)
    elif kind == "GeometryCollection":
        for part in _list(item.get("geometries"), place, "geometries"):
            _add(outlines, part, place)
    elif kind in _DEPTHS:
        lines = [item.get("coordinates")]
        for _ in range(_DEPTHS[kind]):
            lines = [inner for outer in lines for inner in _list(outer, place, "coordinates")]
        for line in lines:
            _add_line(outlines, _list(line, place, "coordinates"), place, closed="Polygon" in kind)
    else:
        raise OutlineError(f"{place} is no GeoJSON feature or geometry: its type is missing or unknown.")


def _add_line(outlines: Outlines, positions: list[Any], place: str, closed: bool) -> None:
    outlines.points += len(positions)
    if outlines.points > MOST_POINTS:
        raise OutlineError(f"The file has more than {MOST_POINTS:,} points. Simplify it, or cut it to your area.")
    if line := [_point(one, place) for one in positions]:
        if closed and line[0] != line[-1]:
            line.append(line[0])
        (outlines.boundaries if closed else outlines.roads).append(line)


def _point(position: Any, place: str) -> tuple[float, float]:
    match position:
        case [float(longitude), float(latitude), *_]:
            if abs(longitude) <= 180 and abs(latitude) <= 90:
                return round(latitude, _DECIMALS), round(longitude, _DECIMALS)
            raise OutlineError(
                f"{place} has the position {longitude:g}, {latitude:g}, which is no longitude and latitude in "
                "degrees. Export the file in WGS 84 (EPSG:4326), longitude first."
            )
    raise OutlineError(f"{place} has a position that is not a pair of numbers.")


def _list(value: Any, place: str, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise OutlineError(f"{place} lacks its list of {name}.")
    return value
