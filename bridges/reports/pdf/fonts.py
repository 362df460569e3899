"""Finds fonts for a report's text. typst prints a box for a glyph that it lacks, and says nothing."""

import re
import unicodedata
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import typst
from django.conf import settings

from bridges.reports.pdf.regions import REGIONS, RUN, regions_of

BODY_FAMILY = "DejaVu Sans"
# Controls and spaces. Private-use characters, common in Japanese and Chinese names, do need a glyph.
_UNPRINTED = ("Cc", "Cf", "Zs", "Zl", "Zp")


@cache
def available() -> typst.Fonts:
    """The system's fonts, those in the installation's `fonts` folder, and matplotlib's, which charts are set in."""
    import matplotlib

    return typst.Fonts(
        font_paths=[Path(matplotlib.get_data_path()) / "fonts" / "ttf", settings.SPANLIFE_HOME / "fonts"]
    )


def choose(text: str) -> tuple[dict[str, object], str]:
    """The fonts as report.typ takes them, and the characters that none has."""
    region, others = regions_of(text)
    families, missing = families_for(text, region)
    by_region = {name: families_for("".join(others), name)[0] for name in set(others.values())}
    by_run = {run: by_region[name] for run, name in others.items() if by_region[name]}
    return {"fonts": families, "run_pattern": RUN, "run_fonts": by_run}, missing


def families_for(text: str, region: str = "") -> tuple[list[str], str]:
    """The families that between them print the text, and the characters that none has."""
    lacking = {character for character in set(text) if unicodedata.category(character) not in _UNPRINTED}
    families = []
    preference = partial(_preference, region=region)
    # Text is set in a family's plainest face, so only that one counts.
    faces = {font.family: font for font in sorted(available().fonts(), key=preference, reverse=True) if font.path}
    for font in sorted(faces.values(), key=preference):
        if not lacking:
            break
        if font.path and (covered := {one for one in lacking if ord(one) in _code_points(font.path, font.index)}):
            families.append(font.family)
            lacking -= covered
    return families, "".join(sorted(lacking))


def _preference(font: "typst.FontInfo", region: str) -> tuple[bool | int | str, ...]:
    family = font.family
    foreign = not (region and re.search(REGIONS[region].families, family))
    style = font.style != "normal", foreign, "Sans" not in family, "Mono" in family
    return family != BODY_FAMILY, *style, abs(font.weight - 400), family


@cache
def _code_points(path: str, index: int) -> frozenset[int]:
    from fontTools.ttLib import TTFont, TTLibError

    # matplotlib ships a last-resort font, which claims every character and draws a box for each.
    if "lastresort" in Path(path).name.lower():
        return frozenset()
    with suppress(OSError, KeyError, TTLibError), TTFont(path, fontNumber=index, lazy=True) as font:
        # Otherwise the glyphs' names are read too, which takes most of the time in a Chinese font.
        font.setGlyphOrder([".notdef"] + ["glyph"] * (font["maxp"].numGlyphs - 1))
        return frozenset(font.getBestCmap() or ())
    return frozenset()
