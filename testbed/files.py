"""Where tests and benchmarks find data."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "bridges" / "sample_data"
OUTSIDE = Path(os.environ.get("SPANLIFE_OUTSIDE_DATA", ROOT.parent / "shared" / "outside"))


def outside(name):
    """A public file that may not be redistributed; the test is skipped where it is absent."""
    if not (OUTSIDE / name).exists():
        pytest.skip(f"{name} is not at hand; set SPANLIFE_OUTSIDE_DATA to its folder")
    return OUTSIDE / name


def require(present, what):
    """Skip for want of a browser or service, except under CI, where it must be there."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")
