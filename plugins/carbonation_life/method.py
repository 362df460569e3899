"""The carbonation-life method."""

from plugins import Applicability, Method, Result, Snapshot, Uses, naming_engine_errors
from plugins.carbonation_life import presentation
from plugins.carbonation_life.cautions import cautions, cores_at_steel
from plugins.carbonation_life.concerns import weighed_concerns
from plugins.carbonation_life.evidence import Evidence
from plugins.carbonation_life.outlook import Outlook
from plugins.carbonation_life.parameters import CarbonationLifeParameters
from plugins.shared import lasting, works


class CarbonationLife(Method):
    slug = "carbonation-life"
    version = "2"
    title = "Carbonation life"
    citation = (
        "Liang, Huang and Fang (2013), Carbonation service life prediction of existing concrete "
        "viaduct/bridge using time-dependent reliability analysis, Journal of Marine Science and Technology 21(1)"
    )
    description = "The age at which carbonation becomes too likely to have started corrosion of the bars."
    Parameters = CarbonationLifeParameters

    uses = Uses(
        bridge=("year_built", "structure_type", "importance", "exposure", "temperature_c", "relative_humidity_pct"),
        members=(
            "design_cover_mm",
            "design_cover_sd_mm",
            "design_strength_mpa",
            "design_strength_sd_mpa",
            "retired_on",
        ),
        cores=("cover_mm", "carbonation_depth_mm", "strength_mpa"),
        works=("share_pct", "life_years"),
        effects=(*works.ON_CARBONATION, "cathodic-protection"),
    )
    uses_year = True
    uses_history = True
    uses_indices = False

    def check(self, snapshot: Snapshot, parameters: CarbonationLifeParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        evidence = Evidence.of(snapshot, parameters)
        if missing := evidence.missing(snapshot):
            return Applicability(missing)
        if evidence.from_cores:
            return lasting.unless_nothing_new(snapshot, self.uses, Applicability())
        return Applicability(on_request="No core bears on it; it would use design values only.")

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: CarbonationLifeParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        outlook = Outlook.of(snapshot, parameters)
        timeline, life, target = outlook.timeline, outlook.life, outlook.target_beta
        headline = timeline.headline(life.beta_at(timeline.age), target, life.limit_age(target))
        result = Result(
            **headline,
            **weighed_concerns(outlook, parameters.assumed_remainder_mm),
            cumulative=True,
            limit_state="durability",
            verdict=presentation.verdict(headline, outlook, bool(cores_at_steel(outlook, snapshot))),
            warnings=tuple(cautions(outlook, snapshot)),
            inputs=tuple(presentation.inputs(outlook, snapshot, parameters)),
            curves=presentation.curves(outlook),
            tables=(presentation.lives_table(outlook),),
            details=presentation.details(outlook),
        )
        return works.with_work_markers(works.standing_aside_from_repairs(result, snapshot), snapshot)
