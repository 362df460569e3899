"""The paper's second-moment route, Eqs. 18-41. Each step treats its arguments as independent."""

from functools import partial

import numpy as np

from plugins.load_capacity import equations
from plugins.load_capacity.model import RATE_VARIABLES, Distribution, Model
from plugins.shared.carbonation import Values
from plugins.shared.life import lowest_so_far
from reliability.moments import Moments, propagate
from reliability.variables import Floats


def resistance_moments(model: Model, distributions: dict[str, Distribution], ages: Floats) -> Moments:
    """In kN·m. As in the paper, corrosion starts at one age, that of the mean values."""
    x = {name: Moments(mean, sd) for name, (_, mean, sd) in distributions.items()}
    means = {name: one.mean for name, one in x.items()}
    starts = {0.0, *(one.age for one in model.course.restarts)}
    onsets = {since: min(model.onset_ages(means, since).values()) for since in starts}
    behind_rate = [x[name] for name in RATE_VARIABLES]
    rate = propagate(partial(model.rate_at, 0.0), *behind_rate)  # Eqs. 33 and 35
    # The rates of later periods keep their proportion to the first.
    shares = {age: model.rate_at(age, *(one.mean for one in behind_rate)) / rate.mean for age in model.course.steps}

    def depth_at(first: Values, cracking_depth: Values) -> Values:
        return model.runs(onsets, lambda age: first * shares.get(age, 1.0), cracking_depth).depth_mm(ages)

    cracking = propagate(model.cracking_depth, x["cover"], x["strength"], x["diameter"])  # Eqs. 30-31
    depth = propagate(depth_at, rate, cracking)  # Eqs. 32, 34, 36 and 37
    loss = propagate(equations.section_loss, depth, x["diameter"])
    yield_factor = Moments(equations.yield_factor(loss.mean), 1.077 * loss.sd)  # Eqs. 26-27
    bond = _bond_moments(depth, cracking)
    force = propagate(lambda a, b, c, d: a * b * c * d, x["steel_yield"], x["area"], yield_factor, bond)  # Eqs. 21-25
    capacity = propagate(equations.bending_capacity, force, x["effective_depth"], x["strength"], x["width"])
    resistance = propagate(np.multiply, x["resistance_model"], capacity)  # Eqs. 38-41
    factor = model.course.resistance_factor(ages)
    return Moments(resistance.mean * factor, resistance.sd * factor)


def betas(model: Model, distributions: dict[str, Distribution], ages: Floats) -> Floats:
    """The lowest β so far at each age, with resistance and loads all taken as normal."""
    resistance = resistance_moments(model, distributions, ages)
    (_, dead, dead_sd), (_, live, live_sd) = distributions["dead"], distributions["live"]
    margin, sd = resistance.mean - dead - live, np.sqrt(resistance.sd**2 + dead_sd**2 + live_sd**2)
    return lowest_so_far(margin, sd)


def _bond_moments(depth: Moments, cracking: Moments) -> Moments:
    """Eqs. 28-29, branch by branch: a difference across the jump would be no slope."""
    mean = equations.bond_factor(depth.mean, cracking.mean)
    sd = np.where(depth.mean > 0.3, 0.7 * cracking.sd, 0.85 * np.hypot(depth.sd, cracking.sd))
    return Moments(mean, np.where(mean < 1, sd, 0.0))
