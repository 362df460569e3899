"""Histories of condition ratings: from three owners' public files, and seeded from known rates."""

import csv
import datetime
from collections import defaultdict
from pathlib import Path

import numpy as np

from plugins import Bridge, Inspection, Snapshot
from plugins.condition import COMPONENTS, GRADES
from plugins.condition_forecast.pairs import Pairs
from reliability import MarkovChain

MASSACHUSETTS, MIYAGI, ONTARIO = "ratings_massachusetts.csv", "grades_miyagi.tsv", "inventory_ontario.csv"


def history(visits: list[Inspection], **bridge: int | None) -> Snapshot:
    *earlier, last = sorted(visits, key=lambda one: one.date)
    return Snapshot(bridge=Bridge(**bridge), inspection=last, earlier=tuple(earlier), year=last.year)


def massachusetts(folder: Path) -> list[Snapshot]:
    visits, rebuilt = defaultdict(list), {}
    with (folder / MASSACHUSETTS).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            ratings = {one.field: int(row[one.key]) for one in COMPONENTS if row.get(one.key)}
            visits[row["bridge"]].append(Inspection(date=datetime.date(int(row["year"]), 7, 1), **ratings))
            rebuilt[row["bridge"]] = int(row["rebuilt"] or 0) or None
    return [history(own, year_rebuilt=rebuilt[code]) for code, own in visits.items()]


def ontario(folder: Path) -> list[Snapshot]:
    """An index of 0 stands there for none."""
    with (folder / ONTARIO).open(encoding="utf-8", errors="replace") as file:
        next(file)
        rows = {row["ID"]: row for row in csv.DictReader(file)}
    histories = []
    for row in rows.values():
        indices = {int(year): float(text) for year, text in row.items() if year.isdigit() and text}
        visits = [
            Inspection(date=datetime.date(year, 7, 1), condition_index=one) for year, one in indices.items() if one
        ]
        if visits:
            histories.append(history(visits, year_rebuilt=int(row["LAST MAJOR REHAB "] or 0) or None))
    return histories


def miyagi(folder: Path) -> Pairs:
    """Without the pairs one year apart, which drop so often that they look like faulty matches."""
    with (folder / MIYAGI).open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if int(row["interval"]) > 1]
    before, after = (np.array([GRADES.index(row[side]) for row in rows]) for side in ("before", "after"))
    return Pairs(before, after, np.array([float(row["interval"]) for row in rows]))


def seeded(chain: MarkovChain, bridges: int, visits: int, seed: int, field: str = "deck_condition") -> list[Snapshot]:
    """Each bridge starts in one of the first three states, and is seen every 6 to 48 months."""
    rng, steps = np.random.default_rng(seed), chain.transition(np.arange(49) / 12).cumsum(axis=-1)
    histories = []
    for _ in range(bridges):
        state, month, seen = int(rng.integers(3)), 12 * 2000, []
        for gap in rng.integers(6, 49, visits):
            value = GRADES[state] if field == "health_grade" else 9 - state
            seen.append(Inspection(date=datetime.date(month // 12, month % 12 + 1, 15), **{field: value}))
            state, month = int(np.searchsorted(steps[gap, state], rng.random())), month + int(gap)
        histories.append(history(seen))
    return histories
