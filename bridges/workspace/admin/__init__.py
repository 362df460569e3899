from bridges.workspace.admin import (
    bridges,
    declared,
    inspections,
    mappings,
    plans,
    readings,
    results,
    tokens,
    treatments,
    works,
)

__all__ = ["bridges", "inspections", "mappings", "plans", "readings", "results", "tokens", "treatments", "works"]

declared.register_the_rest()
