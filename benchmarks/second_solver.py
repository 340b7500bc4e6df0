"""Has cvc5 confirm the obligations that `prove --any-size -o FILE.smt2` wrote.

Run: python benchmarks/second_solver.py FILE.smt2 ...

It reads the files with cvc5's own parser, and uses nothing of cci-asp. The exit status is 1 if cvc5
finds a model of an obligation that is said to be proved, and 3 if it cannot decide one.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from pathlib import Path

import cvc5

PROVED = "; Proved: "

STRATEGIES = ({"enum-inst": "true"}, {"finite-model-find": "true"}, {"mbqi": "true"})
"""Tried in turn. Without one, cvc5 gives up on most formulas with quantifiers."""


def answer(obligation: str, seconds: float) -> str:
    """Return `unsat`, `sat` or `unknown`."""
    for strategy in STRATEGIES:
        solver = cvc5.Solver(cvc5.TermManager())
        for name, value in {**strategy, "tlimit-per": str(int(1000 * seconds))}.items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, obligation, "obligation")
        said = ""
        while not (command := parser.nextCommand()).isNull():
            if command.getCommandName() != "set-info":  # cvc5 aborts if the status is wrong.
                said += command.invoke(solver, parser.getSymbolManager())
        if said.strip() in ("sat", "unsat"):
            return said.strip()
    return "unknown"


def proved_in(script: str) -> dict[str, str]:
    """Return the title of each obligation that is said to be proved, by its text."""
    blocks = (block.partition(PROVED) for block in script.split("\n(reset)\n"))
    return {text: title for _, _, rest in blocks if rest for title, text in [rest.split("\n", 1)]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for each try")
    options = parser.parse_args()
    obligations: dict[str, str] = {}
    for path in options.files:
        obligations |= proved_in(path.read_text(encoding="utf-8"))
    counts = Counter()
    for text, title in obligations.items():
        counts[said := answer(text, options.time_limit)] += 1
        if said != "unsat":
            print(f"{said}: {title}", flush=True)
    print(f"cvc5 {cvc5.__version__} confirms {counts['unsat']} of {len(obligations)} obligations")
    sys.exit(1 if counts["sat"] else 3 if counts["unknown"] or not obligations else 0)


if __name__ == "__main__":
    main()
