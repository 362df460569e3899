"""All that programs may rely on, as one line for each fact. A release may add facts, and never takes one away.

To record a release: `SPANLIFE_RECORD_SURFACE=1 pytest tests/test_public_surface.py`.
"""

import argparse
import csv
import dataclasses
import inspect
import io
import json
import re
import typing
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from unittest.mock import patch

import pydantic
from django.apps import apps
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

from bridges import cli
from bridges.celery import app as celery_app
from plugins.registry import installed
from testbed.files import ROOT, SAMPLES
from tests.support.api import content

PACKAGES = ("reliability", "plugins", "plugins.testing")
EXPORTS = ("results", "bridges", "members", "inspections", "cores", "profiles", "indices", "records")


def python_names():
    for package in PACKAGES:
        module = import_module(package)
        for name in module.__all__:
            yield from _object(f"{package}.{name}", getattr(module, name))


def _object(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from _signature(name, thing)
    elif inspect.isclass(thing):
        yield from _class(name, thing)


def _class(name, cls):
    own = [base for base in cls.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    for base in cls.__mro__[1:]:
        if base.__module__ == "builtins" or any(base.__name__ in import_module(one).__all__ for one in PACKAGES):
            yield f"{name} is a {base.__name__}"
    yield f"{name} leaves abstract: {sorted(getattr(cls, '__abstractmethods__', ()))}"
    if issubclass(cls, pydantic.BaseModel):
        fields = cls.model_fields
        yield f"{name} requires {[field for field, info in fields.items() if info.is_required()]}"
        for field, info in fields.items():
            yield f"{name}.{field}" + ("" if info.is_required() else f" = {info.default!r}")
            yield from (f"{name}.{field} takes {word!r}" for word in _literals(info.annotation))
    elif any("__init__" in vars(base) for base in own):
        yield from _signature(name, cls)
    if dataclasses.is_dataclass(cls):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(cls) if field.name[0] != "_")
    for attribute in sorted({one for base in own for one in vars(base) if not one.startswith(("_", "model_"))}):
        value = getattr(cls, attribute, None)
        yield f"{name}.{attribute}"
        if inspect.isroutine(value):
            yield from _signature(f"{name}.{attribute}", value)


def _literals(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    return [word for part in typing.get_args(annotation) for word in _literals(part)]


def _signature(name, function):
    arguments = inspect.signature(function).parameters.values()
    single = [one for one in arguments if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    yield f"{name}() requires {[one.name for one in single if one.default is one.empty]}"
    for place, one in enumerate(arguments):
        default = "" if one.default is one.empty else re.sub(r" at 0x\w+", "", f" = {one.default!r}")
        yield f"{name}({one.name}{default})"
        if one.kind not in (one.KEYWORD_ONLY, one.VAR_KEYWORD):
            yield f"{name}({one.name}) is argument {place}"


def commands():
    parsers = {name: _standalone_parser(module) for name, module in cli.STANDALONE.items()}
    for name, app in get_commands().items():
        if app.startswith("bridges."):
            parsers[name] = load_command_class(app, name).create_parser("spanlife", name)
    for name, parser in sorted(parsers.items()):
        yield f"spanlife {name} requires {[one.dest for one in parser._actions if one.required]}"
        for action in parser._actions:
            for flag in action.option_strings or [action.dest.upper()]:
                yield f"spanlife {name} {flag} takes {1 if action.nargs is None else action.nargs} values"
                yield from (f"spanlife {name} {flag} {choice}" for choice in action.choices or ())


def _standalone_parser(module):
    class ParserFoundError(Exception):
        pass

    def stop(parser, *_):
        raise ParserFoundError(parser)

    with patch.object(argparse.ArgumentParser, "parse_args", stop):
        try:
            import_module(module).main([])
        except ParserFoundError as found:
            return found.args[0]


def method_parameters():
    for slug, method in installed().methods.items():
        if installed().packages[slug] == "spanlife":
            schema = method.Parameters.model_json_schema()
            yield from _schema(f"method {slug}", schema, schema, written=True)


def _schema(name, schema, document, written):
    """What is written must stay accepted, with nothing more required. What is read must stay there."""
    if reference := schema.get("$ref"):
        if name.count(".") > 5:
            return
        target = document
        for step in reference.split("/")[1:]:
            target = target[step]
        yield from _schema(name, target, document, written)
    for variant in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from _schema(name, variant, document, written)
    kinds = schema.get("type", [])
    yield from (f"{name} is {kind}" for kind in ([kinds] if isinstance(kinds, str) else kinds))
    if written:
        yield from (f"{name} takes {word!r}" for word in schema.get("enum", ()))
        if "properties" in schema:
            yield f"{name} requires {sorted(schema.get('required', ()))}"
    for field, inner in schema.get("properties", {}).items():
        yield f"{name}.{field}"
        yield from _schema(f"{name}.{field}", inner, document, written)
    if isinstance(schema.get("items"), dict):
        yield from _schema(f"{name}[]", schema["items"], document, written)


def api_operations(api):
    document = json.loads(content(api.send("GET", "schema/")))
    for path, operations in document["paths"].items():
        for verb, operation in operations.items():
            name = f"{verb.upper()} {path}"
            yield f"{name} requires {[one['name'] for one in operation.get('parameters', ()) if one.get('required')]}"
            yield from (f"{name} ?{one['name']}" for one in operation.get("parameters", ()))
            for body in operation.get("requestBody", {}).get("content", {}).values():
                yield from _schema(f"{name} body", body["schema"], document, written=True)
            for status, response in operation["responses"].items():
                # What a write answers is what a read of the same record does.
                for media, body in response.get("content", {}).items() if status.startswith("2") else ():
                    yield f"{name} {status} {media}"
                    if verb == "get" and "results" not in _properties(body.get("schema", {}), document):
                        yield from _schema(f"{name} {status}", body.get("schema", {}), document, written=False)
                    else:
                        yield from (f"{name} {status}.{one}" for one in _properties(body.get("schema", {}), document))


def _properties(schema, document):
    name = schema.get("$ref", "").rsplit("/", 1)[-1]
    return document["components"]["schemas"].get(name, schema).get("properties", {})


def addresses(patterns=None, prefix="/"):
    """Those of the pages, which people keep as bookmarks and which mail links to."""
    for one in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + str(one.pattern)
        if isinstance(one, URLResolver):
            yield from addresses(one.url_patterns, address)
        elif not address.startswith("/api/v1/") and "(?P<app_label>" not in address:
            yield f"address {address}"


def columns(api):
    """The tables of records are in the import format, so these are its columns too."""
    for table in EXPORTS:
        header = next(csv.reader(io.StringIO(content(api.get(f"exports/{table}.csv")).decode("utf-8-sig"))))
        yield from (f"{table}.csv has {column}" for column in header)


def printed_keys():
    sample = str(SAMPLES / "taipei_two_bridges.csv")
    assess = ["assess", sample, "--method", "unbiased-jc", "--format"]
    yield from (f"assess json has {key}" for key in json.loads(_printed(*assess, "json"))[0])
    yield from (f"assess csv has {key}" for key in next(csv.reader(io.StringIO(_printed(*assess, "csv")))))
    yield from (f"methods json has {key}" for key in json.loads(_printed("methods", "--format", "json"))[0])


def _printed(command, *arguments):
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        import_module(cli.STANDALONE[command]).main(arguments)
    return output.getvalue()


def installation():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "bridges").rglob("*.py"))
    yield from (f"setting {name}" for name in re.findall(r"""\benv(?:iron)?\.\w+\(\s*"([A-Z_]+)\"""", source))
    celery_app.loader.import_default_modules()
    yield from (f"task {name}" for name in celery_app.tasks if not name.startswith("celery."))
    for model in apps.get_models():
        if model._meta.app_config.name.startswith("bridges."):
            yield f"table {model._meta.db_table} of {model._meta.label}"
    for module, name in (("wsgi", "application"), ("celery", "app"), ("webserver", "wsgi_app")):
        if re.search(rf"^{name} =", (ROOT / "bridges" / f"{module}.py").read_text(encoding="utf-8"), re.MULTILINE):
            yield f"module bridges.{module} has {name}"
    targets = re.findall(r"^(run|test|install):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.MULTILINE)
    yield from (f"make {target}" for target in targets)


def facts(api):
    parts = python_names(), commands(), method_parameters(), api_operations(api), addresses(), columns(api)
    return {fact for part in (*parts, printed_keys(), installation()) for fact in part}
