"""The `spanlife` command: Django's management commands, and those that need no installation."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module, metadata

from bridges.garbage import SELDOM

# These skip Django's start-up, which would take longer than they do and would create a state folder.
STANDALONE = {
    "advise": "bridges.exchange.advise",
    "assess": "bridges.exchange.assess",
    "learn": "bridges.exchange.learn",
    "methods": "bridges.assessments.list_methods",
    "programme": "bridges.exchange.programme",
}

USAGE = """usage: spanlife COMMAND [--help]

  serve, demo       start Spanlife on this computer, without or with the sample bridges
  advise FILE...    give one action for each bridge in some files; stores nothing
  assess FILE...    print each method's results for some files; stores nothing
  learn [FILE...]   learn how fast condition ratings change; stores nothing
  programme         choose the works that a budget is best spent on
  import FILE...    store the records in files
  export            write records or results as CSV, xlsx or GeoJSON
  report [CODE]     write a bridge's PDF report, or the summary of the stock
  methods [SLUG]    list the methods, or show one's parameters
  token USER        make a token for the REST API
  verify            recompute stored results
  backup, restore   save or load a whole installation
  sweep             re-assess due bridges and recover lost work now
  health            check the database, broker, workers and scheduler
  firstuser         create the user admin in a production installation

`spanlife help` lists Django's commands too, such as migrate and changepassword."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridges.settings")
    # The problems are small: threads in the numerical libraries would only fight the workers for cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Python would search all the libraries' objects for garbage at exit, for a fifth of a short command's time.
    atexit.register(gc.freeze)
    gc.set_threshold(SELDOM)
    _print_any_character()
    arguments = sys.argv[1:]
    if len(arguments) == 2 and arguments[0] == "help" and arguments[1] in STANDALONE:
        arguments = [arguments[1], "--help"]
    try:
        if arguments in ([], ["--help"], ["-h"]):
            print(USAGE)
        elif arguments in (["--version"], ["version"]):
            print(metadata.version("spanlife"))
        elif arguments[0] in STANDALONE:
            sys.exit(import_module(STANDALONE[arguments[0]]).main(arguments[1:]))
        else:
            _manage(arguments)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _print_any_character() -> None:
    """Files and pipes get UTF-8, where Windows would choose a code page that lacks β and most names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def _manage(arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line
    from django.db import OperationalError, ProgrammingError

    try:
        execute_from_command_line(["spanlife", *arguments])
    except (OperationalError, ProgrammingError) as error:
        if "--traceback" in arguments:
            raise
        sys.exit(
            f"The database failed: {error}\n"
            "Check SPANLIFE_HOME and DATABASE_URL, and that `spanlife serve` or `spanlife migrate` has set it up."
        )
