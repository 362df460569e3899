from bridges.workspace.admin import bridges, inspections, mappings, plans, readings, results, tokens

__all__ = ["bridges", "inspections", "mappings", "plans", "readings", "results", "tokens"]
