"""The method `condition-forecast`."""

from collections.abc import Iterable
from typing import Any

from plugins import (
    CONDITION_FIELDS,
    Applicability,
    Concern,
    Finding,
    Method,
    MethodError,
    Result,
    Snapshot,
    Uses,
    from_findings,
    naming_engine_errors,
    newest_ratings,
    old_data_warnings,
    parameter_input,
)
from plugins.condition import RAISING_EFFECTS
from plugins.condition_forecast import learning, presentation
from plugins.condition_forecast.forecast import Forecast, concern_of, forecast
from plugins.condition_forecast.parameters import ConditionParameters
from plugins.learning import Learnt, Progress
from plugins.result import RATING_ORDER
from plugins.shared import lasting
from plugins.vocabulary import RATING_OF_NEED

_NEEDS = "a condition rating, a health grade or a condition index"


class ConditionForecast(Method):
    slug = "condition-forecast"
    version = "1"
    title = "Condition forecast"
    description = (
        "Forecasts each condition rating, as maintained and if untouched. "
        "Its rates can be learnt from the owner's own ratings."
    )
    citation = "A continuous-time Markov chain, after Tsuda, Kaito, Aoki and Kobayashi (2006)."
    Parameters = ConditionParameters

    uses = Uses(
        bridge=["year_built"],
        members=["kind", "retired_on"],
        inspection=CONDITION_FIELDS,
        works=["share_pct", "rating_gain"],
        effects=RAISING_EFFECTS,
    )
    uses_year = True
    uses_history = True
    uses_untested_members = False
    learns = True

    def could_run_unasked(self, whole: Snapshot, parameters: ConditionParameters) -> bool:
        return bool(newest_ratings(whole.inspections))

    def check(self, snapshot: Snapshot, parameters: ConditionParameters) -> Applicability:
        if not newest_ratings(snapshot.inspections):
            return Applicability(missing=(_NEEDS,))
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability())

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: ConditionParameters) -> Result:
        forecasts = [forecast(one, snapshot, parameters) for one in newest_ratings(snapshot.inspections)]
        if not forecasts:
            raise MethodError(f"Needs {_NEEDS}.")
        judged = sorted(((one, concern_of(one, parameters)) for one in forecasts), key=_worst_first)
        findings = [_finding(one, concern, snapshot.bridge.year_built) for one, concern in judged]
        return Result(
            **from_findings(findings, lead=findings[0], year_built=snapshot.bridge.year_built),
            details={one.rating.component.key: _details(one) for one in forecasts},
            concerns=tuple(concern for _, concern in judged),
            cumulative=True,
            prospects=tuple(one.outlook.prospect() for one in forecasts),
            warnings=(
                *old_data_warnings(snapshot, min(one.rated_in for one in forecasts)),
                *presentation.cautions(forecasts, parameters),
            ),
            inputs=(*presentation.inputs(forecasts, parameters), parameter_input(parameters, "planning_horizon_years")),
            curves=(presentation.poor_chart(forecasts),),
            tables=tuple(map(presentation.chances_table, forecasts)),
        )

    @naming_engine_errors()
    def learn(
        self, histories: Iterable[Snapshot], until: int | None = None, progress: Progress | None = None
    ) -> Learnt:
        return learning.learn(histories, until, progress or (lambda share: None))


def _worst_first(judged: tuple[Forecast, Concern]) -> tuple[int, bool, float]:
    concern = judged[1]
    return RATING_ORDER[RATING_OF_NEED[concern.need]], concern.need not in ("restrict", "test"), concern.margin or 0.0


def _finding(one: Forecast, concern: Concern, year_built: int | None) -> Finding:
    """A limit that only the forecast has passed gets no age, as lists would show it as reached."""
    year = None if concern.need == "test" else one.poor_year
    return Finding(
        subject=one.rating.component.name.capitalize(),
        mode="condition",
        pf=one.chance_of_poor if concern.limit_state == "durability" else None,
        limit_state=concern.limit_state,
        limit_age=None if year is None or year_built is None else max(0, year - year_built),
        limit_note="The limit is a poor rating. Its year and Pf are those if untouched.",
        rating=RATING_OF_NEED[concern.need],
        verdict=concern.reason,
    )


def _details(one: Forecast) -> dict[str, Any]:
    facts = {"rating": one.rating.text, "rated_on": str(one.rating.date), "poor_year": one.poor_year}
    return facts | one.outlook.stored()
