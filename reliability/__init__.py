"""Structural reliability on numpy and scipy. docs/reliability.md describes these names."""

from reliability.allocation.search import Allocation, allocate
from reliability.checking import FormCheck, check_form
from reliability.curves import AgeCheck, BetaCurve, age_grid, beta_curve, beta_curves, limit_age
from reliability.discounting import present_value
from reliability.errors import BudgetError, ConvergenceError, InvalidInputError, LimitStateError, ReliabilityError
from reliability.first_order import FormResult, form
from reliability.markov.chain import MarkovChain, ranked_probability_score
from reliability.markov.fitting import ChainFit, fit_chain
from reliability.normal import beta_from_pf, pf_from_beta
from reliability.order_statistics import BlueEstimate, blue
from reliability.sampling import SimulationResult, simulate
from reliability.series_system import SeriesResult, series
from reliability.variables import Beta, Gumbel, Lognormal, Normal, Uniform, Variable

__all__ = [
    "AgeCheck",
    "Allocation",
    "Beta",
    "BetaCurve",
    "BlueEstimate",
    "BudgetError",
    "ChainFit",
    "ConvergenceError",
    "FormCheck",
    "FormResult",
    "Gumbel",
    "InvalidInputError",
    "LimitStateError",
    "Lognormal",
    "MarkovChain",
    "Normal",
    "ReliabilityError",
    "SeriesResult",
    "SimulationResult",
    "Uniform",
    "Variable",
    "age_grid",
    "allocate",
    "beta_curve",
    "beta_curves",
    "beta_from_pf",
    "blue",
    "check_form",
    "fit_chain",
    "form",
    "limit_age",
    "pf_from_beta",
    "present_value",
    "ranked_probability_score",
    "series",
    "simulate",
]
