"""What the owner sets for a programme: the money, the prices and the engineer's decisions. No Django."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bridges.inventory.catalogue import CURRENCY, DEFAULTS, Entry, PricedPer
from plugins.frozen import Frozen
from plugins.vocabulary import Effect

HORIZON_YEARS = 60
DEFAULT_YEARS = 10
MOST_YEARS = 30
MOST_MONEY = 1e15
Money = Annotated[float, Field(ge=0, le=MOST_MONEY)]


class Treatment(Frozen):
    """An entry of the catalogue. Without a price in the programme's currency it is not costed."""

    name: str
    effect: Effect
    figures: dict[str, float | None] = {}
    unit_price: Money | None = None
    priced_per: PricedPer = "surface"
    currency: str = CURRENCY
    price_source: str = ""

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(
            name=entry.name,
            effect=entry.effect,
            figures=dict(entry.figures),
            unit_price=entry.unit_price,
            priced_per=entry.priced_per,
            currency=entry.currency,
            price_source=entry.sources.get("unit_price", ""),
        )


class Decision(Frozen):
    """The engineer's word on one bridge. `treatment` is a name in the catalogue.

    - commit: fund it, in `year` or else as early as it fits. Without a treatment, the best of the bridge's options.
    - move: the same, but it needs a year.
    - forbid: offer no such work. Without a treatment or a year, it holds for all.
    """

    kind: Literal["commit", "forbid", "move"]
    bridge_code: str
    treatment: str | None = None
    year: int | None = None
    members: tuple[str, ...] = Field(default=(), description="Of a commitment. None means those that need it.")
    cost: Money | None = Field(default=None, description="Of a commitment, where it is known.")

    @model_validator(mode="after")
    def _move_to_a_year(self) -> Self:
        if self.kind == "move" and self.year is None:
            raise ValueError("a work is moved to a year")
        return self


class Terms(Frozen):
    """`budgets` has one amount for each year from `first_year` on."""

    first_year: int = Field(ge=1700, le=2500)
    budgets: tuple[Money, ...] = Field(min_length=1, max_length=MOST_YEARS)
    discount_rate: float = Field(default=0.04, ge=0, le=0.25, description="Real, by the year.")
    carry_forward: bool = False
    currency: str = CURRENCY
    treatments: tuple[Treatment, ...] = tuple(map(Treatment.of, DEFAULTS))
    poor_charge_pct: float = Field(
        default=8.0, ge=0, le=100, description="For a year in poor condition, as a share of the price of replacement."
    )
    forced_after_years: float = Field(default=10.0, ge=1, le=60, description="How long a repair can be put off.")
    forced_premium_pct: float = Field(default=25.0, ge=0, le=500, description="What a forced repair costs more.")
    propagation_years: float = Field(default=10.0, ge=0, le=20, description="From the start of corrosion to damage.")
    assumed_deck_area_m2: float | None = Field(
        default=400.0, gt=0, le=1e6, description="Where none is recorded. None leaves such bridges not costed."
    )
    decisions: tuple[Decision, ...] = ()

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.budgets))

    @model_validator(mode="after")
    def _name_each_treatment_once(self) -> Self:
        if len({one.name for one in self.treatments}) < len(self.treatments):
            raise ValueError("two treatments have the same name")
        return self
