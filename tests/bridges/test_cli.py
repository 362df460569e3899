import pytest
from django.core.management import get_commands

from bridges.cli import STANDALONE, USAGE
from testbed.installation import Installation


def test_the_help_names_every_command():
    own = {name for name, app in get_commands().items() if app.startswith("bridges.")}
    assert own | set(STANDALONE) <= set(USAGE.replace(",", " ").split())


@pytest.mark.processes
def test_an_installation_that_is_not_set_up_gets_a_plain_message(tmp_path):
    refused = Installation(tmp_path).run("verify", check=False)
    assert refused.returncode == 1
    assert "spanlife migrate" in refused.stderr
    assert "Traceback" not in refused.stderr


@pytest.mark.processes
def test_redirected_output_is_utf8_under_a_windows_code_page(tmp_path):
    installation = Installation(tmp_path, PYTHONIOENCODING="cp1252").with_tables()
    rows = "".join(f"惠通橋,1970,2020-05-06,{cover},{depth}\n" for cover, depth in ((30, 10), (35, 12), (40, 17)))
    header = "bridge,year_built,inspection_date,cover_mm,carbonation_depth_mm\n"
    (tmp_path / "cores.csv").write_text(header + rows, encoding="utf-8")
    assert "β" in installation.run("methods", "unbiased-jc").stdout
    assert "惠通橋" in installation.run("assess", "cores.csv", "--method", "unbiased-jc", "--format", "csv").stdout
    assert "橋.csv" in installation.run("import", "橋.csv", check=False).stderr
