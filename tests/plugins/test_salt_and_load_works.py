"""Works in chloride-life, load-capacity and joint-failure."""

import datetime
import math

import numpy as np
import pytest
from scipy.special import erfc, ndtri
from scipy.stats import beta as beta_distribution

from plugins import Core, ExternalIndex, Work
from plugins.chloride_life import ChlorideLife
from plugins.joint_failure import JointFailure
from plugins.load_capacity import LoadCapacity
from plugins.shared.repairs.chloride import slice_shares
from plugins.shared.repairs.effects import Barrier, Renewal
from testbed.forecasts import BUILT, SLICES_MM, bridge_of, profiled, slice_contents
from testbed.samples import assess
from tests.support.service_life import beam

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CHLORIDE, LOAD, JOINT = METHODS = ChlorideLife(), LoadCapacity(), JointFailure()
MEMBER = beam(code="A", design_cover_mm=40, design_cover_sd_mm=5)
FIGURES = {
    "coating": {"life_years": 15, "equivalent_cover_mm": 125, "inflow_stopped_pct": 80},
    "sealer": {"life_years": 10, "inflow_stopped_pct": 80},
    "renewal": {"renewed_depth_mm": 90, "new_cover_mm": 70},
    "extraction": {"extracted_pct": 60},
    "cathodic-protection": {"life_years": 25},
    "strengthening": {"resistance_gain_pct": 40},
}


def work(effect, age, **figures):
    return Work(date=datetime.date(BUILT + age, 3, 1), effect=effect, **FIGURES.get(effect, {}) | figures)


def salted(diffusion, surface, **readings):
    return [
        profiled(
            slice_contents(diffusion * share, surface, 30), str(share), "A", carbonation_depth_mm=8 * share, **readings
        )
        for share in (0.8, 1.0, 1.2)
    ]


BAD, FAIR = salted(25, 2.0), salted(6, 1.5)


def run(method, cores, works=(), age=35, **parameters):
    """Works after `age` are added once the snapshot is narrowed, as a comparison of repairs does."""
    visits = cores if isinstance(cores, dict) else {30: cores}
    records = bridge_of(visits, [MEMBER], age - max(visits)).model_copy(update={"works": tuple(works)})
    given = method.narrow(records)
    future = tuple(one for one in works if one.year > records.year)
    return method.run(given.model_copy(update={"works": given.works + future}), method.parse_parameters(parameters))


def betas(result, ages):
    (line,) = next(one for one in result.curves if one.key == "beta").series
    return np.interp(ages, line.x, [math.inf if y is None else y for y in line.y])


def needs(result):
    return {one.topic: one.need for one in result.concerns if not one.outdated}


def steel_lost(cores, works, age, **parameters):
    result = run(LOAD, cores, works, age, analysis="second-moment", **parameters)
    return result.findings[0].details["corrosion_depth_mm"]


@pytest.mark.parametrize("method", METHODS, ids=lambda one: one.slug)
def test_a_work_of_no_share_or_no_life_or_on_another_member_changes_nothing(method):
    idle = [work("renewal", 32, share_pct=0), work("coating", 32, life_years=0), work("renewal", 32, member="B")]
    plain, treated = run(method, BAD), run(method, BAD, idle)
    assert (treated.findings, treated.concerns) == (plain.findings, plain.concerns)


@pytest.mark.parametrize("effect", [*FIGURES, "replacement"])
def test_nothing_changes_before_a_works_date(effect):
    for method, tolerance in (CHLORIDE, 1e-9), (LOAD, 0.04):
        plain, treated = run(method, BAD), run(method, BAD, [work(effect, 50)])
        assert treated.beta == pytest.approx(plain.beta, abs=tolerance) and needs(treated) == needs(plain)
        assert all(50 in [one.value for one in curve.markers] for curve in treated.curves if curve.x_label == "Age")
    assert run(CHLORIDE, BAD, [work(effect, 50)]).limit_age == run(CHLORIDE, BAD).limit_age


@pytest.mark.parametrize("seed", range(2))
def test_a_barrier_is_never_worse_than_nothing_nor_better_than_a_perfect_seal(seed):
    rng = np.random.default_rng(seed)
    cores, age = salted(rng.uniform(3, 15), rng.uniform(0.8, 3)), int(rng.integers(31, 45))
    figures = {"life_years": rng.uniform(3, 30), "inflow_stopped_pct": rng.uniform(10, 100)}
    barrier = work("coating", age, share_pct=rng.choice([60, 100]), **figures)
    perfect = work("coating", age, life_years=None, inflow_stopped_pct=100, equivalent_cover_mm=1e6)
    for method, tolerance in (CHLORIDE, 0.005), (LOAD, 0.03):
        for now in (50, 80):
            nothing, treated, sealed = (run(method, cores, some, now).beta for some in ([], [barrier], [perfect]))
            assert nothing - tolerance <= treated <= sealed + tolerance


