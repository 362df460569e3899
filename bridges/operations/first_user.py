"""The account with which a new installation is first entered."""

import secrets

from django.contrib.auth.models import Group, User
from django.db import transaction

FIRST_USER = "admin"
DEMO_SIGNER = "invented-town"
"""The account that has approved the demo's records. Nobody can sign in with it."""


@transaction.atomic
def create_first_user() -> str | None:
    """Return the generated password, which is stored only as a hash; None if there are users already."""
    if User.objects.exclude(username=DEMO_SIGNER, is_active=False).exists():
        return None
    password = secrets.token_hex(10)
    User.objects.create_superuser(FIRST_USER, password=password).groups.add(Group.objects.get(name="Administrator"))
    return password
