"""Seeded simulations: each test holds its level where it claims to, and has power."""

import numpy as np
import pytest
from scipy.stats import chi2, chi2_contingency, f_oneway, hypergeom

from benchmarks.calibration import MODELS, likert, rejection_rate
from cci_asp.data.dataset import Table
from cci_asp.independence.choose import make_test
from cci_asp.independence.g2 import GSquared
from cci_asp.independence.mixed import Mixed

SUITED = [
    ("fisher-z", "normal, given 4"),
    ("rank", "log-normal, given 1"),
    ("rank", "five-point, given 3"),
    ("rank", "skewed five-point, given 1"),
    ("g2", "categories, given 1"),
    ("mixed", "groups and numbers, given 1"),
    ("mixed", "categories, given 1"),
    ("rcot", "U-shaped cause, given 1"),
]


@pytest.mark.parametrize(("test", "model"), SUITED)
def test_level_and_power(test, model):
    assert 0.01 <= rejection_rate(test, MODELS[model], 0, rows=400, repeats=200) <= 0.09
    assert rejection_rate(test, MODELS[model], 0.3, rows=400, repeats=25) >= 0.8


def test_rcot_finds_a_dependence_that_fishers_z_misses():
    model = MODELS["V-shaped effect, given 1"]
    assert rejection_rate("rcot", model, 0.3, rows=400, repeats=25) >= 0.9
    assert rejection_rate("fisher-z", model, 0.3, rows=400, repeats=25) <= 0.3


def test_g2_does_not_reject_too_often_in_sparse_tables():
    assert rejection_rate("g2", MODELS["categories, given 4"], 0, rows=800, repeats=100) <= 0.07


def test_rank_recovers_the_correlation_behind_coarse_items():
    values = likert(np.random.default_rng(0), 50_000, 0, cuts=(0.3, 1.2))
    hidden = make_test("rank", Table(("x", "y", "z"), values)).correlation
    np.testing.assert_allclose(hidden[0, 1:], [0.5, 0.5**0.5], atol=0.015)


def test_g2_is_the_textbook_test_in_a_well_filled_table():
    values = np.random.default_rng(0).integers(3, size=(20_000, 2))
    table = np.histogram2d(*values.T, bins=3)[0]
    statistic = chi2_contingency(table, lambda_="log-likelihood").statistic
    assert GSquared(values).p_values([(0, 1, ())]) == pytest.approx([chi2.sf(statistic, 4)], 1e-2)


@pytest.mark.parametrize("margins", [(2, 3, 5), (9, 9, 10), (20, 25, 100), (30, 21, 100)])
def test_g2_knows_the_mean_of_a_cell(margins):
    a, b, n = margins
    exact = sum(hypergeom.pmf(k, n, a, b) * k * np.log(k) for k in range(1, a + 1))
    found = GSquared(np.zeros((n, 1)))._expected(np.array([[a]]), np.array([[b]]), np.array([n]))
    assert found == pytest.approx(exact, abs=0.005)


def test_mixed_is_the_analysis_of_variance_for_groups_and_a_number():
    rng = np.random.default_rng(0)
    group, number = rng.integers(4, size=60), rng.normal(size=60)
    expected = f_oneway(*(number[group == g] for g in range(4))).pvalue
    found = Mixed(np.column_stack([group, number]), [True, False]).p_values([(0, 1, ())])
    assert found == pytest.approx([expected])
