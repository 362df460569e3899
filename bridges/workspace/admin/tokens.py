"""Every user manages their own tokens. The token permissions extend that to everyone's."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from unfold.widgets import UnfoldAdminIntegerFieldWidget

from bridges.api.models import DEFAULT_DAYS, MOST_DAYS, Token
from bridges.workspace.record_admin import ListAdmin


class NewTokenForm(forms.ModelForm):
    days = forms.IntegerField(
        label="Valid for (days)",
        initial=DEFAULT_DAYS,
        min_value=1,
        max_value=MOST_DAYS,
        widget=UnfoldAdminIntegerFieldWidget,
    )


@admin.register(Token)
class TokenAdmin(ListAdmin):
    form = NewTokenForm
    list_display = ["__str__", "user", "read_only", "state", "created_at", "expires_at"]
    list_select_related = ["user"]
    search_fields = ["name", "prefix", "user__username"]
    actions = ["revoke"]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        tokens = super().get_queryset(request)
        return tokens if request.user.has_perm("api.view_token") else tokens.filter(user=request.user)

    def get_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        if obj:
            return ["user", "name", "read_only", "prefix", "created_at", "expires_at", "revoked_at"]
        return [*(["user"] if request.user.has_perm("api.add_token") else []), "name", "read_only", "days"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"user": request.user.pk, "read_only": True}

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        obj.user = form.cleaned_data.get("user", request.user)
        obj.secret = obj.generate(form.cleaned_data["days"])
        obj.save()

    def response_add(self, request: HttpRequest, obj: Token, post_url_continue: str | None = None) -> HttpResponse:
        # Shown in this answer alone. A message would carry the secret through a cookie or the session.
        context = self.admin_site.each_context(request) | {"title": "New API token", "opts": self.opts, "token": obj}
        return TemplateResponse(request, "api/new_token.html", context)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        # Saving always leads to the page that shows the secret.
        context |= {"show_save_and_continue": False, "show_save_and_add_another": False}
        return super().render_change_form(request, context, *args, **kwargs)

    @admin.display(description="state")
    def state(self, token: Token) -> str:
        return "Revoked" if token.revoked_at else "Expired" if token.is_expired else "Active"

    @admin.action(description="Revoke the selected tokens")
    def revoke(self, request: Any, tokens: QuerySet[Token]) -> None:
        tokens = tokens.filter(revoked_at=None)
        if not request.user.has_perm("api.change_token"):
            tokens = tokens.filter(user=request.user)
        for token in tokens:
            self.log_change(request, token, "Revoked.")
        count = tokens.update(revoked_at=timezone.now())
        self.message_user(request, f"Revoked {count} token{'' if count == 1 else 's'}.")
