"""Turns a text file's bytes into text."""

import codecs
import re
from contextlib import suppress

from bridges.exchange.reading.messages import Messages, Place, UnreadableError, quoted
from bridges.exchange.reading.vocabulary.alphabets import BRIDGE_WORDS, COMMON_HANGUL, COMMON_SIMPLIFIED, LETTERS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Windows Western",
    "cp932": "Shift-JIS",
    "cp950": "Big5",
    "gb18030": "GBK",
    "cp949": "Korean",
    "cp1251": "Windows Cyrillic",
    "cp1250": "Windows Central European",
}
# The two-byte codes of each East Asian code page's punctuation and everyday characters.
_EVERYDAY = {
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872), (0xED40, 0xEEEC)),  # the last are variants in names, such as 髙
    "cp950": ((0xA140, 0xC67E),),
    "gb18030": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp949": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
}
_BRIDGE_WORDS = re.compile(BRIDGE_WORDS, re.IGNORECASE)
_FOREIGN_CELL = re.compile(rb"(?<![^,;\t\r\n])[^,;\t\r\n\x80-\xff]*[\x80-\xff][^,;\t\r\n]*")
# Whole words, with a voicing mark or a small letter only where one can stand. Other code pages give these at random.
_NARROW_KANA = re.compile("(?<![^\\x00-\\x7f橋])(?:[ｶ-ﾄﾊ-ﾎｳ]ﾞ[ｬ-ｮ]?|[ﾊ-ﾎ]ﾟ|[ｷｼﾁﾆﾋﾐﾘ][ｬ-ｮ]|[ｱ-ﾝｯｰ]){3,40}(?![｡-ﾟ])")
_RIVAL_WITHIN = 0.3
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, chosen: str, place: Place, messages: Messages) -> str:
    """A byte-order mark outranks the encoding chosen, which a saved mapping may have kept from another file."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "") or _unmarked_utf16(data)
    if not encoding:
        _refuse_binary(data[:4096].decode("latin-1"))
        with suppress(UnicodeDecodeError):
            if not (chosen and data.isascii()):
                return data.decode("utf-8")
        encoding = chosen or _guess(data, place, messages)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableError(
            f"The text here is not valid {encoding}. Save the file as CSV UTF-8, or choose its encoding (--encoding).",
            row,
        ) from None
    _refuse_binary(text[:4096])
    return text


def _refuse_binary(start: str) -> None:
    if len(_CONTROL.findall(start)) > max(4, len(start) // 20):
        raise UnreadableError("This is not a table: it is neither text nor an xlsx, xls or ods workbook.")


def _unmarked_utf16(data: bytes) -> str:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 6 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _guess(data: bytes, place: Place, messages: Messages) -> str:
    cells: dict[bytes, None] = {}
    for match in _FOREIGN_CELL.finditer(data):
        cells[match[0][:400]] = None
        if len(cells) == 300:
            break
    as_utf8 = [one for one in b"\n".join(cells).decode("utf-8", "replace") if not one.isascii()]
    if as_utf8.count("\ufffd") * 4 <= len(as_utf8):
        return "utf-8"  # with a few stray bytes, whose row the caller names
    sample = b"\n".join(cell for cell in cells if len(cell) < 400) or next(iter(cells))
    readings = {name: text for name in CODE_PAGES if (text := _decoded(sample, name)) is not None}
    if not readings:
        return "utf-8"
    scores = {name: _likelihood(text, name) for name, text in readings.items()}
    encoding = _break_tie([name for name in scores if scores[name] == max(scores.values())], sample)
    rivals = [
        name
        for name in sorted(scores, key=lambda name: -scores[name])
        if scores[name] >= scores[encoding] - _RIVAL_WITHIN
    ]
    if encoding == "cp949" and "gb18030" in readings:
        rivals = list(dict.fromkeys(["gb18030", *rivals]))
    rivals = [name for name in rivals if readings[name] != readings[encoding]][:3]
    lines = {name: readings[name].split("\n") for name in (encoding, *rivals)}
    at = next((at for at, line in enumerate(lines[encoding]) if all(lines[one][at] != line for one in rivals)), 0)
    others = "".join(f" {CODE_PAGES[name]} ({name}) would give {quoted(lines[name][at].strip())}." for name in rivals)
    messages.warn(
        place,
        "encoding",
        f"The file does not state its encoding and was read as {CODE_PAGES[encoding]} ({encoding}), which gives "
        f"{quoted(lines[encoding][at].strip())}.{others} If it is garbled, choose the encoding (--encoding).",
    )
    return encoding


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _likelihood(text: str, encoding: str) -> float:
    """The share of foreign characters that look at home. A few names are too little for statistics of language."""
    foreign = [(at, character) for at, character in enumerate(text) if not character.isascii()]
    at_home = sum(map(len, _NARROW_KANA.findall(text))) * 0.9
    for at, character in foreign:
        beside = text[max(0, at - 1) : at] + text[at + 1 : at + 2]
        in_latin_word = any(one.isascii() and one.islower() for one in beside)
        if encoding in _EVERYDAY:
            code = character.encode(encoding, "replace")
            usual = encoding in ("cp932", "cp950") or code[-1] > 0xA0
            usual = usual and any(low <= int.from_bytes(code) <= high for low, high in _EVERYDAY[encoding])
            at_home += usual and not in_latin_word
        elif encoding == "cp1251":
            at_home += character.isalpha() and not in_latin_word and not text[at + 1 : at + 2].isupper()
        else:
            near_ascii = not beside or any(one.isascii() for one in beside)
            at_home += (character.isalpha() and near_ascii) or (character in "°²³·–—’“”\xa0" and beside.isascii())
    # Both Latin code pages give letters, but the wrong one mixes those of several languages.
    letters = {character.lower() for _, character in foreign if character.isalpha()} - {"µ"}
    is_mixed = encoding in LETTERS and not any(letters <= set(own) for own in LETTERS[encoding].values())
    bonus = (0.2 if _BRIDGE_WORDS.search(text) else 0) - 0.01 * is_mixed + 0.01 * _familiarity(letters, encoding)
    return at_home / len(foreign) + bonus


def _familiarity(letters: set[str], encoding: str) -> int:
    """Settles a tie between East Asian code pages, where it is plain."""
    if encoding == "cp949":
        return -(len(letters & set(COMMON_HANGUL)) < len(letters) / 2)
    return encoding == "gb18030" and len(letters & set(COMMON_SIMPLIFIED)) > len(letters) / 2


def _break_tie(encodings: list[str], sample: bytes) -> str:
    if len(encodings) == 1 or encodings[0] == "cp1252":
        return encodings[0]
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=encodings).best()
    return best.encoding if best and best.encoding in encodings else encodings[0]
