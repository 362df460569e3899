"""The index of one mode of one group, with the inputs behind it and any doubts about them."""

import datetime
import math
from dataclasses import dataclass, replace

from plugins import Caution, ExternalIndex, Input, MethodError, Snapshot, assess_each, parameter_input
from plugins.cautions import FEW_CORES, Warn, assumed_input, few_cores, outside_range
from plugins.joint_failure import equations
from plugins.joint_failure.groups import Group, Source, index_beta
from plugins.joint_failure.parameters import LOAD_MODEL, SULFATE_MODEL, JointFailureParameters
from plugins.shared import works
from plugins.shared.chloride.findings import onset_finding
from plugins.shared.chloride.parameters import PROFILE_SETTINGS, ChlorideLifeParameters
from plugins.shared.evidence import ASSUMED_RATE_COV
from plugins.shared.jc import Moments, reliability_index
from plugins.shared.memo import kept, per_instance, per_records
from reliability import ReliabilityError, blue
from reliability.correlation_matrix import correlation_matrix

# Past this, Φ(−β) leaves double precision.
BETA_LIMIT = 37.0
NO_SCATTER = 1e-6
# Measured scatter this many times the Poisson model's is too much to put down to chance.
OVERDISPERSION = 1.5
# An external index this far above the data's own figure is pointed out.
DISAGREEMENT = 0.5

mode_left_out = Warn("mode-left-out")


@dataclass(frozen=True)
class ModeIndex:
    mode: str
    beta: float
    source: Source
    inputs: tuple[Input, ...] = ()
    doubts: tuple[Caution, ...] = ()


def mode_index(group: Group, mode: str) -> ModeIndex:
    """Raises MethodError when the mode's data gives no figure."""
    index = group.index(mode)
    return _from_index(group, index) if index else from_data(group, mode)


def _from_index(group: Group, index: ExternalIndex) -> ModeIndex:
    beta, doubts = index_beta(index), []
    notes = [index.source, "Low end of its range." * (index.beta is None), "For the whole bridge." * (not index.member)]
    given = Input(
        name=f"External β, {index.mode}",
        value=beta,
        origin="entered",
        subject=index.member or "",
        note=" ".join(filter(None, notes)),
    )
    if group.data_source(index.mode):
        try:
            own = from_data(group, index.mode).beta
        except MethodError:
            own = math.inf
        if own < beta - DISAGREEMENT:
            sentence = f"The external {index.mode} index of {beta:.2f} is used, but the data gives only {own:.2f}."
            doubts.append(Warn("index-above-data")(sentence))
    return ModeIndex(index.mode, beta, "external index", (given,), tuple(doubts))


@per_instance
def from_data(group: Group, mode: str) -> ModeIndex:
    source = group.data_source(mode)
    try:
        if source == "cores":
            found = _from_cores(group, mode)
        elif source == "chloride profiles":
            found = _from_profiles(group)
        else:
            found = _sulfate_model(group) if mode == "sulfate" else _load_model(group)
    except ReliabilityError as error:
        raise MethodError(str(error)) from error
    return replace(found, beta=min(max(found.beta, -BETA_LIMIT), BETA_LIMIT))


def _from_cores(group: Group, mode: str) -> ModeIndex:
    readings, parameters = group.readings(mode), group.parameters
    sample = blue(readings) if len(readings) > 1 else Moments(readings[0], 0.0)
    demand, doubts = Moments(sample.mean, sample.sd), []
    if len(readings) < FEW_CORES:
        doubts.append(few_cores(f"The {mode} index rests on fewer than {FEW_CORES} readings."))
    if mode == "sulfate":
        name, unit, limit = "Sulfate expansion", "%", Moments(parameters.expansion_limit_pct, 0.0)
        inputs = [parameter_input(parameters, "expansion_limit_pct")]
    elif (cover := group.cover) is None:
        raise MethodError("No cover is recorded.")
    else:
        name, unit, limit = f"{mode.capitalize()} depth", "mm", cover.moments
        note = "The scatter is assumed." if cover.sd_assumed else ""
        inputs = [_moments_input("Cover", limit, unit, group).model_copy(update={"origin": cover.origin, "note": note})]
        if cover.sd_assumed:
            doubts.append(
                assumed_input(f"The cover's scatter is assumed to be {limit.sd:.3g} mm. Measure covers, or enter it.")
            )
    if mode == "chloride":
        poisson = equations.poisson_depth(sample.mean)
        papers = parameters.chloride_scatter == "poisson" or parameters.chloride_distribution == "poisson"
        demand = poisson if papers else Moments(sample.mean, max(sample.sd, poisson.sd))
        inputs += [parameter_input(parameters, name) for name in ("chloride_distribution", "chloride_scatter")]
        if sample.sd > OVERDISPERSION * demand.sd:
            doubts.append(
                outside_range(
                    "Chloride depths scatter far more than the Poisson model allows, so the chance "
                    "of the deepest reaching the bars is understated."
                )
            )
    if math.hypot(limit.sd, demand.sd) < NO_SCATTER:
        demand = Moments(demand.mean, max(ASSUMED_RATE_COV * demand.mean, NO_SCATTER))
        doubts.append(
            assumed_input(f"The {mode} readings are all alike, so a scatter of {ASSUMED_RATE_COV:.0%} is assumed.")
        )
    if mode == "chloride" and parameters.chloride_distribution == "poisson":
        beta = equations.chloride_beta_poisson(limit, demand.mean)
    else:
        beta = reliability_index(limit, demand)
    return ModeIndex(mode, beta, "cores", (_moments_input(name, demand, unit, group), *inputs), tuple(doubts))


