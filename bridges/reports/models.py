"""What the map shows behind the bridges."""

import re
from typing import Self
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.db import models

TILE_EXAMPLE = "https://tiles.example.org/{z}/{x}/{y}.png"
_PLACEHOLDER = re.compile(r"\{(?:[zxysr]|-y)\}")


def check_tile_address(address: str) -> None:
    filled = _PLACEHOLDER.sub("0", address)
    try:
        parts = urlsplit(filled)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or re.search(r"[\s\\]", address):
        raise ValidationError(f"Give a web address like {TILE_EXAMPLE}.")
    if parts.username is not None:
        raise ValidationError("Leave the user and password out: every user's browser is given this address.")
    if re.search("[{}]", filled) or not all(part in address.replace("{-y}", "{y}") for part in ("{z}", "{x}", "{y}")):
        raise ValidationError("The address needs {z}, {x} and {y}. It may also have {s}, {r} and {-y}, but no others.")


class MapBackground(models.Model):
    """One row at most. Without it the map asks no other host."""

    ONLY_ID = 1

    tile_address = models.CharField(
        max_length=500,
        blank=True,
        validators=[check_tile_address],
        help_text=f"Such as {TILE_EXAMPLE}. Users' browsers fetch the tiles, so that host learns where they look.",
    )
    attribution = models.CharField(
        max_length=300,
        blank=True,
        help_text="The credit that the tiles or the file ask for. Shown as plain text.",
    )
    outlines_name = models.CharField(max_length=255, blank=True)
    updated_at = models.DateTimeField(auto_now=True)
    outlines_json = models.TextField(blank=True, help_text="As `Outlines.as_json` writes it.")

    class Meta:
        default_permissions = ("change",)

    def __str__(self) -> str:
        return "Map background"

    @classmethod
    def current(cls) -> Self:
        return cls.objects.defer("outlines_json").filter(pk=cls.ONLY_ID).first() or cls(pk=cls.ONLY_ID)

    def clean(self) -> None:
        if self.tile_address and not self.attribution:
            raise ValidationError({"attribution": "Say whose tiles these are. Their terms of use give the words."})
