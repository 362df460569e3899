"""A real installation in a folder of its own, driven through its command line as a user would."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

from testbed.services import wait_until

INHERITED_SETTINGS = ("DATABASE_URL", "BROKER_URL", "DJANGO_SETTINGS_MODULE", "SECRET_KEY", "PYTEST_CURRENT_TEST")
DATABASE_FILE = "spanlife.sqlite3"


class Installation:
    """Embedded, unless `environment` gives DATABASE_URL or BROKER_URL."""

    def __init__(self, folder, python=sys.executable, **environment):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.home = self.folder / "home"
        self.python = str(python)
        self.program = str(Path(python).with_name("spanlife"))
        self.environment = {name: value for name, value in os.environ.items() if name not in INHERITED_SETTINGS}
        # Without cached bytecode, every process would spend seconds compiling.
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)
        self.environment |= {"SPANLIFE_HOME": str(self.home), "OPENBLAS_NUM_THREADS": "1", **environment}

    def with_tables(self):
        """Start from a copy of a migrated, embedded database, which spares a process that sets it up."""
        if not self.environment.get("DATABASE_URL"):
            self.home.mkdir(exist_ok=True)
            (self.home / DATABASE_FILE).write_bytes(_migrated_database())
        return self

    def run(self, *arguments, check=True):
        """Run `spanlife ARGUMENTS` to its end."""
        command = [self.program, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=900
        )
        assert not check or done.returncode == 0, f"{command} failed:\n{done.stdout}\n{done.stderr}"
        return done

    def shell(self, code):
        """Run Python with Django set up and the models imported; return what it prints."""
        return self.run("shell", "-v0", "-c", code).stdout.strip()

    @contextmanager
    def serving(self, command="serve", *flags):
        """`spanlife serve` or `spanlife demo` on a free port."""
        server = Server(self, command, flags)
        try:
            server.wait_until_up()
            yield server
        finally:
            server.stop()


@cache
def _migrated_database():
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(folder)
        installation.run("migrate")
        with closing(sqlite3.connect(installation.home / DATABASE_FILE)) as database:
            database.execute("VACUUM INTO ?", [f"{folder}/copy"])
        return Path(folder, "copy").read_bytes()


class Server:
    def __init__(self, installation, command, flags=()):
        self.installation = installation
        self.log = installation.folder / f"{command}-{time.monotonic_ns()}.log"
        self.url = self.password = self._token = None
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [installation.program, command, "--port", "0", *flags],
                env=installation.environment,
                cwd=installation.folder,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_until_up(self):
        wait_until(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, "the server to start")
        assert self.process.poll() is None, self.output
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.output)[0]
        self.password = found[1] if (found := re.search(r"Password: (\S+)", self.output)) else None

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def api(self, path, patch=None):
        """GET a route under /api/v1/ as the first user, or PATCH it with these values."""
        self._token = self._token or self.installation.run("token", "admin").stdout.strip()
        request = urllib.request.Request(
            f"{self.url}/api/v1/{path}",
            data=patch and json.dumps(patch).encode(),
            headers={"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"},
            method="PATCH" if patch else "GET",
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(60)

    def stop(self):
        """End the server and all it started, at once."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
