"""`spanlife programme` on the installation, and its documents."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest
from pypdf import PdfReader

from bridges.exchange import programme as command
from bridges.programmes.models import Programme
from tests.support.methods import installed_methods
from tests.support.programmes import METHODS, STOCK, make_stock, this_year


@pytest.fixture
def stock(db):
    with installed_methods(*METHODS):
        make_stock()
        yield


def stock_file(folder):
    rows = [
        f"{code},{name},1970,{area},20000,{this_year() - 1}-06-01,{deck}" for code, (name, deck, area) in STOCK.items()
    ]
    header = "bridge_code,bridge,year_built,deck_area_m2,daily_traffic,inspection_date,deck_condition"
    (folder / "stock.csv").write_text("\n".join([header, *rows]), "utf-8")
    return str(folder / "stock.csv")


def test_the_command_gives_the_same_programme_for_the_installation_as_for_its_file(stock, tmp_path, capsys):
    printed = []
    for files in ([], [stock_file(tmp_path)]):
        assert command.main([*files, "--budget", "400000", "--years", "3", "--format", "json"]) == 0
        printed.append(json.loads(capsys.readouterr().out))
    assert printed[0] == printed[1] == Programme.objects.get().outcome().model_dump(mode="json")


def test_the_command_writes_a_workbook_and_refuses_what_needs_a_file(stock, tmp_path, capsys):
    flags = ["--budget", "400000", "--years", "3", "--format", "xlsx", "--output", str(tmp_path / "out.xlsx")]
    (tmp_path / "terms.json").write_text('{"currency": "EUR"}')
    for wrong in (["--set", "target_beta=2"], ["--terms", str(tmp_path / "terms.json")]):
        assert command.main([*flags, *wrong]) == 2
        assert "a FILE" in capsys.readouterr().err
    assert not Programme.objects.exists()
    sheets = []
    for files in ([], [stock_file(tmp_path)]):
        assert command.main([*files, *flags]) == 0
        sheets.append(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["works"].values))
    assert sheets[0] == sheets[1] and {row[0] for row in sheets[0]} == {"bridge_code", "U", "P1", "P2"}


@pytest.mark.processes
def test_a_pdf_from_files_needs_no_installation(tmp_path):
    flags = ["--budget", "400000", "--years", "3", "--format", "pdf", "--output", tmp_path / "out.pdf"]
    environment = os.environ | {"SPANLIFE_HOME": str(tmp_path / "home")}
    subprocess.run(
        [sys.executable, "-m", "bridges", "programme", stock_file(tmp_path), *flags], env=environment, check=True
    )
    assert "This programme" in PdfReader(tmp_path / "out.pdf").pages[0].extract_text()
    assert not (tmp_path / "home").exists()
