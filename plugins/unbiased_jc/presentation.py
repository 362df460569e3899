"""The inputs, tables and charts of a result."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from plugins import parameter_input, tabulate
from plugins.result import Cell, Curve, Input, Marker, Series, Table
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.unbiased_jc.samples import NO_SCATTER_MM, Group, Reached
from plugins.unbiased_jc.wording import CLASSES

MOST_ROWS = 100
MOST_POINTS = 100
_STEPS = np.linspace(-3, 3, 25)


def inputs(group: Group, parameters: UnbiasedJCParameters) -> tuple[Input, ...]:
    cover, depth = group.cover, group.depth
    cover_note = f"{cover.count} readings" if cover.count else ""
    return (
        Input(name="Mean cover", value=cover.mean, unit="mm", origin=cover.origin, note=cover_note),
        Input(name="Standard deviation of cover", value=cover.sd, unit="mm", origin=group.cover_sd_origin),
        Input(
            name="Carbonation depth",
            value=depth.mean,
            sd=depth.sd,
            unit="mm",
            origin="measured",
            note=f"{depth.n} readings",
        ),
        parameter_input(parameters, "target_beta", "Extensive repair below this; the paper uses 0.5."),
        parameter_input(parameters, "serviceable_beta", "Light repair below this; the paper uses 1."),
    )


def groups_table(groups: Mapping[str, Group], left_out: Mapping[str, int], parameters: UnbiasedJCParameters) -> Table:
    rows = []
    for subject, group in groups.items():
        cover, depth = group.cover.moments, group.depth
        lengths = {"Cover": cover.mean, "Cover sd": cover.sd, "Depth": depth.mean, "Depth sd": depth.sd}
        betas = zip(("β", "90% from", "90% to"), (group.beta, *(group.interval or (None, None))), strict=True)
        row: dict[object, Cell] = {"Part": subject, "Cores": depth.n}
        row |= {(label, "mm"): round(value, 1) for label, value in lengths.items()}
        row |= {label: None if beta is None else round(beta, 3) for label, beta in betas}
        row["Class"] = CLASSES[None if group.beta is None else parameters.rate(group.beta)]
        row["Cover is"] = group.cover.origin + (", sd assumed" if group.cover.sd_assumed else "")
        rows.append(row)
    counts = ", ".join(f"{kind} ({count})" for kind, count in left_out.items())
    note = f"Counted in the whole bridge only, for want of cores, covers or a kind: {counts}." if counts else ""
    return tabulate("member-kinds", "The bridge and each kind of member", rows, note)


def reached_table(reached: Sequence[Reached]) -> Table:
    headings = ("Core", "Member", ("Carbonation depth", "mm"), ("Cover", "mm"), "Cover is")
    cells = ((one.core.label, one.core.member, one.depth_mm, one.cover_mm, one.origin) for one in reached[:MOST_ROWS])
    rows = (dict(zip(headings, row, strict=True)) for row in cells)
    note = f"The {MOST_ROWS} furthest past the steel, of {len(reached)}." if reached[MOST_ROWS:] else ""
    return tabulate("carbonated-to-steel", "Cores carbonated to the steel", rows, note)


def distribution_curve(group: Group, meeting_depth: float) -> Curve:
    """The readings against the fitted normal curves, so that a poor fit can be seen."""
    n = group.depth.n
    ranks = np.arange(n) if n <= MOST_POINTS else np.linspace(0, n - 1, MOST_POINTS).round().astype(int)
    series = [
        Series(
            label="Measured depths",
            kind="points",
            x=np.sort(group.depths)[ranks].round(2).tolist(),
            y=(100 * (ranks + 0.625) / (n + 0.25)).round(2).tolist(),
        )
    ]
    for label, moments in (("Carbonation depth", group.depth), ("Cover", group.cover.moments)):
        if moments.sd < NO_SCATTER_MM:
            x, y = np.full(2, moments.mean), np.array([0.0, 100.0])
        else:
            surface = -moments.mean / moments.sd
            steps = _STEPS if surface <= _STEPS[0] else np.linspace(surface, _STEPS[-1], len(_STEPS))
            x, y = moments.mean + moments.sd * steps, 100 * ndtr(steps)
        series.append(Series(label=label, x=(x.round(2) + 0.0).tolist(), y=y.round(2).tolist()))
    return Curve(
        key="depth-and-cover",
        title="Carbonation depth against cover",
        x_label="Distance from the surface",
        x_unit="mm",
        y_label="Share no deeper than this",
        y_unit="%",
        series=tuple(series),
        markers=(Marker(axis="x", value=round(meeting_depth, 2), label="Design point"),),
        note="The further the cover's curve lies to the right of the depth's, the better. "
        "The design point is the likeliest depth at which the two meet.",
    )


def kinds_curve(betas: Mapping[str, float], parameters: UnbiasedJCParameters) -> Curve:
    return Curve(
        key="beta-by-kind",
        title="Reliability index by kind of member",
        x_label="Part",
        y_label="β",
        series=(Series(label="β", kind="bars", x=tuple(betas), y=tuple(round(b, 3) for b in betas.values())),),
        markers=(
            Marker(axis="y", value=parameters.target_beta, label="Extensive repair below"),
            Marker(axis="y", value=parameters.serviceable_beta, label="Light repair below"),
        ),
    )
