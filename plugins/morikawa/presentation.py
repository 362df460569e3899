"""The charts, tables and inputs of a result."""

import math
from collections.abc import Iterator, Sequence

from plugins import Curve, Input, Marker, Series, Table, age_chart, parameter_input, tabulate
from plugins.morikawa.equations import modulus_gpa, strength_mpa
from plugins.morikawa.forecast import rate_deviation
from plugins.morikawa.girders import Girder
from plugins.morikawa.outlook import Forecasts, Outlook, band, worse_beta
from plugins.morikawa.parameters import MorikawaParameters
from plugins.shared.wording import MOST_SERIES

CHART_STEPS = 25
MOST_BAND_CHARTS = 4
NOT_IN_PAPER = ("planning_horizon_years", "horizon_years", "load_test_tolerance", "load_test_probability")


def curves(outlooks: Sequence[Outlook], age: int, parameters: MorikawaParameters) -> Iterator[Curve]:
    """The governing girder, any that were load-tested, then an overview. `outlooks` runs worst first."""
    shown = [outlooks[0], *(one for one in outlooks[1:] if one.updates)][:MOST_BAND_CHARTS]
    for position, one in enumerate(shown):
        ages = _ages([one], age, parameters)
        yield _chart(
            f"safety-{position + 1}" if position else "safety",
            f"Safety against age: {one.subject}",
            list(_band_series(one, ages)),
            age,
            parameters,
            "The band spans the 90% ranges of both assumptions. It holds only the doubt about the decay "
            f"after age {parameters.reference_age:g}, not that about the regression itself.",
        )
    ages = _ages(outlooks[:MOST_SERIES], age, parameters)
    lines = [_line(one.subject, one.current, ages) for one in outlooks[:MOST_SERIES]]
    yield _chart("girders", "The weakest girders and modes", lines, age, parameters, "Each under its worse assumption.")


def _ages(outlooks: Sequence[Outlook], age: int, parameters: MorikawaParameters) -> tuple[float, ...]:
    events = [one.girder.cores.age for one in outlooks] + [u.test.age for one in outlooks for u in one.updates]
    limits = [limit or 0.0 for one in outlooks for limit in one.limit_ages]
    first, last = math.floor(min(parameters.reference_age, *events)), math.ceil(max(age + 10, *limits)) + 10
    step = math.ceil((last - first) / CHART_STEPS)
    return tuple(sorted({*range(first, last + step, step), *events, age}))


def _band_series(one: Outlook, ages: tuple[float, ...]) -> Iterator[Series]:
    if not one.updates:
        yield _line("Deteriorating concrete", one.current[1:], ages)
        yield _line("Steady concrete", one.current[:1], ages)
        yield _band("90% band", one.current, ages)
        return
    yield _line("After load tests", one.current, ages)
    yield _band("90% band after", one.current, ages)
    yield _line("Before load tests", one.prior, ages)
    yield _band("90% band before", one.prior, ages)
    yield Series(
        label="Range of each load test",
        kind="points",
        x=tuple(float(update.test.age) for update in one.updates for _ in range(2)),
        y=tuple(round(beta, 3) for update in one.updates for beta in (update.low, update.high)),
    )


def _line(label: str, forecasts: Forecasts, ages: tuple[float, ...]) -> Series:
    return Series(label=label, x=ages, y=tuple(round(worse_beta(forecasts, age), 3) for age in ages))


def _band(label: str, forecasts: Forecasts, ages: tuple[float, ...]) -> Series:
    low, high = zip(*([round(end, 3) for end in band(forecasts, age)] for age in ages), strict=True)
    return Series(label=label, kind="band", x=ages, low=low, high=high)


def _chart(key: str, title: str, series: list[Series], age: int, parameters: MorikawaParameters, note: str) -> Curve:
    limit = Marker(axis="y", value=round(parameters.limit_beta, 4), label="Safety limit")
    present = Marker(axis="x", value=age, label="Year assessed")
    return age_chart(key, title, "Safety index β", series, limit, present, note=note)


def life_table(outlooks: Sequence[Outlook], age: int, year_built: int) -> Table:
    def left(limit: float | None) -> float | None:
        return None if limit is None else round(max(limit - age, 0.0), 1)

    rows = (
        {
            "Girder": one.girder.name,
            "Mode": one.mode,
            "β": round(worse_beta(one.current, age), 2),
            ("Life left, steady concrete", "years"): left(one.limit_ages[0]),
            ("Life left, deteriorating concrete", "years"): left(one.limit_ages[1]),
            "Load test due": None if one.load_test_due_age is None else str(year_built + one.load_test_due_age),
        }
        for one in outlooks
    )
    note = "An empty life is beyond the search horizon. No test is due once one has found the limit reached."
    return tabulate("remaining-life", "Remaining life", rows, note)


def concrete_table(girders: Sequence[Girder], parameters: MorikawaParameters) -> Table:
    rows = (
        {
            "Girder": one.name,
            ("Carbonation rate", "cm/√yr"): round(one.cores.rate, 3),
            ("Above the standard by", "cm/√yr"): round(rate_deviation(one.cores.rate, one.cores.age, parameters), 3),
            ("Estimated strength", "MPa"): round(strength_mpa(one.cores.rate), 1),
            ("Estimated modulus", "GPa"): round(modulus_gpa(one.cores.rate), 1),
        }
        for one in girders
        if not one.borrowed
    )
    note = "Strength and modulus come from a regression on six old Japanese bridges. Prefer measured values."
    return tabulate("concrete", "Concrete, estimated from its carbonation", rows, note)


def load_test_table(outlooks: Sequence[Outlook]) -> Table:
    rows = (
        {
            "Girder": one.girder.name,
            "Mode": one.mode,
            "Year": str(update.test.year),
            "Lowest β": round(update.low, 3),
            "Highest β": round(update.high, 3),
            "β before": round(worse_beta(update.before, update.test.age), 3),
            "β after": round(worse_beta(update.after, update.test.age), 3),
            "Band before": "{:.2f} to {:.2f}".format(*band(update.before, update.test.age)),
            "Band after": "{:.2f} to {:.2f}".format(*band(update.after, update.test.age)),
        }
        for one in outlooks
        for update in one.updates
    )
    return tabulate("load-tests", "Updates from load tests", rows, "Each in the year of its test.")


def inputs(girders: Sequence[Girder], outlooks: Sequence[Outlook], parameters: MorikawaParameters) -> Iterator[Input]:
    for girder in girders:
        cores = girder.cores
        source = "The fastest-carbonating girder's" if girder.borrowed else f"Mean of {cores.count}"
        yield Input(
            name="Carbonation depth",
            value=round(cores.mean_depth_mm, 2),
            unit="mm",
            origin="assumed" if girder.borrowed else "measured",
            subject=girder.name,
            note=f"{source}, in {cores.year} at age {cores.age}.",
        )
    for test in dict.fromkeys(update.test for one in outlooks for update in one.updates):
        yield Input(
            name=f"Load test β, {test.index.mode}, {test.year}",
            value="{:g} to {:g}".format(*test.recorded_range) if test.recorded_range else test.bounds(0)[0],
            origin="entered",
            subject=test.index.member or "Every girder",
            note=test.index.source,
        )
    yield Input(
        name="Target β",
        value=round(parameters.limit_beta, 4),
        origin="assumed" if parameters.target_beta is None else "entered",
    )
    for name in MorikawaParameters.model_fields:
        if name != "target_beta":
            given = parameter_input(parameters, name)
            published = given.origin == "assumed" and name not in NOT_IN_PAPER
            yield given.model_copy(update={"note": "From the paper."}) if published else given
