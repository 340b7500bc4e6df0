"""The prover and the engine check each other, on random rules.

Run: python benchmarks/cross_check.py [--rules 5000] [--seed 0] [--jobs 2] [--old-faults]

A rule that is verified on four variables must make no false conclusion in real runs on graphs of up
to four, with knowledge, assumptions and cut searches. A rule that is refuted must replay: as one
step in the engine and in plain clingo, and for a share of them as a full run of `oracle`. The exit
status is 1 if either fails. With `--old-faults`, each way in which the prover once erred is put
back in turn, and must be found.
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import clingo

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import cci_asp
from benchmarks.old_faults import OLD_FAULTS
from benchmarks.random_rules import RandomRule, load, random_rule
from cci_asp.audit import Counterexample, Proof, Verdict
from cci_asp.audit.cases import Options
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.audit.proof.restoring import ProverFault
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.scope import CUT_SEARCHES
from cci_asp.audit.trials import run_cases
from cci_asp.language.vocabulary import INPUTS
from cci_asp.running.plan import Plan
from cci_asp.running.workers import Workers

VERTICES = 4
PIECE = 500
RUNS = 200
"""Real runs for each group of verified rules."""

GROUP = 25
"""Verified rules that run together. They may put each other's marks first, but no false one."""

EXTENDED = 10
"""For one rule in so many, the prover also looks for a full run."""


def verdict_on(rule: RandomRule, folder: Path) -> Proof:
    program = load([rule], folder)
    bounds = Bounds(VERTICES, 60, extend=rule.seed % EXTENDED == 0)
    return prove_rule(Plan(program, program.pack.assumptions), rule.name, bounds)


def replays(example: Counterexample) -> bool:
    """Whether what the printed command runs makes the false claim."""
    claim, line = example.claim, example.underline
    if not example.full_run:
        control = clingo.Control(["--warn=none"])
        control.add(list(example.files("graph.txt").values())[-1])
        control.ground([("base", [])])
        a, b, *rest = (
            example.graph.number(name)
            for name in (claim.a, claim.b, *[line and line.b][: bool(line)])
        )
        atom = (
            f"underline({a},{b},{rest[0]},{line.style})"
            if line
            else f"orient({claim.rule},{a},{b},{claim.mark})"
        )
        return clingo.parse_term(atom) in control.symbolic_atoms
    with warnings.catch_warnings(action="ignore"):
        result = cci_asp.oracle(example.graph, knowledge=example.knowledge, **example.options)
    if line:
        return any(
            {u.a, u.b} == {line.a, line.b} and u.middle == line.middle for u in result.underlines
        )
    disputed = any((each.a, each.b) == (claim.a, claim.b) for each in result.conflicts)
    return disputed or result.mark(claim.a, claim.b) is claim.mark


def false_in_a_run(
    rules: list[RandomRule], cuts: bool, runs: int, folder: Path, counts: Counter
) -> Iterator[str]:
    program, rng = load(rules, folder).with_knowledge, Random(rules[0].seed)
    assumptions = program.pack.assumptions
    options = Options(
        Plan(program, assumptions), frozenset(INPUTS) - ({"unconfirmed"} if not cuts else set())
    )
    sizes = (rng.choice((2, 3, 3, 4, 4, 4)) for _ in range(runs))
    graphs = [
        awkward_graph(rng, assumptions, size)
        if rng.random() < 0.5
        else random_graph(rng, assumptions, size, size)
        for size in sizes
    ]
    by_name, fired = {rule.name: rule for rule in rules}, set()
    bare = replace(options, inputs=options.inputs - {"tier", "required", "forbidden"})
    for trial in run_cases(
        rng.choice((options, options, bare)).draw(rng, graph) for graph in graphs
    ):
        counts["real runs"] += 1
        fired.update(each.rule for each in trial.conclusions)
        for name in by_name.keys() & trial.blamed:
            yield f"verified, but false on {trial.graph}:\n{by_name.pop(name)}"
    counts["verified and fired in a real run"] += sum(rule.name in fired for rule in rules)


def check(seeds: range, fault: str | None = None, runs: int = RUNS) -> tuple[Counter, list[str]]:
    """Return the counts of what happened, and each disagreement."""
    counts, failures, sound = Counter(), [], defaultdict(list)
    with TemporaryDirectory() as name, OLD_FAULTS[fault]() if fault else nullcontext():
        for seed in seeds:
            rule = random_rule(seed, folder := Path(name) / "rule")
            try:
                proof = verdict_on(rule, folder)
            except cci_asp.RuleError:
                counts["refused: it orients a non-edge"] += 1
                continue
            except ProverFault as error:
                failures.append(f"refuted, but {error}:\n{rule}")
                continue
            counts[str(proof.verdict)] += 1
            if example := proof.counterexample:
                counts["refuted by a full run"] += example.full_run
                if not replays(example):
                    failures.append(f"refuted, but it does not replay:\n{rule}\n{example}")
            elif proof.verdict in (Verdict.VERIFIED, Verdict.VACUOUS):
                sound[rule.pack, CUT_SEARCHES not in proof.excludes].append(rule)
        for (_, cuts), rules in sound.items():
            for start in range(0, len(rules), GROUP):
                failures += false_in_a_run(
                    rules[start : start + GROUP], cuts, runs, Path(name) / "group", counts
                )
    return counts, failures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--old-faults", action="store_true")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.rules)
    size = PIECE // 5 if options.old_faults else PIECE  # Those stop at the first find.
    pieces = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    workers, total, failed = Workers(options.jobs), Counter(), []
    for fault in OLD_FAULTS if options.old_faults else ():
        outcomes = zip(pieces, workers.map(partial(check, fault=fault), pieces), strict=True)
        found = next(((piece, bad) for piece, (_, bad) in outcomes if bad), None)
        print(
            f"{fault}: {f'found within {found[0].stop - seeds.start} rules' if found else 'missed'}"
        )
        failed += [] if found else [fault]
        print(found[1][0] if found else "", flush=True)
    for counts, failures in workers.map(check, () if options.old_faults else pieces):
        total.update(counts)
        failed += failures
        print(*failures, f"{dict(total)}, disagreements: {len(failed)}", sep="\n", flush=True)
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
