"""Plain small-step models of concrete under works, on even cells, which share no code with the product."""

import numpy as np

from plugins.shared.repairs.effects import Barrier, Extraction, Renewal, Replacement

OUTSIDE_MM = 40


def chloride(works, ages, depths, *, diffusion, reference_age, exponent, surface, initial):
    """Explicit differences on 2 mm cells. Under a barrier, the inflow is a share of that into an unsealed twin."""
    cell, step = 2.0, 0.05
    x = np.arange(-OUTSIDE_MM + cell / 2, 400, cell)
    top, content, placed, barriers, found = 0.0, np.full((2, x.size), float(initial)), np.zeros(x.size), [], []
    for tick in range(round(max(ages) / step) + 1):
        now = tick * step
        for work in (work for work in works if round(work.age / step) == tick):
            if isinstance(work, Replacement):
                top, content[:], placed[:], barriers = 0.0, initial, now, []
            elif isinstance(work, Renewal):
                content[:, x < top + work.depth_mm], placed[x < top + work.depth_mm] = 0, now
                top, barriers = top - work.added_mm, []
            elif isinstance(work, Extraction):
                content[:, x < top + work.depth_mm] *= 1 - work.removes
            elif isinstance(work, Barrier):
                barriers.append(work)
        inside = x > top
        if any(round(age / step) == tick for age in ages):
            found.append(np.interp(depths, x[inside], content[0, inside]))
        stops = max((one.stops for one in barriers if now + step / 2 < one.age + one.life), default=0)
        old = now - placed[inside]
        spread = diffusion * reference_age**exponent * ((old + step) ** (1 - exponent) - old ** (1 - exponent))
        parts = int(spread.max() / cell**2 / 0.3) + 1
        ratio, c = spread / parts / cell**2, content[:, inside]
        between, flow = 2 / (1 / ratio[1:] + 1 / ratio[:-1]), np.zeros((2, inside.sum() + 1))
        for _ in range(parts):
            flow[:, 1:-1] = between * (c[:, :-1] - c[:, 1:])
            flow[:, 0] = 2 * ratio[0] * (surface - c[:, 0])
            if stops:
                flow[0, 0] = (1 - stops) * flow[1, 0]
            c += flow[:, :-1] - flow[:, 1:]
        content[:, inside] = c
    return np.array(found)


def carbonation(works, age, rate):
    """Thin cells carbonate one by one, each in the time that its distance from the air takes."""
    cell = 0.02
    x = np.arange(-OUTSIDE_MM + cell / 2, 150, cell)
    carbonated, top, now, coats = np.zeros(x.size, bool), 0.0, 0.0, []
    ends = [work.age + work.life for work in works if isinstance(work, Barrier)]
    for until in sorted({age, *(time for time in [*ends, *(work.age for work in works)] if time < age)}):
        worth = max((one.worth_mm for one in coats if now < one.age + one.life), default=0)
        years = np.where((x > top) & ~carbonated, 2 * (x - top + worth) * cell / rate**2, 0)
        carbonated |= (x > top) & (np.cumsum(years) <= until - now)
        now = until
        for work in (work for work in works if work.age == now):
            if isinstance(work, Replacement):
                carbonated[:], top, coats = False, 0.0, []
            elif isinstance(work, Renewal):
                carbonated[x < top + work.depth_mm] = False
                top, coats = top - work.added_mm, []
            elif isinstance(work, Barrier):
                coats.append(work)
    return x[(x > top) & ~carbonated][0] - top
