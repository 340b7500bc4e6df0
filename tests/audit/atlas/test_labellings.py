"""The labellings that are run stand for all."""

from dataclasses import replace

import pytest

from cci_asp.audit.atlas.independences import all_labellings, relabelled_models
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.store import models
from cci_asp.audit.trials import plan_for
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.language.program import load_program
from cci_asp.running.testers import oracle_tester
from cci_asp.search.supsep import find_supseps


def choices(plan, model):
    """Return the sets that the search chose, up to relabelling."""
    run = plan.start(oracle_tester(model.graph), model.graph.observed)
    heads = {(x, y) for x in range(5) for y in range(5) if model.codes[5 * x + y] == "2"}
    supseps, _ = find_supseps(run.skeleton, heads, run.tester, run.schedule)
    sets = [((x, y), (), s.given) for (x, y), s in run.skeleton.sepsets.items()]
    sets += [((x, y), (middle,), s.given) for (x, middle, y), s in supseps.items()]
    keys = relabelled_models(model.independences("d"), 5)
    return min(
        sorted([sorted(new[v] for v in part) for part in each] for each in sets)
        for key, new in zip(keys, all_labellings(5), strict=True)
        if key == min(keys)
    )


def test_every_choice_of_separating_sets_is_run():
    plan = plan_for(load_program(), None, None, None, None)
    chosen = Labellings.for_programs([plan.program], "d")
    every = replace(chosen, drawn=120)
    sample = models(Assumptions(), 5)[::90]
    sample += tuple(model for model in models(Assumptions(), 5) if len(chosen.of(model)) > 1)[::12]
    varied = 0
    for model in sample:
        possible = {str(choices(plan, each)) for each in every.of(model)}
        assert {str(choices(plan, each)) for each in chosen.of(model)} == possible
        varied += len(possible) > 1
    assert varied >= 2


@pytest.mark.parametrize(("condition", "drawn"), [("X != Y", None), ("X < Y", 3), ("X = 0", 3)])
def test_a_rule_that_tells_vertices_apart_gets_more_labellings(write, condition, drawn):
    rule = write(f"orient(mine, X, Y, arrow) :- collider(X, Y, _), {condition}.")
    chosen = Labellings.for_programs([load_program(rules=[rule])], "d")
    assert chosen.drawn == drawn
    assert sum(len(chosen.of(model)) for model in models(Assumptions(), 4)) == (
        257 if drawn else 27
    )
