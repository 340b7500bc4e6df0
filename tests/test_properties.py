"""What must hold on every graph: with an oracle, on a population, and on samples."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cci_asp
from cci_asp import CausalGraph
from cci_asp.audit.trials import run_trials
from cci_asp.engine.rounds import Engine
from cci_asp.graphs import true_maag
from cci_asp.language.program import Stage, load_program
from cci_asp.running.plan import Plan
from cci_asp.simulation import simulate
from cci_asp.testing import causal_graphs
from tests.cases import population_covariance, with_plain_oracle
from tests.rules.pack_checks import wrong_ends


@pytest.mark.parametrize("pack", ["cci", "cci-plus"])
@given(causal_graphs(8))
def test_the_skeleton_is_exact_and_every_mark_is_true(pack, model):
    result = cci_asp.oracle(model, pack=pack)
    assert result.marks().keys() == true_maag(model).marks().keys()
    assert not wrong_ends(result, model)
    assert not result.conflicts
    assert result.complete


@given(causal_graphs(7), st.randoms())
def test_relabelling_changes_nothing(model, random):
    new = dict(zip(model.vertices, random.sample(model.vertices, len(model.vertices)), strict=True))
    observed, latent, selection = (
        tuple(map(new.get, group)) for group in (model.observed, model.latent, model.selection)
    )
    edges = tuple((new[a], new[b]) for a, b in model.edges)
    renamed = cci_asp.oracle(CausalGraph(observed[::-1], edges, latent, selection))
    assert renamed.marks() == {
        (new[a], new[b]): m for (a, b), m in cci_asp.oracle(model).marks().items()
    }


@pytest.mark.parametrize("strategy", ["paper", "robust"])
@pytest.mark.parametrize("seed", range(6))
def test_the_order_and_names_of_columns_change_nothing_on_samples(seed, strategy):
    data = simulate(14, 500, degree=3, seed=seed).data
    order = np.random.default_rng(seed).permutation(data.shape[1])
    first, second = (cci_asp.discover(each, strategy=strategy) for each in (data, data[:, order]))
    assert np.array_equal(first.to_amat()[np.ix_(order, order)], second.to_amat())
    assert len(first.conflicts) == len(second.conflicts)


@given(causal_graphs(7))
def test_a_further_round_of_every_rule_changes_nothing(model):
    program = load_program()
    run = next(run_trials(Plan(program, program.pack.assumptions), [model])).run
    before = dict(run.marks)
    every = Stage("all", tuple(clause for stage in program.stages for clause in stage.clauses))
    Engine(replace(program, stages=(every,))).run([run])
    assert run.marks == before


@given(causal_graphs(6), st.sampled_from(["paper", "robust"]))
def test_fishers_z_on_the_population_gives_the_oracles_result(model, strategy):
    matrix = population_covariance(model)
    result = cci_asp.discover(matrix, names=model.observed, n=10**18, strategy=strategy)
    assert result.marks() == cci_asp.oracle(model).marks()


@given(causal_graphs(7))
def test_both_strategies_agree_under_any_form_of_oracle(model):
    expected = cci_asp.oracle(model, strategy="paper").marks()
    assert cci_asp.oracle(model).marks() == with_plain_oracle(model).marks() == expected


@settings(max_examples=15)
@given(st.lists(causal_graphs(6), min_size=2, max_size=4))
def test_runs_in_step_get_the_results_they_get_alone(models):
    program = load_program("cci-plus")
    plan = Plan(program, program.pack.assumptions)
    for together in run_trials(plan, models):
        assert together.run.claims == next(run_trials(plan, [together.graph])).run.claims
