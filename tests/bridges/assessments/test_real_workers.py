"""With real processes, embedded and on PostgreSQL with Redis, each request ends in one version or one named failure."""

import datetime
import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest

from testbed.cluster import cluster
from testbed.services import wait_until
from testbed.trial_methods import Ageing, Margin

pytestmark = pytest.mark.processes
IMPORTED_BRIDGES = 400


class Scenarios:
    """Those that need no worker, or one of their own, come last, so that few workers have to be started."""

    production = False

    @pytest.fixture(scope="class")
    @classmethod
    def site(cls):
        with cluster("tests.support.cluster_actions", cls.production, [Margin, Ageing]) as site:
            yield site

    @pytest.fixture(autouse=True)
    def no_process_reports_a_fault(self, site):
        start = site.log.stat().st_size
        yield
        log = site.log.read_bytes()[start:].decode().lower()
        assert "deadlock" not in log and "is locked" not in log and "raised unexpected" not in log

    def test_a_message_delivered_twice_runs_once(self, site, tmp_path):
        site.workers(2)
        site.do("add", {"Twice": {"gate": str(tmp_path)}})
        ids = [run["id"] for run in site.do("runs", "Twice")]
        site.do("send_again", ids)
        arrivals(tmp_path, 1)
        emptied(site)
        (tmp_path / "open").touch()
        settle(site)
        site.do("send_again", ids)
        emptied(site)
        assert outcomes(site, "Twice") == [("done", 1, 1)] and len(arrivals(tmp_path, 1)) == 1

    def test_readings_edited_in_mid_run_put_two_workers_on_one_inspection(self, site, tmp_path):
        site.workers(2)
        site.do("add", {"Edited": {"gate": str(tmp_path)}})
        arrivals(tmp_path, 1)
        site.do("correct", "Edited", 35)
        assert len(set(arrivals(tmp_path, 2))) == 2
        (tmp_path / "open").touch()
        settle(site)
        runs = site.do("runs", "Edited")
        assert sorted(run["version"] for run in runs) == [1, 2]
        assert [(run["beta"], bool(run["current"])) for run in runs] == [(2.5, False), (0.5, True)]

    def test_a_slow_worker_finishing_after_its_lease_ran_out_stores_nothing(self, site, tmp_path):
        site.workers(2)
        site.do("add", {"Slow": {"gate": str(tmp_path)}})
        [slow] = arrivals(tmp_path, 1)
        site.do("let_time_pass")
        site.do("sweep")
        arrivals(tmp_path, 2)
        (tmp_path / f"open-{slow}").touch()
        # The other worker is still held, so this result shows that the slow one has come to its end.
        site.do("add", {"After slow": {}})
        wait_until(lambda: outcomes(site, "After slow") == [("done", 1, 1)], "the slow worker to move on")
        assert outcomes(site, "Slow") == [("running", None, 2)]
        (tmp_path / "open").touch()
        settle(site)
        assert outcomes(site, "Slow") == [("done", 1, 2)]

    def test_a_request_that_rolls_back_makes_no_run(self, site):
        site.workers(2)
        site.do("add", {"Rolled back": {}})
        site.do("ask", "Rolled back", roll_back=True, target=3)
        site.do("sweep")
        settle(site)
        assert outcomes(site, "Rolled back") == [("done", 1, 1)]

    def test_a_hundred_sweeps_on_two_workers_make_one_version(self, site):
        site.workers(2)
        site.do("add", {"Swept": {}}, "ageing")
        settle(site)
        site.do("queue_sweeps", 100)
        emptied(site)
        brought_forward(site, "Swept")

    def test_a_large_import_beside_workers_and_edits_meets_no_lock(self, site, tmp_path):
        site.workers(2)
        site.do("add", {"Beside": {}})
        rows = (f"Imported {n},1960,2000-06-01,{core},30,{core}" for n in range(IMPORTED_BRIDGES) for core in range(20))
        file = tmp_path / "stock.csv"
        file.write_text("\n".join(["bridge,year_built,inspection_date,core,cover_mm,carbonation_depth_mm", *rows]))
        installation, edits = site.installation, 0
        command = [installation.program, "import", file]
        with subprocess.Popen(command, env=installation.environment, stdout=subprocess.DEVNULL) as importing:

            def edit_until_all_is_assessed():
                nonlocal edits
                edits += 1
                site.do("correct", "Beside", 15 + edits / 1000)
                return importing.poll() is not None and (
                    importing.returncode or site.do("results_of", "Imported")[2] == IMPORTED_BRIDGES
                )

            wait_until(edit_until_all_is_assessed, "the import and its results", seconds=300, pause=0.2)
        settle(site)
        assert importing.returncode == 0 and site.do("results_of", "Imported") == [IMPORTED_BRIDGES] * 3
        assert sorted(run["version"] for run in site.do("runs", "Beside")) == list(range(1, edits + 2))

    def test_a_worker_killed_in_mid_run_is_replaced_by_another(self, site, tmp_path):
        workers = {worker.pid: worker for worker in site.workers(2)}
        site.do("add", {"Killed": {"gate": str(tmp_path)}, "Same chunk": {}})
        [pid] = arrivals(tmp_path, 1)
        workers[pid].kill()
        workers[pid].wait()
        (tmp_path / "open").touch()
        site.do("let_time_pass")
        site.do("sweep")
        settle(site)
        assert outcomes(site, "Killed") == outcomes(site, "Same chunk") == [("done", 1, 2)]

    def test_a_method_that_always_kills_its_worker_is_given_up(self, site):
        [worker] = site.workers(1)
        site.do("add", {"Fatal": {"act": "kill worker"}, "Bystander": {}})
        for attempt in (1, 2, 3):
            assert worker.wait(120) == -signal.SIGKILL
            site.do("let_time_pass")
            site.do("sweep")
            if attempt < 3 or not site.do("settled"):
                [worker] = site.workers(1)
        settle(site)
        assert outcomes(site, "Fatal") == [("errored", None, 3)]
        assert "each of 3 tries" in site.do("runs", "Fatal")[0]["message"]
        assert outcomes(site, "Bystander") == [("done", 1, 2)]

    def test_a_method_that_hangs_or_crashes_costs_no_worker(self, site):
        site.workers(0)
        site.do("add", {"Hangs": {"act": "hang"}, "Crashes": {"act": "crash"}})
        worker = site.start_worker(SPANLIFE_METHOD_TIME_LIMIT="2")
        settle(site)
        assert worker.poll() is None
        site.stop(worker)
        assert outcomes(site, "Hangs") == outcomes(site, "Crashes") == [("errored", None, 1)]
        assert "time limit of 2 seconds" in site.do("runs", "Hangs")[0]["message"]

    def test_two_beats_after_ten_days_down_catch_up_once_and_recover_an_emptied_broker(self, site):
        site.workers(0)
        site.do("add", {"Lost": {}}, "ageing")
        assert site.do("take_messages")
        site.do("let_time_pass")
        site.do("schedule_sweep", seconds=1, last_run_days_ago=10)
        beats = [site.start_beat(), site.start_beat()]
        wait_until(lambda: site.do("waiting")["sweep"], "a beat to ask for a sweep")
        site.workers(1)
        brought_forward(site, "Lost")
        wait_until(lambda: site.do("health")[1]["status"] == "ok", "signs of life from all")
        for beat in beats:
            site.stop(beat)
            assert beat.returncode == 0


