"""An earlier release, taken from this repository's history, to run beside today's on the same libraries."""

import io
import subprocess
import tomllib
import zipfile
from pathlib import Path

from testbed.files import ROOT

RELEASE_1_0_0 = "c23f113be79b944b9acb2c8d5d6acd6bf9741bd0"


def unpack(commit: str, folder: Path) -> Path:
    """With the folder as PYTHONPATH, `spanlife` is that release, with its own methods."""
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", "--format=zip", commit])
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder)
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    metadata = folder / f"spanlife-{project['version']}.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: spanlife\nVersion: {project['version']}\n")
    methods = (f"{slug} = {target}\n" for slug, target in project["entry-points"]["spanlife.methods"].items())
    (metadata / "entry_points.txt").write_text("[spanlife.methods]\n" + "".join(methods))
    return folder
