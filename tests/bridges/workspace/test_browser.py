"""An engineer's day, in Chromium, against the real server and worker."""

import datetime
import io
import re
import sqlite3
from contextlib import ExitStack, closing, contextmanager

import psutil
import pytest
from PIL import Image, ImageStat
from playwright.sync_api import expect
from pypdf import PdfReader

from testbed.files import SAMPLES
from testbed.installation import Installation
from testbed.services import wait_until
from tests.support.browser import chromium_path, signed_in
from tests.support.expected import EXPECTED
from tests.support.page_checks import cut_off, serious_violations, set_theme
from tests.support.photos import photo

pytestmark = [pytest.mark.browser, pytest.mark.processes]

METHOD = "Carbonation against cover"
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    chromium_path()
    with Installation(tmp_path_factory.mktemp("browser")).with_tables().serving("serve", "--workers", "1") as running:
        yield running


@pytest.fixture(scope="module")
def imported(server):
    """Signed in to an empty installation, into which the ten Taipei bridges are then imported."""
    with signed_in(server) as (page, faults):
        follow(page, "Import a file")
        page.locator("input[type=file]").set_input_files(SAMPLES / "taipei_ten_bridges.csv")
        press(page, "Preview")
        press(page, "Confirm the import")
        follow(page, "See the bridges")
        expect(page.locator("#ranking tbody")).to_have_count(10)
        expect(page.locator("[data-busy]")).to_have_count(0)
        yield page, faults


@pytest.fixture
def page(imported):
    page, faults = imported
    page.set_viewport_size({"width": 1440, "height": 1000})
    page.goto("/admin/")
    yield page
    assert faults == []


def follow(page, name):
    with page.expect_navigation():
        page.locator("#main").get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


@contextmanager
def methods_held(server):
    """Pause the worker. The databases are locked meanwhile, so that it is not caught holding a lock itself."""
    (worker,) = (child for child in server.children() if "worker" in child.cmdline())
    with ExitStack() as stack:
        for path in server.installation.home.glob("*.sqlite3"):
            stack.enter_context(closing(sqlite3.connect(path, timeout=60))).execute("BEGIN IMMEDIATE")
        worker.suspend()
        wait_until(lambda: worker.status() == psutil.STATUS_STOPPED, "the worker to pause")
    try:
        yield
    finally:
        worker.resume()


def test_from_an_imported_file_to_a_signed_report(server, page):
    follow(page, METHOD)
    for name, expected in EXPECTED["unbiased-jc"].items():
        if name in (SAMPLES / "taipei_ten_bridges.csv").read_text():
            row = page.locator("#ranking tbody", has_text=name)
            expect(row).to_contain_text(f"{expected['beta']:.2f}")
            expect(row).to_contain_text(f"{expected['pf']:#.3g}")

    follow(page, "Huey-tong bridge")
    follow(page, "2000-01-01")
    result = page.locator("#results [data-method=unbiased-jc]")
    page.get_by_label("Carbonation depth (mm), row 6").fill("38")
    with methods_held(server):
        press(page, "Save")
        expect(result).to_contain_text(re.compile("Version 1.*Stale", re.DOTALL))
        page.get_by_label("Notes").fill("Typed while waiting")
    expect(result).to_contain_text("Version 2")
    expect(result).not_to_contain_text("Stale")
    expect(page.get_by_label("Notes")).to_have_value("Typed while waiting")
    press(page, "Save")

    follow(page, METHOD)
    follow(page, "Compare versions")
    expect(page.locator("#inputs-changed tbody")).to_have_text(
        re.compile(r"Core 6\s*carbonation depth \(mm\)\s*21\s*38")
    )
    assert page.locator(".sl-chart img").evaluate_all("all => all.length > 0 && all.every(one => one.naturalWidth)")

    follow(page, "Inspection of 2000-01-01")
    expect(result).to_contain_text("Draft")
    follow(page, "Approve")
    press(page, "Approve as admin")
    expect(result).not_to_contain_text("Draft")
    expect(page.locator("#cores-group input[type=text]")).to_have_count(0)

    with page.expect_download() as download:
        page.get_by_role("link", name="Report (PDF)").click()
    front = PdfReader(download.value.path()).pages[0].extract_text()
    assert "Huey-tong bridge" in front and "admin" in front


