"""Every method that Spanlife declares loads and keeps the contract."""

import json
import os
import subprocess
import sys
import tomllib

import pytest

from plugins.registry import GROUP, installed
from plugins.testing import check_method
from testbed.files import ROOT
from testbed.samples import snapshot

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SLUGS = list(PROJECT["entry-points"][GROUP])
SAMPLE_BRIDGES = (
    "Beei-men viaduct",
    "Wann-fwu bridge",
    "Chung-shan bridge pile",
    "Kashitanibashi",
    "Foundry viaduct (illustrative)",
)


def test_all_of_them_load():
    assert [str(error) for error in installed().errors if error.package == "spanlife"] == []


@pytest.mark.parametrize("slug", SLUGS)
def test_it_keeps_the_contract(slug):
    check_method(installed().get(slug), {name: snapshot(name) for name in SAMPLE_BRIDGES})


@pytest.mark.parametrize("slug", SLUGS)
def test_it_explains_itself(slug):
    method = installed().get(slug)
    assert method.description
    assert (ROOT / "docs" / "methods" / f"{slug}.md").is_file()
    fields = method.Parameters.model_fields
    assert [name for name, field in fields.items() if not (field.title and field.description)] == []


ALL_RESULTS = """
import json
from plugins.registry import installed
from plugins.testing import sample_snapshots

full, results = sample_snapshots()["every kind of data"], {}
for slug, method in installed().methods.items():
    results[slug] = method.run(method.narrow(full), method.parse_parameters()).model_dump_json()
print(json.dumps(results))
"""


@pytest.mark.processes
def test_results_are_the_same_in_another_process():
    """The order of a set of strings changes with the hash seed, and would make `verify` cry wolf."""
    command = [sys.executable, "-c", ALL_RESULTS]
    first, second = (
        json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed})) for seed in "12"
    )
    assert [slug for slug in SLUGS if first[slug] != second[slug]] == []
