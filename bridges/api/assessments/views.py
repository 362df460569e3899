"""Assessments, which can be asked for and read but never changed, and plans."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api.assessments import filters, serializers
from bridges.api.serializers import validated
from bridges.api.views import ReadViewSet, RecordViewSet
from bridges.assessments import plans, requests
from bridges.assessments.models import Assessment, Plan

_LOCATION = OpenApiParameter("Location", str, OpenApiParameter.HEADER, description="Where to poll.", response=[202])


class AssessmentViewSet(ReadViewSet):
    """Every run of every method, of all versions. `latest=true` leaves the one that counts per bridge and method."""

    queryset = Assessment.objects.with_standing().select_related("requested_by")
    filterset_class = filters.AssessmentFilters

    def get_queryset(self) -> QuerySet[Assessment]:
        runs: Any = super().get_queryset()
        return runs.light() if self.action == "list" else runs

    def get_serializer_class(self) -> Any:
        return serializers.AssessmentSummarySerializer if self.action == "list" else serializers.AssessmentSerializer

    @extend_schema(
        request=serializers.RunSerializer, responses={202: serializers.AssessmentSerializer}, parameters=[_LOCATION]
    )
    def create(self, request: Request) -> Response:
        """Ask for a run, then poll its address until it is done, failed or errored. Equal inputs give the same run."""
        asked = validated(serializers.RunSerializer, request)
        run = requests.request(
            asked["inspection"], asked["method"], asked.get("parameters"), request.user, asked.get("year")
        )
        body = self.get_serializer(self.get_queryset().get(pk=run.pk)).data
        return Response(body, status.HTTP_202_ACCEPTED, headers={"Location": str(body["url"])})

    @extend_schema(request=serializers.AdoptionSerializer, responses=serializers.PlanSerializer)
    @action(
        ["post"], detail=True, needs=("assessments.view_assessment", "assessments.add_plan", "assessments.change_plan")
    )
    def adopt(self, request: Request, pk: str) -> Response:
        """Make this run's parameters the plan of its bridge."""
        reason = validated(serializers.AdoptionSerializer, request).get("reason", "")
        plan = plans.adopt(self.get_object(), reason)
        return Response(serializers.PlanSerializer(plan, context={"request": request}).data)


class PlanViewSet(RecordViewSet):
    """Which parameters each method runs with, and whether it runs at all."""

    queryset = Plan.objects.all()
    serializer_class = serializers.PlanSerializer
    filterset_class = filters.PlanFilters
