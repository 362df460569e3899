"""Between a reliability index and a probability, accurate far into the tail."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri


@overload
def pf_from_beta(beta: float) -> float: ...
@overload
def pf_from_beta(beta: NDArray[np.float64]) -> NDArray[np.float64]: ...
def pf_from_beta(beta: ArrayLike) -> float | NDArray[np.float64]:
    """Pf = Φ(−β)."""
    if isinstance(beta, float):
        return float(ndtr(-beta))
    pf = ndtr(-np.asarray(beta, dtype=float))
    return float(pf) if pf.ndim == 0 else pf


@overload
def beta_from_pf(pf: float) -> float: ...
@overload
def beta_from_pf(pf: NDArray[np.float64]) -> NDArray[np.float64]: ...
def beta_from_pf(pf: ArrayLike) -> float | NDArray[np.float64]:
    """β = −Φ⁻¹(Pf); infinite at 0 and 1."""
    beta = 0.0 - ndtri(np.asarray(pf, dtype=float))
    return float(beta) if beta.ndim == 0 else beta
