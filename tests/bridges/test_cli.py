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
