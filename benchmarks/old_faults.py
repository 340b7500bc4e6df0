"""The ways in which a simpler prover gives wrong verdicts, to be put back one by one."""

from __future__ import annotations

from unittest.mock import patch

from cci_asp.audit import truth
from cci_asp.audit.proof import lookups, prover
from cci_asp.audit.proof.sorts import Sorts
from cci_asp.language.clauses import Atom, Clause, holds
from cci_asp.language.terms import Variable


def _with_text_added(file: str, extra: str):
    def text(name: str, read=truth.built_in_text) -> str:
        return read(name) + extra * name.endswith(file)

    return patch.object(truth, "built_in_text", text)


def _first_stage_only(*arguments, every=prover.obligations):
    return every(*arguments)[:1]


def _sets_one_deep(clause, exact=lookups.lookups):
    for _ in exact(clause):
        base = Variable("S")
        yield Clause(Atom("matters", (base,)), (holds(lookups.ANY_SET, base),))


def _shallow_sets():
    return patch.multiple(lookups, lookups=_sets_one_deep, depth_needed=lambda *_: 1)


OLD_FAULTS = {
    "selection read as real ancestry": lambda: _with_text_added(
        "knowledge.lp", ":- apparent(_,_)."
    ),
    "only the first stage": lambda: patch.object(prover, "obligations", _first_stage_only),
    "no further assumptions": lambda: _with_text_added(
        "assumed.lp", ":- assuming(A), may_assume(A)."
    ),
    "no cut searches": lambda: _with_text_added("cuts.lp", ":- unsure(_,_)."),
    "sets only as deep as they are spelt": _shallow_sets,
    "tiers never meet vertices": lambda: patch.object(Sorts, "vertices_alike", True),
    "underlines are no claims": lambda: _with_text_added("underlines.lp", ":- run(now)."),
    "a required effect is any tail": lambda: _with_text_added(
        "knowledge.lp",
        "{ required(now,X,Y) } :- reads(required), edge(X,Y), truth(Y,X,tail).",
    ),
}
