"""Request bodies shown in the OpenAPI schema. The tests post each of them."""

from typing import Any

from drf_spectacular.utils import OpenApiExample

from bridges.inventory.kind import Kind


def _example(title: str, /, **body: Any) -> OpenApiExample:
    return OpenApiExample(title, body, request_only=True)


_PROFILE = [
    {"depth_from_mm": top, "depth_to_mm": top + 10, "content": content, "unit": "pct_cement"}
    for top, content in ((5, 1.9), (15, 1.1), (25, 0.55), (35, 0.22))
]
_CORES = [
    {"label": label, "cover_mm": cover, "carbonation_depth_mm": depth}
    for label, cover, depth in (("A1", 32, 11), ("A2", 28, 17.5), ("A3", 35, 14))
]

BRIDGE = _example(
    "A bridge", code="B-017", name="Mill Road", year_built=1968, structure_type="rc t-girder", exposure="inland"
)
MEMBER = _example("A girder", bridge=1, code="G1", kind="girder", design_cover_mm=30, design_strength_mpa=24)
INSPECTION = _example("An inspection with its cores", bridge=1, date="2024-05-14", cores=_CORES)
READINGS = _example("Two more cores", cores=[{"label": "B1", "strength_mpa": 27}, {"label": "B2", "strength_mpa": 31}])
CORE = _example("A core with a chloride profile", inspection=1, label="C1", cover_mm=45, chloride_profile=_PROFILE)
CHLORIDE_READING = _example("A reading at one depth", core=1, depth_mm=50, content=0.08, unit="pct_cement")


def examples_of(kind: Kind) -> list[OpenApiExample]:
    parent = {kind.parent.name: 1} if kind.parent else {}
    return [_example(kind.example[0], **parent, **kind.example[1])] if kind.example else []
