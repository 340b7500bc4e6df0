"""Reads a model into values."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from cci_asp.language.terms import Function, Term, Text, arguments_of

Model = Mapping[str, Sequence[tuple[Any, ...]]]
"""The arguments of the shown atoms, by name. A name with no atom has an empty list."""

_END = ',""'
"""The server puts an empty string after each atom."""

_STRINGS = json.JSONDecoder(strict=False)  # clingo's escapes are some of JSON's.


class _Terms(dict[str, Term]):
    """Terms by their text. A model repeats a few of them many times."""

    def __missing__(self, text: str) -> Term:
        if "(" in text:
            value = _nested(_split(text), self)
        else:
            value = int(text) if text.lstrip("-").isdigit() else text
        self[text] = value
        return value


def decode(count: int, text: str) -> Model:
    """Read the atoms that `server.solve` returns.

    >>> decode(3, '(p(1,f(a)),"",p(-2,"x,)"),"",q,"")')["p"]
    [(1, Function(name='f', arguments=('a',))), (-2, Text(value='x,)'))]
    """
    terms, model = _Terms(), defaultdict(list)
    read = terms.__getitem__
    written = text[1:-1].split(_END)[:-1]
    if text.count('"') > 2 * count:  # A string of the user's could hold anything.
        written = []
        for atom in arguments_of(_nested(_tokens(text, terms), terms))[::2]:
            model[atom.name if isinstance(atom, Function) else str(atom)].append(arguments_of(atom))
    for atom_text in written:
        name, _, inside = atom_text.lstrip(",").partition("(")
        # Nearly every atom is flat, or nests in its last argument alone. Those need no parser.
        nests = inside.find("(")
        if nests < 0:
            model[name].append(tuple(map(read, inside[:-1].split(","))) if inside else ())
        else:
            flat = inside.rfind(",", 0, nests)
            rest = arguments_of(read(f"({inside[flat + 1 :]}"))
            model[name].append((*map(read, inside[:flat].split(",")), *rest) if flat > 0 else rest)
    return model


def of_lone_run(model: Model) -> Model:
    """Start each row with the number of the only run, which the atoms left out."""
    return defaultdict(list, {name: [(0, *row) for row in rows] for name, rows in model.items()})


def _nested(tokens: Iterable[str], leaves: _Terms) -> Term:
    outer: list[tuple[str, list[Term]]] = []
    terms: list[Term] = []
    for token in tokens:
        if token == ")":
            arguments, (name, terms) = tuple(terms), outer.pop()
            terms.append(Function(name, arguments))
        elif token[-1] == "(":
            outer.append((token[:-1], terms))
            terms = []
        else:
            terms.append(leaves[token])
    return terms[0]


def _split(text: str) -> Iterable[str]:
    return filter(None, text.replace("(", "(,").replace(")", ",)").split(","))


def _tokens(text: str, leaves: _Terms) -> Iterator[str]:
    """Like `_split`, with each string as one token, whose value is put in `leaves`."""
    start = 0
    while (quote := text.find('"', start)) >= 0:
        yield from _split(text[start:quote])
        value, start = _STRINGS.raw_decode(text, quote)
        leaves[text[quote:start]] = Text(value)
        yield text[quote:start]
    yield from _split(text[start:])
