"""Reads the statements that `CaptureQueriesContext` has kept."""

import re

# Django puts a count before a statement that is run for many rows.
_WRITE = re.compile(r"(\S+ times: )?(INSERT|UPDATE|DELETE|COPY)")


def writes_among(queries):
    return [one["sql"] for one in queries if _WRITE.match(one["sql"])]
