"""Plays a work against simulated deterioration, by the rules of docs/programme.md with its default terms.

It shares no code with the programme's valuation. Costs are for a square metre, over 60 years, without the work's own.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from plugins.shared.repairs.carbonation import is_reached
from plugins.shared.repairs.chloride import chloride_shares
from plugins.shared.repairs.effects import Barrier, Extraction, Realkalisation, Renewal

YEARS, HORIZON, CHARGE, PROPAGATION = 10, 60, 0.08 * 1830, 10
LIVES = {"replacement": 75, "rehabilitation": 25, "renewal": 25.9, "strengthening": 30, "extraction": 15}
LIVES |= {"coating": 15, "sealer": 10, "realkalisation": 7, "cathodic-protection": 15}


@cache
def present(effect, year):
    """Of a work that costs 1, with its renewals and less the life that is left."""
    life, once = LIVES[effect], effect in ("replacement", "rehabilitation", "extraction")
    years = [year] if once else np.arange(year, HORIZON, life)
    return sum(1.04**-one for one in years) - max(1 - (HORIZON - years[-1]) / life, 0) * 1.04**-HORIZON


@cache
def _step(moves, speed):
    """The cumulative chances of the next year's state."""
    rates = np.zeros((10, 10))
    for start, end, rate in moves:
        rates[start, end] = rate * speed
    return expm(rates - np.diag(rates.sum(axis=1))).cumsum(axis=1)[:, :-1]


class Rated(NamedTuple):
    """A bridge's prospects on the scale of 0 to 9, each with its own speed. The seed gives every work the same luck."""

    prospects: tuple
    effect: str | None = None
    done: int = -1
    speeds: tuple = (1, 1, 1, 1)
    weight: float = 1
    seed: int = 0


def rated_costs(bridges, runs):
    """The mean cost of each bridge."""
    owners = np.array([place for place, one in enumerate(bridges) for _ in one.prospects])
    firsts, rows = np.searchsorted(owners, range(len(bridges))), np.arange(owners.size)[:, None]
    parts = [pair for one in bridges for pair in zip(one.prospects, one.speeds, strict=False)]
    steps = np.array([_step(one.moves, speed) for one, speed in parts], np.float32)
    luck = [
        np.random.default_rng(one.seed).random((len(one.prospects) + 1, HORIZON + 1, runs), np.float32)
        for one in bridges
    ]
    is_due, luck = np.array([one[0] for one in luck]) < 0.1, np.concatenate([one[1:] for one in luck])[..., None]
    gains = np.array([{"replacement": 9, "rehabilitation": 2, None: 0}[one.effect] for one in bridges])[:, None]
    done, weights = np.array([[one.done, one.weight] for one in bridges]).T[:, :, None]
    ratings = 9 - (luck[:, -1] > np.cumsum([one.chances for one, _ in parts], axis=1)[:, None, :-1]).sum(axis=2)
    cost = np.zeros((len(bridges), runs))
    for year in range(HORIZON):
        gain = gains * (done == year)
        if year >= YEARS:
            worst = np.minimum.reduceat(ratings, firsts)
            replaced, raised = worst <= 2, (worst > 2) & (worst <= 4) & is_due[:, year]
            cost += 1.25 * 1830 * present("replacement", year) * replaced
            cost += 1.25 * 1244 * present("rehabilitation", year) * raised
            gain = 9 * replaced + 2 * raised
        ratings = np.minimum(ratings + gain[owners], 9)
        cost += (np.minimum.reduceat(ratings, firsts) <= 4) * CHARGE * weights * 1.04**-year
        ratings = 9 - (luck[:, year] > steps[rows, 9 - ratings]).sum(axis=2)
    return cost.mean(axis=1)


def cored_cost(truth, effect=None, done=None, *, speed=1, weight=1, spots=100, seed=0):
    """A member's spots scatter about its true means. The critical content is 0.6%, and the ageing exponent 0.3."""
    scatter = np.exp(np.random.default_rng(seed).normal(0, [[0.08], [0.15], [0.15], [0.1]], (4, spots)))
    years = np.arange(HORIZON) - float(PROPAGATION)
    if effect == "renewal":
        years = np.minimum(years, done + LIVES[effect] - PROPAGATION)
    ages = np.maximum(truth.age + np.where(years > 0, speed * years, years), 0.01)
    age = truth.age + speed * (done or 0)
    works = {
        "coating": [Barrier(age, np.inf, 0.8, 125)],
        "sealer": [Barrier(age, np.inf, 0.8)],
        "renewal": [Renewal(age, 60)],
        "extraction": [Extraction(age, truth.cover_mm, 0.6)],
        "realkalisation": [Realkalisation(age, np.inf)],
    }.get(effect, [])
    started = is_reached(truth.cover_mm * scatter[0], truth.rate * scatter[1], ages[:, None], works)
    if truth.profile:
        surface, length = truth.profile[0] * scatter[2], np.sqrt(truth.profile[1] * truth.age) * scatter[3]
        salt = chloride_shares(
            truth.cover_mm * scatter[0], ages, works, length_mm=length, reference_age=truth.age, ageing_exponent=0.3
        )
        started |= salt.content(surface, 0.03) >= 0.6
    cost, unpatched, damaged = 0.0, 0.0, np.zeros(spots, bool)
    for year in range(HORIZON):
        renewed = effect == "renewal" and year >= done
        if renewed and year == done:
            unpatched, damaged = 0.0, np.zeros(spots, bool)
        if not (renewed and years[year] < done) and not (effect == "cathodic-protection" and year > done):
            unpatched, damaged = unpatched + (started[year] & ~damaged).mean(), damaged | started[year]
        cost += np.clip((unpatched - 0.05) / 0.2, 0, 1) * CHARGE * weight * 1.04**-year
        if year >= YEARS:
            cost, unpatched = cost + 0.1 * unpatched * 1.25 * 400 * present("renewal", year), 0.9 * unpatched
    return cost
