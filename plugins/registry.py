"""Finds methods by entry point. One that fails to load is reported and harms no other."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata

from plugins.contract import Method, parameters_json
from plugins.parameters import Parameters

GROUP = "spanlife.methods"
MAX_SLUG_LENGTH = 64
MAX_VERSION_LENGTH = 32


@dataclass(frozen=True)
class LoadError:
    entry_point: str
    package: str
    reason: str

    def __str__(self) -> str:
        return f"Method {self.entry_point} of package {self.package} was not loaded: {self.reason}"


class UnknownMethodError(LookupError):
    """No installed method has this slug."""


@dataclass
class Registry:
    methods: dict[str, Method] = field(default_factory=dict)
    packages: dict[str, str] = field(default_factory=dict)
    errors: list[LoadError] = field(default_factory=list)

    def get(self, slug: str) -> Method:
        if slug not in self.methods:
            raise UnknownMethodError(f"No method {slug} is installed. There are: {', '.join(self.methods)}.")
        return self.methods[slug]

    def learners(self) -> list[Method]:
        return [one for one in self.methods.values() if one.learns]


def load(entry_points: Iterable[metadata.EntryPoint]) -> Registry:
    """Spanlife's own methods load first, so that no other package can take their slugs."""
    found = Registry()
    named = [(point.dist.name if point.dist else "unknown", point) for point in entry_points]
    for package, point in sorted(named, key=lambda pair: (pair[0] != "spanlife", pair[0], pair[1].name)):
        try:
            method = validate(point.load())
            if method.slug in found.methods:
                raise ValueError(f"the slug {method.slug} is taken by {found.packages[method.slug]}")
        except (Exception, SystemExit) as error:
            found.errors.append(LoadError(point.name, package, f"{type(error).__name__}: {error}"))
        else:
            found.methods[method.slug] = method
            found.packages[method.slug] = package
    return found


def validate(candidate: object) -> Method:
    """An instance of the class, if its declarations keep the contract."""
    if not (isinstance(candidate, type) and issubclass(candidate, Method)):
        raise TypeError("it is not a subclass of plugins.Method")
    method = candidate()
    for name in ("slug", "version", "title", "citation"):
        value = getattr(method, name, None)
        if not (isinstance(value, str) and value):
            raise TypeError(f"its {name} must be a non-empty string")
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", method.slug) or len(method.slug) > MAX_SLUG_LENGTH:
        raise ValueError(f"its slug must be up to {MAX_SLUG_LENGTH} lower-case letters, digits and hyphens")
    if len(method.version) > MAX_VERSION_LENGTH:
        raise ValueError(f"its version must be up to {MAX_VERSION_LENGTH} characters")
    if not (isinstance(method.Parameters, type) and issubclass(method.Parameters, Parameters)):
        raise TypeError("its Parameters must be a subclass of plugins.Parameters")
    parameters_json(method.parse_parameters())
    return method


@cache
def installed() -> Registry:
    """The methods of this environment, loaded once per process."""
    return load(metadata.entry_points(group=GROUP))
