"""The robust strategy as users meet it: through `discover`."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

from cci_asp import CausalGraph, CciWarning, Knowledge, Mark, discover, load, oracle
from cci_asp.graphs import d_separated, true_mark
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.simulation import compare, corrected_oracle, random_model, score, simulate

pytestmark = pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")


@cache
def sampled(seed):
    data, names, graph = simulate(14, 5000, selection=0, seed=seed)
    return data, names, graph, discover(data, 0.001, names=names)


def covariance(model):
    """The population covariance of the observed variables, given the selection variables."""
    equations = np.eye(len(model.coefficients)) - model.coefficients
    kept = len(model.graph.observed) + len(model.graph.latent)
    matrix = np.linalg.inv((equations.T @ equations)[:kept, :kept])
    return matrix[: len(model.graph.observed), : len(model.graph.observed)]


def ask_graph(graph, **options):
    names = graph.observed

    def test(x, y, given):
        return 0.6 if d_separated(graph, names[x], names[y], [names[v] for v in given]) else 0.001

    rows = np.random.default_rng(0).normal(size=(50, len(names)))
    return discover(rows, test=test, names=names, **options)


def weak_chain(length=3):
    """A -> B -> C ..., whose effects the test sees, but not their products."""
    data = np.linalg.qr(np.random.default_rng(1).normal(size=(5000, length)))[0]
    for column in range(1, length):
        data[:, column] += 0.12 * data[:, column - 1]
    return data


def test_a_weak_chain_is_not_taken_for_a_collider():
    paper, robust = (
        discover(weak_chain(), names=list("ABC"), strategy=each) for each in ("paper", "robust")
    )
    assert list(map(str, paper.edges)) == ["A o-> B", "B <-o C"]
    assert list(map(str, robust.edges)) == ["A o-o B", "B o-o C"]
    assert robust.sepset("A", "C").given == ("B",)
    assert "1 separating set that the model proposed and the test accepted: A and C" in str(robust)


def test_any_test_gets_ambiguous_triples():
    def test(x, y, given):
        return float({x, y} == {0, 2})

    result = discover(weak_chain(), test=test, names=list("ABC"))
    assert list(map(str, result.edges)) == ["A o-o B", "B o-o C"]
    assert "1 ambiguous triple" in result.notes[-1]


def test_a_contradiction_at_long_range_stops_step_3_in_its_own_part_only():
    graph = CausalGraph.from_edges([tuple(edge) for edge in ("AB", "BC", "CD", "EG", "FG")])
    names = graph.observed

    def test(x, y, given):
        a, b = sorted((names[x], names[y]))
        return float(a + b == "AD" or d_separated(graph, a, b, [names[v] for v in given]))

    rows = np.random.default_rng(0).normal(size=(50, 7))
    paper = discover(rows, test=test, names=names, strategy="paper")
    assert paper.derivation("A", "B").rule == "step3"
    robust = discover(rows, test=test, names=names)
    assert {end for end, mark in robust.marks().items() if mark is not Mark.CIRCLE} == {
        ("E", "G"),
        ("F", "G"),
    }
    assert "around 'A', 'B', 'C' and 'D'" in robust.notes[-1]


def test_far_fewer_marks_are_false_than_by_the_papers_schedule():
    totals = np.zeros((2, 3))
    for seed in range(16):
        data, names, graph, robust = sampled(seed)
        target = corrected_oracle(oracle(graph), graph)
        for row, result in enumerate(
            [discover(data, 0.001, names=names, strategy="paper"), robust]
        ):
            scores = score(result, graph, target)
            totals[row] += scores.shd, scores.true_marks, scores.false_marks
    shd, true, false = totals.T
    share = false / (true + false)
    assert shd[1] <= 0.7 * shd[0]
    assert share[1] <= 0.6 * share[0]
    assert true[1] >= 0.5 * true[0]


def test_restored_edges_are_named_and_mostly_real(tmp_path):
    restored = real = 0
    for seed in range(16):
        _, _, graph, result = sampled(seed)
        for note in (note for note in result.notes if note.startswith("Restored")):
            truth = oracle(graph)
            for ends in note.split(": ")[1].rstrip(".").split("; "):
                assert result.edge(*ends.split(" and "))
                restored += 1
                real += truth.edge(*ends.split(" and ")) is not None
    assert real > 0.7 * restored > 10
    result.save(tmp_path / "result.json")
    assert load(tmp_path / "result.json").notes == result.notes


@pytest.mark.parametrize("seed", range(6))
def test_every_separation_is_a_real_test_and_every_mark_has_a_rule(seed):
    data, names, _, result = sampled(seed)
    fisher = FisherZ(np.corrcoef(data.T), len(data))
    separated = [result.sepset(a, b) for a, b in combinations(names, 2) if not result.edge(a, b)]
    for found in [*separated, *result.evidence.supseps.values()]:
        x, y, *given = map(names.index, (found.a, found.b, *found.given))
        assert found.p_value == pytest.approx(fisher.p_values([(x, y, tuple(given))])[0])
        assert found.p_value > 0.001
    for end, mark in result.marks().items():
        assert mark is Mark.CIRCLE or result.derivation(*end).mark is mark


@pytest.mark.parametrize("seed", range(6))
def test_order_names_units_and_signs_of_columns_do_not_matter(seed):
    data, names, _, result = sampled(seed)
    random = np.random.default_rng(seed)
    order = random.permutation(len(names))
    aliases = [f"v{number}" for number in random.permutation(len(names))]
    units = random.uniform(0.1, 10, len(names)) * random.choice([-1, 1], len(names))
    other = discover((data * units)[:, order], 0.001, names=aliases)
    np.testing.assert_array_equal(other.to_amat(), result.to_amat()[np.ix_(order, order)])


@pytest.mark.parametrize("seed", range(10))
def test_an_oracle_in_disguise_gives_the_papers_marks(seed):
    model = random_model(9, degree=2.5, seed=seed)
    names = model.graph.observed
    expected = oracle(model.graph, strategy="paper").marks()
    assert ask_graph(model.graph).marks() == expected
    assert discover(covariance(model), names=names, n=10**14).marks() == expected


@pytest.mark.parametrize("limit", [{"max_depth": 1}, {"budget": 150}])
def test_a_cut_search_under_an_oracle_gives_no_false_mark_and_no_doubt(limit):
    results = []
    for seed in range(6):
        graph = random_model(9, degree=3, seed=seed).graph
        results.append(ask_graph(graph, **limit))
        for end, mark in results[-1].marks().items():
            assert mark in (Mark.CIRCLE, true_mark(graph, *end))
        assert not any("contradict" in note for note in results[-1].notes)
    assert not all(result.complete for result in results)


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_no_separating_set_exceeds_the_depth(depth):
    for seed in range(4):
        data, names, _, _ = sampled(seed)
        result = discover(data, 0.001, names=names, max_depth=depth)
        assert max(len(found.given) for found in result.evidence.sepsets.values()) <= depth


@pytest.mark.parametrize("budget", [0, 20, 100])
def test_the_review_keeps_to_the_budget(budget):
    data, names, _, _ = sampled(0)
    result = discover(data, 0.001, names=names, budget=budget)
    [tests] = [phase.tests for phase in result.phases if phase.name == "review"]
    assert tests <= budget


def test_a_required_edge_survives_the_model():
    knowledge = Knowledge(required=[("A", "C")])
    data = weak_chain(4)
    assert not discover(data, names=list("ABCD")).edge("A", "C")
    result = discover(data, names=list("ABCD"), knowledge=knowledge)
    assert any("model proposed" in note for note in result.notes)
    assert result.mark("C", "A") is Mark.TAIL


def stood_back(result):
    return next((note for note in result.notes if "stood back" in note), "")


def test_the_review_stands_back_from_curved_data_and_says_so():
    data, names, graph = simulate(12, 20_000, degree=3, latent=0, selection=0, seed=4)
    skewed = np.exp(data / data.std(axis=0))
    paper, robust = (
        discover(skewed, test="fisher-z", names=names, strategy=each)
        for each in ("paper", "robust")
    )
    assert any("contradict" in note for note in robust.notes)
    assert robust.complete
    assert "curved" in stood_back(robust)
    assert not robust.evidence.restored
    assert compare(robust, graph).false_marks < compare(paper, graph).false_marks


def one_factor(rows, seed=0):
    """Ten measures of one trait. No set separates any two, but tests soon lose their power."""
    random = np.random.default_rng(seed)
    return 2 * random.normal(size=(rows, 1)) + random.normal(size=(rows, 10))


@pytest.mark.parametrize(("rows", "reason"), [(300, "to be believed"), (600, "only casts doubt")])
def test_a_model_that_would_fill_the_graph_restores_nothing(rows, reason):
    result = discover(one_factor(rows))
    assert reason in stood_back(result)
    assert not result.evidence.restored


def test_the_review_says_when_a_part_is_too_large_for_a_model():
    data, names, _ = simulate(70, 1000, degree=2.5, selection=0, seed=1)
    assert "too many connected variables" in stood_back(discover(data, names=names))


def test_resamples_get_no_model_where_the_original_got_none():
    data, names, _ = simulate(9, 3000, degree=3, latent=0, selection=0, seed=1)
    result = discover(np.exp(data / data.std(axis=0)), test="fisher-z", names=names, bootstrap=4)
    assert "curved" in stood_back(result)
    assert sum(result.bootstrap.counts.values()) / 4 < 4 / 3 * len(result.edges)


@pytest.mark.parametrize("limit", [{"max_depth": 0}, {"budget": 0}])
def test_a_review_that_a_limit_skips_is_a_recorded_cut(limit):
    with pytest.warns(CciWarning, match="review: 1.*contradictions among the tests unseen"):
        result = discover(weak_chain(), names=list("ABC"), **limit)
    assert [cut.variables for cut in result.cuts if cut.phase == "review"] == [("A", "C")]
    assert not result.complete


def test_a_budget_that_stops_the_review_halfway_is_a_recorded_cut():
    result = discover(weak_chain(), names=list("ABC"), budget=2)
    assert "review" in {cut.phase for cut in result.cuts}


def test_items_with_ties_get_a_linear_model_too():
    data, names, _, _ = sampled(2)
    items = np.digitize(data / data.std(axis=0), [-1.5, -0.5, 0.5, 1.5])
    assert any(
        "the model proposed" in note for note in discover(items, test="rank", names=names).notes
    )


@pytest.mark.parametrize("rows", [12, 40, 150])
def test_few_rows_and_a_nearly_repeated_column_still_give_real_separations(rows):
    data, names, _, _ = sampled(1)
    twin = data[:rows, 0] + 1e-4 * np.random.default_rng(0).normal(size=rows)
    result = discover(np.column_stack([data[:rows], twin]), names=[*names, "twin"])
    assert result.edge(names[0], "twin")
    assert all(found.p_value > 0.01 for found in result.evidence.sepsets.values())
