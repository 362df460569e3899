"""Admin classes that write only through a model's own `save` and `delete`, and show any refusal as a message."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import unquote
from django.core.exceptions import NON_FIELD_ERRORS, BadRequest, PermissionDenied, ValidationError
from django.db import DataError, IntegrityError, NotSupportedError, ProgrammingError, transaction
from django.db.models import ProtectedError, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from unfold.admin import ModelAdmin

from bridges.exchange.reading.cells import USUAL
from bridges.exchange.reading.messages import counted
from bridges.exchange.reading.outliers import LEAST_GAP, far_readings
from bridges.inventory.locks import bridge_id_of, hold_bridges
from bridges.inventory.models import CoreTest, Inspection
from bridges.reports.differences import exact
from bridges.workspace import edit_guard, history, list_rows, number_fields
from bridges.workspace.pages import Crumb, whole_number

REFUSALS = (ValidationError, IntegrityError, DataError)
_UNUSABLE_FILTER = (ValueError, TypeError, ArithmeticError, IndexError, DataError, NotSupportedError, ProgrammingError)
MOST_UNUSUAL_NAMED = 10


def refusal_text(error: Exception) -> str:
    if isinstance(error, ValidationError):
        return " ".join(error.messages)
    if isinstance(error, ProtectedError):
        return "Other records or results refer to it."
    if isinstance(error, DataError):
        return "The database cannot hold one of the values."
    return "It clashes with another record, perhaps one that was saved a moment ago."


class RecordForm(forms.ModelForm):
    """`refusal` is set when the form is shown again because saving it was refused."""

    refusal = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "beta" in self.fields:
            # Django capitalises labels, which turns β into another letter.
            self.fields["beta"].label = "β"

    def clean(self) -> dict[str, Any] | None:
        if self.refusal:
            raise ValidationError(f"Nothing was saved. {self.refusal}")
        return super().clean()

    def add_error(self, field: str | None, error: Any) -> None:
        # A model may find fault with a field that this form does not show.
        if field is None and hasattr(error, "error_dict"):
            for name, problems in error.error_dict.items():
                super().add_error(name if name in self.fields else NON_FIELD_ERRORS, problems)
        else:
            super().add_error(field, error)


class ListAdmin(ModelAdmin):
    list_per_page = 50
    show_full_result_count = False
    list_before_template = "workspace/list_note.html"
    list_note = ""
    action_checkbox = list_rows.action_checkbox

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        _refuse_null_characters(request)
        return super().changelist_view(request, extra_context)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        if any(name.endswith("regex") for name in request.GET):
            raise IncorrectLookupParameters("No list is filtered by a pattern.")
        try:
            return super().get_changelist_instance(request)
        except _UNUSABLE_FILTER as error:
            # Django answers for a filter that cannot be built, but not for one that fails as it runs.
            if request.GET:
                raise IncorrectLookupParameters(error) from error
            raise

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        _refuse_null_characters(request)
        return super().get_search_results(request, queryset, search_term)


class GuardedAdmin(ListAdmin):
    """Its form must be a `RecordForm`. A refused save shows the form again, with the reason and all that was typed."""

    def stamp(self, record: Any) -> str:
        """Sent with the form, to tell whether all that it edits is still as the page showed it."""
        return edit_guard.digest(edit_guard.versions(self.model.objects.filter(pk=record.pk)))

    def refuse_if_outdated(self, request: HttpRequest, record: Any) -> None:
        if edit_guard.is_outdated(request, self.stamp(edit_guard.lock(record))):
            raise edit_guard.changed_meanwhile(record)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change=change, **kwargs)
        form.refusal = getattr(request, "refusal", "")
        return form

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> Any:
        try:
            return super().changeform_view(request, object_id, form_url, extra_context)
        except REFUSALS as error:
            # All is rolled back, so the form can be checked and drawn afresh.
            vars(request)["refusal"] = refusal_text(error)
            return super().changeform_view(request, object_id, form_url, extra_context)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        # Correcting a typing error must not skip the warning about someone else's change.
        mistyped = context["errors"] and not getattr(request, "refusal", "")
        if record := context["original"]:
            context["stamp"] = request.POST.get("stamp", "") if mistyped else self.stamp(record)
        return super().render_change_form(request, context, *args, **kwargs)


class RecordAdmin(GuardedAdmin):
    """`fixed_fields` say where a record belongs, and cannot change once it is stored."""

    form: Any = RecordForm
    fixed_fields: tuple[str, ...] = ()
    formfield_overrides = number_fields.FOR_MODELS
    warn_unsaved_form = True

    def trail(self, record: Any) -> list[Crumb]:
        """The pages that lead to the record."""
        return []

    def name_of(self, record: Any) -> str:
        return str(record)

    def address_after_saving(self, record: Any) -> str:
        return self.trail(record)[-1][1]

    def histories(self, record: Any) -> list[QuerySet[Any]]:
        """The history rows of the record and of its parts."""
        return [record.history.all()]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return (*self.readonly_fields, *(self.fixed_fields if obj else ()))

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"bridge": whole_number(request.GET["bridge"])} if "bridge" in request.GET else {}

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        record = context["original"]
        context["show_save_and_continue"] = False
        if record is None:
            context["trail"] = []
        else:
            # Read afresh, as a form that was refused has written its values into `original`.
            stored = self.get_object(request, str(record.pk))
            context.update(stored=stored, trail=self.trail(stored), title=self.name_of(stored), subtitle=None)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            self.refuse_if_outdated(request, obj)
        form.approved_before = _approved_count(obj)
        if not change or form.has_changed():
            obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if (lapsed := form.approved_before - _approved_count(form.instance)) > 0:
            again = f"Verdicts rest on what changed, so an engineer must approve {counted(lapsed, 'inspection')} again."
            transaction.on_commit(lambda: messages.warning(request, again))
        rows = [row for formset in formsets for row in formset.forms if row.instance.pk]
        if unusual := [text for one in (form, *rows) for text in _unusual_values(one)] + _far_values([form, *rows]):
            more = "; and more" if len(unusual) > MOST_UNUSUAL_NAMED else ""
            note = f"Saved, but unusual: {'; '.join(unusual[:MOST_UNUSUAL_NAMED])}{more}. Check the value and its unit."
            transaction.on_commit(lambda: messages.warning(request, note))

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(self.address_after_saving(obj))

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(self.address_after_saving(obj))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # What protects a record is the true reason, and no permission would help against it.
        deleted, counts, permissions_lacking, protected = super().get_deleted_objects(objs, request)
        return deleted, counts, set() if protected else permissions_lacking, protected

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        try:
            record = self.get_object(request, unquote(object_id))
            if self.has_delete_permission(request, record) and (reason := _locked_reason(record)):
                raise ValidationError(reason)
            return super().delete_view(request, object_id, extra_context)
        except REFUSALS as error:
            messages.error(request, f"Nothing was deleted. {refusal_text(error)}")
            return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_change", object_id)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not (request.POST.get("action") == "delete_selected" and request.POST.get("post")):
            return super().changelist_view(request, extra_context)
        try:
            with transaction.atomic():
                return super().changelist_view(request, extra_context)
        except REFUSALS as error:
            messages.error(request, f"Nothing was deleted. {refusal_text(error)}")
            return redirect(request.get_full_path())

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        edit_guard.lock(obj).delete()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        # In the order in which every writer takes the bridges.
        records = sorted(queryset, key=lambda record: bridge_id_of(record) or 0)
        hold_bridges(map(bridge_id_of, records))
        for record in records:
            try:
                self.delete_model(request, record)
            except ValidationError as error:
                raise ValidationError(f"{record}: {refusal_text(error)}") from None

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        record = self.get_object(request, unquote(object_id))
        if record is None:
            raise Http404
        trail, own = self.trail(record), (self.name_of(record), self.address_after_saving(record))
        if own[1] != trail[-1][1]:
            trail.append(own)
        return history.history_page(request, str(record), self.histories(record), trail)


def action_fields(request: HttpRequest) -> list[tuple[str, str]]:
    """What an action's own page must post back, to act on the same rows."""
    names = ("action", "select_across", "_selected_action")
    return [(name, value) for name in names for value in request.POST.getlist(name)]


