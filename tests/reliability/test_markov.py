import csv
import math

import numpy as np
import pytest
from scipy import linalg, stats

from reliability import InvalidInputError, MarkovChain, fit_chain, ranked_probability_score
from testbed.files import outside

TRUE = MarkovChain([[0, 0.2, 0.03, 0], [0, 0, 0.12, 0], [0.04, 0, 0, 0.08], [0.15, 0, 0.05, 0]])
PRIOR = MarkovChain((TRUE.rates > 0) * 0.1)


def pairs(chain, count, rng, visits=5):
    """Histories played move by move, and seen at irregular intervals."""
    rates, found = chain.rates, []
    state = rng.integers(len(rates), size=count)
    for _ in range(visits):
        before, interval = state.copy(), rng.integers(6, 72, count) / 12
        left = interval.copy()
        while (left > 0).any():
            with np.errstate(divide="ignore"):
                waits = rng.exponential(size=(count, len(rates))) / rates[state]
            left -= waits.min(axis=1)
            state = np.where(left > 0, waits.argmin(axis=1), state)
        found.append((before, state.copy(), interval))
    return np.concatenate(found, axis=1)


def test_the_two_year_matrix_of_known_hazards():
    row = MarkovChain.from_hazards([0.3052, 0.4896, 0.8941, 0.6112]).transition(2)[0]
    assert row == pytest.approx([0.5431, 0.2773, 0.0998, 0.0574, 0.0224], abs=5e-5)


def test_equal_hazards_give_poisson_states_and_gamma_passage_times():
    chain = MarkovChain.from_hazards([0.25] * 5)
    for time in (0.001, 3, 200):
        assert chain.transition(time)[0, :5] == pytest.approx(stats.poisson.pmf(range(5), time / 4), rel=1e-9, abs=0)
    assert chain.passage_probability(4, [5, 30])[:, 1] == pytest.approx(stats.gamma.cdf([5, 30], 3, scale=4))
    for chance in (0.05, 0.5, 0.95):
        assert chain.passage_time(1, 4, chance) == pytest.approx(stats.gamma.ppf(chance, 3, scale=4))
    assert chain.mean_stays.tolist() == [4] * 5 + [math.inf]


@pytest.mark.parametrize("seed", range(5))
def test_transitions_equal_the_matrix_exponential(seed):
    rates = np.random.default_rng(seed).lognormal(-3, 2.5, (7, 7)) * (1 - np.eye(7))
    times = np.array([0, 0.3, 7, 120])
    expected = linalg.expm((rates - np.diag(rates.sum(axis=1))) * times[:, None, None])
    assert MarkovChain(rates).transition(times) == pytest.approx(expected, abs=1e-9)


def test_passage_counts_a_visit_that_a_rise_has_undone():
    chain = MarkovChain([[0, 0.1], [5, 0]])
    assert chain.passage_time(0, 1) == pytest.approx(10 * math.log(2))
    assert chain.passage_time(1, 1) == 0
    assert chain.without_rises().transition(10)[0, 1] == pytest.approx(1 - math.exp(-1))
    assert MarkovChain.from_hazards([0.1, 0]).passage_time(0, 2) is None


def test_known_rates_come_back_from_irregular_histories():
    fit = fit_chain(*pairs(TRUE, 12_000, np.random.default_rng(1)), PRIOR)
    assert fit.chain.rates == pytest.approx(TRUE.rates, rel=0.1)
    assert fit.pairs.sum() == 60_000


def test_the_intervals_cover_the_true_stays():
    rng, covered = np.random.default_rng(2), []
    for _ in range(40):
        fit = fit_chain(*pairs(TRUE, 150, rng), PRIOR, prior_moves=1)
        for rises, truth in ((True, TRUE), (False, TRUE.without_rises())):
            low, high = fit.stay_intervals(rises=rises).T
            covered += list(((low <= truth.mean_stays) & (truth.mean_stays <= high))[np.isfinite(truth.mean_stays)])
    assert 0.85 <= np.mean(covered) <= 0.95


def test_one_hazard_has_its_closed_form():
    fit = fit_chain([0] * 100, [1] * 30 + [0] * 70, 2, MarkovChain.from_hazards([1]), prior_moves=1e-6)
    assert fit.chain.rates[0, 1] == pytest.approx(-math.log(0.7) / 2, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(30 * math.log(0.3) + 70 * math.log(0.7))


def test_few_pairs_stay_near_the_prior():
    twice = pairs(MarkovChain(2 * TRUE.rates), 20, np.random.default_rng(3), visits=1)
    unmoved = np.arange(20) % 4
    for data in (twice, (unmoved, unmoved, 2)):
        assert fit_chain(*data, TRUE).chain.mean_stays == pytest.approx(TRUE.mean_stays, rel=0.25)
    assert fit_chain([], [], [], TRUE).chain.rates == pytest.approx(TRUE.rates)


def test_the_score_is_in_states():
    assert ranked_probability_score(np.eye(5)[[0, 2]], [3, 2]) == 1.5
    assert ranked_probability_score([0.2, 0.5, 0.3], 1) == pytest.approx(0.2**2 + 0.3**2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: MarkovChain([[0, -1], [0, 0]]), "0 or more"),
        (lambda: MarkovChain([[0, 1]]), "square"),
        (lambda: TRUE.transition(math.nan), "finite"),
        (lambda: TRUE.passage_time(0, 4), "target must hold whole numbers from 0 to 3"),
        (lambda: fit_chain([0, 2], [1, 0], 1, TRUE.without_rises()), "Pair 1 goes from state 2 to 0"),
        (lambda: fit_chain([0], [1], [0], TRUE), "above 0"),
        (lambda: fit_chain([0], [1, 2], [1], TRUE), "same length"),
        (lambda: ranked_probability_score([[0.5, 0.2]], [1]), "sum to 1"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InvalidInputError, match=words):
        call()


def test_massachusetts_decks_have_the_reference_scores():
    with outside("ratings_massachusetts.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["deck"]]
    decks = {(row["bridge"], int(row["year"])): 9 - max(int(row["deck"]), 3) for row in rows}

    def moves(years, span):
        return np.array(
            [(s, decks[b, y + span]) for (b, y), s in decks.items() if y in years and (b, y + span) in decks]
        )

    learnt, (start, outcome) = moves(range(2000, 2006), 1), moves([2006], 10).T
    declines = learnt[learnt[:, 1] >= learnt[:, 0]]
    for data, prior, score in (
        (declines, MarkovChain(np.full((7, 7), 0.02)).without_rises(), 0.610),
        (learnt, MarkovChain(np.full((7, 7), 0.02)), 0.439),
    ):
        chain = fit_chain(*data.T, 1, prior, prior_moves=1).chain
        assert ranked_probability_score(chain.transition(10)[start], outcome) == pytest.approx(score, abs=0.003)
