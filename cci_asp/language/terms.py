"""The terms of the rule language. A number is an `int` and a constant a `str`.

`str` writes any term as clingo reads it.

>>> print(Function("plus", (Variable("S"), Operation("+", (1, 2)))), tuple_of([Text('a"')]))
plus(S,(1+2)) ("a\\"",)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias


class Function(NamedTuple):
    """A name with arguments. A tuple has no name."""

    name: str
    arguments: tuple[Term, ...]

    def __str__(self) -> str:
        lone = len(self.arguments) == 1 and self.name in ("", "-")
        return f"{self.name}({listed(self.arguments)}{',' * lone})"


@dataclass(frozen=True)
class Text:
    """A quoted string."""

    value: str

    def __str__(self) -> str:
        escaped = self.value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'"{escaped}"'.replace("\0", "")  # To clingo, a null would end the program.


@dataclass(frozen=True)
class Variable:
    """A variable, or `_`."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Operation:
    """Arithmetic on one or two terms, or an interval."""

    operator: str
    arguments: tuple[Term, ...]

    def __str__(self) -> str:
        if len(self.arguments) == 2:
            return f"({listed(self.arguments, self.operator)})"
        return f"{self.operator}{self.arguments[0]}{'|' * (self.operator == '|')}"


@dataclass(frozen=True)
class Pool:
    """Alternatives, as in `(tail;arrow)`."""

    arguments: tuple[Term, ...]

    def __str__(self) -> str:
        return f"({listed(self.arguments, ';')})"


Term: TypeAlias = int | str | Text | Function | Variable | Operation | Pool
"""The first four can be ground. Only those reach Python from the solver."""

Row: TypeAlias = tuple[Term, ...]
"""The arguments of one atom."""

ANY = Variable("_")
INTERVAL = ".."


def listed(items: Iterable[object], separator: str = ",") -> str:
    """Write items one after another."""
    return separator.join(map(str, items))


def constant_or_text(word: str) -> Term:
    """Return a word as a constant if it is one, and otherwise as a string."""
    plain = word.isascii() and word.isidentifier() and word.lstrip("_")[:1].islower()
    return word if plain and word != "not" else Text(word)


def tuple_of(terms: Iterable[Term]) -> Function:
    """Return the term that is a tuple of these."""
    return Function("", tuple(terms))


def arguments_of(term: Term) -> Row:
    """Return the terms directly inside a term."""
    return term.arguments if isinstance(term, Function | Operation | Pool) else ()


def with_arguments(term: Term, arguments: Iterable[Term]) -> Term:
    """Return the term with other terms directly inside it."""
    if isinstance(term, Function):
        return Function(term.name, tuple(arguments))
    return replace(term, arguments=tuple(arguments)) if isinstance(term, Operation | Pool) else term


def subterms(*terms: Term) -> Iterator[Term]:
    """Yield the terms and all that is inside them."""
    for term in terms:
        yield term
        yield from subterms(*arguments_of(term))


def variables(*terms: Term) -> list[Variable]:
    """Return the named variables in order of appearance."""
    found = (term for term in subterms(*terms) if isinstance(term, Variable) and term != ANY)
    return list(dict.fromkeys(found))


def substituted(term: Term, change: Callable[[Term], Term | None]) -> Term:
    """Replace each outermost subterm for which `change` returns a term."""
    if (changed := change(term)) is not None:
        return changed
    return with_arguments(term, (substituted(inner, change) for inner in arguments_of(term)))
