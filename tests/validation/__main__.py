"""Writes docs/validation.md from the sections in this folder: `make validation`. ARGS can name some of them."""

import importlib
import re
import sys
from pathlib import Path

from testbed.files import ROOT

PAGE = ROOT / "docs" / "validation.md"
INTRODUCTION = """# Validation

How Spanlife's figures compare with references that do not come from its code: values computed independently from the
papers' equations (`tests/data/expected.json`), closed forms, OpenTURNS, and synthetic data with a known truth. Where a
paper prints another figure, the method's own page gives the reason.

`make validation` computes and writes this page. A section that reads public data which may not be redistributed is
recomputed when `SPANLIFE_OUTSIDE_DATA` names the folder that holds it, and is otherwise kept as it stands.
"""


def main():
    before = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    kept = dict(re.findall(r"^## (.+?)\n\n(.*?)\n*(?=^## |\Z)", before, re.MULTILINE | re.DOTALL))
    names = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))
    modules = [importlib.import_module(f"tests.validation.{name}") for name in names]
    parts = [INTRODUCTION]
    for module in (module for module in modules if hasattr(module, "TITLE")):
        print(module.TITLE, file=sys.stderr)
        chosen = not sys.argv[1:] or module.__name__.rpartition(".")[2] in sys.argv[1:]
        if text := (chosen and module.section()) or kept.get(module.TITLE):
            parts.append(f"## {module.TITLE}\n\n{text.strip()}\n")
    PAGE.write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