class TestEmbedded(Scenarios):
    def test_the_sweep_prunes_taken_messages(self, site):
        site.workers(1)
        site.do("add", {"Pruned": {}})
        settle(site)
        emptied(site)
        with closing(sqlite3.connect(site.installation.home / "broker.sqlite3")) as broker:
            count = "SELECT count(*) FROM kombu_message"
            assert broker.execute("PRAGMA journal_mode").fetchall() == [("wal",)]
            assert broker.execute(count).fetchall() != [(0,)]
            site.do("sweep")
            assert broker.execute(count).fetchall() == [(0,)]


class TestProduction(Scenarios):
    production = True

    def test_with_redis_down_a_request_answers_and_runs_when_it_is_back(self, site):
        [worker] = site.workers(1)
        site.do("add", {"Outage": {}})
        settle(site)
        site.redis.stop()
        site.do("ask", "Outage", target=3)
        code, health = site.do("health")
        assert (code, health["status"], health["broker"]) == (200, "degraded", {"ok": False})
        assert health["backlog"]["queued"] == 1
        site.redis.start()
        site.do("sweep")
        settle(site)
        assert outcomes(site, "Outage") == [("done", 1, 1), ("done", 2, 1)] and worker.poll() is None

    def test_a_worker_outlives_its_database_connection(self, site):
        site.workers(1)
        for name in ("Before the cut", "After one cut", "After two cuts"):
            site.do("add", {name: {}})
            settle(site)
            assert outcomes(site, name) == [("done", 1, 1)]
            site.do("cut_other_connections")

    def test_changing_a_date_does_not_deadlock_with_the_planner(self, site):
        site.workers(1)
        site.do("add", {"Redated": {}})
        site.do("change_a_date_while_planning", "Redated")
        settle(site)
        assert [bool(run["current"]) for run in site.do("runs", "Redated")] == [False, False, True]

    def test_edits_in_any_order_do_not_deadlock_with_a_worker(self, site):
        site.workers(0)
        site.do("add", {"First": {}, "Second": {}})
        site.do("edit_backwards_while_storing", "First", "Second")
        assert outcomes(site, "First") == outcomes(site, "Second") == [("done", 1, 1)]

    def test_a_redis_that_hangs_holds_up_only_the_first_request(self, site):
        site.workers(0)
        with site.redis.frozen():
            site.do("add", {"Frozen": {}})
            site.do("ask", "Frozen", target=3)
        assert "it timed out a moment ago" in site.log.read_text()
        assert outcomes(site, "Frozen") == [("queued", None, 0)] * 2


def outcomes(site, name):
    return [(run["state"], run["version"], run["attempts"]) for run in site.do("runs", name)]


def settle(site):
    wait_until(lambda: site.do("settled"), "every run to end")


def emptied(site):
    wait_until(lambda: not any(site.do("waiting").values()), "the workers to take every message")


def arrivals(gate, count):
    """The process ids of the workers that have started the run, once there are that many."""
    wait_until(lambda: len(list(gate.glob("arrived-*"))) >= count, f"{count} runs to start")
    return [int(path.name.split("-")[1]) for path in gate.glob("arrived-*")]


def brought_forward(site, name):
    wait_until(lambda: len(site.do("runs", name, "ageing")) > 1, "the re-assessment")
    settle(site)
    this_year = datetime.datetime.now(datetime.UTC).year
    assert [(run["version"], run["year"]) for run in site.do("runs", name, "ageing")] == [(1, 2000), (2, this_year)]
