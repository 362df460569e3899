"""Keeps PostgreSQL's statistics abreast of tables that grow quickly.

Its own upkeep comes a minute or more after an import. Until then it reads whole tables to find a few bridges' rows.
"""

from django.apps import apps
from django.db import connection, transaction

GROWTH = 4
LEAST_PAGES = 2
# A tenth of PostgreSQL's usual sample, which is enough to tell a key from a flag.
DETAIL = 10

_OUTGROWN = """
    SELECT relname FROM pg_class
    WHERE relname = ANY(%s) AND pg_table_is_visible(oid) AND pg_has_role(relowner, 'USAGE')
    AND pg_relation_size(oid) / current_setting('block_size')::int > %s * GREATEST(relpages::bigint, %s)
"""


def catch_up() -> list[str]:
    """Returns the tables that had outgrown their statistics. One that is busy is left for the next call."""
    if connection.vendor != "postgresql":
        return []
    models = (*apps.get_app_config("inventory").get_models(), *apps.get_app_config("assessments").get_models())
    tables = [model._meta.db_table for model in models if not hasattr(model, "history_date")]
    with connection.cursor() as cursor:
        cursor.execute(_OUTGROWN, [tables, GROWTH, LEAST_PAGES])
        outgrown = [name for (name,) in cursor.fetchall()]
        for name in outgrown:
            with transaction.atomic():
                cursor.execute(f"SET LOCAL default_statistics_target = {DETAIL}")
                cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(name)}")
    return outgrown
