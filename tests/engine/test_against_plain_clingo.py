"""The engine, with all its rewrites, gives a rule file the meaning that plain clingo gives it.

These are the first examples of `benchmarks/plain_clingo.py`.
"""

from collections import Counter
from dataclasses import replace

import pytest

import cci_asp
from cci_asp.engine.passes import cautious, runs, select, sepsets
from cci_asp.engine.rounds import Engine
from cci_asp.language.clauses import holds
from cci_asp.language.files import rule_file
from cci_asp.language.linking import Namespace
from cci_asp.language.passes import Pass, anonymous, constants, intervals, pools
from cci_asp.language.predicates import News
from cci_asp.language.program import assemble, load_program
from cci_asp.language.terms import Variable, substituted
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester
from cci_asp.search.schedule import Schedule
from tests.cases import FIGURE_1, TRACE
from tests.engine.plain_clingo.comparing import disagreement
from tests.engine.plain_clingo.examples import random_example

BATCH = 30


@pytest.mark.parametrize("first", range(0, 5 * BATCH, BATCH))
def test_random_rule_files_mean_what_they_mean_to_plain_clingo(first, tmp_path):
    exercised = Counter()
    for seed in range(first, first + BATCH):
        if found := disagreement(seed, tmp_path, exercised):
            pytest.fail(found, pytrace=False)
    # Agreement shows nothing unless rules fire.
    assert exercised["run: a generated rule put a mark"] >= BATCH / 3


@pytest.mark.parametrize("seed", [11769, 13249, 17724])
def test_a_pair_that_only_knowledge_parts_has_no_separating_set(seed, tmp_path):
    assert disagreement(seed, tmp_path) is None


def _with_run_captured(clause, run=None):
    clause = replace(clause, body=(holds("run"), *clause.body))
    return clause.map_atoms(lambda atom: atom.map_rows(lambda row: (Variable("Run"), *row)))


def _deaf_to_tails(clauses, wakers=select._wakers):
    return set(wakers(clauses)) - {News.TAIL}


def _stored_sets_only(*arguments, readings=sepsets._readings):
    return [next(readings(*arguments))]


def _with_the_first_alternative(clause, split=pools.split):
    return split(clause)[:1]


def _with_the_lower_end(clause):
    def lower_end(term):
        return term.arguments[0] if intervals._is_interval(term) else None

    return clause.map_terms(lambda term: substituted(term, lower_end))


def _with_one_name(clause, name=anonymous.name):
    def one(term):
        return Variable("Some") if term == Variable("Some1") else None

    return name(clause).map_terms(lambda term: substituted(term, one))


BREAKS = {
    Pass.CONSTANTS: (constants, "fill_in", lambda clause, values: clause),
    Pass.POOLS: (pools, "split", _with_the_first_alternative),
    Pass.INTERVALS: (intervals, "name", _with_the_lower_end),
    Pass.ANONYMOUS: (anonymous, "name", _with_one_name),
    Pass.LINK: (Namespace, "_scope_of", lambda self, a: 0 if a.signature in self.owners else None),
    Pass.SELECT: (select, "_wakers", _deaf_to_tails),
    Pass.CAUTIOUS: (cautious, "evaluate_twice", list),
    Pass.SEPSETS: (sepsets, "_readings", _stored_sets_only),
    Pass.RUNS: (runs, "tag", _with_run_captured),
}


@pytest.mark.parametrize("broken", Pass)
def test_the_comparison_notices_a_broken_pass(broken, monkeypatch, tmp_path, request):
    cci_asp.oracle(FIGURE_1)  # The built-in files are parsed once, so that must come first.
    # What a broken pass made must reach no other test, and no other test's work this one.
    for clear in (rule_file.cache_clear, assemble.cache_clear):
        clear()
        request.addfinalizer(clear)
    monkeypatch.setattr(*BREAKS[broken])
    assert any(disagreement(seed, tmp_path) for seed in range(400))


def test_runs_in_step_get_what_they_get_alone(tmp_path):
    for seed in range(15):
        example = random_example(seed)
        (root := tmp_path / str(seed) / "pack").mkdir(parents=True)
        for path, text in example.files().items():
            (root.parent / path).write_text(text, encoding="utf-8")
        program = load_program(root, sorted(root.parent.glob("*.lp")))
        plans = [Plan(program, program.pack.assumptions, Schedule(max_depth=d)) for d in (None, 0)]
        cases = [(plan, model) for plan in plans for model in (example.graph, TRACE)]
        alone, together = (
            [plan.start(oracle_tester(model), model.observed) for plan, model in cases]
            for _ in range(2)
        )
        Engine(program).run(together)
        for one, other in zip(alone, together, strict=True):
            Engine(program).run([one])
            assert (one.claims, one.underlines) == (other.claims, other.underlines)
            assert {(*q[:2], a.given) for q, a in one.answers.items()} == {
                (*q[:2], a.given) for q, a in other.answers.items()
            }
