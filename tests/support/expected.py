"""Reference values, computed independently of Spanlife."""

import json

from testbed.files import ROOT

EXPECTED = json.loads((ROOT / "tests" / "data" / "expected.json").read_text(encoding="utf-8"))
