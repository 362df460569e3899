"""`make pictures` follows docs/guide.md in a new demo, checks what it says, and takes its pictures."""

import io
import re
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from testbed.files import ROOT
from testbed.installation import Installation
from testbed.services import wait_until
from tests.support.browser import signed_in

DOCS = ROOT / "docs"
BRIDGE = "Station bridge (invented)"
WIDTH, HEIGHT, COLOURS = 1280, 900, 128
PICTURES_IN_VIEW_HAVE_LOADED = """() => [...document.images].every(
    one => one.naturalWidth || !one.checkVisibility() || one.getBoundingClientRect().top > innerHeight
)"""


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def settle(page):
    page.wait_for_load_state()
    expect(page.locator("[data-busy]")).to_have_count(0)


def shoot(page, name, height=HEIGHT):
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_load_state("networkidle")
    page.wait_for_function(PICTURES_IN_VIEW_HAVE_LOADED)
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(DOCS / name, optimize=True)


def tell_the_story(page, folder):
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    page.goto("/admin/?q=invented")
    shoot(page, "screenshot.png", 1100)

    cores = folder / "cores.csv"
    cores.write_text(re.search(r"```csv\n(.*?)```", (DOCS / "guide.md").read_text(encoding="utf-8"), re.DOTALL)[1])
    follow(page, "Import")
    page.locator("input[type=file]").set_input_files(cores)
    press(page, "Preview")
    shoot(page, "pictures/import.png")
    press(page, "Confirm the import")

    page.goto("/admin/?q=invented")
    settle(page)
    page.goto("/admin/?q=invented&action=repair")
    expect(page.locator("#ranking tbody", has_text=BRIDGE)).to_contain_text("Draft")
    shoot(page, "pictures/home.png", 1100)

    follow(page, BRIDGE)
    bridge = page.url
    expect(page.locator("#advice")).to_contain_text("3 of 4 cores")
    shoot(page, "pictures/bridge.png")

    follow(page, "2025-05-14")
    follow(page, "Approve")
    press(page, "Approve as admin")

    page.goto(bridge)
    follow(page, "What if we repair?")
    for number, treatment in enumerate(("Protective coating", "Concrete renewal"), 1):
        option = page.get_by_role("group", name=f"Option {number}")
        option.get_by_label("Treatment").select_option(label=treatment)
        option.get_by_label("Deck").check()
    press(page, "Compare")
    expect(page.locator("#option-1")).to_contain_text("gains no year")
    expect(page.locator("#option-2 .sl-rating")).not_to_contain_text("Urgent")
    shoot(page, "pictures/what-if.png")

    follow(page, "Programmes")
    follow(page, "Alderwick")
    expect(page.locator("#main")).to_contain_text("Stale")
    follow(page, "Solve again")
    press(page, "Solve")
    expect(page.locator("#lines tbody tr", has_text=BRIDGE)).to_contain_text("Concrete renewal")
    shoot(page, "pictures/programme.png", 1100)
    follow(page, "Approve")
    press(page, "Approve as admin")

    page.goto(bridge)
    follow(page, "What if we repair?")
    press(page, "Mark as done")
    page.goto(bridge)
    expect(page.locator("#advice .sl-rating").first).not_to_contain_text("Urgent")


def main():
    with tempfile.TemporaryDirectory() as folder, Installation(folder).serving("demo") as server:
        wait_until(lambda: server.api("programmes/?state=done")["results"], "the demo's programme", 300, 1)
        with signed_in(server) as (page, faults):
            tell_the_story(page, Path(folder))
        assert faults == []


if __name__ == "__main__":
    main()
