import numpy as np
import pytest

from cci_asp.data.tables import load_dataset
from cci_asp.errors import InputError

MATRIX = np.array([[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]])


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "m.txt").write_text(text)
        return load_dataset(tmp_path / "m.txt", **options)

    return load


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("45\na NA c\n1\n.5 1\n.2 -.3 1", None),
        ("/covariance\n45\na\tNA\tc\n1\n.5\t1\n.2\t-.3\t1\n", None),
        ("45\na NA c\n1 .5 .2\n.5 1 -.3\n.2 -.3 1", None),
        (",a,NA,c\na,1,.5,.2\nNA,.5,1,-.3\nc,.2,-.3,1", 45),
        ("Table 2\na;NA;c\n1;0,5;0,2\n;1;-0,3\n;;1", 45),
        ("a 1\nNA .5 1\nc .2 -.3 1", 45),
    ],
)
def test_triangles_and_squares_give_the_same_matrix(load, text, n):
    data = load(text, n=n)
    assert (data.names, data.rows) == (("a", "NA", "c"), 45)
    np.testing.assert_array_equal(data.matrix, MATRIX)


@pytest.mark.parametrize(
    ("text", "n", "message"),
    [
        (",a,b\na,1,.5\nb,.5,1", None, "give its sample size with --n"),
        ("45\na b\n1\n.5 1", 50, "sample size 45, but --n is 50"),
        ("45\na b c\n1\n.5 1\n.2 1", None, "line 5: row 3 of the matrix needs 3 numbers"),
        ("45\na b c\n1\n.5 1", None, "3 names but 2 rows"),
        ("a b\n1\n.5** 1", 45, r"line 3: '.5\*\*' is not a number"),
        ("a,b\n1,.5\n.4,1", 45, "not symmetric: 'a' and 'b'"),
        ("a,b\n1,0\n0,0", 45, "variance of 'b'"),
        (",a,b\nb,.5,1\na,1,.5", 45, "not in the order"),
    ],
)
def test_faults_are_located(load, text, n, message):
    with pytest.raises(InputError, match=message):
        load(text, n=n)


def test_an_array_with_n_is_a_matrix_that_columns_can_be_chosen_from():
    data = load_dataset(np.tril(MATRIX) + np.triu(np.full((3, 3), np.nan), 1), n=45)
    np.testing.assert_array_equal(data.matrix, MATRIX)
    smaller = load_dataset(data, exclude="X2")
    assert (smaller.matrix.tolist(), smaller.left_out) == ([[1, 0.2], [0.2, 1]], ("X2",))


def test_observations_are_not_taken_for_a_matrix():
    with pytest.raises(InputError, match="20 rows and 3 columns"):
        load_dataset(np.ones((20, 3)), n=20)
