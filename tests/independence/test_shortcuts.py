"""The fast ways to a p-value give what the plain definitions give."""

import pickle
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import f as f_distribution
from scipy.stats import norm
from threadpoolctl import threadpool_info, threadpool_limits

from cci_asp.independence import fourier, rcot
from cci_asp.independence.curvature import closest_pairs, curvature
from cci_asp.independence.mixed import Mixed
from cci_asp.independence.rank import normal_scores


def queries(rng, columns, count):
    orders = (rng.permutation(columns).tolist() for _ in range(count))
    return [(x, y, tuple(sorted(rest[: rng.integers(columns - 1)]))) for x, y, *rest in orders]


def table(rng):
    values = rng.normal(size=(600, 6)) + 0.3 * rng.normal(size=(600, 1))
    values[:, 1:4] = np.digitize(values[:, 1:4], [-1, 0, 1])
    return values, [False, True, True, True, False, False]


def test_mixed_is_the_f_test_of_nested_regressions_also_where_categories_nest():
    values, categorical = table(np.random.default_rng(0))
    values[:, 3] = values[:, 2] // 2

    def fit(columns):
        terms = [np.ones((600, 1))]
        terms += [values[:, [c]] == range(4) if categorical[c] else values[:, [c]] for c in columns]
        design = np.hstack(terms)
        weights, _, rank, _ = np.linalg.lstsq(design, values[:, 0], rcond=None)
        return ((values[:, 0] - design @ weights) ** 2).sum(), rank

    for y, given in [(1, ()), (1, (2, 4)), (1, (2, 3)), (2, (3, 5)), (4, (1, 2, 3))]:
        (before, small), (after, large) = fit(given), fit((y, *given))
        ratio = (before - after) / (large - small) / (after / (600 - large))
        expected = f_distribution.sf(ratio, large - small, 600 - large)
        assert Mixed(values, categorical).p_values([(0, y, given)]) == [pytest.approx(expected)]


def test_determinants_give_what_a_factorisation_for_each_query_gives():
    rng = np.random.default_rng(1)
    values, categorical = table(rng)
    asked, shared, alone = queries(rng, 6, 100), *(Mixed(values, categorical) for _ in "ab")
    alone._determinants.update(dict.fromkeys(range(2**6), np.nan))
    assert shared.p_values(asked) == pytest.approx(alone.p_values(asked), rel=1e-6)
    assert (shared.default_budget, alone.default_budget) == (2_000_000, None)


def test_rcot_in_single_precision_agrees_with_double(monkeypatch):
    rng = np.random.default_rng(2)
    scores = normal_scores(rng.normal(size=(1300, 7)) + 0.2 * rng.normal(size=(1300, 1)))
    asked = queries(rng, 7, 30)
    fast = rcot.Rcot(scores, "abcdefg", 0).p_values(asked)
    monkeypatch.setattr(fourier, "_LEAST_IN_SINGLE", np.inf)
    exact = rcot.Rcot(scores, "abcdefg", 0).p_values(asked)
    assert fast != exact
    assert fast == pytest.approx(exact, rel=0.01)


def test_rcot_gives_the_same_p_values_on_any_number_of_threads_and_restores_that_number():
    rng = np.random.default_rng(3)
    scores = normal_scores(rng.normal(size=(2000, 15)) + 0.1 * rng.normal(size=(2000, 1)))
    asked = [*queries(rng, 7, 20), *((x, y, (0,)) for x, y in combinations(range(1, 15), 2))]
    answers = []
    for threads in (1, 3):
        with threadpool_limits(threads, "blas"):
            before = threadpool_info()
            answers.append(rcot.Rcot(scores, "abcdefghijklmno", 0).p_values(asked))
            assert threadpool_info() == before
    copy = pickle.loads(pickle.dumps(rcot.Rcot(scores, "abcdefghijklmno", 0)))
    assert answers[0] == answers[1] == [copy.p_values([query])[0] for query in asked]


def test_tied_values_share_the_normal_mean_over_their_ranks():
    column = np.array([5.0, 1, 5, 9, 5, 1, 7, 9])
    cuts = norm.ppf([0, 2 / 8, 5 / 8, 6 / 8, 1])
    means = -np.diff(norm.pdf(cuts)) / np.diff(norm.cdf(cuts))
    np.testing.assert_allclose(
        normal_scores(column[:, None])[:, 0], means[[1, 0, 1, 3, 1, 0, 2, 3]]
    )


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e200, 0), (1e-200, 0), (1, 1e7)])
def test_curvature_is_the_gain_of_one_regression_over_another(scale, shift):
    x, y, z = np.random.default_rng(0).normal(size=(3, 500))
    values = np.column_stack([x, np.exp(x + y / 3), z > 0, np.round(z + y), np.full(500, 0.1)])
    scores = normal_scores(values)

    def left(target, *terms):
        design = np.column_stack([np.ones(500), *terms])
        return np.var(target - design @ np.linalg.lstsq(design, target, rcond=1e-9)[0])

    def gain(i, j):
        bend = left(values[:, j], values[:, i], *(scores[:, i] ** power for power in (1, 2, 3)))
        return 1 - bend / left(values[:, j], values[:, i])

    pairs = closest_pairs(np.corrcoef(scores[:, :4].T))
    # The constant makes one more pair, which gains nothing.
    expected = sum(min(gain(i, j), gain(j, i)) for i, j in pairs) / (len(pairs) + 1) - 3 / 500
    assert expected > 0.01
    assert curvature(values * scale + shift) == pytest.approx(expected)
