"""What can be known of the Docker files without a Docker engine."""

import json
import re
import tomllib

import jsonschema
import pytest
import yaml
from check_jsonschema.builtin_schemas import get_builtin_schema

from testbed.files import ROOT
from tests.support import compose

SERVICES = compose.services(compose.filled_in(SITE_URL="https://bridges.example.org"))
DOCKERFILE = (ROOT / "Dockerfile").read_text()
OWN = ("migrate", "web", "worker", "beat")


def instruction(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)[-1]


def test_it_follows_the_compose_schema():
    schema, document = get_builtin_schema("vendor.compose-spec"), yaml.safe_load(compose.FILE.read_text())
    validator = jsonschema.validators.validator_for(schema)(schema)
    assert list(validator.iter_errors(document)) == []
    document["services"]["web"]["helthcheck"] = {}
    assert not validator.is_valid(document)


@pytest.mark.parametrize("name", [*compose.SECRETS, "SITE_URL"])
def test_there_is_no_default_for(name):
    assert compose.example_settings()[name] == ""
    with pytest.raises(LookupError, match=name):
        compose.services(compose.filled_in(SITE_URL="http://localhost:8000") | {name: ""})


def test_migrations_run_once_and_before_the_rest():
    assert [name for name in OWN if "migrate" in SERVICES[name]["command"]] == ["migrate"]
    assert SERVICES["migrate"]["restart"] == "no"
    for name in OWN[1:]:
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}


def test_all_that_keeps_running_has_a_health_check():
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]


def test_only_the_web_port_is_published_and_only_to_this_host():
    assert {name: one["ports"] for name, one in SERVICES.items() if "ports" in one} == {"web": ["127.0.0.1:8000:8000"]}


def test_all_share_the_folder_that_the_image_keeps_files_in():
    home = re.search(r"SPANLIFE_HOME=(\S+)", instruction("ENV"))[1]
    assert [SERVICES[name]["volumes"] for name in OWN] == [[f"home:{home}"]] * 4


def test_the_image_runs_the_web_service_and_not_as_root():
    assert json.loads(instruction("CMD")) == SERVICES["web"]["command"]
    assert int(instruction("USER")) > 0


def test_the_build_gets_what_the_package_needs_and_nothing_private():
    rules = [line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {"pyproject.toml", "requirements.txt", project["project"]["readme"], *project["project"]["license-files"]}
    needed |= set(project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"])
    needed |= set(project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"])
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == needed | {"examples", "extensions"}
