import errno
import logging
import os
import signal
import socket
import sys
import threading
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from waitress.server import create_server

from bridges import broker, cores
from bridges.home import taking_turns
from bridges.operations.first_user import FIRST_USER, create_first_user
from bridges.operations.supervisor import supervise, with_workers

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Start the web server, the workers and the scheduler on this computer. Ctrl-C stops them all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="Default 8000; 0 takes any free port.")
        cores.add_workers_argument(parser)

    def handle(self, *args: Any, port: int, workers: int | None, **options: Any) -> None:
        with _listen(port) as listener:
            try:
                # Of two that start together, the second waits and then finds all this done.
                with taking_turns(settings.SPANLIFE_HOME):
                    call_command("migrate", verbosity=0, interactive=False)
                    broker.prepare()
                    self.load_data()
            except KeyboardInterrupt:
                raise CommandError("Stopped before it had started. Nothing is lost.") from None
            stop = _stop_on_signals()
            # Requests wait their turn for a thread, which is no cause for a warning.
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)
            # SPANLIFE_PROXY_COUNT alone decides whether forwarded headers are believed.
            application = get_wsgi_application()
            server = create_server(application, sockets=[listener], threads=8, clear_untrusted_proxy_headers=False)
            threading.Thread(target=server.run, daemon=True).start()
            with taking_turns(settings.SPANLIFE_HOME):
                self._greet(listener.getsockname()[1], create_first_user())
            connections.close_all()
            supervise(with_workers(workers or cores.by_default()), stop)
            server.close()
        self.stdout.write("Spanlife has stopped.")

    def load_data(self) -> None:
        """For `demo`."""

    def _greet(self, port: int, password: str | None) -> None:
        lines = ["", f"Spanlife is running at http://{HOST}:{port}/", f"  Data:     {settings.SPANLIFE_HOME}"]
        if password:
            lines += [
                f"  User:     {FIRST_USER}",
                f"  Password: {password}",
                "Keep the password: it is shown only now.",
            ]
        else:
            program = sys.argv[0] if os.sep in sys.argv[0] and not sys.argv[0].endswith(".py") else "spanlife"
            lines += [f"Sign in as before. For a new password: {program} changepassword {FIRST_USER}"]
        self.stdout.write("\n".join([*lines, "Press Ctrl-C to stop."]))
        self.stdout.flush()


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"A port is a number from 0 to 65535, not {port}.")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        other = 8001 if port == 8000 else 8000
        raise CommandError(f"Port {port} {cause}. Choose another: --port {other}, or make run PORT={other}.") from None


def _stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        # A hang-up that is being ignored, as under nohup, stays ignored.
        if hasattr(signal, name) and not (name == "SIGHUP" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    return stop
