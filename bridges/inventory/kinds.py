"""Every kind of record, declared once. Roles, pages, the API, files and snapshots follow from here. No Django."""

from functools import cache
from typing import get_args

import plugins
from bridges.inventory import rules, work_rules
from bridges.inventory.kind import InSnapshot, Kind
from bridges.inventory.rules import EARLIEST_YEAR, Choice, Date, Quantity, Text
from plugins import vocabulary

RATINGS: dict[str, rules.Rule] = {
    "deck_condition": Quantity("deck condition", "", 0, 9, True),
    "superstructure_condition": Quantity("superstructure condition", "", 0, 9, True),
    "substructure_condition": Quantity("substructure condition", "", 0, 9, True),
    "culvert_condition": Quantity("culvert condition", "", 0, 9, True),
    "condition_index": Quantity("condition index", "", 0, 100),
    "health_grade": Choice("health grade", get_args(vocabulary.HealthGrade)),
}
"""An inspection's, and also the bridge's: see `ratings`."""

BRIDGE = Kind(
    name="bridge",
    model="Bridge",
    noun="bridge",
    title="Bridges",
    about="The inventory. As GeoJSON, each bridge comes with its rating.",
    fields={
        "code": Text("code", 200),
        "name": Text("name", 200),
        "owner": Text("owner", 200),
        "latitude": Quantity("latitude", "°", -90, 90),
        "longitude": Quantity("longitude", "°", -180, 180),
        "year_built": Quantity("year built", "", EARLIEST_YEAR, 2200, True, "Leave it empty if it is unknown."),
        "year_rebuilt": Quantity("year rebuilt", "", EARLIEST_YEAR, 2200, True, "Leave it empty if it never was."),
        "deck_area_m2": Quantity("deck area", "m²", 0.1, 9_000_000),
        "deck_length_m": Quantity("deck length", "m", 0.1, 200_000),
        "deck_width_m": Quantity("deck width", "m", 0.1, 1000),
        "daily_traffic": Quantity("daily traffic", "vehicles", 0, 1_000_000, True),
        "detour_km": Quantity("detour", "km", 0, 2000),
        "material": Text("material", 100),
        "structure_type": Choice("structure type", get_args(vocabulary.StructureType)),
        "importance": Choice("importance", get_args(vocabulary.Importance)),
        "exposure": Choice("exposure", get_args(vocabulary.Exposure)),
        "temperature_c": Quantity("mean temperature", "°C", -30, 50),
        "relative_humidity_pct": Quantity("relative humidity", "%", 5, 100, hint="Enter 70, not 0.7, for 70%."),
        "inspection_interval_months": Quantity("inspection interval", "months", 1, 600, True),
        "reassessment_interval_months": Quantity("re-assessment interval", "months", 1, 600, True),
        **RATINGS,
        "traffic_status": Choice(
            "traffic status", ("open", "posting advised", "posted", "shored", "temporary", "closed")
        ),
        "inventory_date": Date("inventory date"),
        "notes": Text("notes", 10_000),
    },
    key=("code",),
    required=("code", "name", "importance"),
    table="bridges",
    columns={"code": "bridge_code", "name": "bridge", "notes": "bridge_notes"},
    snapshot=InSnapshot("bridge", plugins.Bridge),
    route="bridges",
)
MEMBER = Kind(
    name="member",
    model="Member",
    noun="member",
    title="Members",
    about="Their design data.",
    parent=BRIDGE,
    fields={
        "code": Text("code", 200),
        "kind": Choice("kind", get_args(vocabulary.MemberKind)),
        "design_cover_mm": Quantity("design cover", "mm", 1, 500),
        "design_cover_sd_mm": Quantity("design cover, sd", "mm", 0, 200),
        "design_strength_mpa": Quantity("design cylinder strength", "MPa", 1, 200),
        "design_strength_sd_mpa": Quantity("design strength, sd", "MPa", 0, 100),
        "cement_type": Choice("cement type", get_args(vocabulary.CementType)),
        "cement_content_kg_m3": Quantity("cement content", "kg/m³", 100, 1000),
        "width_mm": Quantity("width", "mm", 50, 100_000),
        "effective_depth_mm": Quantity("effective depth", "mm", 50, 20_000),
        "effective_depth_sd_mm": Quantity("effective depth, sd", "mm", 0, 1000),
        "bar_type": Choice("bar type", get_args(vocabulary.BarType)),
        "bar_count": Quantity("number of bars", "", 1, 10_000, True),
        "bar_diameter_mm": Quantity("bar diameter", "mm", 3, 100),
        "bar_spacing_mm": Quantity("bar spacing", "mm", 10, 2000),
        "steel_yield_mpa": Quantity("mean steel yield strength", "MPa", 100, 2500),
        "steel_yield_sd_mpa": Quantity("steel yield strength, sd", "MPa", 0, 500),
        "dead_moment_knm": Quantity("mean dead moment", "kN·m", 0, 9_000_000),
        "dead_moment_sd_knm": Quantity("dead moment, sd", "kN·m", 0, 9_000_000),
        "live_moment_knm": Quantity("mean live moment", "kN·m", 0, 9_000_000),
        "live_moment_sd_knm": Quantity("live moment, sd", "kN·m", 0, 9_000_000),
        "surface_area_m2": Quantity("surface area", "m²", 0.01, 9_000_000),
        "retired_on": Date("date retired"),
    },
    check=rules.member_problems,
    key=("code",),
    required=("code", "kind"),
    table="members",
    columns={"code": "member", "kind": "member_kind"},
    snapshot=InSnapshot("members", plugins.Member),
    route="members",
    icon="view_column",
)
INSPECTION = Kind(
    name="inspection",
    model="Inspection",
    noun="inspection",
    title="Inspections",
    about="Dates, inspectors, condition ratings and notes.",
    parent=BRIDGE,
    fields={
        "date": Date("inspection date"),
        "inspector": Text("inspector", 200),
        **RATINGS,
        "notes": Text("notes", 10_000),
    },
    key=("date",),
    required=("date",),
    table="inspections",
    columns={"date": "inspection_date", "notes": "inspection_notes"},
    snapshot=InSnapshot("inspection", plugins.Inspection),
    route="inspections",
    approvable=True,
)
CORE = Kind(
    name="core",
    model="CoreTest",
    noun="core",
    title="Cores",
    about="One row for each core.",
    parent=INSPECTION,
    on_member=True,
    fields={
        "label": Text("label", 250),
        "cover_mm": Quantity("cover", "mm", 0, 1000),
        "carbonation_depth_mm": Quantity("carbonation depth", "mm", 0, 1000),
        "chloride_depth_mm": Quantity("chloride depth", "mm", 0, 1000),
        "strength_mpa": Quantity("cylinder strength", "MPa", 1, 200),
        "corrosion_current_ua_cm2": Quantity("corrosion current", "µA/cm²", 0, 1000),
        "sulfate_expansion_pct": Quantity("sulfate expansion", "%", 0, 20),
    },
    key=("label",),
    required=("label",),
    table="cores",
    columns={"label": "core"},
    snapshot=InSnapshot("cores", plugins.Core),
    route="core-tests",
    icon="science",
)
CHLORIDE_READING = Kind(
    name="point",
    model="ChlorideReading",
    noun="chloride profile",
    title="Chloride profiles",
    about="One row for each point.",
    parent=CORE,
    fields={
        "depth_mm": Quantity("depth", "mm", 0, 1000),
        "depth_from_mm": Quantity("slice from", "mm", 0, 1000),
        "depth_to_mm": Quantity("slice to", "mm", 0, 1000),
        "content": Quantity("chloride content", "", 0, 200),
        "unit": Choice("unit", get_args(vocabulary.ChlorideUnit)),
    },
    required=("content", "unit"),
    check=rules.chloride_reading_problems,
    table="profiles",
    counted_as="chloride_readings",
    columns={
        "depth_mm": "profile_depth_mm",
        "depth_from_mm": "profile_depth_from_mm",
        "depth_to_mm": "profile_depth_to_mm",
        "content": "chloride_content",
        "unit": "chloride_unit",
    },
    snapshot=InSnapshot("chloride_profile", plugins.ChlorideReading, order=lambda point: point.mid_depth_mm),
    route="chloride-readings",
)
EXTERNAL_INDEX = Kind(
    name="index",
    model="ExternalIndex",
    noun="external β",
    title="External indices",
    about="Values of β from load tests and other analyses.",
    meaning="A β, or a range of β, from a load test or another analysis.",
    parent=INSPECTION,
    on_member=True,
    fields={
        "mode": Choice("mode", get_args(vocabulary.Mode), such_as="flexure or load capacity"),
        "beta": Quantity("β", "", -10, 20),
        "beta_low": Quantity("lowest β", "", -10, 20),
        "beta_high": Quantity("highest β", "", -10, 20),
        "source": Text("source", 200),
    },
    key=("member", "mode", "source"),
    required=("mode",),
    figure=("beta", "beta_low", "beta_high"),
    check=rules.external_index_problems,
    table="indices",
    counted_as="external_indices",
    snapshot=InSnapshot("indices", plugins.ExternalIndex),
    route="external-indices",
    example=("A load test", {"mode": "flexure", "beta": 3.4, "source": "Load test, 2023"}),
    icon="scale",
)
ATTACHMENT = Kind(
    name="attachment",
    model="Attachment",
    noun="attachment",
    title="Attachments",
    parent=INSPECTION,
    on_member=True,
    route="attachments",
    icon="attach_file",
)
TREATMENT = Kind(
    name="treatment",
    model="Treatment",
    noun="treatment",
    title="Treatments",
    about="The owner's catalogue.",
    meaning="An effect with its default figures, life and unit price, and where each comes from.",
    fields={
        "name": Text("name", 200),
        "effect": Choice("effect", get_args(vocabulary.Effect)),
        **work_rules.FIGURE_RULES,
        "unit_price": Quantity("unit price", "", 0, 1e12),
        "priced_per": Choice("priced per m² of", ("surface", "deck")),
        "currency": Text("currency", 3),
        "life_source": Text("source of the life", 300),
        "effect_source": Text("source of the other figures", 300),
        "price_source": Text("source of the price", 300),
    },
    key=("name",),
    required=("name", "effect", "priced_per"),
    check=work_rules.entered_problems,
    route="treatments",
    example=("A sealer", {"name": "Silane", "effect": "sealer", "life_years": 12, "inflow_stopped_pct": 70}),
    icon="format_paint",
)
WORK = Kind(
    name="work",
    model="Work",
    noun="work",
    title="Works",
    about="Repairs, planned or done, each with its own figures.",
    parent=BRIDGE,
    on_member=True,
    fields={
        "treatment": Text("treatment", 200),
        "date": Date("work date"),
        "stage": Choice("stage", (work_rules.DONE, work_rules.PLANNED)),
        "effect": Choice("effect", get_args(vocabulary.Effect)),
        "share_pct": Quantity("share of the surface", "%", 0, 100),
        **work_rules.FIGURE_RULES,
        "cost": Quantity("cost", "", 0, 1e15),
        "currency": Text("currency", 3),
        "notes": Text("notes", 10_000),
    },
    key=("date", "treatment", "member"),
    required=("date", "treatment"),
    check=work_rules.entered_problems,
    table="works",
    columns={"stage": "work_status"}
    | {name: f"work_{name}" for name in ("date", "effect", "share_pct", "life_years", "cost", "currency", "notes")},
    snapshot=InSnapshot(
        "works",
        plugins.Work,
        order=lambda work: (work.date, work.model_dump_json()),
        unless=("stage", work_rules.PLANNED),
    ),
    route="works",
    example=("New cover", {"treatment": "renewal", "date": "2021-09-30", "renewed_depth_mm": 40}),
    icon="construction",
    approvable=True,
)
WORK_ATTACHMENT = Kind(
    name="file",
    model="WorkAttachment",
    noun="attachment",
    title="Attachments of works",
    parent=WORK,
    route="work-attachments",
)

ALL = (BRIDGE, MEMBER, INSPECTION, CORE, CHLORIDE_READING, EXTERNAL_INDEX, ATTACHMENT, TREATMENT, WORK, WORK_ATTACHMENT)
"""Parents come before their children."""

_BY_HAND = (BRIDGE, MEMBER, INSPECTION, CORE, CHLORIDE_READING, ATTACHMENT, WORK_ATTACHMENT)

PLAIN = tuple(kind for kind in ALL if kind not in _BY_HAND)
"""Those whose pages and routes are made from the declaration. The parent is the bridge, an inspection or none."""

IN_FILES = tuple(kind for kind in ALL if kind.table)

KEYED = tuple(kind for kind in PLAIN if kind.table)
"""Those that an import reads and matches by their key alone."""


def plain_under(parent: Kind) -> list[Kind]:
    return [kind for kind in PLAIN if kind.parent is parent]


@cache
def in_snapshot_under(parent: Kind) -> tuple[tuple[Kind, InSnapshot], ...]:
    """Inspections are left out: each makes a snapshot of its own."""
    return tuple(
        (kind, kind.snapshot) for kind in ALL if kind.snapshot and kind.parent is parent and kind is not INSPECTION
    )
