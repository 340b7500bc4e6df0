"""The terms for sets of vertices: `empty`, an opaque `set(N)`, and `plus(Set,V)`."""

from __future__ import annotations

from typing import TypeGuard

from cci_asp.language.terms import Function, Term

EMPTY_SET = "empty"

Members = tuple[int, ...]
"""The vertices of a set, sorted."""


def is_plus(term: Term) -> TypeGuard[Function]:
    """Whether a term has the form `plus(Set,V)`."""
    return isinstance(term, Function) and term.name == "plus" and len(term.arguments) == 2


def taken_apart(term: Term) -> tuple[Term, list[Term]]:
    """Return the set that a term starts from, and the vertices added to it, the last first."""
    added = []
    while is_plus(term):
        term, vertex = term.arguments
        added.append(vertex)
    return term, added


class SetNames:
    """Gives each distinct set of vertices one term."""

    def __init__(self) -> None:
        self._terms: dict[Members, Term] = {(): EMPTY_SET}
        self._members: dict[Term, Members] = {EMPTY_SET: ()}

    def term(self, members: Members) -> Term:
        """Return the term for a set."""
        if members not in self._terms:
            self._terms[members] = Function("set", (len(self._terms),))
            self._members[self._terms[members]] = members
        return self._terms[members]

    def named(self) -> dict[Members, Term]:
        """Return the sets that have a term so far."""
        return dict(self._terms)

    def members(self, term: Term) -> Members | None:
        """Return the vertices of a set or of `plus(Set,V)`, or None for any other term."""
        if term not in self._members:
            base, added = taken_apart(term)
            vertices = [vertex for vertex in added if isinstance(vertex, int) and vertex >= 0]
            if base not in self._members or len(vertices) < len(added):
                return None
            self._members[term] = tuple(sorted({*self._members[base], *vertices}))
        return self._members[term]
