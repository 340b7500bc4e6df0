from random import Random

import pytest

from cci_asp import InputError
from cci_asp.audit import prove, suggest
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.synthesis.bench import Bench, Deadline
from cci_asp.audit.synthesis.lexicon import given_features
from cci_asp.audit.trials import run_trials
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan


def marks(graphs, *choice):
    program = load_program("fci", *choice)
    trials = run_trials(Plan(program, program.pack.assumptions), graphs)
    return [trial.run.ends() for trial in trials]


def test_a_removed_rule_is_found_again_and_serves_on_larger_graphs(run, tmp_path):
    options = "--pack", "fci", "--without", "rule3", "--vertices", 4
    status, output, _ = run("rules", "suggest", *options, "-o", "new.lp")
    path = tmp_path / "new.lp"
    text = path.read_text()
    assert (status, text.count("orient(")) == (0, 1)
    assert "% Verdict: verified up to 5; proved for any size." in text
    assert "=>  A *-> B" in text
    assert "%   nodes: X1, X2, X3, X4" in text
    assert "These rules put 1 of the 1 marks" in output
    assert prove("suggested1", "fci", [path], ["rule3"], vertices=4).verified
    rng, assumptions = Random(1), load_program("fci").pack.assumptions
    graphs = [awkward_graph(rng, assumptions, 6) for _ in range(60)]
    assert marks(graphs, [path], ["rule3"]) == marks(graphs) != marks(graphs, [], ["rule3"])


def test_the_helpers_of_a_removed_rule_are_not_offered():
    program = load_program("fci", without=["rule5", "rule10"])
    bench = Bench(Plan(program, program.pack.assumptions), "new.lp", Deadline(float("inf")))
    names = {each.predicate.name for each in given_features(bench.draft("")) if each.predicate}
    assert {"mark", "non_collider", "parent"} <= names
    assert names.isdisjoint({"circle_path", "way_round", "tier", "assumed"})


def test_a_complete_pack_lacks_nothing():
    report = suggest("fci", vertices=4)
    assert (report.rules, report.missed, report.checked_up_to) == ((), 0, 4)
    assert "Nothing is missing" in report.text


def test_a_search_that_is_stopped_does_not_call_the_pack_complete(run, tmp_path):
    status, output, _ = run("rules", "suggest", "--time-limit", 0.001, "-o", "new.lp")
    assert (status, (tmp_path / "new.lp").exists()) == (3, False)
    assert "time limit" in output
    assert "Nothing is missing" not in output


def test_the_size_must_be_in_the_atlas():
    with pytest.raises(InputError, match="where the atlas ends"):
        suggest(vertices=7)
