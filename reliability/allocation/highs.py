"""Calls to the HiGHS solver. They are limited by nodes, never by time, so that every run gives the same answer."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import scipy  # It loads its larger parts on first use.
from scipy import sparse

from reliability.allocation.options import Options
from reliability.variables import Floats

_STANDARD_OUTPUT = 1
_redirection = threading.Lock()


def _flush_c_streams() -> None:
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints some lines whatever its options say, which would corrupt a command's JSON."""
    with _redirection, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        _flush_c_streams()
        saved = os.dup(_STANDARD_OUTPUT)
        os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        try:
            yield
        finally:
            _flush_c_streams()
            os.dup2(saved, _STANDARD_OUTPUT)
            os.close(saved)


def maximise(
    options: Options, *, nodes: int = 0, gap: float = 0.0, top_ups: tuple[Floats, Floats] | None = None
) -> "scipy.optimize.OptimizeResult":
    """One option a group within the budgets; fractions of options if `nodes` is 0. `fun` is minus the value.

    `top_ups` are further variables: the price of each, and what it adds to each budget.
    """
    count = options.values.size
    prices, adds = top_ups or (np.empty(0), np.empty((options.budgets.size, 0)))
    whole = np.arange(count + prices.size) < count
    one_each = sparse.csr_array((np.ones(count), (options.group, np.arange(count))), (options.starts.size, whole.size))
    with _silenced():
        return scipy.optimize.milp(
            np.concatenate([-options.values, prices]),
            integrality=whole if nodes else None,
            bounds=scipy.optimize.Bounds(0, np.where(whole, 1, np.inf)),
            constraints=[
                scipy.optimize.LinearConstraint(one_each, 1, 1),
                scipy.optimize.LinearConstraint(
                    sparse.csr_array(np.hstack([options.costs.T, -adds])), ub=options.budgets
                ),
            ],
            options={"node_limit": nodes, "mip_rel_gap": gap, "presolve": False} if nodes else {},
        )
