import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from bridges.workspace.number_fields import MatrixField, NumberField, WholeNumberField

COVER = NumberField(label="Cover (mm)", required=False)
FINITE = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.parametrize(
    ("typed", "value"),
    [("12,5", 12.5), ("0,125", 0.125), ("1.250", 1.25), ("1.250,5", 1250.5), ("35 mm", 35), ("−2", -2), ("-", None)],
)
def test_a_number_is_read_as_it_was_meant(typed, value):
    assert COVER.clean(typed) == value


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        (COVER, "1,250", "two ways"),
        (COVER, "3.5 cm", "in the unit of the label"),
        (COVER, "30-35", "a number alone"),
        (COVER, "<1", "is a bound"),
        (COVER, "1e999", "Enter a number"),
        (WholeNumberField(), "1,5", "whole number"),
        (MatrixField(), "1 -\n0 1", "Every place"),
        (MatrixField(), "[[1, 0]", "one row on each line"),
    ],
)
def test_what_is_in_doubt_is_refused(field, typed, cause):
    with pytest.raises(ValidationError, match=cause):
        field.clean(typed)


@given(FINITE, st.lists(st.lists(FINITE, min_size=1, max_size=3), min_size=1, max_size=3))
def test_what_a_form_shows_reads_back_unchanged(number, rows):
    assert COVER.clean(COVER.widget.format_value(number)) == number
    assert not MatrixField().has_changed(rows, MatrixField().prepare_value(rows))
