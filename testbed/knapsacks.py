"""Problems for `reliability.allocate`."""

import numpy as np

HIREMATH_HILL_FILE = "knapsacks_hiremath_hill.txt"
HIREMATH_HILL_OPTIMA = [
    *(876, 881, 924, 901, 896, 796, 826, 816, 952, 903, 908, 897, 925, 951, 850),
    *(900, 839, 910, 894, 859, 951, 877, 912, 833, 817, 931, 877, 901, 914, 839),
]


def hiremath_hill(path):
    """The values, costs and budgets of each of Hiremath and Hill's problems."""
    numbers, problems = np.array(path.read_text(encoding="ascii").split(), float), []
    while numbers.size:
        groups, items, count = numbers[1:4].astype(int)
        end = 4 + count + groups * (1 + items * (1 + count))
        table = numbers[4 + count : end].reshape(groups, -1)[:, 1:].reshape(groups, items, -1)
        problems.append((table[..., 0], table[..., 1:], numbers[4 : 4 + count]))
        numbers = numbers[end:]
    return problems


def stock(bridges, seed=1, *, years=10, funded=0.15, kinds=None):
    """Nothing, or one of three treatments in one of the years. With `kinds`, bridges differ in little but size."""
    rng = np.random.default_rng(seed)
    prices = rng.lognormal(6, 0.9, (bridges, 1, 1)) * np.array([40.0, 400, 1800])[:, None]
    kind = rng.integers(kinds, size=bridges) if kinds else np.arange(bridges)
    returns = rng.lognormal([0.3, 0, -0.5], 0.7, (bridges, 3))[kind, :, None]
    best_year = rng.uniform(-5, years, (bridges, 3, 1))[kind]
    timing = np.exp(-(((np.arange(years) - best_year) / 12) ** 2)) / 1.04 ** np.arange(years)
    values = np.pad((prices * (returns * timing - 0.3)).reshape(bridges, -1), ((0, 0), (1, 0)))
    costs = np.pad((prices[..., None] * np.eye(years)).reshape(bridges, -1, years), ((0, 0), (1, 0), (0, 0)))
    return values, costs, np.full(years, funded * prices[:, 2].sum() / years)


def year_by_year(values, costs, budgets):
    """The value of buying by benefit over cost, one year at a time."""
    total, served = 0.0, set()
    for year, left in enumerate(budgets):
        groups, options = np.nonzero((costs[..., year] > 0) & (values > 0))
        gains, prices = values[groups, options], costs[groups, options, year]
        for one in np.argsort(-gains / prices):
            if groups[one] not in served and prices[one] <= left:
                served.add(groups[one])
                total, left = total + gains[one], left - prices[one]
    return total
