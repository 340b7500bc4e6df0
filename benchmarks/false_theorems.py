"""Tries to have something false proved for any size.

Run: python benchmarks/false_theorems.py [--rules 1000] [--mutants cci] [--quick] [--jobs 2]

Each rule that the bounded prover refutes is given to the theorem prover, which must not prove it.
The rules are the random ones of random_rules.py, and the mutants of mutants.py, which keep the
pack's invariants. A failed proof takes some seconds; `--quick` makes only its first attempts. The
exit status is 1 if a refuted rule is proved.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.mutants import mutants
from benchmarks.random_rules import load, random_rule
from cci_asp import RuleError
from cci_asp.audit import Standing, Verdict
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.audit.theorem.deriving import ATTEMPTS, QUICK_ATTEMPTS
from cci_asp.audit.theorem.proving import Prover
from cci_asp.language.program import Program, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.workers import Workers

FALSE_THEOREM = "refuted, and proved"


def judged(program: Program, rule: str, vertices: int, quick: bool) -> str:
    """Return what the two provers make of a rule."""
    plan, bounds = Plan(program, program.pack.assumptions), Bounds(vertices, 120, extend=False)
    try:
        verdict = prove_rule(plan, rule, bounds).verdict
    except RuleError:  # It orients a non-edge.
        verdict = Verdict.REFUTED
    theorem = Prover(plan, bounds, QUICK_ATTEMPTS if quick else ATTEMPTS).theorem(rule)
    return f"{verdict}, and {theorem.standing}" if theorem.standing is Standing.PROVED else verdict


def random_case(seed: int, vertices: int, quick: bool) -> tuple[str, str]:
    with TemporaryDirectory() as name:
        rule = random_rule(seed, Path(name))
        return judged(load([rule], Path(name)), rule.name, vertices, quick), str(rule)


def mutant_case(case: tuple[Program, str, str], vertices: int, quick: bool) -> tuple[str, str]:
    program, rule, text = case
    return judged(program, rule, vertices, quick), text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mutants", metavar="PACK", nargs="*", default=["cci"])
    parser.add_argument("--vertices", type=int, default=5)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    changed = [
        (mutant.program, rule, f"{rule}, without {mutant.dropped} at {mutant.clause.place}")
        for pack in options.mutants
        for mutant in mutants(load_program(pack))
        for rule in mutant.rules[:1]
        if mutant.program
    ]
    seeds = range(options.seed, options.seed + options.rules)
    false = 0
    for title, task, cases in (
        ("random rules", random_case, seeds),
        ("mutants", mutant_case, changed),
    ):
        counts = Counter()
        work = partial(task, vertices=options.vertices, quick=options.quick)
        for outcome, text in Workers(options.jobs).map(work, cases):
            counts[outcome] += 1
            if outcome == FALSE_THEOREM:
                print(f"{outcome}:\n{text}", flush=True)
        false += counts[FALSE_THEOREM]
        told = "; ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items()))
        print(f"{len(cases)} {title}: {told}", flush=True)
    sys.exit(int(false > 0))


if __name__ == "__main__":
    main()
