"""β against age for every member."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from plugins.load_capacity import equations, second_moment
from plugins.load_capacity.alike import without_readings
from plugins.load_capacity.close_calls import settled
from plugins.load_capacity.conditional import conditional_curve
from plugins.load_capacity.corrosion import Corrosion
from plugins.load_capacity.form_check import AGREEMENT, with_form
from plugins.load_capacity.model import Distribution, Model
from plugins.load_capacity.sections import Section
from plugins.shared.life import Life
from plugins.shared.memo import kept
from plugins.shared.spells import limit_in_force, with_jumps
from plugins.shared.timeline import Timeline
from reliability import BetaCurve, beta_curves, limit_age
from reliability.variables import Floats, Variables

PAPER_TARGET_BETA = 1.0

_DRAWS = 8192
# For the years before a strengthening that is done, which only the chart shows.
_DRAWS_FOR_THE_PAST = 1024
# FORM holds every age of a batch at once, so a larger batch would only take more memory.
_MOST_AT_ONCE = 8


@dataclass(frozen=True)
class Outlook:
    """One member over time. `corrosion`, its `cause` and `resistance` are at the mean values."""

    section: Section
    life: Life
    corrosion: Corrosion
    cause: str
    resistance: Floats
    limit_age_after_works: float | None

    @property
    def code(self) -> str:
        return self.section.member.code

    @property
    def onset_age(self) -> float:
        return self.corrosion.onset_age(self.section.course.made)

    @property
    def cracking_age(self) -> float:
        return self.corrosion.cracking_age(self.section.course.made)

    def loss(self, age: float) -> float:
        return float(equations.section_loss(self.corrosion.depth_mm(age), self.section.diameter_mm))


def analyse(members: Sequence[tuple[Model, Section]], timeline: Timeline) -> list[Outlook]:
    """In the order given. A batch shares its scattering variables, so no member's draws depend on another."""
    batches = defaultdict(list)
    for model, section in members:
        row = tuple(model.distributions(section).items())
        scattering = tuple((name, kind, sd > 0) for name, (kind, _, sd) in row)
        batches[without_readings(model), scattering].append((section, (model, row)))
    outlooks = {}
    for batch in batches.values():
        for start in range(0, len(batch), _MOST_AT_ONCE):
            sections, some = zip(*batch[start : start + _MOST_AT_ONCE], strict=True)
            for section, (model, row), lived in zip(sections, some, _lives(some, timeline), strict=True):
                outlooks[section.member.code] = _outlook(model, section, dict(row), *lived)
    return [outlooks[section.member.code] for _, section in members]


def _outlook(model: Model, section: Section, row: dict[str, Distribution], life: Life, after: float | None) -> Outlook:
    means = {name: mean for name, (_, mean, _) in row.items()}
    corrosion, course = model.corrosion(means), model.course
    started = corrosion.onset_age(course.made)
    onsets = model.onset_ages(means, max((one.age for one in course.restarts if one.age <= started), default=0))
    cause = min(onsets, key=lambda name: float(onsets[name]))
    return Outlook(section, life, corrosion, cause, model.resistance(means, life.ages, corrosion), after)


# Repairs that are compared leave most members as they were.
@kept(32)
def _lives(
    members: tuple[tuple[Model, tuple[tuple[str, Distribution], ...]], ...], timeline: Timeline
) -> list[tuple[Life, float | None]]:
    """Each life, and its limit age once all works are done. Before a replacement that is done, β has no figure."""
    models, rows = [model for model, _ in members], [dict(row) for _, row in members]
    course, target = models[0].course, models[0].parameters.target_beta
    rises = [age for age in course.rises if 0 < age < timeline.last_age]
    ages = with_jumps(timeline.ages, [*rises, *(one.end for one in course.gains if one.end < timeline.last_age)])
    betas, present = np.full((len(rows), ages.size), np.inf), list[BetaCurve | None]()
    for spell in np.split(np.arange(ages.size), np.searchsorted(ages, rises)):
        if ages[spell[0]] >= course.made:
            betas[:, spell], curves = _spell(models, rows, ages[spell], timeline)
            present = curves if timeline.age in ages[spell] else present
    last_work = max([timeline.age, *rises])
    found = []
    for beta, curve in zip(betas, present, strict=True):
        limit = partial(limit_in_force, ages, beta, age=timeline.age) if rises else partial(limit_age, ages, beta)
        after = limit_in_force(ages, beta, target, last_work)
        found.append((Life(ages, beta, limit, curve), after))
    return found


def _spell(
    models: list[Model], rows: list[dict[str, Distribution]], ages: Floats, timeline: Timeline
) -> tuple[list[Floats], list[BetaCurve | None]]:
    """β over ages in which the resistance never rises."""
    parameters, members = models[0].parameters, list(zip(models, rows, strict=True))
    if parameters.analysis == "second-moment":
        return [second_moment.betas(*one, ages) for one in members], [None] * len(rows)
    deciding, targets = timeline.deciding_ages, (parameters.target_beta, PAPER_TARGET_BETA)
    sampled, rest = {}, defaultdict(list)
    for place, (model, row) in enumerate(members):
        if curve := conditional_curve(model, row, ages, deciding, targets):
            sampled[place] = curve
        else:
            rest[model].append(place)
    found: dict[int, BetaCurve] = {}
    if sampled:
        variables = _variables([rows[place] for place in sampled])
        checked = with_form([models[place] for place in sampled], variables, ages, [*sampled.values()], deciding)
        found.update(zip(sampled, checked, strict=True))
    for model, places in rest.items():
        variables = _variables([rows[place] for place in places])
        found.update(zip(places, _searched_curves(model, variables, ages, timeline), strict=True))
    curves = [found[place] for place in range(len(rows))]
    return [settled(*one, ages, curve.beta, deciding) for one, curve in zip(members, curves, strict=True)], [*curves]


def _variables(rows: list[dict[str, Distribution]]) -> Variables:
    """One batch. A single member's are plain numbers, which are quicker than arrays."""
    if len(rows) == 1:
        return {name: kind(mean, sd) if sd else mean for name, (kind, mean, sd) in rows[0].items()}
    return {name: kind(*np.array([row[name][1:] for row in rows]).T) for name, (kind, _, _) in rows[0].items()}


def _searched_curves(model: Model, variables: Variables, ages: Floats, timeline: Timeline) -> list[BetaCurve]:
    """The engine draws every variable and searches out the failures, which is slower but suits any member."""
    # The limit state jumps, so FORM is checked at every age.
    return beta_curves(
        model.limit_state(),
        variables,
        ages,
        targets=(model.parameters.target_beta, PAPER_TARGET_BETA),
        present_age=timeline.age if timeline.age in ages else None,
        seed=model.parameters.seed,
        samples=_DRAWS_FOR_THE_PAST if ages[-1] < timeline.age else _DRAWS,
        agreement=AGREEMENT,
    )
