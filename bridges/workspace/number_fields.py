"""Form fields that read typed numbers as an import reads them."""

import json
import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from bridges.exchange.reading.numbers import CellError, read_number
from bridges.exchange.reading.words import means_no_text
from bridges.reports.differences import exact


def _plain(typed: Any, label: Any = "") -> str:
    """The number as Python writes it, or "" for none. It may be followed by the unit that the label ends in."""
    text = "" if typed is None else str(typed).strip()
    if means_no_text(text):
        return ""
    if re.fullmatch(r"-?[0-9]+", text):
        return text
    try:
        # Forms show a point as the decimal mark, so only a comma can be in doubt.
        number, unit = read_number(text, "" if "," in text else ".", whole=False)
    except CellError as error:
        doubt = f"The comma in “{text}” can be read two ways. Write a decimal point, or no mark."
        raise ValidationError(doubt if error.code == "decimal" else str(error)) from None
    if unit and not str(label).endswith(f"({unit})"):
        raise ValidationError(f"Enter “{text}” as a number alone, in the unit of the label.")
    return exact(number)


class NumberBox(forms.TextInput):
    """A browser's number box drops the comma of "12,5" without a word, which leaves 125."""

    def __init__(self, attrs: dict[str, str] | None = None) -> None:
        super().__init__({"class": "sl-input sl-figure", "autocomplete": "off"} | (attrs or {}))

    def format_value(self, value: Any) -> str | None:
        return exact(value) if isinstance(value, float) else super().format_value(value)


class NumberField(forms.FloatField):
    widget = NumberBox

    def to_python(self, value: Any) -> Any:
        return super().to_python(_plain(value, self.label))


class WholeNumberField(forms.IntegerField):
    widget = NumberBox

    def to_python(self, value: Any) -> Any:
        return super().to_python(_plain(value, self.label))


class MatrixField(forms.Field):
    """Rows end at a line break or semicolon, so a block of cells can be pasted. JSON is taken too."""

    widget = forms.Textarea({"class": "sl-input sl-matrix", "rows": 4, "spellcheck": "false"})

    def prepare_value(self, value: Any) -> Any:
        return exact(value).replace("; ", "\n") if isinstance(value, list) and value else value or ""

    def to_python(self, value: Any) -> Any:
        text = (value or "").strip()
        if text.startswith("["):
            try:
                return json.loads(text)
            except (ValueError, RecursionError):
                raise ValidationError("Write one row on each line, without brackets.") from None
        rows = [re.split(r",?\s+", line.strip()) for line in re.split(r"[;\n]", text) if line.strip()]
        cells = [[_plain(cell) for cell in row] for row in rows]
        if not all(map(all, cells)):
            raise ValidationError("Every place in the matrix needs a number.")
        return [[float(cell) for cell in row] for row in cells] or None


FOR_MODELS: dict[Any, Any] = {
    models.FloatField: {"form_class": NumberField, "widget": NumberBox},
    models.IntegerField: {"form_class": WholeNumberField, "widget": NumberBox},
}
"""An admin's `formfield_overrides`."""
