"""A new database gets its tables at once, and they are those that the migrations give one by one."""

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection

from bridges.operations.backups import database, schema

DEFINITIONS = {
    "sqlite": "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL",
    "postgresql": """
        SELECT concat_ws(' ', table_name, column_name, data_type, character_maximum_length, is_nullable,
            column_default, is_identity) FROM information_schema.columns WHERE table_schema = 'public'
        UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint
        UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
        UNION ALL SELECT pg_get_triggerdef(oid) || pg_get_functiondef(tgfoid) FROM pg_trigger WHERE NOT tgisinternal
    """,
}


def definitions():
    with connection.cursor() as cursor:
        cursor.execute(DEFINITIONS[connection.vendor])
        return sorted(text for (text,) in cursor.fetchall())


@pytest.mark.django_db(transaction=True)
def test_its_schema_is_the_one_that_the_migrations_give():
    at_once, recorded = definitions(), schema.applied()
    assert sum("CREATE TRIGGER" in text for text in at_once) == 2

    with database.all_or_nothing():
        database.drop(connection.introspection.table_names())
    ContentType.objects.clear_cache()
    call_command(migrate.Command(), verbosity=0, skip_checks=True)

    assert definitions() == at_once
    assert schema.applied() == recorded
