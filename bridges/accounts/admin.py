"""Users, each with one role. The roles themselves are fixed, so groups and single permissions are not offered."""

from typing import Any

from axes.models import AccessAttempt
from axes.utils import reset
from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from unfold import forms as unfold_forms
from unfold.widgets import UnfoldAdminRadioSelectWidget

from bridges.accounts.roles import ROLES
from bridges.reports.marks import Mark
from bridges.workspace import edit_guard
from bridges.workspace.record_admin import GuardedAdmin, ListAdmin, RecordForm
from bridges.workspace.templatetags.workspace import badges

ADMINISTRATOR = "Administrator"
_DUTIES = {
    "Viewer": "reads everything, and downloads reports",
    "Inspector": "also enters and imports data",
    "Engineer": "also approves inspections, runs methods and changes method settings",
    ADMINISTRATOR: "also manages users and the installation",
}


def role_of(user: User) -> str:
    """The highest of the user's roles; empty if there is none."""
    held = {ADMINISTRATOR} if user.is_superuser else {group.name for group in user.groups.all()}
    return next((role for role in reversed(ROLES) if role in held), "")


def _role_field() -> forms.ChoiceField:
    choices = [(role, f"{role}: {_DUTIES[role]}") for role in ROLES]
    return forms.ChoiceField(choices=choices, widget=UnfoldAdminRadioSelectWidget)


class NewUserForm(RecordForm, unfold_forms.UserCreationForm):
    role = _role_field()
    usable_password = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].required = self.fields["password2"].required = True


class UserForm(RecordForm, unfold_forms.UserChangeForm):
    role = _role_field()
    editor: User

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["role"] = role_of(self.instance)

    def clean(self) -> dict[str, Any] | None:
        # Whoever edits users is an administrator, so this keeps at least one.
        if self.instance == self.editor and {"role", "is_active"} & set(self.changed_data):
            raise forms.ValidationError(
                "You cannot change your own role or deactivate yourself. Ask another administrator."
            )
        return super().clean()


admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, GuardedAdmin):
    form = UserForm
    add_form = NewUserForm
    add_form_template = None
    change_password_form = unfold_forms.AdminPasswordChangeForm
    list_display = ("username", "get_full_name", "email", "role_name", "last_login", "access")
    list_filter = ("groups", "is_active")
    actions = ("unlock",)
    compressed_fields = False
    readonly_fields = ("last_login", "access", "role_name")
    add_fieldsets = (
        (None, {"fields": (("username", "email"), ("first_name", "last_name"), ("password1", "password2"), "role")}),
    )
    fieldsets = (
        (None, {"fields": (("username", "email"), ("first_name", "last_name"), "role")}),
        ("Signing in", {"fields": ("is_active", ("access", "last_login"), "password")}),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        lock_outs = AccessAttempt.objects.filter(
            username=OuterRef("username"),
            failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
            attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME,
        )
        return super().get_queryset(request).prefetch_related("groups").annotate(locked_out=Exists(lock_outs))

    def get_form(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:  # type: ignore[override]
        form: Any = super().get_form(request, obj, **kwargs)
        form.editor = request.user
        return form

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Users are deactivated instead, so that the history keeps their names."""
        return False

    def stamp(self, record: User) -> str:
        # Not the whole row, which every sign-in changes.
        own = User.objects.filter(pk=record.pk).values_list("username", "email", "first_name", "last_name", "is_active")
        return edit_guard.digest(own, record.groups.values_list("pk"))

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            self.refuse_if_outdated(request, obj)
        role = form.cleaned_data["role"]
        obj.is_staff = True
        obj.is_superuser = obj.is_superuser and role == ADMINISTRATOR
        obj.save()
        obj.groups.set([*obj.groups.exclude(name__in=ROLES), Group.objects.get(name=role)])

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> Any:
        # Django's leads on to a second form, for which nothing is left here.
        return ListAdmin.response_add(self, request, obj, post_url_continue)

    @admin.display(description="name", ordering="last_name")
    def get_full_name(self, user: User) -> str:
        return user.get_full_name()

    @admin.display(description="role")
    def role_name(self, user: User) -> str:
        return role_of(user) or "None"

    def access(self, user: Any) -> str:
        if not (user.is_active and user.is_staff):
            return badges([Mark("Cannot sign in", "neutral", "")])
        locked = Mark("Locked out", "danger", "Tick the user in the list, and choose “Unlock”.")
        return badges([locked if user.locked_out else Mark("Active", "success", "")])

    @admin.action(description="Unlock after failed sign-ins", permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
        messages.success(request, f"Unlocked: {', '.join(user.username for user in users)}.")
