from bridges.workspace.admin import bridges, declared, inspections, mappings, plans, readings, results, tokens

__all__ = ["bridges", "inspections", "mappings", "plans", "readings", "results", "tokens"]

declared.register_the_rest()
