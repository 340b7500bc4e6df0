import subprocess
import sys

import numpy as np
import pytest

from cci_asp.data.tables import load_dataset
from cci_asp.errors import InputError

VALUES = np.random.default_rng(0).normal(size=(24, 3))
COLUMNS = {
    "x": [None, *VALUES[1:, 0].tolist()],
    "count": [3, None, *[1, 5] * 11],
    "flag": [True, False, None, *[True, False, False] * 7],
    "group": ["b", "a", "b", None, *["a", "b"] * 10],
}


def test_an_array_of_floats_is_shared():
    assert load_dataset(VALUES).values is VALUES


def test_the_callers_array_is_never_changed():
    array = VALUES.copy()
    array[3, 1] = np.nan
    before = array.copy()
    np.testing.assert_array_equal(load_dataset(array).values, np.delete(VALUES, 3, axis=0))
    assert load_dataset(array, missing_values=[array[0, 0]]).rows == 22
    np.testing.assert_array_equal(array, before)


def test_masked_values_are_missing():
    assert load_dataset(np.ma.masked_equal(VALUES, VALUES[5, 2])).rows == 23


@pytest.mark.parametrize("kind", ["pandas", "nullable", "polars", "lazy", "arrow", "parquet"])
def test_frames_agree_on_numbers_gaps_and_categories(kind, tmp_path):
    pandas, polars, arrow = map(pytest.importorskip, ("pandas", "polars", "pyarrow"))
    stored = pandas.DataFrame(COLUMNS, index=[f"r{i}" for i in range(24)])
    stored.astype({"group": "category"}).to_parquet(tmp_path / "t.parquet")
    frame = {
        "pandas": stored,
        "nullable": stored.convert_dtypes(),
        "polars": polars.DataFrame(COLUMNS),
        "lazy": polars.LazyFrame(COLUMNS).cast({"group": polars.Categorical}),
        "arrow": arrow.table(COLUMNS),
        "parquet": tmp_path / "t.parquet",
    }[kind]
    table = load_dataset(frame)
    assert (table.names, table.rows) == (tuple(COLUMNS), 20)
    assert table.categories == {"group": ("a", "b")}
    assert table.values[0].tolist() == [VALUES[4, 0], 1, 0, 0]
    np.testing.assert_array_equal(table.values, load_dataset(COLUMNS).values)


@pytest.mark.parametrize("stored", [False, True])
def test_ordered_categories_keep_their_order(stored, tmp_path):
    pandas, _ = map(pytest.importorskip, ("pandas", "pyarrow"))
    answers = pandas.Categorical(["often", None, "rarely"] * 8, ["rarely", "often"], ordered=True)
    frame = pandas.DataFrame({"x": VALUES[:, 0], "answer": answers})
    frame.to_parquet(tmp_path / "t.parquet")
    table = load_dataset(tmp_path / "t.parquet" if stored else frame)
    assert (table.values[:, 1].tolist(), table.categories) == ([1, 0] * 8, {})


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (VALUES, {"names": ["a", "b"]}, "2 names were given for 3 columns"),
        (VALUES, {"names": ["a", "b", "a"]}, "named 'a'"),
        (VALUES[:, 0], {}, r"shape \(24,\)"),
        (None, {}, "not a NoneType"),
        ([[1, 2], [3]], {}, "differ in length"),
        ({"a": [1, 2], "b": [3]}, {}, "differ in length"),
        (np.vstack([VALUES, [0, np.inf, 0]]), {}, "'X2' is infinite in row 25"),
        (VALUES * 1j, {}, "complex"),
        ({"x": VALUES[:, 0], "day": np.arange(24).astype("M8[D]")}, {}, "'day' holds dates"),
        (np.cov(VALUES.T), {}, "--n"),
    ],
)
def test_unfit_objects_are_refused(data, options, message):
    with pytest.raises(InputError, match=message):
        load_dataset(data, **options)


def test_a_table_passes_through_or_is_narrowed():
    table = load_dataset(COLUMNS, exclude="x")
    assert load_dataset(table) is table
    narrower = load_dataset(table, exclude="flag")
    assert (narrower.left_out, narrower.categories) == (("x", "flag"), table.categories)
    np.testing.assert_array_equal(narrower.values, table.values[:, [0, 2]])


def test_a_resample_draws_whole_rows_by_seed():
    table = load_dataset(VALUES)
    first, second = (table.resample(np.random.default_rng(1)).values for _ in range(2))
    np.testing.assert_array_equal(first, second)
    assert len(first) == 24
    assert set(map(tuple, first)) < set(map(tuple, VALUES))


def test_fishers_z_imports_no_heavy_library():
    program = (
        "import sys, numpy; from cci_asp.data.tables import load_dataset;"
        "from cci_asp.independence.choose import make_test;"
        "make_test('fisher-z', load_dataset(numpy.random.rand(20, 3)));"
        "print(sorted({'pandas', 'scipy.stats', 'pyarrow'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
