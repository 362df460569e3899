"""How many records may belong together, by whichever way they come in."""

MAX_PROFILE_POINTS = 500
PROFILE_TOO_LONG = f"The profile has more than the limit of {MAX_PROFILE_POINTS} points."

# Of one bridge, by the name of their kind. The cores are those of all its inspections.
MOST_OF_A_BRIDGE = {"inspection": 1_000, "member": 5_000, "core": 20_000}


def too_many(kind: str, count: int) -> str:
    """The refusal, if a bridge would come to have more than the limit."""
    if count <= (most := MOST_OF_A_BRIDGE[kind]):
        return ""
    return f"A bridge can have at most {most:,} {kind}s, and this would make {count:,}. Enter it as several structures."
