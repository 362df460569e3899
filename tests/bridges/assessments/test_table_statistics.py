import pytest
from django.db import connection

from bridges.assessments import table_statistics
from bridges.assessments.models.part import Part, shared


@pytest.mark.django_db(transaction=True)
def test_postgresql_analyses_a_table_once_when_it_has_grown():
    if connection.vendor != "postgresql":
        assert table_statistics.catch_up() == []
        return
    with connection.cursor() as cursor:
        cursor.execute("VACUUM FULL assessments_part")
        cursor.execute("ANALYZE assessments_part")
        shared([f"{number:0200}" for number in range(1000)])
        table_statistics.catch_up()
        cursor.execute("SELECT reltuples FROM pg_class WHERE oid = 'assessments_part'::regclass")
        assert cursor.fetchone() == (1000,)
    assert Part._meta.db_table not in table_statistics.catch_up()
