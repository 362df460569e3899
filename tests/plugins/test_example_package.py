"""The example package builds and passes its own tests, and the guide shows its real code."""

import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from testbed.files import ROOT

EXAMPLE = ROOT / "examples" / "spanlife-en13791"


@pytest.mark.processes
def test_its_own_tests_pass_against_its_wheel(tmp_path):
    (wheel,) = WheelBuilder(str(EXAMPLE)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    search_path = os.pathsep.join((str(tmp_path / "site"), str(ROOT)))
    finished = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"],
        cwd=EXAMPLE,
        env=os.environ | {"PYTHONPATH": search_path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr


def test_installing_it_never_sends_pip_looking_for_spanlife():
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert [name for name in project["dependencies"] if name.lower().startswith("spanlife")] == []


def test_the_guides_code_is_the_examples():
    guide = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    sources = [path.read_text(encoding="utf-8") for kind in ("py", "toml") for path in EXAMPLE.rglob(f"*.{kind}")]
    blocks = re.findall(r"```(?:python|toml)\n(.*?)```", guide, flags=re.DOTALL)
    assert len(blocks) >= 4
    assert [block for block in blocks if not any(block in source for source in sources)] == []
