"""`spanlife import`, `export` and `assess`, each timed as a whole command, with its peak memory."""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from benchmarks import stock
from benchmarks.harness import Measurement

CORES = 200_000
CORES_PER_BRIDGE = 20
TEN_BRIDGES = Path(__file__).resolve().parents[1] / "bridges" / "sample_data" / "taipei_ten_bridges.csv"
HEADER = "bridge year_built inspection_date member member_kind core cover_mm carbonation_depth_mm strength_mpa"

# A child's peak memory starts from its parent's, so a small process in between starts the command and reports it.
_METER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def spanlife(home: Path, *arguments: object) -> Cost:
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "BROKER_URL")}
    command = [sys.executable, "-c", _METER, sys.executable, "-m", "bridges", *map(str, arguments)]
    start = time.perf_counter()
    peak = subprocess.check_output(command, env=environment | {"SPANLIFE_HOME": str(home)})
    return Cost(time.perf_counter() - start, int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def core_rows(count: int) -> Iterator[list[object]]:
    draw, members = random.Random(1), list(stock.MEMBERS.items())
    yield [*HEADER.split()]
    for number in range(count):
        bridge, core = divmod(number, CORES_PER_BRIDGE)
        readings = (draw.uniform(25, 60), draw.uniform(0, 40), draw.uniform(18, 50))
        identity = [f"Bridge {bridge}", 1950 + bridge % 50, f"2020-06-{1 + bridge % 28:02}", *members[core % 5]]
        yield [*identity, core + 1, *(round(reading, 2) for reading in readings)]


def write_cores(path: Path, count: int) -> Path:
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
            sheet = workbook.add_worksheet()
            for at, row in enumerate(core_rows(count)):
                sheet.write_row(at, 0, row)
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(core_rows(count))
    return path


def write_histories(path: Path) -> Path:
    """Invented, in the size and layout of Massachusetts' ratings."""
    draw = random.Random(1)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["bridge", "year", "built", "deck", "superstructure", "substructure"])
        for bridge in range(4513):
            ratings = [draw.randint(5, 9) for _ in range(3)]
            for year in range(2000, 2017):
                ratings = [max(0, one - (draw.random() < 0.08)) for one in ratings]
                writer.writerow([f"B{bridge}", year, 1930 + bridge % 70, *ratings])
    return path


def first_import(file: Path) -> Cost:
    home = file.with_name(f"home-{file.name}")
    spanlife(home, "migrate")
    return spanlife(home, "import", file)


def measure() -> Iterable[Measurement]:
    with tempfile.TemporaryDirectory(prefix="spanlife-import-") as name:
        folder = Path(name)
        assess = min(spanlife(folder / "unused", "assess", TEN_BRIDGES).seconds for _ in range(3))
        yield Measurement("spanlife assess, ten bridges, every method", assess, "s", at_most=2, note="best of 3")

        file, home = write_cores(folder / "all.csv", CORES), folder / "home-all.csv"
        whole = first_import(file)
        yield Measurement(
            f"Import {CORES:,} cores from CSV", whole.seconds, "s", at_most=60, note="SQLite, with history"
        )
        yield Measurement("Its peak memory", whole.megabytes, "MB", at_most=500)
        yield Measurement("The same file again", spanlife(home, "import", file).seconds, "s", at_most=60)

        tenth = first_import(write_cores(folder / "tenth.csv", CORES // 10))
        start_up = spanlife(home, "import", "--dry-run", TEN_BRIDGES).seconds
        share = (tenth.seconds - start_up) / (whole.seconds - start_up)
        yield Measurement(f"Import {CORES // 10:,} cores from CSV", tenth.seconds, "s")
        yield Measurement("Its share of the time", share, "", at_least=0.05, at_most=0.15, note="both less start-up")

        workbook = first_import(write_cores(folder / "all.xlsx", CORES))
        yield Measurement(f"Import {CORES:,} cores from xlsx", workbook.seconds, "s", at_most=60)
        yield Measurement("Its peak memory, from xlsx", workbook.megabytes, "MB", at_most=500)

        histories = write_histories(folder / "histories.csv")
        yield Measurement("Import 4,513 bridges' ratings of 17 years", first_import(histories).seconds, "s", at_most=60)
        outside = Path(os.environ.get("SPANLIFE_OUTSIDE_DATA", name)) / "ratings_massachusetts.csv"
        if outside.exists():
            spanlife(home := folder / "home-massachusetts", "migrate")
            yield Measurement("Import all of Massachusetts", spanlife(home, "import", outside).seconds, "s", at_most=60)

    with stock.installation(10_000) as home:
        export = spanlife(home, "export", "results")
        yield Measurement("spanlife export results, 10,000 bridges", export.seconds, "s", at_most=5)
        yield Measurement("Its peak memory, exporting", export.megabytes, "MB")
