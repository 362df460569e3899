from bridges.inventory.models.bridge import Bridge, Member
from bridges.inventory.models.inspection import Attachment, Inspection
from bridges.inventory.models.readings import ChlorideReading, CoreTest, ExternalIndex
from bridges.inventory.models.work import Treatment, Work, WorkAttachment

__all__ = [
    "Attachment",
    "Bridge",
    "ChlorideReading",
    "CoreTest",
    "ExternalIndex",
    "Inspection",
    "Member",
    "Treatment",
    "Work",
    "WorkAttachment",
]
