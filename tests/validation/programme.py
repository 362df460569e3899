import random

from bridges.programmes.prices import weight
from bridges.programmes.solving import Stock
from bridges.programmes.terms import Terms
from testbed.files import OUTSIDE
from tests.support import playing
from tests.support.seeded_cases import cases_in, cases_of, cored_stock
from tests.support.stocks import YEAR

TITLE = "Programme"
MASSACHUSETTS, ALASKA = OUTSIDE / "ratings_massachusetts.csv", OUTSIDE / "nbi_AK19.txt"
CORED, RUNS = 150, 20
STRATEGIES = ("programme", "benefit over cost", "worst first")
# The median of the true rates, over the model's.
TRUTHS = {"slower": 0.6, "faster": 1.6}

INTRODUCTION = """
Three stocks over ten years, with the default [terms and prices](programme.md). Amounts are in millions of USD.
All three strategies fund the same safety work first, and then choose among the same options that pay. Worst first gives
each bridge in turn its most valuable treatment, in the first year with the money. Benefit over cost ranks each year's
steps to a dearer treatment by what they add over what they cost. The value is the model's own prediction, so the
programme cannot lose on it.

| Stock | Bridges | Yearly budget | Programme | Gap | Benefit over cost | Worst first | Safety works that wait |
|---|--:|--:|--:|--:|--:|--:|--:|"""

PLAYED = """
The same works were then played against simulated deterioration that the model did not know. Each component or member
has its own rate: the model's, times a seeded lognormal factor with a log standard deviation of 0.5 and a median of
0.6 (slower) or 1.6 (faster). Ratings follow 20 random histories for each bridge. Cored members follow 100 spots about
their true cover and rates, which the model saw only through scattered cores, and their chloride ages with an exponent
of 0.3. No strategy revises its plan. The table gives the discounted cost over 60 years, with the least in bold.
The simulation shares the model's prices, charge and effects of works, so it tests the rates alone.

| Stock | Yearly budget | True rates | Programme | Benefit over cost | Worst first | No work |
|---|--:|---|--:|--:|--:|--:|"""


def section():
    if not (MASSACHUSETTS.exists() and ALASKA.exists()):
        return None
    truths = {}
    stocks = [
        ("Massachusetts, 2016", cases_in(MASSACHUSETTS, 2016), 2016, (50, 100, 250)),
        ("Alaska, 2019", cases_in(ALASKA, 2019), 2019, (5, 10, 25)),
        ("Seeded, with cores", cases_of(cored_stock(CORED, truths=truths)), YEAR, (0.25, 0.5, 1)),
    ]
    values, costs = [], []
    for title, cases, year, budgets in stocks:
        known = {}
        for budget in budgets:
            stock = Stock(cases, Terms(first_year=year, budgets=[budget * 1e6] * 10))
            plans = stock.plans()
            own, *rivals = (plans[name] for name in STRATEGIES)
            others = [f"{_millions(one.value)} ({one.value / own.value - 1:+.1%})" for one in rivals]
            gap = f"{own.headroom / (own.value + own.headroom):.2%}"
            values.append(_row(title, f"{len(cases):,}", budget, _millions(own.value), gap, *others, len(own.waiting)))
            for name, median in TRUTHS.items():
                played = [_played(stock, one.picks, median, truths, known) for one in (own, *rivals)]
                played.append(_played(stock, [], median, truths, known))
                cells = [f"**{_millions(one)}**" if one == min(played) else _millions(one) for one in played]
                costs.append(_row(title, budget, name, *cells))
    return "\n".join([INTRODUCTION, *values, PLAYED, *costs, "", _tally(costs)])


def _tally(rows):
    wins = [sum(row.split(" | ")[3 + place].startswith("**") for row in rows) for place in range(len(STRATEGIES))]
    return "The programme costs least in {} of the {} plays, benefit over cost in {}, and worst first in {}.".format(
        wins[0], len(rows), *wins[1:]
    )


def _played(stock, picks, median, truths, known):
    """`known` keeps each bridge's cost under each work."""
    works = {one.menu: (one.offer.treatment.effect, one.year, one.offer.members) for one in picks}
    keys = {menu: (menu.case.code, median, *works.get(menu, (None, -1, ()))) for menu in stock.menus}
    rated = {}
    for menu, key in keys.items():
        if key not in known:
            chance = random.Random(menu.case.code)
            seed, speeds = chance.getrandbits(32), [round(median * chance.lognormvariate(0, 0.5), 2) for _ in range(4)]
            if menu.ratings:
                rated[menu] = playing.Rated(menu.ratings, *key[2:4], speeds, weight(menu.case), seed)
            else:
                known[key] = sum(_cored_costs(menu, *key[2:], speeds, seed, truths))
    for menu, cost in zip(rated, playing.rated_costs(list(rated.values()), RUNS) if rated else (), strict=True):
        known[keys[menu]] = cost * menu.deck
    own = sum(one.offer.cost * playing.present(one.offer.treatment.effect, one.year) for one in picks)
    return own + sum(known[key] for key in keys.values())


def _cored_costs(menu, effect, year, members, speeds, seed, truths):
    charged = weight(menu.case) * min(menu.deck / (sum(menu.areas.values()) or 1), 1)
    for (member, area), speed in zip(menu.areas.items(), speeds, strict=False):
        work = (effect, year) if effect and (member in members or not members) else ()
        yield area * playing.cored_cost(truths[menu.case.code, member], *work, speed=speed, weight=charged, seed=seed)


def _millions(amount):
    return f"{amount / 1e6:,.1f}"


def _row(*cells):
    return f"| {' | '.join(map(str, cells))} |"
