from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from cci_asp.independence.oracle import Oracle
from cci_asp.testing import causal_graphs
from tests.cases import graph


def test_a_cause_of_both_ends_is_needed_but_not_one_of_two_ways_to_block_a_path():
    model = graph("3>1 3>2 1>4 4>5 5>2 1>6 2>6")
    x, y, cause = map(model.number, ("X1", "X2", "X3"))
    assert Oracle(model).needed(x, y, 0, 0b111111 & ~(1 << x | 1 << y)) == 1 << cause


@given(causal_graphs(6), st.randoms(use_true_random=True), st.sampled_from(["d", "sigma"]))
def test_no_set_separates_without_what_is_needed(model, random, separation):
    oracle, size = Oracle(model, separation), len(model.observed)
    for x, y in combinations(range(size), 2):
        others = (2**size - 1) & ~(1 << x | 1 << y)
        base = others & random.getrandbits(size) & random.getrandbits(size)
        pool = others & ~base & (random.getrandbits(size) | random.getrandbits(size))
        needed = oracle.needed(x, y, base, pool)
        lacking = (part for part in range(2**size) if part & pool == part and needed & ~part)
        assert not any(oracle.separated(x, y, base | part) for part in lacking)
