"""What lies ahead of a bridge, in figures small enough for a programme to value works on thousands of bridges."""

from typing import Self

from pydantic import Field, model_validator

from plugins.frozen import Frozen
from plugins.vocabulary import Need, Topic


class OnsetProspect(Frozen):
    """The chance that corrosion has started at a spot, if nothing more is done. See `Method.project`."""

    topic: Topic
    members: tuple[str, ...] = Field(default=(), description="Their codes. None means the bridge as a whole.")
    years: tuple[float, ...] = Field(min_length=1, description="Calendar years, rising, from 20 before the present.")
    chances: tuple[float, ...] = Field(description="One for each year. Straight lines join them.")
    figures: dict[str, float | tuple[float, ...]] = Field(default={}, description="Whatever `project` needs.")

    @model_validator(mode="after")
    def _give_a_chance_for_each_year(self) -> Self:
        if len(self.years) != len(self.chances) or min(self.chances) < 0 or max(self.chances) > 1:
            raise ValueError("a prospect needs a chance from 0 to 1 for each year")
        if list(self.years) != sorted(self.years):
            raise ValueError("a prospect's years must rise")
        return self


class RatingProspect(Frozen):
    """One component's condition as a Markov chain, if untouched. Its states are those of `plugins.outlook.STATES`."""

    component: str = Field(description='The key of one of COMPONENTS, such as "deck".')
    year: int | None = Field(description="None for a rating without a date, which is taken as today's.")
    chances: tuple[float, ...] = Field(description="Of each state in `year`, best first.")
    needs: tuple[Need, ...] = Field(description="What each state calls for.")
    moves: tuple[tuple[int, int, float], ...] = Field(description="From a state, to a worse one, how often a year.")

    @model_validator(mode="after")
    def _describe_each_state(self) -> Self:
        if len(self.needs) != len(self.chances) or not all(0 <= i < j < len(self.needs) for i, j, _ in self.moves):
            raise ValueError("a prospect needs a chance and a need for each state, and moves only to worse states")
        return self


Prospect = OnsetProspect | RatingProspect
