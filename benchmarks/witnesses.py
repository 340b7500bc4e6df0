"""Finds, for each rule of the built-in packs, a graph that needs it, and stores those.

Run: python benchmarks/witnesses.py [--jobs 2] [--fresh] [PACK ...]

Without --fresh, it searches only for rules that are new, or whose graph no longer needs them.
Then it writes each pack's witness suite, and has it answered and scored: by the pack, which must
pass, and by the pack less each needed rule, which must fail.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from math import inf
from pathlib import Path

from cci_asp.audit import answer_suite, score_suite, write_suite
from cci_asp.audit.atlas.rivals import Rival, removable
from cci_asp.audit.atlas.store import MAX_VERTICES
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.outside.witnesses import completed, search, ship
from cci_asp.audit.trials import plan_for
from cci_asp.language.packs import built_in_packs
from cci_asp.language.program import load_program
from cci_asp.running.workers import Workers


def find(pack: str, jobs: int, fresh: bool) -> None:
    """Store a pack's witnesses, and print their numbers of observed variables."""
    plan = plan_for(load_program(pack), None, None, None, None)
    rivals = {name: Rival.lacking(plan, name) for name in removable(plan.program)}
    tour = Tour(plan.assumptions, MAX_VERTICES, inf, Workers(jobs))
    graphs = (search if fresh else completed)(plan, rivals, tour)
    ship(pack, graphs)
    sizes = (f"{name} {len(g.observed) if g else 'none'}" for name, g in graphs.items())
    print(f"{pack}: {', '.join(sizes)}", flush=True)


def holds(pack: str, folder: Path) -> bool:
    """Whether the pack passes its witness suite, and fails it without each needed rule."""
    suite = write_suite(folder / "cases", pack, witness=True)

    def passes(*without: str) -> bool:
        answers = folder / "-".join(("answers", *without))
        answer_suite(folder / "cases", answers, pack, without=without)
        return score_suite(folder / "cases", answers).passed

    needed = [name for name in removable(load_program(pack)) if name not in suite.unneeded]
    whole, caught = passes(), sum(not passes(name) for name in needed)
    print(
        f"{pack}: {len(suite.cases)} cases; {'passes' if whole else 'FAILS'} whole; fails without "
        f"{caught} of {len(needed)}; no case for: {', '.join(suite.unneeded) or 'none'}",
        flush=True,
    )
    return whole and caught == len(needed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packs", nargs="*", metavar="PACK", default=built_in_packs())
    parser.add_argument("--fresh", action="store_true")
    parser.add_argument("--jobs", type=int, default=1)
    arguments, well = parser.parse_args(), True
    for pack in arguments.packs:
        find(pack, arguments.jobs, arguments.fresh)
        with tempfile.TemporaryDirectory() as folder:
            well &= holds(pack, Path(folder))
    sys.exit(0 if well else 1)


if __name__ == "__main__":
    main()
