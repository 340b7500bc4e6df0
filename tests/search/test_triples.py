from itertools import permutations

import numpy as np
import pytest

from cci_asp.search import testers
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Separator, Skeleton, pair
from cci_asp.search.triples import check_triples
from tests.rules.pack_checks import Scripted


def checked(edges, sepsets, independent, names="ABCDE", required="", budget=None):
    """Check the triples of a drawn skeleton. Return the skeleton, and the new sets by name."""
    skeleton = Skeleton([set() for _ in names], np.ones((len(names),) * 2))
    for x, y in (map(names.index, edge) for edge in edges.split()):
        skeleton.neighbours[x].add(y)
        skeleton.neighbours[y].add(x)
    for ends, given in (statement.split("|") for statement in sepsets.split()):
        members = tuple(sorted(map(names.index, given)))
        skeleton.sepsets[pair(*map(names.index, ends))] = Separator(members, 1.0)
    skeleton.required = frozenset(pair(*map(names.index, edge)) for edge in required.split())
    before = set(skeleton.sepsets)
    tester = testers.Tester(Scripted(names, independent), 0.5, range(len(names)))
    check_triples(skeleton, tester, Schedule(budget=budget))

    def spelt(vertices):
        return "".join(sorted(names[vertex] for vertex in vertices))

    new = skeleton.sepsets.keys() - before
    return skeleton, {f"{spelt(ends)}|{spelt(skeleton.sepsets[ends].given)}" for ends in new}


def test_a_triple_with_both_dependences_keeps_its_edges():
    assert checked("AB BC", "AC|D", "")[1] == set()


def test_an_edge_that_fails_is_removed_with_a_minimal_set():
    skeleton, removed = checked("AB BC", "AC|DE", "AB|DE AB|E")
    assert removed == {"AB|E"}
    assert skeleton.edges() == [(1, 2)]


def test_the_middle_is_left_out_of_the_set():
    assert checked("AB BC", "AC|BD", "BC|D")[1] == {"BC|D"}


def test_a_triple_that_a_removal_unshields_is_checked_too():
    assert checked("AB BC AE BE", "AC|D", "AB|D AE|D")[1] == {"AB|D", "AE|D"}


@pytest.mark.parametrize("names", ["".join(order) + "E" for order in permutations("ABCD")][::5])
def test_the_order_of_the_variables_does_not_matter(names):
    # Removing either edge first would take away the triple that exposes the other.
    assert checked("AB BC CD", "AC|E BD|E", "BC|E CD|E", names)[1] == {"BC|E", "CD|E"}


def test_a_required_edge_stays():
    skeleton, removed = checked("AB BC", "AC|D", "AB|D", required="AB")
    assert removed == set()
    assert list(skeleton.kept_against_data) == [(0, 1)]


def test_an_edge_is_unconfirmed_if_the_budget_ends_before_a_minimal_set_is_found():
    skeleton, removed = checked("AB BC", "AC|DE", "AB|DE", budget=0)
    assert removed == set()
    assert skeleton.unconfirmed == {(0, 1)}
    assert skeleton.cuts == [CutSearch("triples", (0, 1), 0)]
