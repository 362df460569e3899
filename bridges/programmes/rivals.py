"""The usual ways to spend a budget, one year at a time, on the same options as the programme."""

from collections.abc import Iterator, Sequence

from bridges.programmes.choosing import Candidate, Choices, Purse


def worst_first(choices: Choices, purse: Purse) -> tuple[list[Candidate], float]:
    """Each bridge in turn gets its most valuable treatment, in the first year that it pays and can be paid for."""
    chosen = []
    for some in choices:
        for offer in dict.fromkeys(one.pick.offer for one in sorted(some, key=lambda one: -one.value)):
            years = (one for one in some if one.pick.offer is offer)
            if found := next((one for one in years if purse.pays(one.cost, one.pick.year)), None):
                chosen.append(found)
                break
    return chosen, 0.0


def benefit_over_cost(choices: Choices, purse: Purse) -> tuple[list[Candidate], float]:
    """Incremental: in each year, every step to a dearer treatment is ranked by what it adds over what it costs."""
    by_year: list[dict[int, list[Candidate]]] = [{} for _ in purse.left]
    for place, some in enumerate(choices):
        for one in some:
            by_year[one.pick.year].setdefault(place, []).append(one)
    chosen: dict[int, Candidate] = {}
    for year, offered in enumerate(by_year):
        steps = [
            (rank, place, one) for place, some in offered.items() if place not in chosen for rank, one in _steps(some)
        ]
        for _, place, one in sorted(steps, key=lambda step: step[:2]):
            if purse.pays(one.cost - (chosen[place].cost if place in chosen else 0.0), year):
                chosen[place] = one
    return list(chosen.values()), 0.0


def _steps(candidates: Sequence[Candidate]) -> Iterator[tuple[float, Candidate]]:
    """Along the upper hull of value against cost, each with the cost of a unit of the value that it adds."""
    cost = value = 0.0
    while ranked := [((one.cost - cost) / (one.value - value), one) for one in candidates if one.value > value]:
        rank, best = min(ranked, key=lambda pair: pair[0])
        cost, value = best.cost, best.value
        yield round(rank, 9), best
