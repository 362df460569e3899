"""Results, plans and the standing of bridges as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from bridges.api.schema import Document
from bridges.api.serializers import ModelSerializer, RecordSerializer, Reference, StrictSerializer
from bridges.assessments.advice import ACTIONS
from bridges.assessments.models import Assessment, BridgeStatus, Plan
from bridges.inventory.models import Inspection
from plugins import Result, Snapshot
from plugins.registry import MAX_SLUG_LENGTH


@extend_schema_field({"type": "object", "additionalProperties": True})
class ParametersField(serializers.DictField):
    """Names and values. Each method publishes its own schema for them."""


class ConcernSerializer(serializers.Serializer[Any]):
    """One topic on some members that calls for something. With no members, it is of the whole bridge."""

    topic = serializers.CharField()
    members = serializers.ListField(child=serializers.CharField())
    action = serializers.CharField()
    rating = serializers.CharField()
    limit_state = serializers.CharField()
    reason = serializers.CharField()
    year = serializers.IntegerField(help_text="When to act.")
    limit_year = serializers.IntegerField(allow_null=True, help_text="When its limit is or was reached.")
    read_on = serializers.DateField(allow_null=True, help_text="The date of the readings.")
    method = serializers.CharField()
    weight = serializers.CharField()
    draft = serializers.BooleanField(help_text="It is cleared, but by a work that awaits approval.")


class SecondOpinionSerializer(serializers.Serializer[Any]):
    """A method that does not decide, and would have rated the bridge otherwise."""

    method = serializers.CharField()
    method_title = serializers.CharField()
    rating = serializers.CharField(allow_null=True)
    reason = serializers.CharField()
    why_it_differs = serializers.CharField()


class BridgeStatusSerializer(ModelSerializer):
    """A bridge's advice and due dates. A null rating is unknown, not fine."""

    action = serializers.ChoiceField(ACTIONS, source="advice.action")
    limit_state = serializers.CharField(source="advice.limit_state", allow_null=True)
    reason = serializers.CharField(source="advice.reason")
    members = serializers.ListField(source="advice.members", child=serializers.CharField())
    year = serializers.IntegerField(source="advice.year", help_text="When to act.")
    concerns = ConcernSerializer(source="advice.in_view", many=True)
    notes = serializers.ListField(source="advice.notes", child=serializers.CharField(), help_text="On its works.")
    not_checked = serializers.ListField(source="advice.unchecked", child=serializers.CharField())
    second_opinions = SecondOpinionSerializer(source="advice.second_opinions", many=True)
    stale = serializers.SerializerMethodField(help_text="A result's inputs or method have changed since it ran.")
    pending = serializers.SerializerMethodField(help_text="Results are still to come, so the advice may change.")

    class Meta:
        model = BridgeStatus
        fields = ["rating", "need", "governing", "stale", "draft", "pending", "failed", "last_inspection_on"]
        fields += ["next_inspection_on", "next_reassessment_on", "load_test_due_year", "moved_by_upgrade_at"]
        fields += ["action", "limit_state", "reason", "members", "year", "concerns", "not_checked", "second_opinions"]
        fields += ["overrides", "notes"]
        extra_kwargs = {
            "rating": {"help_text": "It follows from the action."},
            "governing": {"help_text": "The id of the assessment that sets the rating."},
            "moved_by_upgrade_at": {"help_text": "Set while the rating is one that an upgrade changed."},
        }

    def get_pending(self, status: BridgeStatus) -> bool:
        return status.pending or status.changed

    def get_stale(self, status: BridgeStatus) -> bool:
        return status.bridge.has_stale_result  # type: ignore[attr-defined]


class AssessmentSummarySerializer(ModelSerializer):
    """One run of one method on one inspection, with the headline of its result."""

    bridge = serializers.IntegerField(source="inspection.bridge_id")
    bridge_code = serializers.CharField(source="inspection.bridge.code")
    bridge_name = serializers.CharField(source="inspection.bridge.name")
    inspection_date = serializers.DateField(source="inspection.date")
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True)
    current = serializers.BooleanField(source="is_current", help_text="Its inspection's result under the plan.")
    latest = serializers.SerializerMethodField(help_text="Current, and of the newest inspection with such a result.")
    stale = serializers.BooleanField(source="is_stale", help_text="Current, but its inputs or method have changed.")
    draft = serializers.BooleanField(source="is_draft", help_text="It rests on readings that nobody has approved.")
    overrides = serializers.SerializerMethodField(help_text="The measured data that a current result sets aside.")

    class Meta:
        model = Assessment
        fields = ["id", "url", "bridge", "bridge_code", "bridge_name", "inspection", "inspection_date"]
        fields += ["method", "method_version", "year", "state", "message", "version"]
        fields += ["current", "latest", "stale", "draft", "overrides"]
        fields += ["rating", "limit_state", "beta", "pf", "target_beta", "limit_age", "limit_year"]
        fields += ["verdict", "governing", "warning_count"]
        fields += ["trigger", "requested_by", "requested_at", "finished_at", "fingerprint"]
        validators = ()

    def get_overrides(self, assessment: Assessment) -> str:
        return assessment.current.overrides if assessment.is_current else ""

    def get_latest(self, assessment: Assessment) -> bool:
        return assessment.is_current and assessment.current.latest


class AssessmentSerializer(AssessmentSummarySerializer):
    """A run with its whole result and all that it was computed from. `result` is null until it is done."""

    parameters = ParametersField()
    result = Document(Result, allow_null=True)
    snapshot = Document(Snapshot)

    class Meta(AssessmentSummarySerializer.Meta):
        fields = [*AssessmentSummarySerializer.Meta.fields, "method_title", "citation", "seed"]
        fields += ["parameters", "result", "snapshot"]


class RunSerializer(StrictSerializer):
    """Asks for a run. With parameters or a year that leave the bridge's plan, it is a what-if."""

    inspection = Reference(queryset=Inspection.objects.all())
    method = serializers.CharField(max_length=MAX_SLUG_LENGTH)
    parameters = ParametersField(required=False, help_text="Laid over the bridge's plan.")
    year = serializers.IntegerField(required=False, min_value=1, max_value=9999, help_text="The year to assess.")


class AdoptionSerializer(StrictSerializer):
    reason = serializers.CharField(
        max_length=500, required=False, allow_blank=True, help_text="Needed if the run overrides measured data."
    )


class PlanSerializer(RecordSerializer):
    """The parameters of one method for one bridge or, with no bridge, for the whole installation."""

    parameters = ParametersField(required=False, help_text="Only those that leave the defaults. Replaced as a whole.")

    class Meta:
        model = Plan
        fields = ["id", "url", "bridge", "method", "enabled", "decides", "parameters", "reason", "note", "updated_at"]
        # Forgetting the bridge must not change the defaults of the whole stock.
        extra_kwargs = {"bridge": {"required": True, "help_text": "Null sets the defaults for every bridge."}}
