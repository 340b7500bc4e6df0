"""The two searches for a linear model, and the separations read off one."""

from itertools import combinations

import numpy as np
import pytest

from cci_asp import CausalGraph
from cci_asp.graphs import d_separated, true_maag
from cci_asp.search.robust.guide import Guide
from cci_asp.search.robust.likelihood import Climb
from cci_asp.search.robust.linear import LinearModel
from cci_asp.search.robust.rotation import _recombine, sparse_equations
from cci_asp.simulation import random_model

ROWS, PENALTY = 20_000, 15


def correlation(size, effects):
    equations = np.eye(size)
    for (cause, effect), weight in effects.items():
        equations[effect, cause] = -weight
    matrix = np.linalg.inv(equations.T @ equations)
    return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))


def test_rotation_finds_a_loop_from_a_skeleton_that_lacks_its_weak_edges():
    effects = {(0, 2): 0.8, (1, 3): -0.6, (2, 3): 0.5, (3, 4): 0.7, (4, 2): 0.3, (4, 5): 0.9}
    skeleton = np.zeros((6, 6), bool)
    for x, y in effects:
        skeleton[x, y] = skeleton[y, x] = True
    equations = sparse_equations(correlation(6, effects), ROWS, skeleton, PENALTY, starts=24)
    assert {(j, i) for i, j in np.argwhere(equations).tolist() if i != j} == set(effects)


def test_the_best_start_borrows_from_each_other_start_the_group_that_it_solved_better():
    def mixed(*pairs):
        equations = np.eye(6)
        for pair in pairs:
            equations[np.ix_(pair, pair)] = [[0.8, 0.6], [-0.6, 0.8]]
        return equations

    a, b, c = (0, 3), (1, 4), (2, 5)
    starts = np.array([mixed(a, b, c), mixed(a, b), mixed(a, c), mixed(b, c)])
    np.testing.assert_array_equal(_recombine(starts, penalty=0.01), np.eye(6))


def test_climbing_explains_a_latent_cause_by_correlated_errors():
    observed = correlation(5, {(0, 1): 0.8, (3, 2): 0.7, (4, 1): 0.6, (4, 2): 0.6})[:4, :4]
    start = np.eye(4)
    start[1, 0] = start[2, 3] = -0.5
    start[2, 1] = start[2, 0] = -0.1
    fit = Climb(observed, ROWS, PENALTY, steps=150).run(start)
    assert {(i, j) for i, j in fit.places.tolist() if i != j} == {(1, 4 + 0), (2, 4 + 3), (1, 2)}
    np.testing.assert_allclose(np.linalg.inv(fit.precision), observed, atol=2e-3)


def test_climbing_without_steps_keeps_its_start():
    fit = Climb(correlation(3, {(0, 1): 0.8}), ROWS, PENALTY, steps=0).run(np.eye(3))
    assert fit.places.tolist() == [[0, 0], [1, 1], [2, 2]]


@pytest.mark.parametrize("seed", range(15))
def test_the_guide_proposes_minimal_sets_for_exactly_the_separable_pairs(seed):
    drawn = random_model(8, latent=0, selection=0, seed=seed).graph
    effects = [(drawn.number(cause), drawn.number(effect)) for cause, effect in drawn.edges]
    guide = Guide(8, [LinearModel(range(8), effects, [(0, 1), (1, 2)])])
    names = drawn.observed
    confounding = [("L", names[0]), ("L", names[1]), ("M", names[1]), ("M", names[2])]
    graph = CausalGraph(names, (*drawn.edges, *confounding), ("L", "M"))
    maag = true_maag(graph)
    for (x, a), (y, b) in combinations(enumerate(names), 2):
        proposals = guide.proposals(x, y)
        assert (maag.edge(a, b) is not None) == ((x, y) in guide.inseparable) == (not proposals)
        for _, _, given in proposals:
            chosen = {names[vertex] for vertex in given}
            assert d_separated(graph, a, b, chosen)
            assert not any(d_separated(graph, a, b, chosen - {name}) for name in chosen)
