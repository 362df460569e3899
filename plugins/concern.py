"""What a result means for the owner. A bridge's advice is made from these alone."""

import datetime
from typing import Self

from pydantic import Field, model_validator

from plugins.frozen import Frozen
from plugins.vocabulary import LimitState, Need, Topic, Weight


class Concern(Frozen):
    """One topic on some members. `need` is what it calls for if it decides; "monitor" means checked and met."""

    topic: Topic
    members: tuple[str, ...] = Field(default=(), description="Their codes. None means the bridge as a whole.")
    need: Need
    limit_state: LimitState
    reason: str = Field(min_length=1, description="One short sentence. It need not name the members.")
    test: str = Field(default="", description="The test that would settle it, as a phrase that follows 'Carry out'.")
    year: int | None = Field(default=None, ge=0, le=9999, description="When the limit is reached, or a test is due.")
    read_on: datetime.date | None = Field(default=None, description="The date of the newest readings behind it.")
    margin: float | None = Field(default=None, description="Ranks like needs, lowest first: β less its target.")
    weight: Weight | None = Field(default=None, description="Set where it differs from the result's.")
    measured: bool = Field(default=False, description="The reason states readings, with no model in between.")
    outdated: bool = Field(default=False, description="By a work that the method cannot model. It never decides.")

    @model_validator(mode="after")
    def _match_the_limit_state(self) -> Self:
        if {"restrict": "safety", "repair": "durability"}.get(self.need, self.limit_state) != self.limit_state:
            raise ValueError(f"{self.need} is no need of {self.limit_state}")
        return self
