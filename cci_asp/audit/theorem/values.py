"""What the terms of a rule stand for in logic.

A term of clingo may be anything, and a term of logic has one sort. So a value is a tree whose
leaves are sorted terms or constants, and its *shape* is that tree with a sort for each sorted term.
A predicate becomes one relation for each shape that its arguments can take: `mark(X,Y,tail)` is a
relation between two vertices, and a helper that holds both vertices and tuples is two relations.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from cci_asp.audit.theorem.logic import (
    FALSE,
    TRUE,
    Applied,
    Expression,
    Sort,
    Symbol,
    Var,
    conjunction,
    equality,
)
from cci_asp.language.terms import Text


class Untranslatable(Exception):
    """A clause has a form whose meaning the translation cannot keep. The argument says which."""


@dataclass(frozen=True)
class Constant:
    """A name or a string. It is its own shape."""

    term: str | Text


@dataclass(frozen=True)
class Compound:
    """A tuple or a function term, other than a set."""

    name: str
    parts: tuple[Value, ...]


@dataclass(frozen=True)
class CompoundShape:
    """The shape of a compound."""

    name: str
    parts: tuple[Shape, ...]


Value: TypeAlias = Var | Applied | Constant | Compound
Shape: TypeAlias = Sort | Constant | CompoundShape

EMPTY = Symbol("empty", (), Sort.SET)
PLUS = Symbol("plus", (Sort.SET, Sort.VERTEX), Sort.SET)

NUMBERED = Symbol("numbered", (Sort.VERTEX, Sort.NUMBER))
"""To clingo a vertex is a number, so it may equal a tier or a count. No axiom says when."""


def shape_of(value: Value) -> Shape:
    """Return the shape of a value."""
    if isinstance(value, Compound):
        return CompoundShape(value.name, tuple(map(shape_of, value.parts)))
    return value if isinstance(value, Constant) else value.sort


def depth(shape: Shape) -> int:
    """Return how deep compounds nest in a shape."""
    return 1 + max(map(depth, shape.parts), default=0) if isinstance(shape, CompoundShape) else 0


def leaves(values: Iterable[Value]) -> Iterator[Var | Applied]:
    """Yield the sorted terms in some values."""
    for value in values:
        if isinstance(value, Compound):
            yield from leaves(value.parts)
        elif not isinstance(value, Constant):
            yield value


def shape_leaves(shapes: Iterable[Shape]) -> Iterator[Sort | Constant]:
    """Yield the sorts and constants in some shapes."""
    for shape in shapes:
        if isinstance(shape, CompoundShape):
            yield from shape_leaves(shape.parts)
        else:
            yield shape


def same(left: Value, right: Value) -> Expression:
    """Return the formula that two values are the same term of clingo."""
    if isinstance(left, Compound) and isinstance(right, Compound):
        alike = left.name == right.name and len(left.parts) == len(right.parts)
        return conjunction(map(same, left.parts, right.parts)) if alike else FALSE
    if isinstance(left, Compound | Constant) or isinstance(right, Compound | Constant):
        return TRUE if left == right else FALSE
    if left.sort is right.sort:
        return equality(left, right)
    if (left.sort, right.sort) == NUMBERED.sorts:
        return NUMBERED(left, right)
    return NUMBERED(right, left) if (right.sort, left.sort) == NUMBERED.sorts else FALSE
