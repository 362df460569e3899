"""Numbers in parts: degrees with minutes and seconds, and inches with fractions."""

import re
import unicodedata

from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.numbers import CellError
from bridges.exchange.reading.vocabulary import places, spellings

_SIDES = {word.casefold(): side for side, words in spellings(places.HEMISPHERES).items() for word in words}
_SIDE = "|".join(sorted(_SIDES, key=len, reverse=True))
_DEGREES, _MINUTES, _SECONDS = ("|".join(marks) for marks in spellings(places.ANGLE_MARKS).values())
_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<minus>-)?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:{_DEGREES}) ?|[ :-])(?P<minutes>{_PART})"
    rf"(?:(?: ?(?:{_MINUTES}) ?|[ :-])(?P<seconds>{_PART}) ?(?:{_SECONDS})?| ?(?:{_MINUTES}))?| ?(?:{_DEGREES}))?"
    rf" ?(?P<after>{_SIDE})?"
)
_FRACTION = re.compile(r"(?:([0-9]{1,3})(?: +| ?- ?))?([0-9]{1,2})[/⁄](2|4|8|16|32|64)(?![0-9/.,]) ?(.*)")


def read_angle(text: str, sides: str) -> float | None:
    """Degrees, or None for a bare number or what is no angle. `sides` is "NS" or "EW"."""
    plain = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text[:80]).replace("´", "'")).replace("−", "-")
    found = _ANGLE.fullmatch(" ".join(plain.casefold().split()))
    if not found or not (found["minutes"] or found["before"] or found["after"]):
        return None
    written = [part.replace(",", ".") for part in found.group("degrees", "minutes", "seconds") if part]
    named = [_SIDES[word] for word in found.group("before", "after") if word]
    if any("." in part for part in written[:-1]) or any(float(part) >= 60 for part in written[1:]):
        cause = "minutes and seconds are under 60, and only the last part has decimals"
        raise CellError("number", f"{quoted(text)} is not an angle: {cause}.")
    if len(named) + bool(found["minus"]) > 1:
        raise CellError("number", f"{quoted(text)} gives its side twice. Keep one sign or letter.")
    if named and named[0] not in sides:
        raise CellError("number", f"{quoted(text)} is not {' or '.join(sides)}. Are latitude and longitude swapped?")
    degrees = sum(float(part) / 60**at for at, part in enumerate(written))
    degrees = round(degrees, 6) if found["minutes"] else degrees
    return -degrees if found["minus"] or named == [sides[1]] else degrees


def read_fraction(text: str) -> tuple[float, str] | None:
    """A number such as 1 1/2, 1-1/2 or 1½, and the text after it. Only a ruler's fractions count."""
    found = _FRACTION.fullmatch(unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼-¾⅛-⅞])", " ", text[:80])))
    if not found or not 0 < int(found[2]) < int(found[3]):
        return None
    return int(found[1] or 0) + int(found[2]) / int(found[3]), found[4]
