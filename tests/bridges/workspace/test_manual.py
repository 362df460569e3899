"""The manual inside the workspace, and each page's link to it."""

import re
from html import unescape
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

import pytest
from django.urls import URLResolver, get_resolver, reverse

from bridges.workspace import help_links, manual

WITHOUT_HELP = {
    "workspace-manual",
    # Before signing in, or with no page of their own.
    *(f"admin:{name}" for name in ("login", "logout", "autocomplete", "jsi18n", "view_on_site", "search", "app_list")),
    "admin:toggle_sidebar",
}


def view_names(patterns, route="", namespace=""):
    """Of all under /admin/ but files, which have an extension, and the admin's unnamed redirections."""
    for one in patterns:
        address = route + str(one.pattern)
        if isinstance(one, URLResolver):
            yield from view_names(one.url_patterns, address, namespace + (f"{one.namespace}:" if one.namespace else ""))
        elif address.startswith("admin/") and "." not in address.rpartition("/")[2] and (one.name or not namespace):
            yield namespace + (one.name or one.lookup_str)


def anchors(name):
    return {heading.anchor for heading in manual.document(name).headings}


def test_every_page_has_a_section():
    names = set(view_names(get_resolver().url_patterns))
    assert {"workspace-bridge", "admin:inventory_bridge_change", "operations-status"} <= names
    assert sorted(name for name in names - WITHOUT_HELP if not help_links.section_of(name)) == []


@pytest.mark.parametrize("section", sorted(set(help_links.SECTIONS.values())))
def test_every_section_is_a_real_heading(section):
    name, anchor = section.split("#")
    assert anchor in anchors(name)


def test_the_manuals_own_links_and_pictures_lead_somewhere():
    broken, followed = [], 0
    for name in manual.titles():
        html = manual.document(name).html
        for attribute, address in re.findall(r'<(?:a|img) [^>]*?(href|src)="([^"]*)"', html):
            target, anchor = manual.target(name, unescape(address)), unquote(urlsplit(address).fragment)
            followed += 1
            if target is None:
                sound = attribute == "href"  # A picture from another site would not show offline.
            else:
                sound = target in manual.files() and (not anchor or anchor in anchors(target))
            if not sound:
                broken.append((name, address))
    assert followed > 50 and broken == []


def test_a_page_links_to_its_section(admin_client):
    page = admin_client.get(reverse("exchange-export")).text
    address = re.search(r'<a [^>]*href="([^"]*)"[^>]*>Help</a>', page)[1]
    assert address.endswith(help_links.SECTIONS["exchange-export"])
    assert f'id="{urlsplit(address).fragment}"' in admin_client.get(address).text


def test_pictures_are_served(admin_client):
    pictures = [name for name in manual.files() if PurePosixPath(name).suffix in manual.PICTURES]
    assert pictures
    for name in pictures:
        response = admin_client.get(reverse("workspace-manual", args=[name]))
        assert response["Content-Type"].startswith("image/")
        assert response.getvalue() == (manual.root() / name).read_bytes()


def test_a_link_to_source_code_is_plain_text():
    assert "](../plugins/result.py)" in manual.files()["docs/plugins.md"].read_text()
    assert 'href="../plugins/result.py"' not in manual.document("docs/plugins.md").html


@pytest.mark.parametrize("name", ["pyproject.toml", "docs/../pyproject.toml", "docs/", "docs/none.md"])
def test_nothing_but_the_manual_is_served(admin_client, name):
    assert admin_client.get(f"/admin/manual/{name}").status_code == 404


def test_a_stranger_signs_in_first(client):
    assert client.get("/admin/manual/docs/guide.md").url.startswith(reverse("admin:login"))
