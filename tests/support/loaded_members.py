"""Varied members for load-capacity, and their β by a simulation of every variable."""

from datetime import date

from plugins import Core, Work
from plugins.load_capacity import LoadCapacity
from plugins.load_capacity.model import Model
from plugins.load_capacity.records import records_of
from plugins.load_capacity.sections import section_of
from plugins.shared.front import Front
from reliability import simulate
from tests.support.service_life import BEAM, beam, beam_bridge


def _cores(field, *values):
    return [Core(label=f"{field} {place}", member=BEAM, **{field: one}) for place, one in enumerate(values)]


def _member(age, cores=(), **changes):
    return beam_bridge(age, [beam(**changes)], cores)


def _treated(year, cores, **work):
    return _member(50, cores).model_copy(update={"works": (Work(date=date(year, 1, 1), **work),)})


_CARBONATED = _cores("carbonation_depth_mm", 5, 10, 14)
_CORRODING = _cores("corrosion_current_ua_cm2", 0.5, 1, 1.2)
MEMBERS = {
    "Sound, with deep cover": _member(25, _CARBONATED, bar_count=13, design_cover_mm=45),
    "Sound, with bars to spare": _member(30, bar_count=16),
    "Uneven cover": _member(30, _CARBONATED, bar_count=14, design_cover_mm=45, design_cover_sd_mm=16),
    "A chloride front": _member(25, _cores("chloride_depth_mm", 10), bar_count=13),
    "Too few bars": _member(40, bar_count=7),
    "Badly corroded": _member(60, _cores("corrosion_current_ua_cm2", 0.5, 2, 1)),
    "Strong, with widely scattered currents": _member(
        35, _cores("corrosion_current_ua_cm2", 0.2, 2, 0.6), bar_count=20
    ),
    "Heavily reinforced": _member(40, bar_count=60, dead_moment_knm=700, live_moment_knm=600, live_moment_sd_knm=100),
    "Little scatter in the live load": _member(50, _CARBONATED, live_moment_sd_knm=3),
    "No scatter in the live load": _member(40, live_moment_sd_knm=0),
    "No scatter in the loads or the depth": _member(
        40, live_moment_sd_knm=0, dead_moment_sd_knm=0, effective_depth_sd_mm=0
    ),
    "Strengthened": _treated(2020, _CORRODING, effect="strengthening", resistance_gain_pct=30, life_years=15),
    "Cathodic protection": _treated(2010, _CORRODING, effect="cathodic-protection", life_years=25),
    "Renewed cover": _treated(2005, _CORRODING, effect="renewal", renewed_depth_mm=35),
}


def modelled(bridge, **values):
    """The model of the bridge's one member, and its distributions."""
    parameters = LoadCapacity().parse_parameters(values)
    front = Front.at(bridge.bridge, parameters)
    section = section_of(records_of(bridge)[0], front, parameters)
    model = Model.of(section, front, parameters)
    return model, model.distributions(section)


def simulated_beta(bridge, age, target_cov):
    model, row = modelled(bridge)
    variables = {name: kind(mean, sd) for name, (kind, mean, sd) in row.items()}
    return simulate(model.limit_state(), variables | {"age": age}, seed=7, target_cov=target_cov).beta
