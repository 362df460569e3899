"""How many records may belong together, by whichever way they come in."""

MAX_PROFILE_POINTS = 500
PROFILE_TOO_LONG = f"The profile has more than the limit of {MAX_PROFILE_POINTS} points."
