"""Gives members and cores their stored codes, where a spreadsheet has dropped or added leading zeros."""

from collections import defaultdict
from collections.abc import Iterable

from bridges.exchange.reading import records
from bridges.exchange.reading.directory import unpadded
from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.words import tidy
from bridges.exchange.storing.changes import Stored


def respell_members(bridge: records.Bridge, stored: list[Stored], messages: Messages) -> None:
    codes = _stored_spellings(bridge.members, (tidy(row["code"]) for row in stored))
    if not codes:
        return
    _say("Member", codes, bridge.members[next(iter(codes))].place, messages)
    bridge.members = {codes.get(code, code): member for code, member in bridge.members.items()}
    for inspection in bridge.inspections.values():
        for core in inspection.cores:
            if core.member in codes:
                _rename(core, codes[core.member], core.written or "")
    for parent in (bridge, *bridge.inspections.values()):
        for kind, listed in parent.keyed.items():
            parent.keyed[kind] = {
                tuple(
                    codes.get(part, part) if name == "member" else part
                    for name, part in zip(kind.key, key, strict=True)
                ): record
                for key, record in listed.items()
            }


def respell_cores(cores: list[records.Core], stored: list[Stored], messages: Messages) -> None:
    labels = _stored_spellings(
        (core.written for core in cores if core.written),
        (tidy(row["label"]).removeprefix(f"{row['member']}/") for row in stored),
    )
    renamed = [core for core in cores if core.written in labels]
    for core in renamed:
        _rename(core, core.member, labels[core.written or ""])
    if renamed:
        _say("Core", labels, renamed[0].place, messages)


def _stored_spellings(read: Iterable[str], stored: Iterable[str]) -> dict[str, str]:
    """Only where one code on each side has that number."""
    new = {code for code in read if code.isdigit()}
    old = {code for code in stored if code.isdigit()} if new else set()
    sides: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, codes in enumerate((new, old) if new - old else ()):
        for code in sorted(codes):
            sides[unpadded(code)][side].append(code)
    return {ours[0]: theirs[0] for ours, theirs in sides.values() if len(ours) == len(theirs) == 1 and ours != theirs}


def _rename(core: records.Core, member: str | None, written: str) -> None:
    if core.written:
        core.label = written if core.label == core.written else records.qualified(member, written)
        core.written = written
    core.member = member


def _say(noun: str, codes: dict[str, str], place: Place, messages: Messages) -> None:
    read, stored = next(iter(codes.items()))
    text = f"{noun} {quoted(read)} is taken to be the stored {quoted(stored)}: they differ only in leading zeros."
    messages.warn(place, "zeros", text + (" So are others." if len(codes) > 1 else ""))
