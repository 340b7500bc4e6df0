"""Drop one body literal at a time from the built-in rules, and give each mutant to the prover.

Run: python benchmarks/mutants.py [--vertices 6] [--jobs 2] > docs/mutants.md

With `--labellings`, it checks that each verdict is the same without symmetry breaking, and
when the skeletons are taken one by one.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from cci_asp import RuleError
from cci_asp.audit import Verdict
from cci_asp.audit.proof.obligation import empty_inputs
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.engine.passes.select import Read, make_slice
from cci_asp.language.clauses import Clause, Condition, Role, holds
from cci_asp.language.kinds import likely_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.program import Program, load_program
from cci_asp.language.terms import ANY, Variable, substituted, subterms, variables
from cci_asp.running.plan import Plan
from cci_asp.running.workers import Workers

HEADER = """# Mutants of the built-in rules

Each row drops one body literal from a clause of pack `cci` or of the library, and gives every rule
that rests on the clause to the prover, up to {vertices} observed variables.
`make mutants` writes this page.

- **refuted**: the literal is needed, and the prover notices its absence.
- **verified**: the rules stay sound without it. Such a literal limits grounding, avoids repeating a
  mark, follows from the others or from earlier stages, or sharpens a helper that is read under
  `not`, so that fewer marks are found without it.
- **unsafe**: no rule is left, since the literal alone bound a set. A vertex that loses its binding
  ranges over all nodes instead.

Clauses for unconfirmed edges and for evidence on samples are left out, as are cut searches.
"""

_LEFT_OUT = empty_inputs() | {Read("unconfirmed")}


@dataclass(frozen=True)
class Mutant:
    clause: Clause
    dropped: str
    rules: tuple[str, ...]
    program: Program | None


def mutants(program: Program) -> Iterator[Mutant]:
    users: dict[Clause, list[str]] = {}
    for rule, stage in program.rules.items():
        own = tuple(clause for clause in stage.clauses if clause.rule == rule)
        for clause in make_slice(program, own, _LEFT_OUT).clauses:
            users.setdefault(clause, []).append(rule)
    for clause, rules in sorted(users.items(), key=lambda item: (item[0].file, item[0].head.line)):
        for condition in clause.body:
            if not any(Read(atom.name) in _LEFT_OUT for atom in condition.atoms):
                changed = _without(program, clause, condition)
                mutated = changed and _replacing(program, clause, changed)
                yield Mutant(clause, _as_written(clause, condition), tuple(rules), mutated)


def _as_written(clause: Clause, condition: Condition) -> str:
    """A variable that occurs once was a `_`."""
    uses = Counter(term for term in subterms(*clause.terms) if isinstance(term, Variable))
    blanks = {variable: ANY for variable, count in uses.items() if count == 1}
    return str(condition.map_terms(lambda term: substituted(term, blanks.get)))


def _without(program: Program, clause: Clause, condition: Condition) -> Clause | None:
    kinds = likely_variables(clause, program.likely_kinds)
    rest = replace(clause, body=tuple(each for each in clause.body if each is not condition))
    bound = variables(*(term for atom in rest.atoms(Role.POSITIVE) for term in atom.arguments))
    loose = sorted(set(variables(*rest.terms)) - set(bound), key=str)
    if any(kinds.get(variable) is not Kind.VERTEX for variable in loose):
        return None
    return replace(rest, body=(*rest.body, *(holds("node", variable) for variable in loose)))


def _replacing(program: Program, old: Clause, new: Clause) -> Program:
    def swap(clauses):
        return tuple(new if clause == old else clause for clause in clauses)

    stages = tuple(replace(stage, clauses=swap(stage.clauses)) for stage in program.stages)
    return replace(program, stages=stages, helpers={k: swap(v) for k, v in program.helpers.items()})


def judge(mutant: Mutant, vertices: int, **way) -> str:
    if mutant.program is None:
        return "unsafe"
    plan, verdicts = Plan(mutant.program, mutant.program.pack.assumptions), set()
    # Small bounds go first: one rule's cheap refutation spares another's long proof.
    for bound in sorted({min(4, vertices), min(5, vertices), vertices}):
        verdicts.clear()
        for rule in mutant.rules:
            try:
                proof = prove_rule(plan, rule, Bounds(bound, 900, False, False, **way))
            except RuleError:
                return f"refuted: {rule} orients a non-edge"
            if proof.verdict is Verdict.REFUTED:
                return f"refuted: {rule}, on {proof.sound_up_to + 1} variables"
            verdicts.add(proof.verdict)
    return "undecided" if Verdict.UNDECIDED in verdicts else "verified"


def each_way(mutant: Mutant, vertices: int) -> set[str]:
    ways = {}, {"one_labelling": False}, {"patience": 0}
    return {judge(mutant, vertices, **way) for way in ways}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=6)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--labellings", action="store_true", help="only compare the verdicts")
    options = parser.parse_args()
    every = list(mutants(load_program()))
    if options.labellings:
        found = Workers(options.jobs).map(partial(each_way, vertices=options.vertices), every)
        differing = [(m, each) for m, each in zip(every, found, strict=True) if len(each) > 1]
        print(*(f"{m.clause.place} less {m.dropped}: {each}" for m, each in differing), sep="\n")
        print(f"{len(differing)} of {len(every)} verdicts depend on the breaking of symmetry.")
        sys.exit(bool(differing))
    verdicts = list(Workers(options.jobs).map(partial(judge, vertices=options.vertices), every))
    totals = Counter(verdict.partition(":")[0] for verdict in verdicts)
    print(HEADER.format(vertices=options.vertices))
    summary = ", ".join(f"{count} {name}" for name, count in totals.most_common())
    print(f"Of {len(every)} mutants: {summary}.\n")
    print("| file | clause for | dropped | outcome |\n| --- | --- | --- | --- |")
    for mutant, verdict in zip(every, verdicts, strict=True):
        clause, dropped = mutant.clause, mutant.dropped
        print(f"| {clause.file} | `{clause.head}` | `{dropped}` | {verdict} |")


if __name__ == "__main__":
    main()