def test_cores_are_pasted_from_a_spreadsheet_and_typed(page):
    follow(page, "Daw-nan bridge")
    follow(page, "New inspection")
    page.get_by_label("Date").fill("2024-05-06")
    start = page.get_by_label("Member, row 1", exact=True)
    start.evaluate(PASTE, "\t".join("123456789"))
    expect(page.locator("#cores-group")).to_contain_text("Nothing was pasted")
    start.evaluate(PASTE, "".join(f"北門 <b>\t30\t{depth}\r\n" for depth in range(7)))
    page.get_by_label("Carbonation depth (mm), row 7").press("Enter")
    page.keyboard.type("9.5")
    page.get_by_role("button", name="Add attachment").click()
    page.get_by_label("File, row 1").set_input_files({"name": "lab.txt", "mimeType": "text/plain", "buffer": b"ok"})
    press(page, "Save")
    expect(page.get_by_role("link", name="lab.txt")).to_be_visible()
    expect(page.get_by_label("Caption, row 1")).to_have_value("")
    expect(page.locator("#main")).to_contain_text("New members of this bridge: 北門 <b>.")
    for name, values in {"label": "1 2 3 4 5 6 7 8", "carbonation_depth_mm": "0 1 2 3 4 5 6 9.5"}.items():
        assert page.locator(f"[name$=-{name}]").evaluate_all("all => all.map(one => one.value)") == values.split()

    follow(page, "Chloride profile")
    page.get_by_role("button", name="Add slice").click()
    page.get_by_label("Depth (mm), row 1", exact=True).evaluate(PASTE, "5\t3\n15\t2\n25\t1")
    page.get_by_label("Unit of the profile").select_option(label="kg/m³")
    press(page, "Save")
    follow(page, "Chloride profile (3)")
    expect(page.get_by_label("Chloride content, row 3")).to_have_value("1")
    units = page.locator("tbody [name$=-unit] option:checked")
    assert units.all_text_contents() == ["kg/m³"] * 3
    expect(page.get_by_label("Unit, row 1")).to_be_hidden()

    # Units that differ are shown, and none is replaced unasked.
    page.get_by_label("Depth (mm), row 3", exact=True).evaluate(PASTE, "25\t\t\t1\t% of cement")
    expect(page.get_by_label("Unit, row 1")).to_be_visible()
    assert units.all_text_contents() == ["kg/m³", "kg/m³", "% of cement"]


