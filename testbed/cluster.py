"""Real workers and beats around one installation, and a process that acts on it as the web server would."""

import json
import os
import subprocess
import sys
import tempfile
import traceback
from contextlib import ExitStack, contextmanager
from importlib import import_module

from bridges.operations.supervisor import CHILDREN
from testbed import trial_methods
from testbed.installation import Installation
from testbed.services import postgres_database, redis_server


@contextmanager
def cluster(actions, production, methods=(), **environment):
    """Embedded, or on PostgreSQL and Redis. `actions` names the module whose functions `Cluster.do` calls."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="spanlife-cluster-"))
        redis = None
        if production:
            redis = stack.enter_context(redis_server())
            environment |= {"BROKER_URL": redis.url, "DATABASE_URL": stack.enter_context(postgres_database())}
        path = trial_methods.install(f"{folder}/site", *methods)
        made = Cluster(Installation(folder, PYTHONPATH=path, **environment).with_tables(), actions, redis)
        stack.callback(made.close)
        made.do("prepare")
        yield made


class Cluster:
    def __init__(self, installation, actions, redis):
        self.installation, self.redis = installation, redis
        self.log = installation.folder / "processes.log"
        self._started, self._workers = [], []
        self._actor = self._start([sys.executable, "-m", __name__, actions], stdout=subprocess.PIPE)

    def do(self, action, *arguments, **options):
        self._actor.stdin.write(json.dumps([action, arguments, options]) + "\n")
        self._actor.stdin.flush()
        line = self._actor.stdout.readline()
        assert line, self.log.read_text()
        answer = json.loads(line)
        assert "error" not in answer, answer["error"]
        return answer["value"]

    def workers(self, count):
        """Start or stop workers until there are this many, and return them."""
        self._workers = [one for one in self._workers if one.poll() is None]
        while len(self._workers) > count:
            self.stop(self._workers.pop())
        while len(self._workers) < count:
            self._workers.append(self.start_worker())
        return list(self._workers)

    def start_worker(self, **environment):
        return self._start(CHILDREN["worker"], environment)

    def start_beat(self):
        return self._start(CHILDREN["beat"])

    def stop(self, process):
        process.terminate()
        process.wait(120)

    def close(self):
        for process in self._started:
            process.kill()
            with process:
                pass

    def _start(self, command, environment=(), **pipes):
        with self.log.open("a") as log:
            process = subprocess.Popen(
                command,
                env=self.installation.environment | dict(environment),
                cwd=self.installation.folder,
                text=True,
                **({"stdin": subprocess.PIPE, "stdout": log, "stderr": log} | pipes),
            )
        self._started.append(process)
        return process


def _act(module):
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "bridges.settings"
    django.setup()
    actions, answers, sys.stdout = import_module(module), sys.stdout, sys.stderr
    for line in sys.stdin:
        name, arguments, options = json.loads(line)
        try:
            answer = {"value": getattr(actions, name)(*arguments, **options)}
        except Exception:
            answer = {"error": traceback.format_exc()}
        print(json.dumps(answer, default=str), file=answers, flush=True)


if __name__ == "__main__":
    _act(sys.argv[1])
