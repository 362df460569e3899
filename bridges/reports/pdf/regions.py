"""Which region's font suits Chinese, Japanese or Korean text. One character has different shapes in each."""

import re
from collections import Counter
from typing import NamedTuple

from django.conf import settings

# Kana, Bopomofo, Han and Hangul. typst's regular expressions read it too.
RUN = "[\u3005\u3040-\u30ff\u3100-\u312f\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U000323af]+"
_KANA, _HANGUL = re.compile("[\u3041-\u30fa]"), re.compile("[\uac00-\ud7af]")


class Region(NamedTuple):
    encoding: str
    time_zones: str
    families: str
    """A pattern for its fonts' names, on Linux, Windows and macOS."""


# In order of preference where nothing tells them apart.
REGIONS = {
    "TC": Region("big5", "Asia/Taipei", r"\bT[CW]\b|JhengHei|MingLiU"),
    "JP": Region("cp932", "Asia/Tokyo Japan", r"\bJP\b|Yu Gothic|Meiryo|MS P?Gothic|Hiragino (?!Sans (GB|CNS))|^IPA"),
    "SC": Region("gb2312", "Asia/Shanghai Asia/Urumqi Asia/Singapore", r"\b(SC|CN|GB)\b|YaHei|SimSun"),
    "HK": Region("big5hkscs", "Asia/Hong_Kong Asia/Macau", r"\bHK\b|HKSCS"),
    "KR": Region("cp949", "Asia/Seoul", r"\bKR\b|Malgun|Apple SD Gothic|Nanum"),
}


def regions_of(text: str) -> tuple[str, dict[str, str]]:
    """The region of the text as a whole, empty if it has no such characters, and the runs that are of another."""
    possible = {run: _possible(run) for run in set(re.findall(RUN, text))}
    if not possible:
        return "", {}
    votes = Counter(name for names in possible.values() for name in names)
    ranked = sorted(REGIONS, key=lambda name: (not _is_local(name), -votes[name]))
    chosen = {run: min(names or ranked, key=ranked.index) for run, names in possible.items()}
    main = min(chosen.values(), key=ranked.index)
    return main, {run: name for run, name in chosen.items() if name != main}


def _possible(run: str) -> list[str]:
    """The regions whose own character set has all of the run."""
    if _KANA.search(run):
        return ["JP"]
    if _HANGUL.search(run):
        return ["KR"]
    names = [name for name, (code, *_) in REGIONS.items() if run.encode(code, "replace").decode(code) == run]
    # These two sets hold many of their neighbours' characters, so fitting them says little.
    return [name for name in names if name not in ("HK", "KR") or _is_local(name)] or names


def _is_local(name: str) -> bool:
    return settings.TIME_ZONE in REGIONS[name].time_zones.split()
