"""Every kind of record, declared once. Roles, pages, the API, files and snapshots follow from here. No Django."""

from functools import cache

import plugins
from bridges.inventory import rules
from bridges.inventory.kind import InSnapshot, Kind
from bridges.inventory.rules import Date

BRIDGE = Kind(
    name="bridge",
    model="Bridge",
    noun="bridge",
    title="Bridges",
    about="The inventory. As GeoJSON, each bridge comes with its rating.",
    fields=rules.BRIDGE,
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
    fields=rules.MEMBER,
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
    about="Dates, inspectors and notes.",
    parent=BRIDGE,
    fields={"date": Date("inspection date"), **rules.INSPECTION},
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
    fields=rules.CORE,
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
    fields=rules.CHLORIDE_READING,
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
    parent=INSPECTION,
    on_member=True,
    fields=rules.EXTERNAL_INDEX,
    key=("member", "mode", "source"),
    required=("mode",),
    figure=("beta", "beta_low", "beta_high"),
    check=rules.external_index_problems,
    table="indices",
    counted_as="external_indices",
    snapshot=InSnapshot("indices", plugins.ExternalIndex),
    route="external-indices",
    icon="scale",
)
ATTACHMENT = Kind(
    name="attachment",
    model="Attachment",
    noun="attachment",
    title="Attachments",
    parent=INSPECTION,
    route="attachments",
    icon="attach_file",
)

ALL = (BRIDGE, MEMBER, INSPECTION, CORE, CHLORIDE_READING, EXTERNAL_INDEX, ATTACHMENT)
"""Parents come before their children."""

IN_FILES = tuple(kind for kind in ALL if kind.table)

KEYED = tuple(kind for kind in IN_FILES if kind not in (BRIDGE, MEMBER, INSPECTION, CORE, CHLORIDE_READING))
"""Those that an import reads and matches by their key alone. Their parent is the bridge or an inspection."""


@cache
def in_snapshot_under(parent: Kind) -> tuple[tuple[Kind, InSnapshot], ...]:
    """Inspections are left out: each makes a snapshot of its own."""
    return tuple(
        (kind, kind.snapshot) for kind in ALL if kind.snapshot and kind.parent is parent and kind is not INSPECTION
    )
