"""Form fields for any method's parameters. Their validation is the method's own."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.text import capfirst
from unfold import widgets

from bridges.reports.differences import exact
from bridges.reports.figures import with_unit
from bridges.reports.parameters import ParameterSpec, parameter_specs
from bridges.workspace.number_fields import MatrixField, NumberField, WholeNumberField
from plugins import ParameterError
from plugins.registry import installed

PREFIX = "parameter_"


class _Choice(forms.TypedChoiceField):
    """Gives back the option itself, whatever its type."""

    def __init__(self, options: tuple[Any, ...], optional: bool, **kwargs: Any) -> None:
        by_text = {str(option): option for option in options}
        choices = [("", "Not set")] * optional + [(text, exact(option)) for text, option in by_text.items()]
        widget = widgets.UnfoldAdminSelectWidget
        super().__init__(choices=choices, coerce=by_text.get, empty_value=None, widget=widget, **kwargs)


class _Json(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        return "" if value is None else super().prepare_value(value)


def parameter_fields(slug: str, inherited: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, forms.Field]:
    """Each starts at its `own` value, else at the `inherited` one."""
    return {
        PREFIX + spec.name: _field(spec, inherited.get(spec.name, spec.default), own) for spec in parameter_specs(slug)
    }


def advanced_names(slug: str) -> list[str]:
    """The fields that a form folds away."""
    return [PREFIX + spec.name for spec in parameter_specs(slug) if spec.advanced]


def must_unfold(form: forms.BaseForm, slug: str, inherited: Mapping[str, Any]) -> bool:
    """An error or a changed value is never hidden. An error of the whole set may be about any field."""
    return bool(form.non_field_errors()) or any(
        PREFIX + spec.name in form.errors
        or form[PREFIX + spec.name].initial != inherited.get(spec.name, spec.default)
        or (form.is_bound and PREFIX + spec.name in form.changed_data)
        for spec in parameter_specs(slug)
        if spec.advanced
    )


def departures(form: forms.BaseForm, slug: str, inherited: Mapping[str, Any]) -> dict[str, Any]:
    """The entered values that differ from the inherited ones. What the method refuses becomes the form's errors."""
    kept, changed = {}, {}
    for spec in parameter_specs(slug):
        kept[spec.name] = inherited.get(spec.name, spec.default)
        value = form.cleaned_data.get(PREFIX + spec.name)
        if value == "" and spec.optional:
            value = None
        # An emptied field means "not set" where the method allows that, and otherwise keeps what it inherits.
        given = PREFIX + spec.name in form.cleaned_data and (value is not None or spec.optional)
        if given and value != kept[spec.name]:
            changed[spec.name] = value
    try:
        installed().get(slug).parse_parameters(kept | changed)
    except ParameterError as error:
        for name, problem in error.problems.items():
            form.add_error(PREFIX + name if PREFIX + name in form.fields else None, _in_titles(slug, name, problem))
    return changed


def _in_titles(slug: str, name: str, problem: str) -> str:
    """A refusal names the method and its parameters as the API does, and the form shows only their titles."""
    titles = {spec.name: spec.title for spec in parameter_specs(slug)}
    if name in titles and (value := problem.removeprefix(f"{slug} cannot take {name} = ")) != problem:
        return f"{titles[name]} cannot be {value}"
    cause = problem.removeprefix(f"{slug}: ")
    return capfirst(re.sub(r"\w+_\w+", lambda word: f"“{titles[word[0]]}”" if word[0] in titles else word[0], cause))


def _field(spec: ParameterSpec, inherited: Any, own: Mapping[str, Any]) -> forms.Field:
    limits = f"{capfirst(spec.limits)}." if spec.limits else ""
    initial = own.get(spec.name, inherited)
    usual = "" if initial == inherited else f"Changed from {'not set' if inherited is None else exact(inherited)}."
    common: dict[str, Any] = {
        "label": with_unit(spec.title, spec.unit),
        "required": False,
        "initial": initial,
        # The admin prints help as it is.
        "help_text": escape(" ".join(filter(None, (spec.help, limits, usual)))),
    }
    if spec.kind == "number":
        return NumberField(**common)
    if spec.kind == "integer":
        return WholeNumberField(**common)
    if spec.kind == "matrix":
        common["help_text"] += " Write one row on each line, or paste the cells from a spreadsheet."
        return MatrixField(**common)
    if spec.kind == "string":
        return forms.CharField(widget=widgets.UnfoldAdminTextInputWidget, strip=False, **common)
    if spec.kind == "json":
        common["label"] += ", as JSON"
        return _Json(widget=widgets.UnfoldAdminTextInputWidget, **common)
    return _Choice(spec.choices or (True, False), spec.optional, **common)