def _unusual_values(form: forms.ModelForm) -> list[str]:
    """Those just entered that an import would warn of."""
    entered = ((name, getattr(form.instance, name)) for name in form.changed_data if name in USUAL)
    return [
        f"{form.instance}, {form.instance._meta.get_field(name).verbose_name} = {exact(value)}"
        for name, value in entered
        if value is not None and not USUAL[name][0] <= value <= USUAL[name][1]
    ]


def _far_values(edited: list[forms.ModelForm]) -> list[str]:
    """Readings just entered that lie far from the others of their inspection."""
    entered: list[tuple[Any, str]] = [
        (form.instance, name)
        for form in edited
        if isinstance(form.instance, CoreTest)
        for name in form.changed_data
        if name in LEAST_GAP
    ]
    if not entered:
        return []
    cores = CoreTest.objects.filter(inspection=entered[0][0].inspection_id).values(*LEAST_GAP)
    far = {name: far_readings(name, (core[name] for core in cores)) for name in LEAST_GAP}
    return [
        f"{core}, {core._meta.get_field(name).verbose_name} = {exact(value)}, {far[name][value]}"
        for core, name in entered
        if (value := getattr(core, name)) in far[name]
    ]


def _approved_count(record: Any) -> int:
    return Inspection.objects.filter(bridge=bridge_id_of(record), status=Inspection.Status.APPROVED).count()


def _locked_reason(record: Any) -> str:
    return record.locked_reason() if hasattr(record, "locked_reason") else ""


def _refuse_null_characters(request: HttpRequest) -> None:
    """PostgreSQL cannot even compare with one."""
    if any("\x00" in value for _, values in request.GET.lists() for value in values):
        raise BadRequest("A filter cannot hold a null character.")
