import os
from importlib import metadata

from testbed.files import ROOT
from tests.support import surface
from tests.support.api import Api
from tests.support.records import make_user

RELEASES = ROOT / "tests" / "data" / "surface"


def test_all_that_a_release_made_public_is_still_there(db):
    facts = surface.facts(Api(make_user("Engineer")))
    if os.environ.get("SPANLIFE_RECORD_SURFACE"):
        # Opened with "x", so that a released list is never written over.
        with (RELEASES / f"{metadata.version('spanlife')}.txt").open("x", encoding="utf-8") as file:
            file.writelines(f"{fact}\n" for fact in sorted(facts))
    released = {path.stem: path.read_text(encoding="utf-8").splitlines() for path in RELEASES.glob("*.txt")}
    assert "reliability.form" in released["1.0.0"]
    assert [f"{version}: {fact}" for version, some in released.items() for fact in some if fact not in facts] == []
