from bridges.assessments.standing_queries import has_stale_result

__all__ = ["has_stale_result"]