def test_a_sealer_clears_no_salt_at_the_bars_and_corrosion_goes_on():
    sealer = [work("sealer", 31, life_years=None, inflow_stopped_pct=100)]
    assert run(CHLORIDE, BAD, sealer, 90).beta <= run(CHLORIDE, BAD, age=31).beta + 1e-9
    assert needs(run(CHLORIDE, BAD, sealer)) == {"chloride": "repair"}
    assert steel_lost(BAD, sealer, 60) == pytest.approx(steel_lost(BAD, [], 60), rel=0.01)


def test_only_a_renewal_that_takes_the_salt_out_clears_it():
    def need(**figures):
        return needs(run(CHLORIDE, BAD, [work("renewal", 33, **figures)]))["chloride"]

    assert (need(), need(renewed_depth_mm=10, new_cover_mm=None), need(share_pct=10)) == ("monitor", "repair", "repair")


def test_a_share_changes_only_that_share():
    nothing, part, whole = (run(CHLORIDE, BAD, [work("renewal", 33, share_pct=one)]).pf for one in (0, 30, 100))
    assert part == pytest.approx(0.7 * nothing + 0.3 * whole, abs=1e-6)


def test_a_future_replacement_ages_as_the_closed_form_says():
    certain = {"cover_sd_mm": 0, "diffusion_cov": 0, "surface_content_cov": 0, "ageing_exponent": 0}
    cores = [profiled(slice_contents(25, 2.0, 30), str(label), "A") for label in range(3)]
    result = run(CHLORIDE, cores, [work("replacement", 40)], **certain)
    mean, variance = 0.4 / 1.8, (0.15 / 1.8) ** 2
    size = mean * (1 - mean) / variance - 1
    years = np.linspace(1, 60, 600)
    content = 2.0 * erfc(40 / (2 * np.sqrt(25 * years)))
    scores = ndtri(beta_distribution.cdf(content, mean * size, (1 - mean) * size, 0.2, 1.8))
    expected = years[np.argmax(scores >= -1.3)]
    assert result.limit_age == pytest.approx(expected, abs=1.5)
    assert result.findings[0].details["limit_age_after_works"] == pytest.approx(40 + expected, abs=1.5)


@pytest.mark.parametrize(
    ("done", "effect"),
    [
        (work("renewal", 30, renewed_depth_mm=30, new_cover_mm=None), Renewal(30, 30)),
        (work("sealer", 30, life_years=20), Barrier(30, 20, 0.8)),
    ],
    ids=["renewal", "sealer"],
)
def test_a_profile_taken_after_a_work_is_read_through_it(done, effect):
    top, bottom = np.array(SLICES_MM, float).T
    shares = slice_shares(top, bottom, 40, [effect], length_mm=20.0, reference_age=40, ageing_exponent=0.3)
    result = run(CHLORIDE, {40: [profiled(shares.content(2.0), member="A")]}, [done], 40)
    (core,) = result.findings[0].details["cores"]
    assert (core["diffusion_mm2_yr"], core["surface_content_pct_cement"]) == pytest.approx((10, 2), rel=0.03)


@pytest.mark.parametrize(("content", "need"), [(0, "monitor"), (0.03, "monitor"), (2, "repair")])
def test_a_flat_profile_after_a_renewal_is_taken_at_its_word(content, need):
    flat = [profiled([content] * len(SLICES_MM), member="A")]
    result = run(CHLORIDE, {30: BAD, 40: flat}, [work("renewal", 32, new_cover_mm=None)], 40)
    assert needs(result) == {"chloride": need}


def test_cathodic_protection_holds_for_its_life():
    protection = [work("cathodic-protection", 32)]
    found = [run(CHLORIDE, BAD, protection, age) for age in (35, 50, 60)]
    assert [needs(one)["chloride"] for one in found] == ["monitor", "protect", "repair"]
    assert {one.limit_age for one in found} == {57}
    assert steel_lost(BAD, protection, 57, onset_age=20) == pytest.approx(steel_lost(BAD, [], 32, onset_age=20))
    assert steel_lost(BAD, protection, 67, onset_age=20) == pytest.approx(steel_lost(BAD, [], 42, onset_age=20))


