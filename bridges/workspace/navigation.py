"""The sidebar. A user sees only the pages that they may open."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from bridges.inventory import kinds


class _Link(NamedTuple):
    title: str
    icon: str
    url_name: str
    permission: str


def _records(title: str, icon: str, model: str) -> _Link:
    app, name = model.split(".")
    return _Link(title, icon, f"admin:{app}_{name}_changelist", f"{app}.view_{name}")


_GROUPS = {
    "": [
        _Link("Home", "home", "admin:index", "inventory.view_bridge"),
        _records("Bridges", "foundation", "inventory.bridge"),
        _records("Inspections", "assignment", "inventory.inspection"),
        _Link("Core first", "low_priority", "workspace-coring", "inventory.view_coretest"),
        _records("Results", "monitoring", "assessments.assessment"),
        _Link("Programmes", "payments", "workspace-programmes", "programmes.view_programme"),
        _records("Method settings", "tune", "assessments.plan"),
        _Link("Learn rates", "trending_down", "workspace-learning", "assessments.view_assessment"),
        _Link("Methods", "function", "workspace-methods", "assessments.view_assessment"),
    ],
    "Records": [_records(kind.title, kind.icon, f"inventory.{kind.model.lower()}") for kind in kinds.ALL if kind.icon],
    "Exchange": [
        _Link("Import", "upload", "exchange-import", "inventory.add_bridge"),
        _Link("Export", "download", "exchange-export", "inventory.view_bridge"),
        _Link("API", "api", "api:docs", "inventory.view_bridge"),
        _Link("API tokens", "key", "admin:api_token_changelist", "inventory.view_bridge"),
    ],
    "Administration": [
        _records("Users", "group", "auth.user"),
        _Link("Map background", "map", "workspace-map-background", "reports.change_mapbackground"),
        _Link("Status and schedule", "monitor_heart", "operations-status", "assessments.view_assessment"),
    ],
}


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    return [
        {
            "title": title,
            "items": [
                {"title": link.title, "icon": link.icon, "link": reverse(link.url_name)}
                for link in links
                if request.user.has_perm(link.permission)
            ],
        }
        for title, links in _GROUPS.items()
    ]
