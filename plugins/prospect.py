"""What lies ahead of a bridge, in figures small enough for a programme to value works on thousands of bridges."""

from typing import Self

from pydantic import Field, model_validator

from plugins.frozen import Frozen
from plugins.vocabulary import Need, Topic


class OnsetProspect(Frozen):
    """The chance that corrosion has started at a spot, if nothing more is done. `Method.project` changes it by a work."""

    topic: Topic
    members: tuple[str, ...] = Field(default=(), description="Their codes. None means the bridge as a whole.")
    years: tuple[float, ...] = Field(min_length=1, description="Calendar years, rising, from 20 before the present.")
    chances: tuple[float, ...] = Field(description="One for each year. Straight lines join them.")
    figures: dict[str, float | tuple[float, ...]] = Field(default={}, description="Whatever `project` needs.")

    @model_validator(mode="after")
    def _give_a_chance_for_each_year(self) -> Self:
        if len(self.years) != len(self.chances) or not all(0 <= chance <= 1 for chance in self.chances):
            raise ValueError("a prospect needs a chance from 0 to 1 for each year")
        if list(self.years) != sorted(self.years):
            raise ValueError("a prospect's years must rise")
        return self


class RatingProspect(Frozen):
    """One component's condition as a Markov chain, if untouched. The states run from best to worst."""

    component: str = Field(description='The key of one of COMPONENTS, such as "deck".')
    year: int
    values: tuple[float, ...] = Field(min_length=1, description="Each state's rating.")
    needs: tuple[Need, ...] = Field(description="What each state calls for.")
    chances: tuple[float, ...] = Field(description="Of each state in `year`.")
    rates: tuple[tuple[float, ...], ...] = Field(description="Those of a `reliability.MarkovChain`, by the year.")

    @model_validator(mode="after")
    def _describe_each_state(self) -> Self:
        if {len(self.needs), len(self.chances), len(self.rates), *map(len, self.rates)} != {len(self.values)}:
            raise ValueError("a prospect needs a value, a need, a chance and a row of rates for each state")
        return self
