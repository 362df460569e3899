"""Uploading files, saying how to read them, and choosing an export."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from bridges.exchange import exports
from bridges.exchange.importing import EXISTING
from bridges.exchange.models import SavedMapping
from bridges.exchange.reading import limits
from bridges.exchange.reading.calendars import ERAS
from bridges.exchange.reading.decoding import CODE_PAGES
from bridges.exchange.reading.fields import FIELDS, fields_of, recognise, spell
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.reader import SeenColumn
from bridges.exchange.reading.samples import plain_name
from bridges.exchange.reading.units import UNITS, find_unit
from bridges.inventory import kinds

MOST_COLUMNS = 150
_FIELD_CHOICES = [
    ("", "Not used"),
    *((kind.heading, [(one.name, plain_name(one.name)) for one in fields_of(kind.name)]) for kind in kinds.IN_FILES),
]
_UNIT_CHOICES = [("", "–"), *{unit.suffix: unit.label for units in UNITS.values() for unit in units}.items()]
_WHOLE_FILE = {"bridge": "Bridge", "inspection_date": "Inspection date", "chloride_unit": "Chloride unit"}


class _Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.style()

    def style(self) -> None:
        for field in self.fields.values():
            if not isinstance(field.widget, forms.RadioSelect | forms.FileInput):
                field.widget.attrs["class"] = "sl-input"


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(one, initial) for one in data or ([None] if self.required else [])]


class UploadForm(_Form):
    uploads = _FilesField(
        label="Files",
        widget=_FilesInput(attrs={"class": "sl-input"}),
        allow_empty_file=True,
        help_text=f"CSV, TSV, xlsx, xls, ods or US National Bridge Inventory; up to {limits.MAX_FILE_MB} MB each.",
    )
    mapping = forms.ModelChoiceField(
        SavedMapping.objects.all(),
        required=False,
        empty_label="None: recognise the columns",
        label="Saved mapping",
        help_text="You can also map columns by hand in the preview.",
    )


class ReadingForm(_Form):
    """Shows what each column was taken for. Only what the user changes enters the mapping."""

    existing = forms.ChoiceField(choices=EXISTING.items(), widget=forms.RadioSelect, label="Stored readings")
    date_order = forms.ChoiceField(
        choices=[
            ("", "Detect"),
            ("dmy", "Day first"),
            ("mdy", "Month first"),
            ("ymd", "Year first"),
            ("my", "Month and year: MMYY"),
            ("ym", "Year and month: YYMM"),
        ],
        required=False,
    )
    era = forms.ChoiceField(
        choices=[
            ("", "Detect"),
            ("western", "Western"),
            *((name, f"{era.title}: 1 is {era.year_zero + 1}") for name, era in ERAS.items()),
        ],
        required=False,
        label="Era of short years",
    )
    decimal = forms.ChoiceField(
        choices=[("", "Detect"), ("point", "Point: 1.5"), ("comma", "Comma: 1,5")], required=False, label="Decimal mark"
    )
    encoding = forms.ChoiceField(required=False)
    corrected = _FilesField(
        label="Corrected files",
        widget=_FilesInput(attrs={"class": "sl-input"}),
        required=False,
        allow_empty_file=True,
        help_text="They replace these when you update the preview, and are read in the same way.",
    )
    save_as = forms.CharField(
        max_length=100,
        required=False,
        label="Save this mapping as",
        help_text="For the laboratory's next file. It is saved when you confirm, over any of the same name.",
    )

    def __init__(
        self, data: Any, columns: Iterable[SeenColumn], mapping: Mapping, files: Any = None, **initial: Any
    ) -> None:
        self.mapping, self.columns = mapping, list(columns)[:MOST_COLUMNS]
        super().__init__(data, files, initial=mapping.as_dict() | initial)
        encodings = {"": "Detect"} | CODE_PAGES
        encodings.setdefault(mapping.encoding, mapping.encoding)
        self.fields["encoding"] = forms.ChoiceField(choices=encodings.items(), required=False)
        for name, label in _WHOLE_FILE.items():
            self.fields[name] = forms.CharField(
                label=label, required=False, max_length=200, initial=mapping.values.get(name)
            )
        for at, column in enumerate(self.columns):
            field, unit = recognise(column.meaning) or (None, None)
            self.fields[f"field_{at}"] = self._choice(
                _FIELD_CHOICES, field and field.name, f"Meaning of {column.title}"
            )
            self.fields[f"unit_{at}"] = self._choice(_UNIT_CHOICES, unit and unit.suffix, f"Unit of {column.title}")
        self.style()

    @staticmethod
    def _choice(choices: list[Any], initial: Any, label: str) -> forms.ChoiceField:
        widget = forms.Select(attrs={"aria-label": label})
        return forms.ChoiceField(choices=choices, initial=initial, required=False, widget=widget)

    def column_rows(self) -> list[tuple[SeenColumn, forms.BoundField, forms.BoundField]]:
        return [(column, self[f"field_{at}"], self[f"unit_{at}"]) for at, column in enumerate(self.columns)]

    def notation_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("date_order", "era", "decimal", "encoding")]

    def whole_file_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _WHOLE_FILE]

    def clean(self) -> None:
        data, columns = self.cleaned_data, dict(self.mapping.columns)
        for at, column in enumerate(self.columns):
            if f"field_{at}" in self.data and (meaning := self._meaning(at)) != column.meaning:
                columns[column.title] = meaning
        values = self.mapping.values | {name: data.get(name, "") for name in _WHOLE_FILE}
        notation = {field.name: data.get(field.name, "") for field in self.notation_fields()}
        given = {name: value for name, value in values.items() if value}
        data["mapping"] = Mapping.parse(notation | {"columns": columns, "values": given})

    def _meaning(self, at: int) -> str:
        field, suffix = FIELDS.get(self.cleaned_data.get(f"field_{at}", "")), self.cleaned_data.get(f"unit_{at}")
        if field is None:
            return ""
        unit = find_unit(field.measure, suffix or "")
        if suffix and field.measure and unit is None:
            labels = ", ".join(one.label for one in UNITS[field.measure])
            self.add_error(f"unit_{at}", f"The {field.label} can be in: {labels}.")
        return spell(field, unit)


class ExportForm(_Form):
    table = forms.ChoiceField(choices=[(name, name) for name in exports.NAMES])
    format = forms.ChoiceField(choices=[(name, name) for name in exports.FORMATS])
