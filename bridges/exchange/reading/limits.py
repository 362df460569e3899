"""How much one import may hold."""

from bridges.inventory import limits

MAX_FILES = 100
MAX_FILE_MB = 100
MAX_UNPACKED_MB = 500
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_PROFILE_POINTS = limits.MAX_PROFILE_POINTS
MAX_CELLS = 20_000_000
