import pickle

import numpy as np
import pytest

from cci_asp.data.tables import load_dataset
from cci_asp.errors import CciWarning, InputError
from cci_asp.independence import choose
from cci_asp.independence.choose import TESTS, make_test
from cci_asp.independence.fisher_z import FisherZ

RNG = np.random.default_rng(0)
NUMBERS = RNG.normal(size=(300, 5)) + 0.5 * RNG.normal(size=(300, 1))
ITEMS = np.digitize(NUMBERS, [-0.5, 0.6]).astype(float)
QUERIES = [(0, 1, ()), (0, 1, (2,)), (3, 1, (0, 2, 4))]
CASES = [
    *(pytest.param(test, NUMBERS, id=test) for test in TESTS if test != "g2"),
    *(pytest.param(test, ITEMS, id=f"{test} on items") for test in ("rank", "g2", "mixed")),
]


def p_values(test, data, queries=QUERIES, seed=0, **options):
    return make_test(test, load_dataset(data, **options), seed=seed).p_values(queries)


@pytest.mark.parametrize(("test", "data"), CASES)
def test_the_order_of_columns_rows_and_queries_does_not_matter(test, data):
    mirrored = [(4 - y, 4 - x, tuple(sorted(4 - z for z in given))) for x, y, given in QUERIES]
    found = p_values(test, data[::-1, ::-1], mirrored[::-1])[::-1]
    assert found == pytest.approx(p_values(test, data), rel=1e-4)


@pytest.mark.parametrize("test", ["fisher-z", "rank", "mixed", "rcot"])
@pytest.mark.parametrize(("scale", "shift"), [(1e12, 0), (1, 1e9), (1e200, 0), (1e-200, 0)])
def test_units_do_not_matter(test, scale, shift):
    data = NUMBERS * [1, scale, 1, 1, 1] + [0, shift, 0, 0, 0]
    assert p_values(test, data) == pytest.approx(p_values(test, NUMBERS), rel=1e-4)


@pytest.mark.parametrize(("test", "data"), CASES)
def test_testwise_deletion_uses_the_rows_complete_in_the_query(test, data):
    gappy = data.copy()
    gappy[:40, 2], gappy[40:200, 4] = np.nan, np.nan
    built = pickle.loads(pickle.dumps(make_test(test, load_dataset(gappy, missing="testwise"))))
    expected = p_values(test, data[:, :2], QUERIES[:1]) + p_values(
        test, data[40:, :3], QUERIES[1:2]
    )
    assert built.p_values(QUERIES[:2]) == pytest.approx(expected)


def test_a_test_without_rows_keeps_the_edge():
    gappy = NUMBERS.copy()
    gappy[:150, 0], gappy[150:, 1] = np.nan, np.nan
    assert p_values("fisher-z", gappy, missing="testwise") == [0, 0, 0]


@pytest.mark.parametrize(("test", "data"), CASES)
def test_a_column_that_a_resample_makes_constant_is_tolerated(test, data):
    rare = data.copy()
    rare[:, 2] = np.arange(300) == 0
    samples = (load_dataset(rare).resample(np.random.default_rng(seed)) for seed in range(50))
    sample = next(table for table in samples if not table.values[:, 2].any())
    assert all(0 <= p <= 1 for p in make_test(test, sample).p_values([*QUERIES, (2, 0, (1,))]))


