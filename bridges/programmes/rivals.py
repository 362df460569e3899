"""The usual ways to spend a budget, one year at a time, on the same options as the programme."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from bridges.programmes.choosing import Candidates, Purse


class Candidate(NamedTuple):
    """One row of the candidates."""

    place: int
    bridge: int
    offer: int
    year: int
    cost: float
    value: float


def _rows(candidates: Candidates) -> Iterator[Candidate]:
    return map(Candidate, range(candidates.bridge.size), *(column.tolist() for column in candidates))


def worst_first(candidates: Candidates, purse: Purse) -> tuple[list[int], float]:
    """Each bridge in turn gets its most valuable treatment, in the first year that it pays and can be paid for."""
    chosen = []
    for some in (list(own) for _, own in groupby(_rows(candidates), lambda one: one.bridge)):
        for offer in dict.fromkeys(one.offer for one in sorted(some, key=lambda one: -one.value)):
            years = (one for one in some if one.offer == offer)
            if found := next((one for one in years if purse.pays(one.cost, one.year)), None):
                chosen.append(found.place)
                break
    return chosen, 0.0


def benefit_over_cost(candidates: Candidates, purse: Purse) -> tuple[list[int], float]:
    """Incremental: in each year, every step to a dearer treatment is ranked by what it adds over what it costs."""
    by_year: list[dict[int, list[Candidate]]] = [{} for _ in purse.left]
    for one in _rows(candidates):
        by_year[one.year].setdefault(one.bridge, []).append(one)
    chosen: dict[int, Candidate] = {}
    for year, offered in enumerate(by_year):
        steps = [
            (rank, bridge, one)
            for bridge, some in offered.items()
            if bridge not in chosen
            for rank, one in _steps(some)
        ]
        for _, bridge, one in sorted(steps, key=lambda step: step[:2]):
            if purse.pays(one.cost - (chosen[bridge].cost if bridge in chosen else 0.0), year):
                chosen[bridge] = one
    return [one.place for one in chosen.values()], 0.0


def _steps(candidates: Sequence[Candidate]) -> Iterator[tuple[float, Candidate]]:
    """Along the upper hull of value against cost, each with the cost of a unit of the value that it adds."""
    cost = value = 0.0
    while ranked := [((one.cost - cost) / (one.value - value), one) for one in candidates if one.value > value]:
        rank, best = min(ranked, key=lambda pair: pair[0])
        cost, value = best.cost, best.value
        yield round(rank, 9), best
