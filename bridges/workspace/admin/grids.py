"""Inlines drawn as a grid, into which rows can be typed or pasted from a spreadsheet."""

from typing import Any, ClassVar

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from bridges.exchange.reading.member_kinds import kind_named
from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from bridges.inventory.models import Attachment, ChlorideReading, CoreTest, Inspection, Member
from bridges.inventory.models.base import model_of
from bridges.workspace import number_fields, plain_inputs
from bridges.workspace.record_admin import RecordForm


class ReadingForm(RecordForm):
    """Takes the member by its code, so that it can be typed and pasted."""

    adds_members = False
    member = forms.CharField(
        required=False,
        max_length=Member._meta.get_field("code").max_length,
        widget=forms.TextInput({"list": "member-codes", "class": "sl-input", "autocomplete": "off"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.renderer = plain_inputs.RENDERER
        self.initial["member"] = self.instance.member.code if self.instance.member_id else ""

    def clean_member(self) -> Member | None:
        code = self.cleaned_data["member"]
        bridge_id = self._bridge_id()
        if not code or bridge_id is None:
            return None
        members = Member.objects.filter(bridge=bridge_id)
        if found := members.filter(code=code).first() or members.filter(code__iexact=code).first():
            return found
        if self.adds_members:
            return Member(bridge_id=bridge_id, code=code, kind=kind_named(code) or "other")
        raise ValidationError(f"This bridge has no member {code}. Add it to the bridge first.")

    def _bridge_id(self) -> int | None:
        """The parent is a grid's own record, is chosen in this form, or is stored."""
        name = self.instance.declared.parent.name
        parent = getattr(self.fields.get(name), "parent_instance", None) or self.cleaned_data.get(name)
        parent = parent or getattr(self.instance, name, None)
        return parent.owning_bridge_id() if parent else None


class Grid(admin.TabularInline):
    template = "workspace/grid.html"
    form: Any = RecordForm
    extra = 0
    hint = link_text = ""
    blank_rows_when_new = 0
    formfield_overrides = number_fields.FOR_MODELS

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return self.blank_rows_when_new if obj is None else 0

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        # The member has a field of its own in the form, and the parent is hidden.
        return (
            db_field.formfield() if db_field.is_relation else super().formfield_for_dbfield(db_field, request, **kwargs)
        )


class LockedByApproval(Grid):
    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_add_permission(request, obj) and not _is_locked(obj)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not _is_locked(obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not _is_locked(obj)


class MemberGrid(Grid):
    model = Member
    fields = ("code", "kind", "design_cover_mm", "design_cover_sd_mm", "design_strength_mpa", "design_strength_sd_mpa")
    link_text = "Section and loads"


class CoreGrid(LockedByApproval):
    model = CoreTest
    form = ReadingForm
    fields = kinds.CORE.entered
    verbose_name, verbose_name_plural = "core", "cores"
    blank_rows_when_new = 6
    link_text = "Chloride profile"
    hint = "Leave a cell empty if it was not measured: 0 is a reading."

    def get_queryset(self, request: HttpRequest) -> Any:
        cores = super().get_queryset(request).select_related("member")
        return cores.annotate(profile_points=models.Count("chloride_readings")).order_by("pk")

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        formset: Any = super().get_formset(request, obj, **kwargs)
        formset.form.adds_members = request.user.has_perm("inventory.add_member")
        return formset


class DeclaredGrid(LockedByApproval):
    def get_queryset(self, request: HttpRequest) -> Any:
        records = super().get_queryset(request)
        return records.select_related("member") if self.form is ReadingForm else records


def grid_of(kind: Kind) -> Any:
    """For a plain kind, on its inspection's page."""
    options = {"model": model_of(kind), "fields": kind.entered, "hint": kind.meaning}
    if kind.on_member:
        options |= {"form": ReadingForm, "hint": f"{kind.meaning} Without a member it is for the whole bridge."}
    return type(f"{kind.model}Grid", (DeclaredGrid,), options)


class ProfileGrid(LockedByApproval):
    model = ChlorideReading
    fields = tuple(kinds.CHLORIDE_READING.fields)
    verbose_name, verbose_name_plural = "slice", "chloride profile"
    hint = "Give each reading its depth, or the limits of its slice. Two pasted columns are depth and content."
    has_one_unit = True


class AttachmentGrid(DeclaredGrid):
    model = Attachment
    form: Any = ReadingForm
    thumbnail_view = "admin:inventory_attachment_thumbnail"
    file_view = "admin:inventory_attachment_file"
    fields: ClassVar[Any] = ("file", "kind", "member", "caption")
    hint = "Photos and laboratory certificates. They can be added after approval, but then not changed."
    formfield_overrides = {models.FileField: {"widget": forms.FileInput}}

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return Grid.has_add_permission(self, request, obj)


def save_new_members(request: HttpRequest, formset: Any) -> None:
    """Store the members that a formset's cores name for the first time, and say so."""
    added: dict[str, Member] = {}
    for form in formset.forms:
        member = getattr(form.instance, "member", None)
        if member is not None and member.pk is None and form not in formset.deleted_forms:
            form.instance.member = added.setdefault(member.code.casefold(), member)
            if form.instance.member is member:
                member.save()
    if added:
        codes = ", ".join(
            one.code if one.kind == "other" else f"{one.code} (taken as {one.kind})" for one in added.values()
        )
        note = format_html(
            'New members of this bridge: {}. Check the spelling, and <a class="sl-link" href="{}#members-group">set '
            "their kind and design data</a>. Until then, results count any whose name tells no kind as “other”.",
            codes,
            reverse("admin:inventory_bridge_change", args=[formset.instance.bridge_id]),
        )
        transaction.on_commit(lambda: messages.warning(request, note))


def _is_locked(parent: Inspection | CoreTest | None) -> bool:
    inspection = parent.inspection if isinstance(parent, CoreTest) else parent
    return inspection is not None and inspection.is_locked
