"""Seeded stocks as a programme's cases, and `spanlife programme` run in the test process."""

import argparse
import io
import json
import math
import random
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from bridges.exchange import offline, programme
from bridges.exchange.advise import advise_on_all
from bridges.exchange.options import add_reading_arguments
from tests.support.advised import write_rows
from tests.support.stocks import YEAR, Invented


class Truth(NamedTuple):
    """A member's means. `profile` is the surface content and D in mm²/year."""

    age: int
    cover_mm: float
    rate: float
    profile: tuple[float, float] | None


def cases_in(path, year=YEAR, flags=()):
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    offline.add_parameter_arguments(parser)
    with redirect_stderr(io.StringIO()):
        bridges, runs = offline.prepare(parser.parse_args([str(path), *flags]))
        return list(map(programme.case_from, bridges, advise_on_all(bridges, runs, year, workers=1)))


def cases_of(rows, year=YEAR):
    with tempfile.TemporaryDirectory() as folder:
        return cases_in(write_rows(Path(folder) / "rows.csv", rows), year)


def run(*arguments):
    """The exit status, the output and the messages."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as messages:
        status = programme.main([str(one) for one in arguments])
    return status, output.getvalue(), messages.getvalue()


def programme_of(rows, budget, *flags):
    with tempfile.TemporaryDirectory() as folder:
        path = write_rows(Path(folder) / "rows.csv", rows)
        status, output, messages = run(path, "--budget", budget, "--year", YEAR, "--format", "json", *flags)
    assert status == 0, messages
    return json.loads(output)


def rated(name, deck, superstructure=7, substructure=7, **facts):
    ratings = {"deck": deck, "superstructure": superstructure, "substructure": substructure}
    row = {"bridge": name, "year_built": 1970, "inspection_date": f"{YEAR}-06-01", "deck_area_m2": 100}
    return row | {f"{key}_condition": value for key, value in ratings.items()} | facts


def rated_stock(size, seed=0):
    chance = random.Random(seed)
    return [
        rated(
            f"R{number}",
            *chance.choices(range(2, 9), [1, 2, 5, 8, 10, 14, 8], k=3),
            deck_area_m2=round(chance.lognormvariate(5.5, 0.6)),
            daily_traffic=round(chance.lognormvariate(7.5, 1.2)),
            detour_km=chance.randint(1, 30),
        )
        for number in range(size)
    ]


def cored_stock(size, seed=0, truths=None):
    """From sound to past the bars. Most cored decks are salted. `truths` is filled by bridge and member."""
    rows = []
    for number in range(size):
        chance = random.Random(f"{seed} {number}")
        facts = {"deck_area_m2": round(chance.lognormvariate(6, 0.6)), "daily_traffic": chance.randint(100, 20000)}
        bridge = Invented(f"C{number}", chance, age=chance.randint(15, 65), facts=facts)
        for member in bridge.members():
            rate = chance.uniform(0.25, 1.1) * bridge.cover_mm / math.sqrt(bridge.age)
            salted = member == "Deck" and chance.random() < 0.7
            profile = (chance.uniform(1, 3), chance.uniform(0.1, 0.6) ** 2 * bridge.cover_mm**2 / bridge.age)
            bridge.cores(YEAR - 1, member, rate, fewest=3, profile=profile if salted else None)
            if truths is not None:
                truths[bridge.name, member] = Truth(bridge.age, bridge.cover_mm, rate, profile if salted else None)
        rows += bridge.rows
    return rows