def test_a_photograph_is_tied_to_a_member_and_shown_upright_on_the_bridge(page):
    follow(page, "Beei-men viaduct")
    bridge = page.url
    follow(page, "2000-01-01")
    for row, content in enumerate((photo(orientation=6), b"no image"), 1):
        page.get_by_role("button", name="Add attachment").click()
        page.get_by_label(f"File, row {row}").set_input_files(
            {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": content}
        )
    member = page.locator("#member-codes option").first.get_attribute("value")
    page.locator("#attachments-group").get_by_label("Member, row 1").fill(member)
    page.get_by_label("Caption, row 1").fill("Rust <b>")
    press(page, "Save")
    expect(page.locator("#attachments-group img")).to_have_count(2)

    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(bridge)
    expect(page.locator("[data-busy]")).to_have_count(0)
    expect(page.locator("#photographs li").first).to_contain_text(f"Rust <b> {member}, 2000-01-01")
    images = page.locator("#photographs img")
    images.first.scroll_into_view_if_needed()
    expect(images.first).to_have_js_property("naturalHeight", 480)
    expect(images.first).to_have_js_property("naturalWidth", 240)
    expect(images.last).to_have_js_property("naturalWidth", 160)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_pages_fit_a_tablet_and_answer_to_the_keyboard(page):
    page.set_viewport_size({"width": 768, "height": 1024})
    for name in ("Beei-men viaduct", "2000-01-01", METHOD, "Try a what-if", "Home"):
        with page.expect_navigation():
            page.locator("#main").get_by_role("link", name=name, exact=True).first.press("Enter")
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, page.url

    for _ in ("skip link", "menu button"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#nav-sidebar-apps a").first).to_be_focused()
    page.keyboard.press("Tab")
    with page.expect_navigation(url="/admin/inventory/bridge/"):
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Filters").press("Enter")
    expect(page.locator("#changelist-filter a").first).to_be_focused()


def main_pages(page):
    """Opens one after the other."""
    yield
    for name in ("Beei-men viaduct", "2000-01-01", METHOD, "Try a what-if"):
        follow(page, name)
        yield
    for address in (
        "inventory/bridge/",
        "assessments/plan/add/?method=carbonation-life",
        "import/",
        "programmes/new/",
        "manual/",
    ):
        assert page.goto(f"/admin/{address}").ok
        expect(page.locator(".admin-autocomplete:not(.select2-hidden-accessible)")).to_have_count(0)
        yield


def test_the_main_pages_are_accessible_in_both_themes_and_fit_a_phone(page):
    found = {}
    for _ in main_pages(page):
        found[page.url, "light"] = serious_violations(page)
        set_theme(page, "dark")
        found[page.url, "dark"] = serious_violations(page, colours_only=True)
        set_theme(page, "light")
        page.set_viewport_size({"width": 390, "height": 800})
        found[page.url, "phone"] = cut_off(page)
        page.set_viewport_size({"width": 1440, "height": 1000})
    faults = [f"{place}: {fault}" for place, each in found.items() for fault in each]
    assert not faults, "\n".join(faults)

    page.locator("article").evaluate("""one => one.innerHTML = '<input><p style="width: 2000px">Too wide</p>'""")
    assert "label" in dict(serious_violations(page)) and cut_off(page)


def test_charts_follow_the_theme_switch(page):
    for name in ("Beei-men viaduct", "2000-01-01", METHOD):
        follow(page, name)
    brightness = []
    for _ in range(2):
        page.get_by_role("button", name="Theme").click()
        picture = page.locator(".sl-chart img").first.screenshot(animations="disabled")
        brightness.append(ImageStat.Stat(Image.open(io.BytesIO(picture)).convert("L")).median[0])
    assert brightness[0] < 50 and brightness[1] > 240


def test_from_an_urgent_deck_through_a_comparison_to_a_better_rating(page):
    """The last test, as it adds a bridge."""
    head = "bridge,year_built,deck_area_m2,inspection_date,member,member_kind,cover_mm,carbonation_depth_mm\n"
    cores = "".join(f"Old deck,1966,200,2020-06-01,Deck,deck,30,{depth}\n" for depth in (31, 32, 33, 35))
    page.goto("/admin/import/")
    file = {"name": "deck.csv", "mimeType": "text/csv", "buffer": (head + cores).encode()}
    page.locator("input[type=file]").set_input_files(file)
    press(page, "Preview")
    press(page, "Confirm the import")
    follow(page, "See the bridges")
    follow(page, "Old deck")
    bridge, advice = page.url, page.locator("#bridge")
    rating = advice.locator(".sl-rating").first
    expect(rating).to_contain_text("Urgent")

    follow(page, "What if we repair?")
    for number, treatment in enumerate(("Concrete renewal", "Penetrating sealer"), 1):
        option = page.get_by_role("group", name=f"Option {number}")
        option.get_by_label("Treatment").select_option(label=treatment)
        option.get_by_label("Deck").check()
    press(page, "Compare")
    expect(page.locator("#option-1")).to_contain_text(re.compile(r"Years gained\s*\d+\s*Cost\s*80,000 USD"))
    expect(page.locator("#option-2")).to_contain_text("does nothing for the bridge's concern")
    assert page.locator(".sl-chart img").evaluate_all("all => all.length > 0 && all.every(one => one.naturalWidth)")
    promised = page.locator("#option-1 .sl-rating").text_content()
    assert "Urgent" not in promised

    press(page, "Plan option 1")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    follow(page, "Back to the bridge")
    expect(page.locator("[data-busy]")).to_have_count(0)
    expect(rating).to_contain_text("Urgent")

    follow(page, "What if we repair?")
    press(page, "Mark as done")
    work = page.url
    page.goto(bridge)
    expect(rating).to_have_text(promised)
    expect(advice).to_contain_text("an unapproved work clears a call to repair")
    page.goto(work)
    press(page, "Approve")
    page.goto(bridge)
    expect(advice).not_to_contain_text("an unapproved work clears a call to repair")
    expect(rating).to_have_text(promised)


def test_from_a_budget_to_an_approved_programme(page):
    expect(page.locator("[data-busy]")).to_have_count(0)
    page.get_by_role("link", name="Programmes").click()
    follow(page, "New programme")
    page.get_by_label("Name").fill("Taipei works")
    page.get_by_label("Budget for a year (USD)").fill("300,000")
    page.get_by_label("Years", exact=True).fill("5")
    press(page, "Solve")
    works = page.locator("#lines tbody tr")
    expect(works.first).to_contain_text("predicted to save")
    page.wait_for_function("[...document.querySelectorAll('figure img')].filter(one => one.naturalWidth).length == 4")

    name, year = works.first.locator("th a").text_content(), str(datetime.date.today().year + 4)
    follow(page, f"Change {name}")
    page.get_by_label("Decision").select_option("move")
    page.get_by_label("Year").select_option(year)
    press(page, "Solve again")
    expect(works.filter(has_text=name)).to_contain_text(re.compile(f"{year}.*Committed", re.DOTALL))
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": 1440, "height": 1000})

    follow(page, "Approve")
    press(page, "Approve as admin")
    with page.expect_download() as download:
        page.get_by_role("link", name="Report (PDF)").click()
    front = " ".join(PdfReader(download.value.path()).pages[0].extract_text().split())
    for said in ("Taipei works, version 2", "300,000 USD a year", "Approved by admin", "predictions of a model"):
        assert said in front
    follow(page, "Planned works")
    expect(page.locator("#result_list tbody tr", has_text=name).first).to_contain_text(year)
