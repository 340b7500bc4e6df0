"""The built-in packs on every independence model of five variables."""

import pytest

from cci_asp.audit.atlas.judging import Flaw, grade, total
from cci_asp.audit.atlas.running import misses, run_models
from cci_asp.audit.atlas.store import models
from cci_asp.audit.trials import plan_for
from cci_asp.language.program import load_program


def plan_of(pack, **options):
    return plan_for(load_program(pack, **options), None, None, None, None)


@pytest.mark.parametrize(
    ("pack", "marks", "models_short"), [("cci", 2608, 74), ("cci-plus", 2711, 0)]
)
def test_a_pack_stays_within_the_ceiling_and_finds_its_known_share(pack, marks, models_short):
    plan = plan_of(pack)
    runs = run_models(plan, models(plan.assumptions, 5))
    tally = total(grade([run.judged for run in each]).tally for each in runs)
    assert (tally.models, tally.marks, tally.false_edges, tally.false_marks) == (351, 2711, 0, 0)
    assert (tally.found, tally.misses) == (marks, models_short)


def test_misses_are_listed_with_their_ends():
    assert list(misses(plan_of("fci"), 4)) == []
    (missed,) = misses(plan_of("fci", without=["rule3"]), 4)
    (end,) = missed.judged.ends(Flaw.MISS)
    assert (missed.judged.output.mark(*end), missed.model.ceiling.mark(*end)) == ("circle", "arrow")
