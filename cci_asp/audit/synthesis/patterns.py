"""Writes a suggested rule as a researcher would: its pattern, an example, and then the clause."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from textwrap import wrap

from cci_asp.audit.synthesis.editing import WIDTH, written
from cci_asp.graphs.partial import Mark
from cci_asp.language.clauses import Atom, Comparison, Literal, Predicate, Sign
from cci_asp.language.terms import ANY, Term, listed

_LEFT: dict[Term | None, str] = {"circle": "o", "arrow": "<", "tail": "-", None: "*"}
_RIGHT = _LEFT | {"arrow": ">"}


def clause_text(head: Atom, body: Sequence[Literal]) -> str:
    """Write a clause on one line if it fits, and otherwise with its body indented."""
    conditions = list(map(written, body))
    if len(line := f"{written(head)} :- {', '.join(conditions)}.") <= WIDTH:
        return line
    lines = [f"{written(head)} :-", "   "]
    for condition in conditions:
        if len(lines[-1]) + len(condition) + 2 > WIDTH:
            lines.append("   ")
        lines[-1] += f" {condition},"
    return "\n".join(lines).removesuffix(",") + "."


def comment(text: str, indent: str = "") -> list[str]:
    """Break a text into comment lines."""
    start = f"% {indent}"
    return wrap(text, WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False)


def pattern(head: Atom, body: Sequence[Literal], phrases: Mapping[Predicate, str]) -> str:
    """Say what a clause matches, a condition on each line, and what it then puts.

    >>> from cci_asp.language.clauses import holds
    >>> body = holds("mark", "A", "B", "circle"), holds("mark", "C", "B", "arrow")
    >>> print(pattern(Atom("orient", ("r", "A", "B", "tail")), body, {}))
    A *-o B,  C *-> B
    =>  A *-- B
    """
    ends: dict[tuple[Term, Term], Term] = {}
    rest = []
    for literal in body:
        atom = literal.formula
        if isinstance(atom, Atom) and atom.is_("mark") and ANY not in atom.arguments:
            ends[atom.arguments[0], atom.arguments[1]] = atom.arguments[2]
        else:
            rest.append(literal)

    def edge(x: Term, y: Term) -> str:
        return f"{x} {_LEFT[ends.get((y, x))]}-{_RIGHT[ends[x, y]]} {y}"

    firsts = {frozenset(end): end for end in reversed(ends)}.values()
    marks = ",  ".join(edge(*end) for end in ends if end in firsts)
    _, x, y, ends[head.arguments[1], head.arguments[2]] = head.arguments
    return "\n".join((marks, *_words(rest, phrases), f"=>  {edge(x, y)}"))


def _words(body: Sequence[Literal], phrases: Mapping[Predicate, str]) -> Iterator[str]:
    sets: dict[Term, str] = {}
    for literal in body:
        atom, denial = literal.formula, "not " * (literal.sign is Sign.NOT)
        if isinstance(atom, Comparison):
            yield listed(atom.terms, " is not ")
        elif isinstance(atom, Atom) and not atom.is_("node"):
            row = ["some vertex" if term == ANY else term for term in atom.arguments]
            if atom.is_("sepset", "supsep"):
                sets[row[-1]] = f"{'Sep' if atom.is_('sepset') else 'SupSep'}({listed(row[:-1])})"
            elif atom.is_("member"):
                yield f"{row[1]} {denial}in {sets[row[0]]}"
            elif atom.is_("adjacent"):
                yield f"{row[0]} and {row[1]} {denial}adjacent"
            elif atom.is_("mark"):
                yield f"{row[0]} *-{_RIGHT[Mark(str(row[2])).value]} {row[1]}"
            elif atom.predicate in phrases:
                said = phrases[atom.predicate].format(*row)
                yield f"not ({said})" if denial else said
            else:
                yield written(literal)
