"""Proves every built-in rule for graphs of any size, and records each one's standing.

Run: python benchmarks/theorems.py [--obligations FOLDER] [--check] [PACK ...]

`cci-asp rules list` shows the record, rules/lemmas/standings.toml. With `--check` it is compared
and not written, and the exit status is 1 if it is out of date.
"""

from __future__ import annotations

import argparse
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

from cci_asp.audit import Standing, Theorem, prove_any_size
from cci_asp.io.atomic import write_atomically
from cci_asp.language.catalogue import STANDINGS
from cci_asp.language.files import RULES_ROOT
from cci_asp.language.packs import built_in_packs
from cci_asp.language.program import load_program

VERTICES = defaultdict(lambda: 4, {"cci-published": 6, "cci-plus": 5})
"""For the rules without a proof. The published rule 7 fails on six variables, and on no fewer.
plus_cliques takes seconds on five, and far longer on six."""

HEADING = (
    "# What `prove --any-size` finds of each built-in rule. `make theorems` writes this file.\n"
)


def words(theorem: Theorem) -> str:
    if theorem.standing is Standing.NOT_DERIVED:
        return theorem.note
    return "proved for any size" if theorem.standing is Standing.PROVED else "refuted"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packs", nargs="*", metavar="PACK", default=built_in_packs())
    parser.add_argument("--obligations", type=Path, help="a folder for each pack's .smt2 file")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    path = RULES_ROOT / STANDINGS
    recorded = tomllib.loads(path.read_text(encoding="utf-8"))
    found, used = dict(recorded), set()
    for pack in options.packs:
        rules = load_program(pack).whole.claimants
        report = prove_any_size(
            rules, pack, vertices=VERTICES[pack], extend=False, jobs=options.jobs
        )
        found[pack] = {rule: words(theorem) for rule, theorem in report.theorems.items()}
        used.update(name for theorem in report.theorems.values() for name in theorem.lemmas)
        proved = report.with_standing(Standing.PROVED)
        seconds = sum(theorem.seconds for theorem in report.theorems.values())
        print(f"{pack}: {len(proved)} of {len(rules)} proved, in {seconds:.0f} s", flush=True)
        for rule in (rule for rule in rules if rule not in proved):
            print(f"  {rule}: {found[pack][rule]}")
        if options.obligations:
            options.obligations.mkdir(parents=True, exist_ok=True)
            report.save_obligations(options.obligations / f"{pack}.smt2")
    print(f"{len(used)} lemmas used: {', '.join(sorted(used))}")
    if options.check:
        sys.exit(0 if found == recorded else f"{path} is out of date")
    tables = (
        f"\n[{pack}]\n" + "".join(f'{rule} = "{text}"\n' for rule, text in found[pack].items())
        for pack in sorted(found)
    )
    write_atomically(path, HEADING + "".join(tables))


if __name__ == "__main__":
    main()
