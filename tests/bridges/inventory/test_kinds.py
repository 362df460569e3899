import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from django.apps import apps

from bridges.inventory import kinds
from bridges.inventory.models.base import Record, model_of

ROOT = Path(__file__).parents[3]
NEW_KINDS = Path(__file__).with_name("new_kinds")


def test_every_record_is_declared_after_its_parent():
    records = {model for model in apps.get_app_config("inventory").get_models() if issubclass(model, Record)}
    assert records == set(map(model_of, kinds.ALL))
    assert all(set(kind.ancestors) <= set(kinds.ALL[:at]) for at, kind in enumerate(kinds.ALL))


@pytest.mark.parametrize("kind", kinds.ALL, ids=lambda kind: kind.name)
def test_a_model_agrees_with_its_declaration(kind):
    model = model_of(kind)
    assert model.declared is kind
    assert {field.name for field in model._meta.fields} >= {*kind.entered, *(one.name for one in kind.ancestors[:1])}
    if kind.snapshot:
        lists = {where.place for _, where in kinds.in_snapshot_under(kind)}
        assert set(kind.snapshot.shape.model_fields) - lists <= set(kind.entered)
    if kind in kinds.KEYED:
        assert kind.parent in (kinds.BRIDGE, kinds.INSPECTION)
        assert kind.key
        assert ("member" in kind.key) == kind.on_member


def insert(path, before, text):
    source = path.read_text()
    assert source.count(before) == 1
    path.write_text(source.replace(before, f"{text}\n{before}"))


@pytest.mark.processes
def test_a_new_kind_needs_only_its_declaration_model_and_shape(tmp_path):
    """Adds a kind under the bridge, one under the inspection and a catalogue, as docs/architecture.md says."""
    for name in ("bridges", "plugins", "testbed", "tests/support"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for file in (ROOT / "pyproject.toml", *ROOT.glob("tests/*.py")):
        shutil.copy(file, tmp_path / file.relative_to(ROOT))
    (tmp_path / "tests/data").symlink_to(ROOT / "tests/data")
    shutil.copy(NEW_KINDS / "trial.py", tmp_path / "tests")

    insert(tmp_path / "bridges/inventory/kinds.py", "_BY_HAND = ", (NEW_KINDS / "kinds.txt").read_text())
    with (tmp_path / "bridges/inventory/models/__init__.py").open("a") as models:
        models.write((NEW_KINDS / "models.txt").read_text())
    shapes = tmp_path / "plugins/snapshot.py"
    insert(shapes, "class Inspection(", (NEW_KINDS / "shapes.txt").read_text())
    insert(shapes, "    indices: tuple", "    cracks: tuple[Crack, ...] = ()")
    insert(shapes, "    earlier: tuple", "    closures: tuple[Closure, ...] = ()")

    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    command = [sys.executable, "-m", "pytest", "-q", "--no-migrations", "--tb=short", "tests/trial.py"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
