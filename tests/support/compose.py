"""Runs the services of docker-compose.yml as processes, with the file's own commands and environment."""

import os
import re
import secrets
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import yaml

from testbed.files import ROOT
from testbed.services import free_port, postgres_database

FILE = ROOT / "docker-compose.yml"
SECRETS = ("SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD")


def example_settings():
    lines = (ROOT / ".env.example").read_text().splitlines()
    return dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))


def filled_in(**settings):
    """The .env file as an operator would leave it."""
    return example_settings() | {name: secrets.token_hex(32) for name in SECRETS} | settings


def services(settings):
    """With `${NAME:-default}` and `${NAME:?message}` resolved as Compose does."""

    def resolve(match):
        name, kind, rest = match.groups()
        if not settings.get(name) and kind == "?":
            raise LookupError(name)
        return settings.get(name) or rest

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", resolve, FILE.read_text()))["services"]


@contextmanager
def stack(folder, settings):
    with ExitStack() as ending:
        made = Stack(Path(folder), settings, ending.enter_context(postgres_database()))
        ending.callback(made.kill)
        yield made


class Stack:
    """Only addresses change: containers' names and ports become loopback ones, and the volume a folder."""

    def __init__(self, folder, settings, database_url):
        self.folder, self.settings, self.services = folder, settings, services(settings)
        self.log, self.processes = folder / "services.log", []
        self.web_port, self.redis_port = free_port(), free_port()
        made = self.services["postgres"]["environment"]
        self._addresses = {
            "postgres://{POSTGRES_USER}:{POSTGRES_PASSWORD}@postgres:5432/{POSTGRES_DB}".format(**made): database_url,
            "@redis:6379": f"@127.0.0.1:{self.redis_port}",
            "-p 6379": f"-p {self.redis_port}",
            "127.0.0.1:8000": f"127.0.0.1:{self.web_port}",
            "0.0.0.0:8000": f"127.0.0.1:{self.web_port}",
        }

    def start(self, name, *more):
        with self.log.open("a") as log:
            command, options = self._process(name, [*self.services[name]["command"], *more])
            self.processes.append(subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, **options))
        return self.processes[-1]

    def run(self, name, *command):
        """`docker compose run NAME [COMMAND]`."""
        command, options = self._process(name, command or self.services[name]["command"])
        return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)

    def healthy(self, name):
        kind, *command = self.services[name]["healthcheck"]["test"]
        return self.run(name, *(["sh", "-c"] if kind == "CMD-SHELL" else []), *command).returncode == 0

    def kill(self):
        for process in self.processes:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _process(self, name, command):
        service = self.services[name]
        given = (self.settings if "env_file" in service else {}) | service.get("environment", {})
        image = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(self.folder),
            "SPANLIFE_HOME": str(self.folder / "home"),
        }
        # The test's database may be reached through libpq's own variables.
        inherited = {name: value for name, value in os.environ.items() if name.startswith(("PG", "LD_"))}
        environment = inherited | image | {name: self._local(value) for name, value in given.items()}
        return list(map(self._local, command)), {"env": environment, "cwd": self.folder, "stdin": subprocess.DEVNULL}

    def _local(self, text):
        for there, here in self._addresses.items():
            text = text.replace(there, here)
        return text
