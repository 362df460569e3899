import datetime
import io
import struct
import zlib

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from bridges.inventory.approval import approve
from bridges.inventory.models import Attachment, Work, WorkAttachment
from bridges.reports import photographs
from tests.support.admin_pages import Visitor, address_of, new_rows
from tests.support.api import Api
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.photos import attach, encoded, photo
from tests.support.records import make_inspection, make_user

pytestmark = pytest.mark.django_db


def opened(content):
    return Image.open(io.BytesIO(content))


def png_that_claims(width, height):
    content = bytearray(encoded(Image.new("L", (1, 1)), "PNG"))
    content[16:24] = struct.pack(">II", width, height)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    return bytes(content)


# Where the stored image's top left corner belongs, by the EXIF standard's table of orientations.
@pytest.mark.parametrize(
    ("orientation", "size", "corner"),
    [(1, (480, 240), (5, 5)), (3, (480, 240), (475, 235)), (6, (240, 480), (235, 5)), (8, (240, 480), (5, 475))],
)
def test_a_small_copy_stands_upright_and_drops_the_camera_s_data(orientation, size, corner):
    small = opened(photographs.small_copy(attach(make_inspection(), photo(orientation))).jpeg)
    red, green, _ = small.getpixel(corner)
    assert (small.size, red > 200, green < 60, dict(small.getexif())) == (size, True, True, {})


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "grey"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", 255),
        ("I;16", 128 * 256, "PNG", 128),
        ("CMYK", (0, 0, 0, 255), "JPEG", 0),
        ("L", 90, "GIF", 90),
        ("RGB", (90, 90, 90), "WEBP", 90),
    ],
)
def test_every_kind_of_image_keeps_its_tone(mode, colour, kind, grey):
    attachment = attach(make_inspection(), encoded(Image.new(mode, (600, 30), colour), kind))
    assert opened(photographs.small_copy(attachment).jpeg).getpixel((9, 9)) == pytest.approx((grey,) * 3, abs=3)


def test_a_file_that_cannot_be_shown_gets_a_placeholder_and_still_downloads():
    viewer, api, inspection = Visitor("Viewer"), Api(make_user("Inspector")), make_inspection()
    contents = [b"<svg onload='x()'/>", b"%PDF-1.4", photo()[:900], png_that_claims(6000, 6000)]
    unshown = [attach(inspection, content) for content in (*contents, png_that_claims(90_000, 90_000), photo())]
    unshown[-1].file.storage.delete(unshown[-1].file.name)
    for one in unshown:
        assert b"No preview" in viewer.get(address_of(one, "thumbnail")).content
        assert "no thumbnail" in str(api.get(f"attachments/{one.pk}/thumbnail/", 404))
    assert viewer.get(address_of(unshown[0], "file")).getvalue() == contents[0]


def test_a_thumbnail_needs_the_role_and_is_made_once_for_a_browser():
    viewer, address = Visitor("Viewer"), address_of(attach(make_inspection(), photo()), "thumbnail")
    first = viewer.get(address)
    assert (first["Content-Type"], opened(first.content).size) == ("image/jpeg", (480, 240))
    assert viewer.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 304
    assert Client().get(address).status_code == 302
    viewer.user.groups.clear()
    assert viewer.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 403


def test_a_photograph_is_tied_to_a_member_of_its_own_bridge_until_approval_locks_it():
    engineer, inspection = Visitor("Engineer"), make_inspection()
    row = {"file": SimpleUploadedFile("a.jpg", photo()), "kind": "photo", "member": "deck"}
    engineer.submit(address_of(inspection), new_rows("attachments", [row]))
    stored, api = Attachment.objects.get(), Api(engineer.user)
    assert stored.member.code == "Deck"
    (listed,) = api.rows(f"attachments/?member={stored.member_id}")
    assert listed["thumbnail"].endswith(f"/attachments/{stored.pk}/thumbnail/")
    assert opened(api.send("get", f"attachments/{stored.pk}/thumbnail/").content).size == (480, 240)
    foreign = make_inspection("Other").bridge.members.get()
    assert "another bridge" in str(api.patch(f"attachments/{stored.pk}/", {"member": foreign.pk}, 400))
    approve(inspection, engineer.user)
    stored = Attachment.objects.get()
    stored.member = None
    with pytest.raises(ValidationError, match="approved"):
        stored.save()


def test_a_bridge_has_the_photographs_of_its_inspections_and_works_newest_first():
    inspection = make_inspection()
    deck = inspection.bridge.members.get()
    attach(inspection, photo(), member=deck)
    attach(inspection, photo(), kind="certificate")
    work = Work.objects.create(
        bridge=inspection.bridge, member=deck, treatment="sealer", date=datetime.date(2010, 5, 1)
    )
    of_work = WorkAttachment.objects.create(work=work, file=SimpleUploadedFile("b.jpg", photo()))
    places = [one.place for one in photographs.of_bridge(inspection.bridge_id)]
    assert places == [f"{work.treatment} on Deck, 2010-05-01", "Deck, 2000-01-01"]
    small = Visitor("Viewer").get(f"/admin/inventory/work/files/{of_work.pk}/thumbnail/")
    assert small["Content-Type"] == "image/jpeg"
