"""A generated stock, from its file to every method that applies and the advice, under `spanlife serve`.

Each bridge has 20 cores on 5 members, from one inspection 1 to 12 years ago. A run is timed from the start of
`spanlife import` to the last bridge's advice, and to the last of the runs for the inspections' own years, which
rate nothing and come after it. Once the import has ended, an engineer corrects a core through the API
every few seconds, and waits for that bridge's new advice. It needs redis-server, the PostgreSQL server of
SPANLIFE_TEST_POSTGRES and this repository's history. SPANLIFE_BENCH_BRIDGES sets the size.
"""

import os
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psycopg

from benchmarks import city_stock, release
from benchmarks.harness import Measurement
from bridges import cores
from testbed.installation import Installation, Server
from testbed.services import postgres_database, redis_server, wait_until

BRIDGES = int(os.environ.get("SPANLIFE_BENCH_BRIDGES", 10_000))
TENTH = BRIDGES // 10
SECONDS_FOR_10_000 = 180
REQUEST_EVERY_SECONDS = 5
TURNS = 5

_UNSETTLED = "SELECT COUNT(*) FROM assessments_bridgestatus WHERE (changed OR pending)"
_UNFINISHED = (
    "SELECT COUNT(*) FROM assessments_assessment WHERE NOT (state = 'done') AND state IN ('queued', 'running')"
)
_IDLE_SWEEP = (
    "import time; from bridges.operations.sweep import sweep; sweep();"
    "start = time.perf_counter(); sweep(); print(time.perf_counter() - start)"
)


@dataclass
class Run:
    seconds: float = 0.0
    all_seconds: float = 0.0
    import_seconds: float = 0.0
    busy_cores: float = 0.0
    results: int = 0
    failures: int = 0
    stored_kb: float = 0.0
    unvacuumed_kb: float = 0.0
    early_memory_mb: float = 0.0
    final_memory_mb: float = 0.0
    sweep_seconds: float = 0.0
    waits: list[float] = field(default_factory=list)

    @property
    def note(self) -> str:
        rest = f"the import took {self.import_seconds:.0f} s, then {self.busy_cores:.1f} cores were busy"
        return f"{self.all_seconds:.0f} s to the last of {self.results:,} results; {rest}"


def measure() -> Iterable[Measurement]:
    with tempfile.TemporaryDirectory(prefix="spanlife-city-") as name:
        folder = Path(name)
        stock, tenth = (city_stock.write(folder / f"{count}.csv", count) for count in (BRIDGES, TENTH))
        embedded = _run(Installation(folder / "embedded"), stock, BRIDGES)
        allowed = SECONDS_FOR_10_000 * BRIDGES / 10_000
        title = f"{BRIDGES:,} bridges, embedded, {cores.by_default()} workers"
        yield Measurement(title, embedded.seconds, "s", at_most=allowed, note=embedded.note)
        yield Measurement("Runs that gave no result", embedded.failures, "", at_most=0)
        yield from _costs(embedded, "embedded")
        growth, note = embedded.final_memory_mb - embedded.early_memory_mb, f"from {embedded.early_memory_mb:.0f} MB"
        yield Measurement("Growth of all processes' memory after a third of it", growth, "MB", note=note)
        yield Measurement("Sweep with nothing due", embedded.sweep_seconds, "s", at_most=2)

        production = _run_on_postgresql(folder / "production", stock, BRIDGES)
        title = "The same on PostgreSQL and Redis"
        yield Measurement(title, production.seconds, "s", at_most=allowed, note=production.note)
        ratio, note = production.seconds / embedded.seconds, "its server shares the cores"
        yield Measurement("PostgreSQL's time over the embedded", ratio, "×", at_most=1, note=note)
        yield from _costs(production, "PostgreSQL")

        yield from _in_turns(folder, tenth)


def _in_turns(folder: Path, tenth: Path) -> Iterable[Measurement]:
    """The best of each, as a virtual machine's two cores may for a while be two threads of one."""
    source, turns = release.unpack(release.RELEASE_1_0_0, folder / "1.0.0"), []
    for turn in range(TURNS):
        old = Installation(folder / f"old-{turn}", PYTHONPATH=str(source))
        if old.run("--version").stdout.strip() != "1.0.0":
            raise RuntimeError("Release 1.0.0 could not be set up.")
        # It leaves the results for the present year to its sweep. That work is not held against it.
        old.run("migrate")
        old.shell("from bridges.operations import schedule; schedule.set_interval(3600)")
        runs = [_run_on_postgresql(folder / f"production-{turn}", tenth, TENTH, attended=False)]
        runs += [_run(site, tenth, TENTH, attended=False) for site in (Installation(folder / f"now-{turn}"), old)]
        turns.append(runs)
    production, now, before = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    yield Measurement(f"{TENTH:,} bridges, embedded, best of {TURNS}", now.seconds, "s", note=now.note)
    yield Measurement("The same with release 1.0.0", before.seconds, "s", note=before.note)
    note = "turn by turn: " + ", ".join(f"{old.seconds / new.seconds:.2f}" for _, new, old in turns)
    yield Measurement("Speed against release 1.0.0", before.seconds / now.seconds, "×", at_least=2.5, note=note)
    yield Measurement("The same, to the last result", before.all_seconds / now.all_seconds, "×")
    title, ratio = f"PostgreSQL's time over the embedded, best of {TURNS}", production.seconds / now.seconds
    note = "turn by turn: " + ", ".join(f"{one.seconds / embedded.seconds:.2f}" for one, embedded, _ in turns)
    yield Measurement(title, ratio, "×", at_most=1, note=note)


