"""The carbonation-forecast method."""

from plugins import Finding, Input, OnsetProspect, Result, Snapshot, Uses, Work, from_findings, parameter_input, unrated
from plugins.carbonation_forecast import presentation
from plugins.carbonation_forecast.cautions import cautions
from plugins.carbonation_forecast.concerns import concerns, outlier_finding, own_fronts
from plugins.carbonation_forecast.forecast import (
    MIN_DEPTHS,
    NEEDS_COVER,
    NEEDS_DEPTHS,
    Forecast,
    make_forecast,
    rate_details,
)
from plugins.carbonation_forecast.groups import Group, covers_by_kind, group_readings
from plugins.carbonation_forecast.members import outliers
from plugins.carbonation_forecast.next_inspection import plan_next_inspection
from plugins.carbonation_forecast.parameters import CarbonationForecastParameters
from plugins.carbonation_forecast.prospects import prospects
from plugins.carbonation_forecast.setting import NEEDS_STRENGTH, mean_strength, uses_model_remainder
from plugins.contract import Applicability, Method, naming_engine_errors
from plugins.shared import lasting, works
from plugins.shared.onset import onset_chart
from plugins.shared.prospects import projected
from plugins.shared.untreated import untreated
from reliability.variables import Floats


class CarbonationForecast(Method):
    slug = "carbonation-forecast"
    version = "2"
    title = "Carbonation forecast"
    citation = "Spanlife's own Bayesian √t model, with a prior from Liang, Huang and Fang (2013)"
    description = (
        "Learns a bridge's own carbonation rate from all its inspections, and says when the bars will be "
        "reached and when to take cores next."
    )
    Parameters = CarbonationForecastParameters

    uses = Uses(
        bridge=("year_built", "structure_type", "importance", "exposure", "temperature_c", "relative_humidity_pct"),
        members=("kind", "design_cover_mm", "design_cover_sd_mm", "design_strength_mpa", "retired_on"),
        cores=("cover_mm", "carbonation_depth_mm", "strength_mpa"),
        works=works.CARBONATION_FIGURES,
        effects=(*works.ON_CARBONATION, "cathodic-protection"),
    )
    uses_year = True
    uses_history = True
    uses_indices = False
    uses_untested_members = False

    def check(self, snapshot: Snapshot, parameters: CarbonationForecastParameters) -> Applicability:
        missing = []
        if snapshot.bridge.year_built is None:
            missing.append("the year built")
            depths = sum(len(one.readings("carbonation_depth_mm")) for one in snapshot.inspections)
            missing += [NEEDS_DEPTHS] * (depths < MIN_DEPTHS)
        else:
            counted = untreated(snapshot)
            groups, covers = group_readings(counted), covers_by_kind(counted, parameters)
            if sum(len(group.readings) for group in groups) < MIN_DEPTHS:
                missing.append(NEEDS_DEPTHS)
            if groups and not any(group.kind in covers for group in groups):
                missing.append(NEEDS_COVER)
        if uses_model_remainder(parameters) and mean_strength(works.in_service(snapshot)) is None:
            missing.append(NEEDS_STRENGTH)
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(tuple(missing)))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: CarbonationForecastParameters) -> Result:
        recorded = lasting.at_last_readings(snapshot, self.uses)
        snapshot = untreated(recorded)
        forecast = make_forecast(snapshot, parameters)
        prediction = forecast.prediction
        plan = plan_next_inspection(forecast, parameters.longest_gap_years)
        band = prediction.reading_rates(presentation.BAND)
        fronts = own_fronts(snapshot, forecast, parameters)
        apart = list(outliers(snapshot, fronts))
        curves = list(presentation.depth_charts(forecast, band, apart))
        curves.insert(1, onset_chart([(one.group.subject, one.onset) for one in forecast.rated], forecast.timeline))
        tables = [presentation.kinds_table(forecast)]
        if plan.cores:
            tables.append(presentation.more_cores_table(forecast, plan))
        findings = [*(one.finding for one in forecast.rated), *(outlier_finding(one, forecast) for one in apart)]
        headline = from_findings([*findings, *map(_unrated, forecast.unrated)], year_built=forecast.timeline.year_built)
        limiting = next(one for one in findings if one.limit_age == headline["limit_age"])
        result = Result(
            **headline,
            warnings=tuple(cautions(recorded, snapshot, forecast, apart)),
            concerns=concerns(snapshot, forecast, fronts, parameters),
            cumulative=True,
            prospects=tuple(prospects(forecast)),
            inputs=(
                *_measured_inputs(forecast),
                *forecast.setting.inputs,
                parameter_input(parameters, "longest_gap_years"),
            ),
            curves=tuple(curves),
            tables=tuple(tables),
            actions=(plan.action,),
            details={
                **rate_details(prediction.rate()),
                "reading_band_mm_sqrt_yr": band.tolist(),
                "limit_age_interval": limiting.details["limit_age_interval"],
                "next_cores": plan.cores,
                **_after_works(forecast),
            },
        )
        return works.with_work_markers(result, snapshot)

    def project(self, prospect: OnsetProspect, work: Work, done: Floats, years: Floats) -> Floats:
        return projected(prospect, work, done, years)


def _after_works(forecast: Forecast) -> dict[str, float | None]:
    """The first limit of any kind once all its works are done, those still to come too."""
    if not any(one.course for one in forecast.rated):
        return {}
    ages = (one.finding.details.get("limit_age_after_works", one.finding.limit_age) for one in forecast.rated)
    return {"limit_age_after_works": min((age for age in ages if isinstance(age, int | float)), default=None)}


def _unrated(group: Group) -> Finding:
    reason = f"{group.subject}: record a measured or design cover to have a forecast."
    return unrated(group.subject, "durability", reason, member=group.member, mode="carbonation")


def _measured_inputs(forecast: Forecast) -> list[Input]:
    ages = [reading.age for group in forecast.groups for reading in group.readings]
    when = f"at age {ages[0]}" if min(ages) == max(ages) else f"at ages {min(ages)} to {max(ages)}"
    return [
        Input(name="Carbonation depths", value=len(ages), unit="readings", origin="measured", note=when),
        *(one.model.cover.as_shrunk_input(one.group.subject) for one in forecast.rated),
    ]
