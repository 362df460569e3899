"""The ready-made roles. They are Django groups, so the admin, the API and imports ask the same question."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

from bridges.inventory import kinds

# An inspector records what belongs to a bridge, and deletes what an inspection found. A catalogue is the engineer's.
_OF_BRIDGES = [kind for kind in kinds.ALL if kinds.BRIDGE in (kind, *kind.ancestors)]
_FINDINGS = [kind for kind in kinds.ALL if kinds.INSPECTION in kind.ancestors]

_VIEWER = {kind.permission("view") for kind in kinds.ALL} | {
    "assessments.view_assessment",
    "assessments.view_plan",
    "programmes.view_programme",
}
_INSPECTOR = (
    _VIEWER
    | {kind.permission(action) for kind in _OF_BRIDGES for action in ("add", "change")}
    | {kind.permission("delete") for kind in _FINDINGS}
    | {f"exchange.{action}_savedmapping" for action in ("view", "add", "change", "delete")}
)
_ENGINEER = (
    _INSPECTOR
    | {kind.permission(action) for kind in kinds.ALL for action in ("add", "change", "delete")}
    | {kind.permission("approve") for kind in kinds.ALL if kind.approvable}
    | {"assessments.add_assessment", "programmes.add_programme", "programmes.approve_programme"}
    | {f"assessments.{action}_plan" for action in ("add", "change", "delete")}
)

ROLES: dict[str, set[str] | None] = {
    "Viewer": _VIEWER,
    "Inspector": _INSPECTOR,
    "Engineer": _ENGINEER,
    "Administrator": None,  # every permission
}


def install_roles(using: str = "default", **kwargs: Any) -> None:
    """Run after each migration, so the four groups always hold exactly what this release gives them."""
    for config in apps.get_app_configs():
        create_permissions(config, verbosity=0, using=using)
    permissions = {
        f"{app}.{codename}": pk
        for pk, app, codename in Permission.objects.using(using).values_list(
            "pk", "content_type__app_label", "codename"
        )
    }
    for name, granted in ROLES.items():
        group, _ = Group.objects.using(using).get_or_create(name=name)
        group.permissions.set(pk for label, pk in permissions.items() if granted is None or label in granted)
