"""The answers that settle what a file leaves open."""

import codecs
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from bridges.exchange.reading.fields import TITLE_FACTS, recognise
from bridges.exchange.reading.names import read_name


class Mapping(BaseModel):
    """`columns` gives a header its meaning, such as "cover_cm", or "" to leave it out.

    `values` stands in for columns that a file lacks, such as the bridge or the date.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    columns: dict[str, str] = {}
    values: dict[str, str] = {}
    date_order: Literal["", "dmy", "mdy", "ymd", "my", "ym"] = ""
    era: Literal["", "western", "roc", "reiwa", "heisei", "showa", "taisho", "meiji"] = ""
    decimal: Literal["", "point", "comma"] = ""
    encoding: str = ""

    @classmethod
    def parse(cls, data: Any) -> Self:
        """Raises ValueError with a sentence for the user."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            first = error.errors()[0]
            name = f" at {first['loc'][0]}" if first["loc"] else ""
            raise ValueError(f"The mapping is wrong{name}: {first['msg'].removeprefix('Value error, ')}.") from None

    def overlaid(self, other: "Mapping") -> "Mapping":
        merged = {"columns": self.columns | other.columns, "values": self.values | other.values}
        return self.model_copy(update=other.as_dict() | merged)

    def lasting(self) -> "Mapping":
        """What is worth saving: the next file will be of another bridge and another day."""
        values = {
            name: value
            for name, value in self.values.items()
            if "{sheet}" in value or ((meaning := recognise(name)) and meaning[0].name not in TITLE_FACTS)
        }
        return self.model_copy(update={"values": values})

    def as_dict(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)

    @field_validator("columns", "values")
    @classmethod
    def _name_known_columns(cls, pairs: dict[str, str], info: Any) -> dict[str, str]:
        if any("\x00" in key + value for key, value in pairs.items()):
            raise ValueError("it holds a null character")
        for name in filter(None, pairs.values()) if info.field_name == "columns" else pairs:
            if (read_name(name) if info.field_name == "columns" else recognise(name)) is None:
                raise ValueError(f"{name!r} is not a column of the import format, such as bridge or cover_mm")
        return pairs

    @field_validator("encoding")
    @classmethod
    def _name_a_known_encoding(cls, encoding: str) -> str:
        try:
            if encoding and codecs.lookup(encoding):
                "a".encode(encoding)
        except (LookupError, ValueError):
            raise ValueError(f"{encoding!r} is not an encoding, such as cp1252, shift_jis or big5") from None
        return encoding
