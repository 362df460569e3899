"""Images for tests."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from bridges.inventory.models import Attachment


def encoded(image, kind, **options):
    content = io.BytesIO()
    image.save(content, kind, **options)
    return content.getvalue()


def photo(orientation=1):
    """A JPEG twice as wide as high, whose top left corner is red as it is stored."""
    image = Image.new("RGB", (1200, 600), "grey")
    image.paste("red", (0, 0, 200, 200))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    return encoded(image, "JPEG", exif=exif)


def attach(inspection, content, **fields):
    return Attachment.objects.create(inspection=inspection, file=SimpleUploadedFile("a.jpg", content), **fields)
