"""Drop one literal at a time from a pack's rules, and repair each mutant that is refuted.

Run: python benchmarks/repairs.py [--pack cci] [--refuted-on 6] [--every 1] [--jobs 2]

A mutant is a user's file that replaces the rule. If the literal is the library's, the file has
copies of the helpers too.
"""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cci_asp import RuleError
from cci_asp.audit import Verdict, repair
from cci_asp.audit.proof.obligation import empty_inputs
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.audit.synthesis.editing import Statement, written
from cci_asp.audit.synthesis.sites import left_loose
from cci_asp.engine.passes.select import Read, make_slice
from cci_asp.language.clauses import holds
from cci_asp.language.files import RuleFile, rule_file
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from cci_asp.running.workers import Workers

TARGET = 0.8
_LEFT_OUT = empty_inputs() | {Read("unconfirmed")}


@dataclass(frozen=True)
class Mutant:
    """`files` has the text of a file for each rule file that rests on the changed clause."""

    pack: str
    place: str
    dropped: str
    files: tuple[str, ...]


def mutants(pack: str) -> Iterator[Mutant]:
    program = load_program(pack)
    files = {file.path: file for file in program.files}
    users: dict[tuple[str, int], dict[str, list[RuleFile]]] = {}
    for rule, stage in program.rules.items():
        own = tuple(clause for clause in stage.clauses if clause.rule == rule)
        clauses = make_slice(program, own, _LEFT_OUT).clauses
        for clause in clauses:
            above = (c for c in clauses if clause in (c, *program.needs([c])))
            paths = dict.fromkeys((clause.file, *(c.file for c in above)))
            place = users.setdefault((clause.file, clause.statement), {})
            place.setdefault(own[0].file, [files[path] for path in paths])
    for (path, number), copies in sorted(users.items()):
        statement = Statement(files[path], number)
        for place, literal in enumerate(statement.clause.body):
            if not any(Read(atom.name) in _LEFT_OUT for atom in literal.atoms):
                loose = left_loose(statement, place)
                if not any(variable.name == "S" for variable in loose):  # No node is a set.
                    text = statement.replacing(place, *(holds("node", each) for each in loose))
                    texts = ([text, *(f.text for f in group[1:])] for group in copies.values())
                    joined = tuple(map("\n".join, texts))
                    yield Mutant(pack, statement.clause.place, written(literal), joined)


def refuted_file(mutant: Mutant, vertices: int) -> str | None:
    """Return the first of a mutant's files that is refuted on the fewest variables."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mutant.lp")
        for bound in sorted({min(4, vertices), vertices}):
            for text in mutant.files:
                path.write_text(text)
                rules = rule_file(str(path), text).rules
                stage = load_program(mutant.pack).rules[rules[0]].name
                try:
                    program = load_program(mutant.pack, [path], rules, stage=stage)
                except RuleError:
                    continue
                plan, bounds = Plan(program, program.pack.assumptions), Bounds(bound, cuts=False)
                proofs = (prove_rule(plan, rule, bounds, lambda *_: None) for rule in rules)
                if any(proof.verdict is Verdict.REFUTED for proof in proofs):
                    return text
    return None


def mend(job: tuple[Mutant, str], time_limit: float) -> tuple[bool, float, str]:
    (mutant, text), start = job, time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mutant.lp")
        path.write_text(text)
        report = repair(path, pack=mutant.pack, best=1, time_limit=time_limit)
    outcome, seconds = f"none; {report.verdict}", time.monotonic() - start
    for best in report.repairs:
        added = (line[1:].strip() for line in best.diff.splitlines()[2:] if line[0] == "+")
        proved = ", proved" * all(best.any_size.values())
        outcome = f"{best.edits} edit, keeps {best.kept or 0:.0%}{proved}: {' '.join(added)}"
    line = f"{mutant.place} less {mutant.dropped}: {seconds:.0f} s\n    {outcome}"
    return bool(report.repairs), seconds, line


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pack", default="cci")
    parser.add_argument("--refuted-on", type=int, default=6, help="the most observed variables")
    parser.add_argument("--every", type=int, default=1, help="take only every nth mutant")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    workers, every = Workers(options.jobs), list(mutants(options.pack))[:: options.every]
    texts = workers.map(partial(refuted_file, vertices=options.refuted_on), every)
    jobs = [(mutant, text) for mutant, text in zip(every, texts, strict=True) if text]
    mended, times = 0, []
    for found, seconds, line in workers.map(partial(mend, time_limit=options.time_limit), jobs):
        print(line, flush=True)
        mended, times = mended + found, [*times, seconds]
    print(
        f"{mended} of {len(jobs)} refuted mutants of {options.pack} are repaired, in a median of "
        f"{statistics.median(times):.0f} s and at most {max(times):.0f} s."
    )
    sys.exit(mended < TARGET * len(jobs))


if __name__ == "__main__":
    main()
