"""The charts, tables and warnings of a condition forecast."""

from collections.abc import Iterator, Sequence

import numpy as np

from plugins import Caution, Curve, Input, Marker, Series, Table, Warn, assumed_input
from plugins.condition import LIKELY
from plugins.condition_forecast.forecast import YEARS_SHOWN, Forecast
from plugins.condition_forecast.parameters import ConditionParameters
from plugins.condition_forecast.shipped import SOURCES
from plugins.exhibits import column_of
from plugins.outlook import LABELS

TABLE_YEARS = (0, 5, 10, 20, 30)
CHART_STEP = 2
_LEAST_SHOWN_PCT = 0.5


def poor_chart(forecasts: Sequence[Forecast]) -> Curve:
    year, shown = forecasts[0].outlook.year, slice(0, YEARS_SHOWN + 1, CHART_STEP)
    years = tuple(map(float, range(year, year + YEARS_SHOWN + 1, CHART_STEP)))
    series = (
        Series(
            label=f"{one.rating.component.name.capitalize()}, {case}",
            x=years,
            y=(100 * chances[shown] @ one.poor).round(1).tolist(),
        )
        for one in forecasts
        for case, chances in (("if untouched", one.if_untouched), ("as maintained", one.as_maintained))
    )
    return Curve(
        key="poor",
        title="Chance of being poor",
        x_label="Year",
        y_label="Chance",
        y_unit="%",
        series=tuple(series),
        markers=(Marker(axis="y", value=100 * LIKELY, label="Likely"),),
        note="As maintained includes the repairs that such bridges usually get. If untouched has only recorded works.",
    )


def chances_table(one: Forecast) -> Table:
    component, years = one.rating.component, list(TABLE_YEARS)
    percent = (100 * np.concatenate([one.as_maintained[years], one.if_untouched[years]])).round(1)
    (likely,) = (percent.max(axis=0) >= _LEAST_SHOWN_PCT).nonzero()
    shown = slice(likely[0], likely[-1] + 1)
    heads = [(case, str(one.outlook.year + t)) for case in ("As maintained", "If untouched") for t in years]
    # Checking each cell would take a sixth of the forecast's time, and the result checks the chances in its details.
    return Table.model_construct(
        key=component.key,
        title=f"{component.name.capitalize()}: chance of each rating, in %",
        columns=tuple(map(column_of, ("Forecast", "Year", *LABELS[component.scale][shown]))),
        rows=tuple((*head, *row) for head, row in zip(heads, percent[:, shown].tolist(), strict=True)),
        note="Each index stands for a band of 5 points around it." if component.scale == "index" else "",
    )


def inputs(forecasts: Sequence[Forecast], parameters: ConditionParameters) -> Iterator[Input]:
    for one in forecasts:
        rating, component = one.rating, one.rating.component
        subject, work = component.name.capitalize(), rating.raised_by
        note = f"Rated on {rating.date}." + (f" Raised by the {work.effect} of {work.date}." if work else "")
        yield Input(
            name="Rating", subject=subject, value=rating.text, origin="assumed" if work else "measured", note=note
        )
        if parameters.own_rates(component):
            yield Input(name="Rates", subject=subject, value="own", origin="entered", note=parameters.rates_source)
        else:
            note = f"Learnt from {SOURCES[component.scale]}."
            yield Input(name="Rates", subject=subject, value="shipped", origin="assumed", note=note)


def cautions(forecasts: Sequence[Forecast], parameters: ConditionParameters) -> list[Caution]:
    borrowed = [one.rating.component.name for one in forecasts if not parameters.own_rates(one.rating.component)]
    never_rise = [
        one.rating.component.name
        for one in forecasts
        if not any(any(row[:i]) for i, row in enumerate(one.outlook.rates))
    ]
    return [
        *assumed_input.about(
            borrowed, "Another owner's rates are assumed for: $names. Learn your own from your ratings."
        ),
        *Warn("no-rises").about(never_rise, "The rates hold no repairs, so both forecasts are the same for: $names."),
    ]