def _moments_input(name: str, moments: Moments, unit: str, group: Group) -> Input:
    mean, sd = round(moments.mean, 4), round(moments.sd, 4)
    return Input(name=name, value=mean, sd=sd, unit=unit, origin="measured", subject=group.name)


def _from_profiles(group: Group) -> ModeIndex:
    """chloride-life's β in the year of the profiles; for the whole bridge, that of its worst member."""
    settings, used = _profile_settings(group.parameters)
    snapshot = group.evidence.snapshot
    betas, refused = assess_each(group.profiles, lambda one: _beta_when_cored(snapshot, one.member, one.date, settings))
    refusals = [reason for _, reason in refused]
    beta = min((one for one in betas if one is not None), default=None)
    if beta is None:
        raise MethodError(refusals[0] if refusals else "The profiles give no index.")
    inputs = [Input(name="Chloride β from profiles", value=round(beta, 4), origin="measured", subject=group.name)]
    inputs += used
    doubts = [mode_left_out(f"Some chloride profiles gave no index. {refusals[0]}")] if refusals else []
    doubts.append(
        assumed_input(
            "The chloride mode comes from chloride-life with this method's own settings; see that "
            "method's result for the fits and what they assume."
        )
    )
    return ModeIndex("chloride", beta, "chloride profiles", tuple(inputs), tuple(doubts))


@per_records
def _beta_when_cored(
    snapshot: Snapshot, member: str | None, date: datetime.date, settings: ChlorideLifeParameters
) -> float | None:
    done = tuple(work for work in snapshot.works if works.is_before(work, date, snapshot, member))
    return onset_finding(snapshot.model_copy(update={"year": date.year, "works": done}), member, settings).beta


@kept(8)
def _profile_settings(parameters: JointFailureParameters) -> tuple[ChlorideLifeParameters, tuple[Input, ...]]:
    settings = parameters.for_profiles()
    names = (*PROFILE_SETTINGS, "seed", "cover_mm", "cover_sd_mm")
    return settings, tuple(parameter_input(parameters, name) for name in names if getattr(settings, name) is not None)


def _sulfate_model(group: Group) -> ModeIndex:
    parameters = group.parameters
    *gammas, water_cement_ratio, c3a_pct = parameters.entered(SULFATE_MODEL)
    correlation = correlation_matrix(parameters.sulfate_gamma_correlation or 0.0, 3)
    mean, sd = equations.log_expansion(
        gammas[::2], gammas[1::2], correlation, water_cement_ratio, c3a_pct, group.age or 0
    )
    if sd < NO_SCATTER:
        raise MethodError("The sulfate model's γ have no scatter.")
    inputs = [parameter_input(parameters, name) for name in (*SULFATE_MODEL, "expansion_limit_pct")]
    inputs.append(matrix_input("Correlation of the sulfate γ", parameters.sulfate_gamma_correlation))
    return ModeIndex("sulfate", (math.log(parameters.expansion_limit_pct) - mean) / sd, "model", tuple(inputs))


def matrix_input(name: str, matrix: list[list[float]] | None) -> Input:
    if matrix is None:
        return Input(name=name, value=0, origin="assumed")
    return Input(name=name, value=str(matrix), origin="entered")


def _load_model(group: Group) -> ModeIndex:
    parameters, doubts = group.parameters, []
    resistance, resistance_sd, load, load_sd = parameters.entered(LOAD_MODEL)
    remaining = equations.remaining_resistance(group.age or 0, parameters.degradation, parameters.resistance_left_at_40)
    inputs = tuple(parameter_input(parameters, name) for name in (*LOAD_MODEL, "degradation", "resistance_left_at_40"))
    if inputs[-1].origin == "assumed":
        doubts.append(
            assumed_input(
                f"The resistance is assumed to fall to {parameters.resistance_left_at_40:.0%} by 40 "
                "years, whatever the cores show."
            )
        )
    if remaining > 0:
        beta = equations.load_capacity_beta(remaining, (resistance, resistance_sd), (load, load_sd))
    else:
        beta = -BETA_LIMIT
        doubts.append(
            outside_range("The degradation curve leaves no resistance at this age. Check its shape and rate.")
        )
    return ModeIndex("load capacity", beta, "model", inputs, tuple(doubts))
