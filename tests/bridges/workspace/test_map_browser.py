"""The map in Chromium. The server runs in this process, as the map needs no worker."""

import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from django.db import transaction
from playwright.sync_api import expect

from bridges.inventory.models import Bridge
from tests.support.browser import chromium_path, signed_in
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.records import PASSWORD, drain, make_inspection, make_user

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]

MARKUP = "<img src=x onerror=alert(1)>"
TILE = base64.b64decode("R0lGODlhAQABAIAAAMzMzAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==")
CENTRE_COLOUR = "one => [...one.getContext('2d').getImageData(one.width / 2, one.height / 2, 1, 1).data]"


@pytest.fixture
def tile_server():
    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(TILE)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def centre_colour_becomes(page, colour):
    page.wait_for_function(f"String(({CENTRE_COLOUR})(document.querySelector('.sl-symbols'))) == '{colour},255'")


def test_the_map_from_a_filter_to_a_new_position_and_a_background(live_server, tile_server):
    chromium_path()
    make_user("Administrator", "admin")
    with transaction.atomic():
        make_inspection(MARKUP, (29,), code="W", latitude=25, longitude=121)
        make_inspection("Fine", (0,), latitude=25.2, longitude=121.4)
    unplaced = Bridge.objects.create(name="Nowhere")
    drain()
    server = SimpleNamespace(url=live_server.url.replace("localhost", "127.0.0.1"), password=PASSWORD)
    with signed_in(server) as (page, faults):
        legend, card, drawing = (page.locator(one) for one in (".sl-legend li", ".leaflet-popup", ".sl-map"))
        expect(legend).to_have_text(["Repair 1", "Monitor 1"])
        expect(page.get_by_text("1 without a position")).to_be_visible()

        button = page.get_by_role("button", name="Show Fine on the map")
        button.press("Enter")
        expect(card.get_by_role("link", name="Fine")).to_be_focused()
        page.keyboard.press("Escape")
        expect(button).to_be_focused()

        page.locator(".sl-total", has_text="Repair").click()
        expect(legend).to_have_text(["Repair 1"])
        centre_colour_becomes(page, "224,86,43")
        page.evaluate("document.documentElement.classList.add('dark')")
        centre_colour_becomes(page, "255,154,98")
        drawing.click()
        expect(card).to_contain_text(f"{MARKUP} (W)")
        page.get_by_label("What the map shows").select_option("planned")
        expect(legend).to_have_text(["No work 1"])
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert page.locator("#ranking .sl-scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
        page.set_viewport_size({"width": 1440, "height": 1000})

        page.goto(f"/admin/inventory/bridge/{unplaced.pk}/change/", wait_until="networkidle")
        drawing.click()
        expect(page.locator(".sl-pin")).to_be_visible()
        with page.expect_navigation():
            page.get_by_role("button", name="Save", exact=True).click()
        assert faults == []

        page.goto("/admin/map/background/")
        road = json.dumps({"type": "LineString", "coordinates": [[121, 25], [121.4, 25.2]]}).encode()
        page.get_by_label("Roads or boundaries").set_input_files({"name": "a.json", "mimeType": "", "buffer": road})
        page.get_by_label("Tile address").fill(tile_server + "/{z}/{x}/{y}.gif")
        page.get_by_label("Attribution").fill(MARKUP)
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(page.locator(".leaflet-overlay-pane canvas")).to_be_visible()
        expect(page.locator(".leaflet-control-attribution")).to_have_text(MARKUP)
        assert faults and all(one.startswith(tile_server) for one in faults)

    # The form's map opened on the other two bridges, so its centre lies between them.
    unplaced.refresh_from_db()
    assert (unplaced.latitude, unplaced.longitude) == pytest.approx((25.1, 121.2), abs=0.01)
