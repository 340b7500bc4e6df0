"""Writes the program of a round or a proof, after any pass, for plain clingo."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from cci_asp.engine.facts import tables_of
from cci_asp.engine.grounding import round_problem, select
from cci_asp.engine.passes.select import Read, helpers_of
from cci_asp.engine.passes.sepsets import STORED
from cci_asp.engine.solver.encoder import Code, Show, Statement, encode, fact
from cci_asp.engine.state import Run
from cci_asp.errors import InputError
from cci_asp.language.clauses import Atom, Clause
from cci_asp.language.passes import Pass, rewritten
from cci_asp.language.program import Program
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import Text
from cci_asp.language.vocabulary import INPUTS, OUTPUTS, entry


def round_listing(program: Program, finished: Run, round: int, last: str | None) -> str:
    """Return one round of a finished run, with its facts, after the pass of that name."""
    after = Pass.named(last)
    if isinstance(round, bool) or not isinstance(round, int) or not 1 <= round <= finished.round:
        raise InputError(f"there is no round {round!r}: this run had {finished.round}")
    run, (number, outputs) = finished.rewound(round), finished.rounds[round - 1]
    stage = program.stages[number]
    selection = select(program, stage, {run: outputs})
    selection = selection._replace(rewriting=replace(selection.rewriting, last=after))
    heading = comment(
        f"Round {round}, of stage {stage.name!r}, after the pass `{after}`.",
        *(f"Vertex {vertex} is {Text(name)}." for vertex, name in enumerate(run.names)),
    )
    if after is Pass.RUNS:
        problem = round_problem(selection, {run: outputs})
        return f"{heading.text}\n{problem.standalone()}"
    slices = list(selection.slices.values())
    if after.reaches(Pass.SELECT):
        chosen = [*helpers_of(slices), *(clause for each in slices for clause in each.targets)]
        clauses = selection.rewriting.apply(chosen)
        reads = frozenset().union(*(each.reads for each in slices))
    else:
        clauses = as_of(program, (*program.needs(stage.clauses), *stage.clauses), after)
        clauses = clauses if after is Pass.LINK else list(_plainly_named(program, clauses))
        reads = frozenset(map(Read, INPUTS))
    shows = (Show(row.name, len(row.kinds)) for row in OUTPUTS.values())
    return encode((heading, *_facts(run, reads, after), *clauses, *shows)).text + "\n"


def as_of(program: Program, clauses: Sequence[Clause], after: Pass) -> list[Clause]:
    """Return the rules that linked clauses came from, as they stood after an earlier pass."""
    if after.reaches(Pass.ANONYMOUS):
        return list(clauses)
    wanted = {(clause.file, clause.statement) for clause in clauses}
    return [
        namespace.link(clause)
        for file, namespace in program.files.items()
        for clause in rewritten(file.parsed, after)
        if (clause.file, clause.statement) in wanted
    ]


def comment(*lines: str) -> Code:
    """Return lines that clingo passes over."""
    return Code("\n".join(f"% {line}" for line in lines))


def _plainly_named(program: Program, clauses: Iterable[Clause]) -> Iterator[Clause]:
    """Drop the scopes, but for those that keep apart two predicates of one name."""
    owners = Counter(name for name, _ in {(each.name, each.scope) for each in program.helpers})

    def plain(atom: Atom) -> Atom:
        return atom if owners[atom.name] > 1 or entry(atom.name) else replace(atom, scope=None)

    return (clause.map_atoms(plain) for clause in clauses)


def _facts(run: Run, reads: frozenset[Read], after: Pass) -> Iterator[Statement]:
    sparse = after.reaches(Pass.SEPSETS)
    for (name, _), table in tables_of([run], reads).items():
        if name != "run":
            yield table.facts("sepset" if name == STORED and not sparse else name, False)
    if not sparse and any(read.name == "sepset" for read in reads):
        for x, y in permutations(range(len(run.names)), 2):
            if run.skeleton.is_separated(x, y) and not run.skeleton.associated(x, y):
                yield fact("sepset", x, y, EMPTY_SET)
