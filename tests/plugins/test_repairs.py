import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import erfc

from plugins.shared.chloride.equations import ingress_share
from plugins.shared.repairs.carbonation import age_reached, carbonation_depth, carbonation_rate, is_reached
from plugins.shared.repairs.chloride import chloride_shares, slice_shares
from plugins.shared.repairs.effects import (
    Barrier,
    Extraction,
    Realkalisation,
    Renewal,
    Replacement,
    added_cover,
    surface_parts,
)
from testbed.files import ROOT
from tests.support import repairs_peer as peer

EXPECTED = json.loads((ROOT / "tests" / "data" / "expected_works.json").read_text(encoding="utf-8"))
CHLORIDE_CASES = {
    "untreated": ([], 0),
    "sealed for good": ([Barrier(20, math.inf, 1)], 0),
    "80% of the inflow stopped for 15 years": ([Barrier(20, 15, 0.8)], 0),
    "the same, ageing exponent 0.3": ([Barrier(20, 15, 0.8)], 0.3),
    "outer 30 mm renewed in like concrete": ([Renewal(20, 30)], 0),
    "outer 70 mm renewed in like concrete": ([Renewal(20, 70)], 0),
    "60% extracted from the outer 50 mm": ([Extraction(20, 50, 0.6)], 0),
}
SEQUENCES = [
    [Barrier(10, 10, 0.8, 125), Renewal(25, 20, 16), Barrier(30, 15, 0.8, 125)],
    [Renewal(15, 0, 30), Extraction(30, 60, 0.6), Barrier(30, 10, 0.5, 60)],
    [Barrier(0, 12, 0.8, 50), Barrier(8, 12, 0.8, 125), Renewal(30, 10), Renewal(33, 4, 6)],
    [Renewal(12, 40, -10), Replacement(28), Barrier(35, 10, 0.9, 125)],
]
AGES = np.arange(0.0, 90, 1.5)


def random_works(rng):
    kinds = [
        lambda age: Barrier(age, rng.uniform(1, 25), rng.uniform(), rng.uniform(0, 200)),
        lambda age: Renewal(age, rng.uniform(0, 60), rng.uniform(0, 12)),
        lambda age: Extraction(age, rng.uniform(20, 60), rng.uniform()),
        lambda age: Realkalisation(age, rng.uniform(1, 20)),
        Replacement,
    ]
    return [kinds[kind](rng.uniform(1, 60)) for kind in rng.choice(5, rng.integers(4), p=[0.3, 0.4, 0.1, 0.1, 0.1])]


def salt(works):
    depths, lengths = np.array([[15.0], [40], [70]]), [6, 20, 45]
    shares = chloride_shares(depths, AGES, works, length_mm=lengths, reference_age=20, ageing_exponent=0.3)
    return shares.content(1, 0.05)


def front(works):
    return carbonation_depth([1, 4, 9], AGES[:, None], works)


def test_a_coated_front_has_the_reference_depths():
    for age, depth in EXPECTED["carbonation"]["coated"].items():
        assert carbonation_depth(5, float(age), [Barrier(25, 15, worth_mm=125)]) == pytest.approx(depth, abs=1e-4)


@pytest.mark.parametrize("case", sorted(set(EXPECTED["chloride"]) - {"setting"}))
def test_chloride_has_the_reference_values(case):
    (works, exponent), expected = CHLORIDE_CASES[case], EXPECTED["chloride"][case]
    ages = [float(age) for age in expected]
    shares = chloride_shares(50, ages, works, length_mm=math.sqrt(600), reference_age=20, ageing_exponent=exponent)
    assert shares.from_surface == pytest.approx(list(expected.values()), abs=0.002)


@pytest.mark.parametrize(("works", "exponent"), list(zip(SEQUENCES, [0.45, 0.15, 0, 0.7], strict=True)))
def test_chloride_through_a_sequence_agrees_with_plain_differences(works, exponent):
    ages, depths = [5, 18, 27, 32, 41, 60], [15, 35, 50, 75]
    expected = peer.chloride(
        works, ages, depths, diffusion=22, reference_age=20, exponent=exponent, surface=1, initial=0.1
    )
    # An exponent for each spot is interpolated between four, which adds to the error.
    for given, error in ((exponent, 0.003), ([exponent] * 4, 0.005)):
        shares = chloride_shares(depths, ages, works, length_mm=math.sqrt(440), reference_age=20, ageing_exponent=given)
        assert shares.content(1, 0.1) == pytest.approx(expected, abs=error)


def test_a_seal_from_the_start_lets_nothing_in_until_it_ends():
    shares = chloride_shares(20, [9, 30], [Barrier(0, 10, 1)], length_mm=20, reference_age=20)
    assert shares.from_surface == pytest.approx([0, erfc(0.5)], abs=0.001)