def test_lost_steel_stays_lost_until_the_member_is_replaced():
    corroding = salted(25, 2.0, corrosion_current_ua_cm2=1.0)
    lost = steel_lost(corroding, [], 33)
    assert steel_lost(corroding, [work("renewal", 33)], 45) == pytest.approx(lost, rel=0.01) and lost > 0
    assert steel_lost(corroding, [work("renewal", 33, renewed_depth_mm=10)], 45) > lost
    assert steel_lost(corroding, [work("replacement", 33)], 35) == 0


def test_strengthening_lifts_a_restriction_and_paint_does_not():
    corroded = salted(25, 2.0, corrosion_current_ua_cm2=2.0)
    plain, stronger = run(LOAD, corroded), run(LOAD, corroded, [work("strengthening", 33, resistance_gain_pct=90)])
    gain = stronger.findings[0].details["resistance_knm"] / plain.findings[0].details["resistance_knm"]
    assert gain == pytest.approx(1.9) and stronger.limit_age > 35 > plain.limit_age
    for some in ([], [work("coating", 33)], [work("strengthening", 31, life_years=2)]):
        assert needs(run(LOAD, corroded, some)) == {"load capacity": "restrict"}
    planned = run(LOAD, corroded, [work("replacement", 40)])
    assert planned.rating == "urgent" and planned.findings[0].details["limit_age_after_works"] > 45
    assert betas(planned, 40) > 2.5 > betas(planned, 38) > betas(planned, 39.9)


def test_a_depth_in_new_concrete_is_dated_from_the_renewal():
    deep = [Core(label=label, member="A", carbonation_depth_mm=13) for label in "123"]
    result = run(LOAD, {40: deep}, [work("renewal", 30)], 40, analysis="second-moment")
    rate = next(one.value for one in result.inputs if one.name == "Carbonation rate")
    assert rate == pytest.approx(13 / math.sqrt(10), abs=0.001)


def test_joint_failure_stops_deciding_only_the_modes_that_a_work_bears_on():
    deep = [Core(label=str(one), member="A", carbonation_depth_mm=one) for one in (45, 50, 55)]
    records = bridge_of({30: deep}, [MEMBER], 5)
    weak = records.inspection.model_copy(update={"indices": (ExternalIndex(member="A", mode="load capacity", beta=1),)})

    def after(*works):
        return assess(JOINT, records.model_copy(update={"inspection": weak, "works": works}))

    both = {"carbonation": "repair", "load capacity": "restrict"}
    assert needs(after(work("coating", 33))) == needs(after(work("renewal", 33, share_pct=10))) == both
    assert needs(after(work("renewal", 33))) == {"load capacity": "restrict"}
    assert needs(after(work("strengthening", 33))) == {"carbonation": "repair"}
    assert needs(after(work("strengthening", 31, life_years=2))) == both
    assert after(work("renewal", 33)).warnings[0].code == "work-not-modelled"


@pytest.mark.parametrize("deepest", [3.9, 1.5], ids=["flat", "falling"])
def test_profiles_that_stop_short_cannot_show_that_a_renewal_was_enough(deepest):
    short = [profiled([4, deepest], member="A", slices=((3, 6), (12, 19)), cover_mm=15)]
    assert needs(run(CHLORIDE, short)) == {"chloride": "repair"}
    assert needs(run(CHLORIDE, short, [work("renewal", 33)])) == {"chloride": "test"}


def test_form_gives_members_with_their_own_profiles_and_currents_what_it_gives_each_alone():
    profiles, later = {"A": FAIR, "B": salted(60, 3.0)}, {"A": 1.1, "B": 0.5}

    def form_betas(codes):
        visits = {
            28: [Core(label=code, member=code, corrosion_current_ua_cm2=1.0) for code in codes],
            29: [Core(label=code, member=code, corrosion_current_ua_cm2=later[code]) for code in codes],
            30: [core.model_copy(update={"member": code}) for code in codes for core in profiles[code]],
        }
        result = assess(LOAD, bridge_of(visits, [MEMBER.model_copy(update={"code": code}) for code in codes], 30))
        return {one.member: [float(check["form_beta"]) for check in one.details["checks"]] for one in result.findings}

    assert form_betas("AB") == {code: pytest.approx(form_betas(code)[code], abs=1e-6) for code in "AB"}


@pytest.mark.parametrize("done", [(), ("coating",), ("extraction",)])
def test_salt_that_arrives_before_an_active_current_still_dates_the_onset(done):
    def onset_age(**current):
        visits = {30: salted(60, 3.0), 34: [Core(label="1", member="A", **current)]}
        result = run(LOAD, visits, [work(effect, 32) for effect in done], analysis="second-moment")
        return result.findings[0].details["onset_age"]

    assert onset_age(corrosion_current_ua_cm2=0.5) == pytest.approx(onset_age(), rel=1e-6) and onset_age() < 30
