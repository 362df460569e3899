"""Stored records for tests, made without the product's importer."""

import datetime

from django.contrib.auth.models import Group, User

from bridges.assessments import planner, worker
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.inventory.models import Bridge, ChlorideReading, CoreTest, ExternalIndex, Inspection, Member
from bridges.inventory.signals import announce_change
from testbed import samples

PASSWORD = "only-in-tests-4711"


def make_user(role, username=None):
    """A signed-up user in the role "Viewer", "Inspector", "Engineer" or "Administrator"."""
    user = User.objects.create_user(username or role.lower(), password=PASSWORD, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    return user


def make_inspection(name="Test bridge", depths=(0, 8, 13, 15.1, 19.5, 21), date=None, **bridge_fields):
    """With the default depths under 30 mm of cover, these are Huey-tong bridge's readings."""
    bridge = Bridge.objects.filter(name=name).first() or Bridge.objects.create(
        name=name, **({"year_built": 1951} | bridge_fields)
    )
    member, _ = Member.objects.get_or_create(bridge=bridge, code="Deck", defaults={"kind": "deck"})
    inspection = Inspection.objects.create(bridge=bridge, date=date or datetime.date(2000, 1, 1))
    CoreTest.objects.bulk_create(
        CoreTest(inspection=inspection, member=member, label=str(number), cover_mm=30, carbonation_depth_mm=depth)
        for number, depth in enumerate(depths, 1)
    )
    return inspection


def load_sample(name):
    """Store one of the sample bridges with all its inspections."""
    last = samples.snapshot(name)
    bridge = Bridge.objects.create(name=name, **last.bridge.model_dump(exclude_none=True))
    stored = Member.objects.bulk_create(
        Member(bridge=bridge, **member.model_dump(exclude_none=True)) for member in last.members
    )
    members = {member.code: member for member in stored}

    def fields(reading):
        values = reading.model_dump(exclude_none=True, exclude={"chloride_profile"})
        return values | {"member": members.get(reading.member)}

    for one in last.inspections:
        inspection = Inspection.objects.create(bridge=bridge, date=one.date)
        cores = CoreTest.objects.bulk_create(CoreTest(inspection=inspection, **fields(core)) for core in one.cores)
        ChlorideReading.objects.bulk_create(
            ChlorideReading(core=row, **point.model_dump())
            for row, core in zip(cores, one.cores, strict=True)
            for point in core.chloride_profile
        )
        ExternalIndex.objects.bulk_create(
            ExternalIndex(inspection=inspection, **fields(index)) for index in one.indices
        )
    announce_change([bridge.pk])
    return bridge


def plan_changes():
    """Do what follows a commit: queue the runs that changed bridges call for."""
    return planner.refresh(list(BridgeStatus.objects.filter(changed=True).values_list("pk", flat=True)))


def drain():
    """Do here and now all that the workers would."""
    plan_changes()
    while queued := list(Assessment.objects.filter(state="queued").values_list("pk", flat=True)):
        worker.work(queued)