def _costs(run: Run, where: str) -> Iterable[Measurement]:
    note = (
        f"the whole database; {run.unvacuumed_kb:.0f} kB before VACUUM FULL"
        if run.unvacuumed_kb
        else "the whole database"
    )
    yield Measurement(f"Stored for each bridge, {where}", run.stored_kb, "kB", at_most=45, note=note)
    if run.waits:
        note = f"the slowest of {len(run.waits)}; the median is {statistics.median(run.waits):.2f} s"
        yield Measurement(f"One engineer's request, {where}", max(run.waits), "s", at_most=2, note=note)


def _run_on_postgresql(folder: Path, stock: Path, bridges: int, attended: bool = True) -> Run:
    with postgres_database() as database, redis_server() as redis:
        return _run(Installation(folder, DATABASE_URL=database, BROKER_URL=redis.url), stock, bridges, attended)


def _run(site: Installation, stock: Path, bridges: int, attended: bool = True) -> Run:
    with site.serving() as server, closing(_Database(site)) as database:
        server.api("bridges/")
        wait_until(
            lambda: database.number("SELECT COUNT(*) FROM operations_heartbeat WHERE role = 'worker'"), "workers"
        )
        if database.url:
            database.connection.execute("VACUUM FULL")
        run, empty, start = Run(), database.size(), time.perf_counter()
        site.run("import", stock)
        imported, cpu_before = time.perf_counter(), _cpu_seconds(server)
        while (left := database.number(_UNSETTLED)) or database.number(_UNFINISHED):
            if not (left or run.seconds):
                run.seconds = time.perf_counter() - start
            if not run.early_memory_mb and left <= bridges * 2 / 3:
                run.early_memory_mb = _memory_mb(server)
            if attended and left and time.perf_counter() - imported >= REQUEST_EVERY_SECONDS * (len(run.waits) + 1):
                run.waits.append(_request_seconds(server, database, bridges - len(run.waits)))
            time.sleep(min(1, 0.05 + left / 1000))
        end = time.perf_counter()
        run.all_seconds, run.import_seconds = end - start, imported - start
        run.seconds = run.seconds or run.all_seconds
        run.busy_cores, run.final_memory_mb = (_cpu_seconds(server) - cpu_before) / (end - imported), _memory_mb(server)
        run.results = database.number("SELECT COUNT(*) FROM assessments_assessment WHERE state = 'done'")
        run.failures = database.number("SELECT COUNT(*) FROM assessments_assessment") - run.results
        rated = database.number("SELECT COUNT(*) FROM assessments_bridgestatus WHERE rating <> ''")
        if rated != bridges:
            raise RuntimeError(f"Only {rated} of {bridges} bridges were rated.\n{server.output}")
        if database.url:
            run.unvacuumed_kb = (database.size() - empty) / bridges / 1000
            database.connection.execute("VACUUM FULL")
        run.stored_kb = (database.size() - empty) / bridges / 1000
        run.sweep_seconds = float(site.shell(_IDLE_SWEEP)) if attended else 0.0
        return run


def _request_seconds(server: Server, database: "_Database", bridge_id: int) -> float:
    """On a bridge at the end of the line."""
    inspection = f"SELECT id FROM inventory_inspection WHERE bridge_id = {bridge_id}"
    core = database.number(f"SELECT MIN(id) FROM inventory_coretest WHERE inspection_id = ({inspection})")
    start = time.perf_counter()
    server.api(f"core-tests/{core}/", patch={"cover_mm": 41.25})
    wait_until(lambda: not database.number(f"{_UNSETTLED} AND bridge_id = {bridge_id}"), "the advice", seconds=3600)
    return time.perf_counter() - start


def _cpu_seconds(server: Server) -> float:
    """Of the workers, their child processes and the scheduler. PostgreSQL's own is not in it."""
    return sum(sum(one.cpu_times()[:2]) for one in server.children())


def _memory_mb(server: Server) -> float:
    return sum(one.memory_info().rss for one in server.children()) / 2**20


class _Database:
    """Read directly, which costs the installation little and is the same for every release."""

    def __init__(self, site: Installation) -> None:
        self.url = site.environment.get("DATABASE_URL")
        self.connection: Any = (
            psycopg.connect(self.url, autocommit=True) if self.url else sqlite3.connect(site.home / "spanlife.sqlite3")
        )

    def number(self, query: str) -> int:
        return int(self.connection.execute(query).fetchall()[0][0])

    def size(self) -> int:
        if self.url:
            return self.number("SELECT pg_database_size(current_database())")
        return self.number("PRAGMA page_count") * self.number("PRAGMA page_size")

    def close(self) -> None:
        self.connection.close()
