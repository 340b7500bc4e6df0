"""Reads a model into values."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from cci_asp.language.terms import Function, Term, Text

Model = Mapping[str, Sequence[tuple[Any, ...]]]
"""The arguments of the shown atoms, by name. A name with no atom has an empty list."""

_STRINGS = json.JSONDecoder(strict=False)  # clingo's escapes are some of JSON's.


class _Leaves(dict[str, Term]):
    """Numbers and constants by their text. A model repeats a few of them many times."""

    def __missing__(self, token: str) -> Term:
        value = self[token] = int(token) if token.lstrip("-").isdigit() else token
        return value


def decode(text: str) -> Model:
    """Read the tuple of atoms that `server.solve` returns.

    >>> decode('(p(1,f(a)),p(-2,"x,)"),q)')["p"]
    [(1, Function(name='f', arguments=('a',))), (-2, Text(value='x,)'))]
    """
    leaves = _Leaves()
    outer: list[tuple[str, list[Term]]] = []
    terms: list[Term] = []
    for token in _tokens(text, leaves) if '"' in text else _split(text):
        if token == ")":
            arguments, (name, terms) = tuple(terms), outer.pop()
            terms.append(Function(name, arguments))
        elif token[-1] == "(":
            outer.append((token[:-1], terms))
            terms = []
        else:
            terms.append(leaves[token])
    (atoms,) = terms
    assert isinstance(atoms, Function)
    model = defaultdict(list)
    for atom in atoms.arguments:
        name, arguments = atom if isinstance(atom, Function) else (str(atom), ())
        model[name].append(arguments)
    return model


def _split(text: str) -> Iterable[str]:
    return filter(None, text.replace("(", "(,").replace(")", ",)").split(","))


def _tokens(text: str, leaves: _Leaves) -> Iterator[str]:
    """Like `_split`, with each string as one token, whose value is put in `leaves`."""
    start = 0
    while (quote := text.find('"', start)) >= 0:
        yield from _split(text[start:quote])
        value, start = _STRINGS.raw_decode(text, quote)
        leaves[text[quote:start]] = Text(value)
        yield text[quote:start]
    yield from _split(text[start:])
