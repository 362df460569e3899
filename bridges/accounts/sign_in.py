"""The name under which a failed sign-in is counted."""

from typing import Any

_LONGEST_KEPT = 255


def attempted_name(request: Any, credentials: dict[str, Any] | None) -> str | None:
    """Cut to what the lock-out's table can hold. No user's name is that long."""
    name = (credentials or request.POST).get("username")
    return name and name.replace("\x00", "")[:_LONGEST_KEPT]