def test_slices_of_a_deep_renewal_are_those_of_young_concrete():
    top, bottom, lengths = np.array([0.0, 5, 15, 30]), np.array([5.0, 15, 30, 30]), np.array([[4.0], [9], [17]])
    works = [Renewal(40, 200, 20)]
    shares = slice_shares(top, bottom, 50, works, length_mm=lengths, reference_age=10, ageing_exponent=0.3)
    assert shares.from_surface == pytest.approx(ingress_share(top, bottom, lengths), abs=0.002)


@pytest.mark.parametrize("works", SEQUENCES)
def test_carbonation_through_a_sequence_agrees_with_thin_cells(works):
    for rate in (2, 5, 8):
        for age in (9, 26, 32, 34, 44, 80):
            assert carbonation_depth(rate, age, works) == pytest.approx(peer.carbonation(works, age, rate), abs=0.1)


def test_a_reading_is_interpreted_through_the_work():
    assert carbonation_rate([13, 0], 50, [Renewal(40, 60)]) == pytest.approx([13 / math.sqrt(10), 0])
    with pytest.raises(ValueError, match="no time to carbonate"):
        carbonation_rate(13, 40, [Replacement(40)])


def test_bars_in_carbonated_concrete_stay_there_under_a_shallow_renewal():
    assert age_reached(25, 5, [Renewal(36, 10)], since=37) == 37
    assert age_reached(25, 5, [Renewal(36, 40, 5)], since=37) == pytest.approx(36 + 36)
    assert age_reached(35, 5, [Renewal(36, 10)]) == pytest.approx(36 + (10**2 + 35**2 - 30**2) / 25)


def test_realkalisation_holds_off_onset_for_its_life():
    works = [Realkalisation(20, 10)]
    assert age_reached([10, 25, 30], 5, works) == pytest.approx([4, 30, 36])
    assert is_reached(10, 5, [19, 20, 29, 30], works).tolist() == [True, False, False, True]
    assert age_reached(10, 0, works) == math.inf


@pytest.mark.parametrize("seed", range(25))
def test_the_inverses_undo_the_depth(seed):
    rng = np.random.default_rng(seed)
    works, rates = [one for one in random_works(rng) if not isinstance(one, Realkalisation)], rng.uniform(1, 9, 20)
    depths = carbonation_depth(rates, 65, works)
    assert carbonation_rate(depths, 65, works) == pytest.approx(rates, rel=1e-6)
    as_built = depths - added_cover(works, 65)
    assert age_reached(as_built, rates, works, since=64.999) == pytest.approx(65)
    assert is_reached(as_built - 1e-6, rates, 65, works).all()
    assert not is_reached(as_built + 1e-6, rates, 65, works).any()


@pytest.mark.parametrize("seed", range(12))
def test_properties_of_any_history(seed):
    rng = np.random.default_rng(seed)
    works, age = random_works(rng), rng.uniform(0, 60)
    coat = Barrier(age, rng.uniform(1, 30), rng.uniform(), 125)
    perfect = replace(coat, stops=1, worth_mm=1e6)
    idle = [replace(coat, life=0), replace(coat, share=0), Renewal(age, 0), Replacement(age, share=0)]
    for figure, error in ((front, 1e-6), (salt, 1e-3)):
        without, coated = figure(works), figure([*works, coat])
        assert np.array_equal(figure(works + idle), without)
        assert (coated <= without + error).all()
        assert (coated >= figure([*works, perfect]) - error).all()
        for work in (coat, Renewal(age, 30, 10), Extraction(age, 40, 0.6), Replacement(age)):
            assert figure([*works, work])[age > AGES] == pytest.approx(without[age > AGES], abs=1e-12)


def test_without_works_the_plain_laws_hold():
    assert np.array_equal(carbonation_depth(4, AGES, []), 4 * np.sqrt(AGES))
    shares = chloride_shares(40, AGES[1:], [], length_mm=20, reference_age=20, ageing_exponent=0.4)
    assert shares.content(3, 0.1) == pytest.approx(0.1 + 2.9 * erfc(1 / (AGES[1:] / 20) ** 0.3), rel=1e-12)


def test_partial_works_divide_the_surface():
    parts = surface_parts([Renewal(20, 50, share=0.25), Barrier(30, 10, 0.8)])
    assert parts == [(0.25, (Renewal(20, 50), Barrier(30, 10, 0.8))), (0.75, (Barrier(30, 10, 0.8),))]
    assert surface_parts([]) == [(1, ())]


@pytest.mark.parametrize(
    "make", [lambda: Barrier(5, 10, 80), lambda: Renewal(5, 10, -20), lambda: Replacement(math.nan)]
)
def test_impossible_figures_are_refused(make):
    with pytest.raises(ValueError, match="cannot"):
        make()
