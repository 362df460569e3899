"""`python -m tests.support.release_archive` writes this release's archive, which every later one must restore.

Run it as the last step before a release, and never again under that version number.
"""

import os
import tempfile
from importlib import metadata

import django
from django.core.management import call_command

from testbed.files import ROOT

FOLDER = ROOT / "tests" / "data" / "backups"
# With a rating added, they give a result of every built-in method.
SAMPLES = (
    "Wann-fwu bridge",
    "Kashitanibashi",
    "Chung-shan bridge pile",
    "Salt road overpass (illustrative)",
    "Foundry viaduct (illustrative)",
)


def main():
    with tempfile.TemporaryDirectory() as home:
        for name in ("DATABASE_URL", "BROKER_URL"):
            os.environ.pop(name, None)
        os.environ.update(SPANLIFE_HOME=home, DJANGO_SETTINGS_MODULE="bridges.settings", OPENBLAS_NUM_THREADS="1")
        django.setup()
        from bridges import broker
        from tests.support import backups

        call_command("migrate", verbosity=0)
        broker.prepare()
        backups.fill(*SAMPLES)
        backups.rate_and_repair("Foundry viaduct (illustrative)")
        FOLDER.mkdir(exist_ok=True)
        call_command("backup", FOLDER / f"spanlife-{metadata.version('spanlife')}.zip", overwrite=True)


if __name__ == "__main__":
    main()
