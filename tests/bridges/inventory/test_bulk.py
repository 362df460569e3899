import pytest
from django.utils import timezone

from bridges.inventory import bulk
from bridges.inventory.models import CoreTest
from tests.support.records import make_inspection


@pytest.mark.django_db
@pytest.mark.parametrize("places", [(1, 2, 3), (3, 1), (1, 1, 3), (2,)])
def test_only_the_rows_named_are_copied_to_the_history(places):
    ids = list(make_inspection(depths=range(1, 6)).cores.order_by("pk").values_list("pk", flat=True))
    named = [ids[place] for place in places]
    bulk.copy_to_history(CoreTest, named, {"history_date": timezone.now(), "history_type": "~"})
    assert sorted(CoreTest.history.filter(history_type="~").values_list("id", flat=True)) == sorted(set(named))
