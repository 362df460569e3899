"""A solved programme: all that its pages, reports and exports show. No Django.

Costs are in today's prices. Values are predictions of a model, discounted to the first year.
"""

from typing import Literal

from bridges.assessments.advice import ActionName
from plugins.frozen import Frozen
from plugins.vocabulary import Effect

Ground = Literal["committed", "safety", "value"]
Why = Literal["waits", "budget", "not worth it", "not costed", "forbidden", "test first", "no treatment"]
Strategy = Literal["nothing", "worst first", "benefit over cost", "programme"]


class Funded(Frozen):
    """One work. No `members` means the whole bridge. `firm` ones stay chosen when prices and rates move by 30%."""

    bridge_code: str
    bridge: str
    action: ActionName
    year: int
    treatment: str
    effect: Effect
    members: tuple[str, ...] = ()
    cost: float
    area_m2: float
    area_assumed: bool = False
    value: float
    ground: Ground
    firm: bool
    reason: str


class Unfunded(Frozen):
    """A bridge in need that gets nothing, or a commitment that is not kept; with its best option, if it has one.

    `why` is "waits" for safety work and commitments that the budget cannot pay for.
    """

    bridge_code: str
    bridge: str
    action: ActionName
    why: Why
    reason: str
    restrict: bool = False
    """It must be restricted meanwhile."""
    treatment: str | None = None
    cost: float | None = None


class Year(Frozen):
    """`carried` comes in from earlier years. `shortfall` is what to add, so that no safety work or commitment waits."""

    year: int
    budget: float
    spent: float
    carried: float = 0.0
    shortfall: float = 0.0
    by_treatment: dict[str, float] = {}


class Path(Frozen):
    """What a strategy leads to. Each series starts with today, and goes on with the end of each year.

    `poor_share` is of the deck area that something rates. `backlog` is the price of repairing all that is poor.
    """

    strategy: Strategy
    value: float
    spent: float
    works: int
    poor_share: tuple[float, ...]
    backlog: tuple[float, ...]


class Level(Frozen):
    """The programme for another budget, which is the same in each year. `poor_share` is at the end."""

    budget: float
    value: float
    poor_share: float


class Outcome(Frozen):
    """No programme that funds the same safety work and commitments is worth more than `bound`."""

    currency: str
    value: float
    bound: float
    gap: float
    spent: float
    shortfall: float
    bridges: int
    in_need: int
    unrated: int
    years: tuple[Year, ...]
    works: tuple[Funded, ...]
    """By year, and then worst first."""
    unfunded: tuple[Unfunded, ...]
    """Worst first."""
    paths: tuple[Path, ...]
    levels: tuple[Level, ...]
    holding_budget: float | None
    """By the year: it keeps the share in poor condition at today's. None where no budget does."""
    summary: tuple[str, ...]
    """The few sentences that stand alone."""
    assumptions: tuple[str, ...]

    def path(self, strategy: Strategy) -> Path:
        return next(one for one in self.paths if one.strategy == strategy)
