"""The health route and the status page."""

from typing import NamedTuple

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bridges.assessments.models import CurrentResult
from bridges.operations import digest, health, schedule
from bridges.operations.models import Heartbeat
from bridges.workspace.pages import page, requires
from plugins.registry import installed

MAY_SCHEDULE = "django_celery_beat.change_periodictask"


class IntervalForm(forms.Form):
    minutes = forms.IntegerField(
        min_value=1, max_value=24 * 60, widget=forms.NumberInput({"class": "sl-input", "style": "width: 6em"})
    )


class _Part(NamedTuple):
    title: str
    well: bool
    detail: str
    last: Heartbeat | None
    consequence: str


@require_safe
@never_cache
def health_route(request: HttpRequest) -> JsonResponse:
    """503 only without the database, so that it passes before any worker is up. With `?strict`, unless all is well."""
    found = health.check()
    failing = found.status != "ok" if "strict" in request.GET else found.status == "down"
    return JsonResponse(found.public(), status=503 if failing else 200)


@requires("assessments.view_assessment")
def status_page(request: HttpRequest) -> HttpResponse:
    may_schedule = request.user.has_perm(MAY_SCHEDULE)
    minutes = max(1, round(schedule.interval_seconds() / 60))
    form = IntervalForm(request.POST if request.method == "POST" else None, initial={"minutes": minutes})
    if form.is_bound and not may_schedule:
        raise PermissionDenied
    if form.is_valid():
        schedule.set_interval(60 * form.cleaned_data["minutes"])
        messages.success(request, "The sweep's interval is saved.")
        return redirect("operations-status")
    found = health.check()
    return page(
        request,
        "operations/status.html",
        "Status",
        health=found,
        parts=_parts(found),
        errored=CurrentResult.objects.filter(wanted__in=health.open_runs().filter(state="errored")).count(),
        load_errors=installed().errors,
        form=form,
        minutes=minutes,
        may_schedule=may_schedule,
        mail_configured=settings.MAIL_CONFIGURED,
        recipients=len(digest.recipients()),
    )


@requires(MAY_SCHEDULE)
@require_POST
def sweep_now(request: HttpRequest) -> HttpResponse:
    if schedule.send_sweep():
        messages.success(request, "The sweep is queued.")
    else:
        messages.error(request, "The broker does not answer, so the sweep could not be queued.")
    return redirect("operations-status")


def _parts(found: health.Health) -> list[_Part]:
    def hosts(role: str) -> str:
        return ", ".join(sorted(one.host for one in found.heartbeats if one.role == role and one.recent))

    sweep = found.last("sweep")
    failed = f"Failed, see the worker's log: {'; '.join(sweep.failed_steps)}" if sweep and sweep.failed_steps else ""
    described = {
        "database": (connection.display_name, "Nothing can be read or saved."),
        "broker": (
            "Embedded" if settings.EMBEDDED_BROKER_FILE else "Redis",
            "Requests are kept, and run once it is back.",
        ),
        "worker": (hosts("worker"), "No assessment or import runs until one is started."),
        "beat": (hosts("beat"), "The sweep does not run until it is started."),
        "sweep": (failed, "Re-assessments and the recovery of lost work may be held up."),
    }
    return [
        _Part(name.capitalize(), found.parts[name], detail, found.last(name), consequence)
        for name, (detail, consequence) in described.items()
    ]
