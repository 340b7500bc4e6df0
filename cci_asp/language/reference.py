"""The tables of docs/vocabulary.md. `python -m cci_asp.language.reference` prints them."""

from __future__ import annotations

from cci_asp.language.predicates import Input
from cci_asp.language.vocabulary import INPUTS, OUTPUTS


def outputs_table() -> str:
    """Return what rules derive, as Markdown."""
    rows = (f"| `{row}` | {row.meaning} |" for row in OUTPUTS.values())
    return "\n".join(("| atom | meaning |", "| --- | --- |", *rows))


def inputs_table() -> str:
    """Return what rules read, as Markdown."""
    header = ("| atom | meaning | in a bounded proof | in a theorem |", "| --- | --- | --- | --- |")
    return "\n".join((*header, *map(_input_line, INPUTS.values())))


def _input_line(row: Input) -> str:
    names = list(row.arguments)
    swap = " and ".join(names[place] for place in row.symmetric or ())
    meaning = f"{row.meaning}; symmetric in {swap}" if swap else row.meaning
    bounded = row.proof.assumes if row.proof else "not modelled"
    axioms = ", ".join(f"`{name}`" for name in row.axioms) or "any facts at all"
    return f"| `{row}` | {meaning} | {bounded} | {axioms} |"


if __name__ == "__main__":
    print(outputs_table(), inputs_table(), sep="\n\n")
