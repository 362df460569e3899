"""A bridge's photographs, and small upright copies of them. An uploaded file is judged by its bytes, never its name."""

import datetime
import io
import threading
from dataclasses import dataclass
from typing import NamedTuple

from PIL import Image, ImageOps

from bridges.inventory.models import Attachment, Inspection, WorkAttachment
from bridges.inventory.models.inspection import AttachedFile

THUMBNAIL_PIXELS = 480
PRINT_PIXELS = 900
# A JPEG is decoded at as little as an eighth of its size. The others must fit in memory whole.
MOST_MEGAPIXELS = {"JPEG": 80, "PNG": 25, "WEBP": 25, "GIF": 25}
# A page asks for many at once, and they must not all be in memory together.
_decoding = threading.Lock()


class Picture(NamedTuple):
    jpeg: bytes
    width: int
    height: int


@dataclass(frozen=True)
class Photograph:
    """`subject` is the member or the work that it shows."""

    attachment: AttachedFile
    date: datetime.date
    subject: str

    @property
    def of_work(self) -> bool:
        return isinstance(self.attachment, WorkAttachment)

    @property
    def title(self) -> str:
        return self.attachment.caption or self.attachment.filename

    @property
    def place(self) -> str:
        return f"{self.subject}, {self.date}" if self.subject else str(self.date)


def of_bridge(bridge_id: int) -> list[Photograph]:
    """Newest first."""
    of_works = WorkAttachment.objects.filter(work__bridge=bridge_id, kind="photo").select_related("work__member")
    found = [Photograph(one, one.work.date, f"{one.work.treatment} on {one.work.place}") for one in of_works]
    found += _of_inspections(inspection__bridge=bridge_id)
    return sorted(found, key=lambda one: one.date, reverse=True)


def of_inspection(inspection: Inspection) -> list[Photograph]:
    return _of_inspections(inspection=inspection)


def _of_inspections(**conditions: object) -> list[Photograph]:
    photos = Attachment.objects.filter(kind="photo", **conditions).select_related("inspection", "member")
    return [Photograph(one, one.inspection.date, one.member.code if one.member else "") for one in photos]


def small_copy(attachment: AttachedFile, longest_side: int = THUMBNAIL_PIXELS) -> Picture | None:
    """Without the camera's data. None for a file that is missing, damaged, too large or no image."""
    try:
        with _decoding, attachment.file.open("rb") as file, Image.open(file, formats=list(MOST_MEGAPIXELS)) as image:
            # Many cameras write MPO, which is a JPEG with further frames.
            kind = "JPEG" if image.format == "MPO" else str(image.format)
            if image.width * image.height > MOST_MEGAPIXELS[kind] * 1e6:
                return None
            return _encoded(_shrunk(image, longest_side))
    except Exception:  # Pillow's decoders raise many kinds of error on a damaged file.
        return None


def _shrunk(image: Image.Image, longest_side: int) -> Image.Image:
    image.draft(None, (longest_side, longest_side))
    if image.mode.startswith("I"):
        # Converted directly, all but the darkest of 16-bit greys would turn white.
        image = image.point(lambda grey: grey / 256).convert("L")
    elif image.mode not in ("RGB", "L"):
        image = image.convert("RGBA")
    image.thumbnail((longest_side, longest_side))
    return ImageOps.exif_transpose(image) or image


def _encoded(image: Image.Image) -> Picture:
    on_white = Image.new("RGB", image.size, "white")
    on_white.paste(image, mask=image if image.mode == "RGBA" else None)
    content = io.BytesIO()
    on_white.save(content, "JPEG", quality=82)
    return Picture(content.getvalue(), *image.size)
