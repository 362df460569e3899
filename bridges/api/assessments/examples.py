"""Examples for the OpenAPI schema. They use whichever method is installed first."""

from typing import Any

from plugins.registry import installed


def add_examples(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """A hook that runs once the schema is built, so that no method is loaded before it is needed."""
    for slug in list(installed().methods)[:1]:
        bodies = {
            "assessments": ("A run under the bridge's plan", {"inspection": 1, "method": slug}),
            "plans": ("A plan that keeps the defaults", {"bridge": 1, "method": slug, "parameters": {}}),
        }
        for route, (summary, body) in bodies.items():
            content = result["paths"][f"/api/v1/{route}/"]["post"]["requestBody"]["content"]
            content["application/json"]["examples"] = {"Example": {"summary": summary, "value": body}}
    return result
