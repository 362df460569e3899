"""What advice takes from a result, kept beside it so that a bridge's standing is quick to work out."""

from django.db import models

from bridges.assessments.models.assessment import Assessment
from bridges.assessments.models.part import PackedText


class StoredStance(models.Model):
    """Derived from the result and its snapshot. One that is missing is derived again."""

    result = models.OneToOneField(Assessment, models.CASCADE, primary_key=True, related_name="+")
    stance_json = PackedText()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Stance of assessment {self.pk}"
