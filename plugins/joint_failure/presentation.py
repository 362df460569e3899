"""The charts, tables and inputs of a result."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from plugins import parameter_input, tabulate
from plugins.joint_failure.groups import MODES
from plugins.joint_failure.modes import matrix_input
from plugins.joint_failure.parameters import JointFailureParameters
from plugins.joint_failure.rating import SAFETY_MODE
from plugins.joint_failure.system import System
from plugins.result import Cell, Curve, Input, Marker, Series, Table
from plugins.shared.wording import rounded
from reliability import pf_from_beta
from reliability.bivariate import both_fail, both_fail_bracket, both_fail_yao


def modes_chart(system: System) -> Curve:
    bars = Series(
        label="Probability",
        kind="bars",
        x=("any mode", *(one.mode for one in system.modes)),
        y=(rounded(system.result.pf), *(rounded(pf_from_beta(one.beta)) for one in system.modes)),
    )
    title = f"What drives the probability: {system.group.name}"
    return Curve(key="modes", title=title, x_label="Mode", y_label="Probability of reaching the limit", series=(bars,))


def trend_charts(history: Sequence[System], target_beta: float) -> Iterator[Curve]:
    """`history` holds one group at each inspection where it had two modes, oldest first."""
    name, dated = history[-1].group.name, history[-1].group.age is None
    x = tuple(float(one.group.date.year if one.group.age is None else one.group.age) for one in history)
    x_label, x_unit = ("Year", "") if dated else ("Age", "years")
    betas = [{mode.mode: rounded(mode.beta) for mode in one.modes} for one in history]
    changing = len({frozenset(one) for one in betas}) > 1
    note = "The inspections do not all have the same modes, which itself moves the joint figure." * changing
    low, high = (tuple(rounded(getattr(one.result, end)) for one in history) for end in ("lower", "upper"))
    yield Curve(
        key="trend",
        title=f"Joint probability at each inspection: {name}",
        x_label=x_label,
        x_unit=x_unit,
        y_label="Probability of reaching any limit",
        series=(
            Series(label="Any mode", x=x, y=tuple(rounded(one.result.pf) for one in history)),
            Series(label="Narrow bounds", kind="band", x=x, low=low, high=high),
        ),
        note=note,
    )
    yield Curve(
        key="trend-by-mode",
        title=f"Each mode at each inspection: {name}",
        x_label=x_label,
        x_unit=x_unit,
        y_label="Reliability index β",
        series=(
            Series(label="Any mode", x=x, y=tuple(rounded(one.beta) for one in history)),
            *(
                Series(label=mode.capitalize(), x=x, y=tuple(one.get(mode) for one in betas))
                for mode in MODES
                if any(mode in one for one in betas)
            ),
        ),
        markers=(Marker(axis="y", value=target_beta, label="Target"),),
        note=note,
    )


def _figures(values: Mapping[str, float | None]) -> dict[str, Cell]:
    return {label: None if value is None else rounded(float(value), 6) for label, value in values.items()}


def tables(systems: Sequence[System]) -> Iterator[Table]:
    modes = (
        {"Member": system.group.name, "Mode": one.mode, "Source": one.source}
        | {"β": round(one.beta, 3), "Probability": rounded(pf_from_beta(one.beta))}
        for system in systems
        for one in system.modes
    )
    yield tabulate("modes", "Each mode on its own", modes)
    yao = any(system.pairs == "yao" for system in systems)
    note = "Bounds from Yao's pairs are approximate, and the probability may lie outside them." * yao
    yield tabulate("bounds", "Probability that any limit is reached", map(_bounds_row, systems), note)
    if len(systems[0].modes) >= 2:
        title = f"Probability that two modes both fail: {systems[0].group.name}"
        note = "The two approximations are for comparison, and hold only where both β are 0 or more."
        yield tabulate("pairs", title, _pair_rows(systems[0]), note)


def _bounds_row(system: System) -> dict[str, Cell]:
    result = system.result
    figures = {"Probability": result.pf, "Narrow lower": result.lower, "Narrow upper": result.upper}
    figures |= {"Simple lower": result.simple_lower, "Simple upper": result.simple_upper}
    return {"Member": system.group.name, **_figures(figures), "Pairs": system.pairs}


def _pair_rows(system: System) -> Iterator[dict[str, Cell]]:
    for (row, first), (column, second) in itertools.combinations(enumerate(system.modes), 2):
        rho = float(system.correlation[row, column])
        pair = first.beta, second.beta, rho
        yao = both_fail_yao(*pair) if first.beta >= 0 else None
        low, high = both_fail_bracket(*pair) if first.beta >= 0 and abs(rho) < 1 else (None, None)
        figures = {"Correlation": rho, "Exact": float(both_fail(*pair)), "Yao's formula": yao}
        figures |= {"Bracket lower": low, "Bracket upper": high}
        yield {"Modes": f"{first.mode} and {second.mode}", **_figures(figures)}


def inputs(systems: Sequence[System], parameters: JointFailureParameters) -> tuple[Input, ...]:
    found = [one for system in systems for mode in system.modes for one in mode.inputs]
    found += [
        Input(
            name=f"Correlation of {system.modes[row].mode} and {system.modes[column].mode}",
            value=round(float(system.correlation[row, column]), 4),
            origin="measured",
            subject=system.group.name,
        )
        for system in systems
        for row, column in system.estimated
    ]
    matrix = parameters.correlation_matrix
    found.append(matrix_input("Correlation matrix", matrix) if matrix else parameter_input(parameters, "correlation"))
    names = ["target_beta", "serviceable_beta"]
    if any(one.mode == SAFETY_MODE for system in systems for one in system.modes):
        names.append("safety_target_beta")
    return tuple(dict.fromkeys(found + [parameter_input(parameters, name) for name in names]))