def test_the_seed_fixes_rcot():
    first, again, other = (p_values("rcot", NUMBERS, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_fishers_z_and_ranks_without_ties_get_the_fast_search():
    assert all(type(make_test(name, load_dataset(NUMBERS))) is FisherZ for name in TESTS[:2])


def test_a_covariance_matrix_gives_the_tables_p_values():
    found = p_values("fisher-z", np.cov(NUMBERS.T), n=300)
    assert found == pytest.approx(p_values("fisher-z", NUMBERS))


def beside(column):
    return {**dict(zip("abcde", NUMBERS.T, strict=True)), "f": column}


@pytest.mark.parametrize(
    ("test", "data", "options", "message"),
    [
        ("fisher-z", beside([0.1] * 300), {}, "column 'f' is constant"),
        ("fisher-z", beside([None, *[7] * 299]), {"missing": "testwise"}, "'f' is constant"),
        (
            "fisher-z",
            beside(NUMBERS[:, 0] - NUMBERS[:, 2]),
            {},
            "columns 'a', 'c' and 'f' are coll",
        ),
        ("rank", beside(np.exp(NUMBERS[:, 1])), {}, "columns 'b' and 'f' are collinear"),
        ("fisher-z", beside(["m", "w"] * 150), {}, "categories in 'f'.*--test mixed"),
        ("fisher-z", ITEMS, {"categorical": "*"}, "--test g2"),
        ("g2", NUMBERS, {}, "needs categories.*'X1'"),
        ("rcot", NUMBERS[:30], {}, "too few rows: 30"),
        ("rank", np.eye(3), {"n": 50}, "only --test fisher-z"),
        ("fisher-z", np.eye(3), {"n": 3}, "too few rows: 3"),
        ("fisher-z", 1.9 * np.eye(3) - 0.9, {"n": 50}, "not positive definite in 'X1', 'X2' and"),
        ("fischer-z", NUMBERS, {}, "did you mean 'fisher-z'"),
        (3, NUMBERS, {}, "must be one of"),
    ],
)
def test_unsuited_data_are_refused(test, data, options, message):
    with pytest.raises(InputError, match=message):
        p_values(test, data, **options)


def test_a_rounded_sum_score_is_warned_of():
    with pytest.warns(CciWarning, match="'a', 'b' and 'f' are nearly collinear"):
        p_values("fisher-z", beside(NUMBERS[:, :2].sum(axis=1).round(3)))


def test_more_columns_than_rows_run_with_a_warning_but_copies_do_not():
    with pytest.warns(CciWarning, match="300 columns but only 15 rows"):
        assert min(p_values("fisher-z", np.random.default_rng(1).normal(size=(15, 300)))) > 0.01
    with pytest.warns(CciWarning), pytest.raises(InputError, match="are collinear"):
        p_values("fisher-z", np.tile(NUMBERS[:12], 3))


def test_mixed_says_which_numbers_it_takes_for_categories():
    (note,) = choose.test_notes("mixed", load_dataset(beside(ITEMS[:, 0])))
    assert "takes 'f' for categories" in note


def test_a_function_gets_column_numbers():
    def mine(x, y, given):
        return np.float64((x + len(given)) / 10)

    assert p_values(mine, NUMBERS) == [0, 0.1, 0.6]
    assert choose.test_name(mine) == "mine"
    with pytest.raises(InputError, match="cannot resample"):
        make_test(mine, load_dataset(NUMBERS).resample(RNG))


@pytest.mark.parametrize("answer", [None, True, float("nan"), 1.5, (3.2, 0.1), "0.5"])
def test_a_function_must_return_a_p_value(answer):
    with pytest.raises(InputError, match="for 'X1' and 'X2' given nothing"):
        p_values(lambda x, y, given: answer, NUMBERS)


def test_an_object_with_p_values_plugs_in():
    mine = FisherZ(np.corrcoef(NUMBERS.T), 300)
    assert p_values(mine, NUMBERS) == mine.p_values(QUERIES)


def test_causal_learns_tests_plug_in_and_agree():
    theirs = pytest.importorskip("causallearn.utils.cit").CIT(NUMBERS, "fisherz")
    assert p_values(theirs, NUMBERS) == pytest.approx(p_values("fisher-z", NUMBERS))
    assert choose.test_name(theirs) == "causal-learn fisherz"
    with pytest.raises(InputError, match="built on 5 columns"):
        p_values(theirs, NUMBERS, exclude="X1")
