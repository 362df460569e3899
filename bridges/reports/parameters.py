"""Describes a method's parameters from their JSON schema, for forms and for the Methods page."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from plugins import Parameters
from plugins.registry import installed

_LIMITS = {"minimum": "at least", "exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}
_SIMPLE = ("number", "integer", "boolean", "string")


@dataclass(frozen=True)
class ParameterSpec:
    """`kind` is "number", "integer", "boolean", "string", "choice", "matrix", or "json" for anything else."""

    name: str
    title: str
    help: str
    unit: str
    default: Any
    kind: str
    optional: bool
    choices: tuple[Any, ...]
    limits: str
    advanced: bool


def parameter_specs(slug: str) -> tuple[ParameterSpec, ...]:
    """Empty when the method is not installed."""
    method = installed().methods.get(slug)
    return _specs(method.Parameters) if method else ()


@cache
def _specs(model: type[Parameters]) -> tuple[ParameterSpec, ...]:
    try:
        schema = model.model_json_schema(by_alias=False)
    except Exception:  # A plugin's type may have no schema. Its values can still be typed as JSON.
        schema = {}
    defaults = model().model_dump(mode="json")
    specs = []
    for name, field in model.model_fields.items():
        described = schema.get("properties", {}).get(name, {})
        variants = [_resolved(one, schema) for one in described.get("anyOf", [described])]
        real = [one for one in variants if one.get("type") != "null"]
        only = real[0] if len(real) == 1 else {}
        choices = tuple(only.get("enum", [only["const"]] if "const" in only else ()))
        specs.append(
            ParameterSpec(
                name=name,
                title=field.title or name.replace("_", " ").capitalize(),
                help=field.description or "",
                unit=str(described.get("unit", "")),
                default=defaults.get(name),
                kind="choice" if choices else _kind(only),
                optional=len(real) < len(variants) or None in choices,
                choices=tuple(one for one in choices if one is not None),
                limits=_limits(only),
                advanced=bool(described.get("advanced")),
            )
        )
    return tuple(specs)


def _kind(variant: dict[str, Any]) -> str:
    if variant.get("type") in _SIMPLE:
        return str(variant["type"])
    return "matrix" if variant.get("items", {}).get("items", {}).get("type") == "number" else "json"


def _limits(variant: dict[str, Any]) -> str:
    if {"minimum", "maximum"} <= variant.keys():
        return f"from {variant['minimum']:.10g} to {variant['maximum']:.10g}"
    return " and ".join(f"{words} {variant[key]:.10g}" for key, words in _LIMITS.items() if key in variant)


def _resolved(variant: dict[str, Any], schema: dict[str, Any]) -> dict[str, Any]:
    return schema.get("$defs", {}).get(variant.get("$ref", "").rpartition("/")[2], variant)
