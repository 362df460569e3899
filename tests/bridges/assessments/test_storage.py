import datetime

import pytest
from django.db import IntegrityError, connection, transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from bridges.assessments.models import Assessment, Part, part
from bridges.assessments.verification import verify
from tests.support.methods import installed_methods
from tests.support.records import drain, make_inspection

pytestmark = pytest.mark.django_db

JOINTS = ['],"year":2020', ',"earlier":[', ',{"date":"', ',"inspection":', "#", "\n", "z:", "p:", "β" * 150]


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def visit(count):
    for number in range(count):
        depths = [10 + number + place / 7 for place in range(20)]
        make_inspection(depths=depths, date=datetime.date(2000 + number, 6, 1))
    with installed_methods("unbiased-jc"):
        drain()
    part._memory.clear()


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(JOINTS) | st.text(st.characters(codec="utf-8", min_codepoint=1))).map("".join))
def test_any_text_reads_back_as_it_was(rest):
    text, field = "{" + rest, part.PackedText()
    forms = [text, *part.shared([text]), *part.against_patterns([("trial 1", text)])]
    part._memory.clear()
    assert [field.from_db_value(field.get_prep_value(one), None, None) for one in forms] == [text] * 3


def test_each_inspection_is_stored_once_however_many_snapshots_hold_it():
    visit(6)
    runs = Assessment.objects.filter(state="done")
    assert sum(len(one.snapshot.inspections) for one in runs) == 21
    assert sum(one.text.startswith('{"date"') for one in Part.objects.all()) == 6
    assert {verify(one).outcome for one in runs} == {"same"}
    [(stored,)] = sql("SELECT SUM(LENGTH(result_json)) FROM assessments_assessment")
    assert stored < sum(len(one.result_json) for one in runs) / 3


def test_a_part_never_changes():
    visit(1)
    with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
        Part.objects.update(text="{}")


@pytest.mark.parametrize(
    ("lost", "reason"), [("pattern_of = ''", "fingerprint"), ("pattern_of <> ''", "cannot be read")]
)
def test_a_lost_part_is_found_by_verify(lost, reason):
    visit(1)
    sql(f"DELETE FROM assessments_part WHERE {lost}")
    assert reason in verify(Assessment.objects.get(state="done")).reason
