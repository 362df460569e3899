"""β against age for every member."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from plugins.load_capacity import equations, second_moment
from plugins.load_capacity.model import Corrosion, Model
from plugins.load_capacity.sections import Section
from plugins.shared.life import Life
from plugins.shared.timeline import Timeline
from reliability import beta_curves, limit_age
from reliability.variables import Floats

PAPER_TARGET_BETA = 1.0

# Tighter than the engine's own, so that FORM's error and the sampling's together stay within 0.05.
_AGREEMENT = 0.03


@dataclass(frozen=True)
class Outlook:
    """One member over time. `corrosion`, its `cause` and `resistance` are at the mean values."""

    section: Section
    life: Life
    corrosion: Corrosion
    cause: str
    resistance: Floats

    @property
    def code(self) -> str:
        return self.section.member.code

    def loss(self, age: float) -> float:
        return float(equations.section_loss(self.corrosion.depth_mm(age), self.section.diameter_mm))


def analyse(members: Sequence[tuple[Model, Section]], timeline: Timeline) -> list[Outlook]:
    """In the order given. A batch shares its scattering variables, so no member's draws depend on another."""
    batches = defaultdict(list)
    for model, section in members:
        scattering = tuple((name, kind, sd > 0) for name, (kind, _, sd) in model.distributions(section).items())
        batches[model, scattering].append(section)
    outlooks = {}
    for (model, _), sections in batches.items():
        for section, life in zip(sections, _lives(model, sections, timeline), strict=True):
            means = {name: mean for name, (_, mean, _) in model.distributions(section).items()}
            resistance = model.resistance(means, timeline.ages)
            onsets = model.onset_ages(means)
            cause = min(onsets, key=onsets.__getitem__)
            outlooks[section.member.code] = Outlook(section, life, model.corrosion(means), cause, resistance)
    return [outlooks[section.member.code] for _, section in members]


def _lives(model: Model, sections: Sequence[Section], timeline: Timeline) -> list[Life]:
    ages, parameters = timeline.ages, model.parameters
    rows = [model.distributions(section) for section in sections]
    if parameters.analysis == "second-moment":
        betas = [second_moment.betas(model, row, ages) for row in rows]
        return [Life(ages, beta, partial(limit_age, ages, beta), None) for beta in betas]
    variables = {name: kind(*np.array([row[name][1:] for row in rows]).T) for name, (kind, _, _) in rows[0].items()}
    # The limit state jumps, so FORM is checked at every age.
    curves = beta_curves(
        model.margin,
        variables,
        ages,
        targets=(parameters.target_beta, PAPER_TARGET_BETA),
        present_age=timeline.age,
        seed=parameters.seed,
        agreement=_AGREEMENT,
    )
    return [Life(ages, curve.beta, curve.limit_age, curve) for curve in curves]
