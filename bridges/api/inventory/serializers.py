"""The inventory's records as JSON."""

from typing import Any

from django.db import transaction
from rest_framework import serializers

from bridges.api.assessments.serializers import BridgeStatusSerializer
from bridges.api.inventory.readings import MOST_READINGS, ReadingsWriter
from bridges.api.serializers import RecordSerializer, StrictSerializer
from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from bridges.inventory.models import Attachment, Bridge, ChlorideReading, CoreTest, Inspection, Member
from bridges.inventory.models.base import model_of

_OPTIONAL_LIST: dict[str, Any] = {"many": True, "required": False, "max_length": MOST_READINGS}


class BridgeSerializer(RecordSerializer):
    rules = kinds.BRIDGE.fields
    derived = (*RecordSerializer.derived, "status")
    status = BridgeStatusSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Bridge
        fields = ["id", "url", *kinds.BRIDGE.fields, "status", "updated_at"]


class MemberSerializer(RecordSerializer):
    rules = kinds.MEMBER.fields

    class Meta:
        model = Member
        fields = ["id", "url", "bridge", *kinds.MEMBER.fields, "updated_at"]


class ChlorideReadingSerializer(RecordSerializer):
    """One point of a core's chloride profile, at a depth or over a slice."""

    rules = kinds.CHLORIDE_READING.fields

    class Meta:
        model = ChlorideReading
        fields = ["id", "url", "core", *kinds.CHLORIDE_READING.fields, "updated_at"]


class ProfilePointSerializer(RecordSerializer):
    """A chloride reading inside its core."""

    rules = kinds.CHLORIDE_READING.fields

    class Meta:
        model = ChlorideReading
        fields = [*kinds.CHLORIDE_READING.fields]


class CoreTestSerializer(RecordSerializer):
    rules = kinds.CORE.fields
    chloride_profile = ProfilePointSerializer(
        source="chloride_readings", many=True, required=False, help_text="When sent, it replaces the whole profile."
    )

    class Meta:
        model = CoreTest
        fields = ["id", "url", "inspection", "member", *kinds.CORE.fields, "chloride_profile", "updated_at"]

    def validate_chloride_profile(self, profile: list[dict[str, Any]]) -> list[dict[str, Any]]:
        # In a PATCH nothing is required, but each point is a new record.
        for position, point in enumerate(profile):
            if lacking := [name for name in ("content", "unit") if name not in point]:
                raise serializers.ValidationError({str(position): dict.fromkeys(lacking, "This field is required.")})
        return profile

    def create(self, validated_data: dict[str, Any]) -> CoreTest:
        profile = validated_data.pop("chloride_readings", [])
        with ReadingsWriter(self.context["request"].user) as writer:
            core = super().create(validated_data)
            writer.add_profile(core, profile)
        return core

    def update(self, instance: CoreTest, validated_data: dict[str, Any]) -> CoreTest:
        profile = validated_data.pop("chloride_readings", None)
        with ReadingsWriter(self.context["request"].user) as writer:
            super().update(instance, validated_data)
            if profile is not None:
                writer.replace_profile(instance, profile)
        return instance


def serializer_of(kind: Kind) -> Any:
    """For a plain kind."""
    links = ([kind.parent.name] if kind.parent else []) + (["member"] if kind.on_member else [])
    meta = type("Meta", (), {"model": model_of(kind), "fields": ["id", "url", *links, *kind.fields, "updated_at"]})
    options = {"__doc__": kind.meaning, "rules": kind.fields, "Meta": meta}
    return type(f"{kind.model}Serializer", (RecordSerializer,), options)


_IndexSerializer: Any = serializer_of(kinds.EXTERNAL_INDEX)


class InspectionCoreSerializer(CoreTestSerializer):
    """A core inside its inspection."""

    class Meta(CoreTestSerializer.Meta):
        read_only_fields = ["inspection"]


class InspectionIndexSerializer(_IndexSerializer):
    """An external index inside its inspection."""

    class Meta(_IndexSerializer.Meta):
        read_only_fields = ["inspection"]


class InspectionSummarySerializer(RecordSerializer):
    rules = kinds.INSPECTION.fields
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)
    lapse = serializers.CharField(
        read_only=True, help_text="What has changed since an approval that lapsed, a line each. Otherwise empty."
    )

    class Meta:
        model = Inspection
        fields = ["id", "url", "bridge", *kinds.INSPECTION.fields, "status", "approved_by", "approved_at"]
        fields += ["lapse", "readings_changed_at", "updated_at"]


class InspectionSerializer(InspectionSummarySerializer):
    derived = (*RecordSerializer.derived, "readings_changed_at", "lapse")
    hints = {
        "status": "Post to the inspection's approve/ or reopen/.",
        "cores": "Post new ones to the inspection's readings/, and change one under core-tests/.",
        "indices": "Post new ones to the inspection's readings/, and change one under external-indices/.",
    }
    cores = InspectionCoreSerializer(many=True, read_only=True)
    indices = InspectionIndexSerializer(many=True, read_only=True)

    class Meta(InspectionSummarySerializer.Meta):
        fields = [*InspectionSummarySerializer.Meta.fields, "cores", "indices"]


class ReadingsSerializer(StrictSerializer):
    """Readings that are stored together, and so make one new version of each result."""

    cores = InspectionCoreSerializer(**_OPTIONAL_LIST)
    indices = InspectionIndexSerializer(**_OPTIONAL_LIST)


class NewInspectionSerializer(ReadingsSerializer, InspectionSerializer):
    """An inspection with its readings: all are stored, or none."""

    @transaction.atomic
    def create(self, validated_data: dict[str, Any]) -> Inspection:
        cores, indices = validated_data.pop("cores", []), validated_data.pop("indices", [])
        inspection = super().create(validated_data)
        with ReadingsWriter(self.context["request"].user) as writer:
            writer.add_readings(inspection, cores, indices)
        return inspection


class ReopeningSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000, help_text="Kept in the inspection's history.")


class AttachmentSerializer(RecordSerializer):
    """A photo or certificate. Its file is fetched from `download`."""

    download = serializers.HyperlinkedIdentityField("api:attachment-download")
    thumbnail = serializers.HyperlinkedIdentityField("api:attachment-thumbnail")

    class Meta:
        model = Attachment
        fields = ["id", "url", "inspection", "member", "filename", "kind", "caption"]
        fields += ["download", "thumbnail", "updated_at"]


class NewAttachmentSerializer(AttachmentSerializer):
    file = serializers.FileField(write_only=True)

    class Meta(AttachmentSerializer.Meta):
        fields = [*AttachmentSerializer.Meta.fields, "file"]
