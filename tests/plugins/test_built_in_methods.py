"""Every method that Spanlife declares loads and keeps the contract."""

import json
import os
import random
import subprocess
import sys
import tomllib

import pytest

from plugins import Core
from plugins.registry import GROUP, installed
from plugins.testing import check_method, sample_snapshots
from testbed.files import ROOT
from testbed.samples import bridge_names, snapshot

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


def _with_only(whole, fields, indices):
    blank = {
        name: field.default for name, field in Core.model_fields.items() if name not in {"label", "member", *fields}
    }
    visits = [
        one.model_copy(
            update={
                "cores": tuple(core.model_copy(update=blank) for core in one.cores),
                "indices": one.indices if indices else (),
            }
        )
        for one in whole.inspections
    ]
    return whole.model_copy(update={"inspection": visits[-1], "earlier": tuple(visits[:-1])})


@pytest.mark.parametrize("slug", [one for one in SLUGS if "could_run_unasked" in vars(type(installed().get(one)))])
def test_no_bridge_on_which_it_would_run_is_ruled_out(slug):
    method, draw, ruled_out = installed().get(slug), random.Random(0), 0
    parameters, fields = method.parse_parameters(), sorted(Core.model_fields)
    for full in (*sample_snapshots().values(), *map(snapshot, bridge_names())):
        thinned = [_with_only(full, draw.sample(fields, draw.randint(2, 7)), draw.random() < 0.3) for _ in range(8)]
        for whole in (one for one in (full, *thinned) if not method.could_run_unasked(one, parameters)):
            ruled_out += 1
            for at, visit in enumerate(whole.inspections):
                then = whole.model_copy(
                    update={"inspection": visit, "earlier": whole.inspections[:at], "year": visit.year}
                )
                assert not method.check(method.narrow(then), parameters).automatic
    assert ruled_out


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
