"""Rules as plain values, so that a file is parsed once and rewritten cheaply.

Every element has a `map`, which changes each atom inside it and each term outside its atoms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from functools import cached_property
from itertools import count
from typing import NamedTuple, Self

from cci_asp.language.terms import Row, Term, Variable, listed, variables

Signature = tuple[str, int]
OnAtom = Callable[["Atom"], "Atom"]
OnTerm = Callable[[Term], Term]


class Predicate(NamedTuple):
    """What an atom refers to. A helper's `scope` is the number of its file."""

    name: str
    arity: int
    scope: int | None = None


@dataclass(frozen=True)
class Atom:
    """A predicate with its arguments.

    Attributes:
        alternatives: The further lists of arguments of a pool such as `p(1,2;3,4)`.
        scope: For a helper, the number of its file. Linking sets it.
        firm: Whether it is read without the unconfirmed edges. The cautious pass sets it.
    """

    name: str
    arguments: Row = ()
    alternatives: tuple[Row, ...] = ()
    line: int = field(default=0, compare=False)
    scope: int | None = None
    firm: bool = False

    @property
    def signature(self) -> Signature:
        return self.name, len(self.arguments)

    @cached_property
    def predicate(self) -> Predicate:
        return Predicate(self.name, len(self.arguments), self.scope)

    @property
    def is_helper(self) -> bool:
        return self.scope is not None

    def is_(self, *names: str) -> bool:
        """Whether it is one of these predicates of the vocabulary, and no helper of that name."""
        return self.scope is None and self.name in names

    def unpooled(self) -> list[Atom]:
        """Return one atom for each list of arguments."""
        if not self.alternatives:
            return [self]
        rows = (self.arguments, *self.alternatives)
        return [replace(self, arguments=row, alternatives=()) for row in rows]

    def map_rows(self, change: Callable[[Row], Iterable[Term]]) -> Atom:
        """Return the atom with each list of arguments changed."""
        first, *others = (tuple(change(row)) for row in (self.arguments, *self.alternatives))
        return replace(self, arguments=first, alternatives=tuple(others))

    def map(self, on_atom: OnAtom, _: OnTerm) -> Atom:
        return on_atom(self)

    def __str__(self) -> str:
        rows = listed(map(listed, (self.arguments, *self.alternatives)), ";")
        return f"{self.name}({rows})" if rows else self.name


@dataclass(frozen=True)
class Comparison:
    """Terms with an operator between each two, as in `X < Y < Z`."""

    terms: Row
    operators: tuple[str, ...]

    def map(self, _: OnAtom, on_term: OnTerm) -> Comparison:
        return Comparison(tuple(map(on_term, self.terms)), self.operators)

    def __str__(self) -> str:
        steps = zip(self.operators, self.terms[1:], strict=True)
        return " ".join((str(self.terms[0]), *(f"{sign} {term}" for sign, term in steps)))


@dataclass(frozen=True)
class Boolean:
    """`#true` or `#false`."""

    value: bool

    def map(self, *_: object) -> Boolean:
        return self

    def __str__(self) -> str:
        return "#true" if self.value else "#false"


class Guard(NamedTuple):
    """A bound on an aggregate."""

    operator: str
    term: Term


@dataclass(frozen=True)
class Element:
    """A tuple of an aggregate, which counts where its conditions hold."""

    terms: Row
    conditions: tuple[Literal, ...]

    def map(self, on_atom: OnAtom, on_term: OnTerm) -> Element:
        terms = tuple(map(on_term, self.terms))
        return Element(terms, tuple(each.map(on_atom, on_term) for each in self.conditions))

    def __str__(self) -> str:
        if self.terms and not self.conditions:
            return listed(self.terms)
        return f"{listed(self.terms)}: {listed(self.conditions, ', ')}"


@dataclass(frozen=True)
class Aggregate:
    """`#count` and its like. With no function, it counts conditional literals."""

    function: str
    elements: tuple[Element | Conditional, ...]
    left: Guard | None = None
    right: Guard | None = None

    @property
    def guards(self) -> list[Guard]:
        return [guard for guard in (self.left, self.right) if guard]

    def map_guards(self, on_term: OnTerm) -> Aggregate:
        """Return the aggregate with the terms of its guards changed."""
        left, right = (g and Guard(g.operator, on_term(g.term)) for g in (self.left, self.right))
        return replace(self, left=left, right=right)

    def map(self, on_atom: OnAtom, on_term: OnTerm) -> Aggregate:
        elements = tuple(element.map(on_atom, on_term) for element in self.elements)
        return replace(self, elements=elements).map_guards(on_term)

    def __str__(self) -> str:
        left = (self.left.term, self.left.operator) if self.left else ()
        inside = (self.function, "{", listed(self.elements, "; "), "}")
        return listed((*left, *filter(None, inside), *(self.right or ())), " ")


class Sign(StrEnum):
    """What stands before a literal."""

    PLAIN = ""
    NOT = "not "
    NOT_NOT = "not not "


class Role(Enum):
    """How a condition constrains its clause."""

    POSITIVE = auto()
    NEGATIVE = auto()
    COMPARISON = auto()
    NESTED = auto()
    """An aggregate, a conditional literal or a double negation."""


class _Condition:
    """What literals and conditional literals have in common."""

    def map(self, on_atom: OnAtom, on_term: OnTerm) -> Self:
        raise NotImplementedError

    def map_atoms(self, change: OnAtom) -> Self:
        """Return the condition with every atom changed."""
        return self.map(change, lambda term: term)

    def map_terms(self, change: OnTerm) -> Self:
        """Return the condition with every outermost term changed, in its atoms too."""
        return self.map(lambda atom: atom.map_rows(lambda row: map(change, row)), change)

    @cached_property
    def atoms(self) -> list[Atom]:
        """Every atom inside, with each alternative of a pool as an atom of its own."""
        return [atom for pooled in self.pooled_atoms for atom in pooled.unpooled()]

    @cached_property
    def pooled_atoms(self) -> list[Atom]:
        """Every atom inside, as written."""
        found: list[Atom] = []

        def note(atom: Atom) -> Atom:
            found.append(atom)
            return atom

        self.map_atoms(note)
        return found

    @cached_property
    def terms(self) -> list[Term]:
        """Every outermost term, in the order in which `map_terms` meets them."""
        found: list[Term] = []

        def note(term: Term) -> Term:
            found.append(term)
            return term

        self.map_terms(note)
        return found


@dataclass(frozen=True)
class Literal(_Condition):
    """An atom, a comparison or an aggregate, with its sign."""

    formula: Atom | Comparison | Boolean | Aggregate
    sign: Sign = Sign.PLAIN

    @cached_property
    def role(self) -> Role:
        if isinstance(self.formula, Comparison | Boolean):
            return Role.COMPARISON
        if isinstance(self.formula, Aggregate) or self.sign is Sign.NOT_NOT:
            return Role.NESTED
        return Role.POSITIVE if self.sign is Sign.PLAIN else Role.NEGATIVE

    @property
    def opposite(self) -> Literal:
        """The literal that holds where this one does not. It gives no variable a value."""
        return Literal(self.formula, Sign.NOT_NOT if self.sign is Sign.NOT else Sign.NOT)

    def map(self, on_atom: OnAtom, on_term: OnTerm) -> Literal:
        return Literal(self.formula.map(on_atom, on_term), self.sign)

    def __str__(self) -> str:
        return f"{self.sign}{self.formula}"


@dataclass(frozen=True)
class Conditional(_Condition):
    """A literal that must hold wherever its conditions do."""

    literal: Literal
    conditions: tuple[Literal, ...]

    role = Role.NESTED

    def map(self, on_atom: OnAtom, on_term: OnTerm) -> Conditional:
        literal, *conditions = (c.map(on_atom, on_term) for c in (self.literal, *self.conditions))
        return Conditional(literal, tuple(conditions))

    def __str__(self) -> str:
        return f"{self.literal}: {listed(self.conditions, ', ') or Boolean(True)}"


Condition = Literal | Conditional


def holds(name: str, *arguments: Term, sign: Sign = Sign.PLAIN) -> Literal:
    """Build a literal over an atom."""
    return Literal(Atom(name, arguments), sign)


def compares(left: Term, operator: str, right: Term) -> Literal:
    """Build a literal over a comparison."""
    return Literal(Comparison((left, right), (operator,)))


@dataclass(frozen=True, eq=False)
class Clause:
    """A normal logic rule. `statement` is its place among the rules of its file, as written."""

    head: Atom
    body: tuple[Condition, ...] = ()
    file: str = ""
    statement: int = 0

    @property
    def place(self) -> str:
        return f"{self.file}:{self.head.line}"

    @cached_property
    def rule(self) -> str | None:
        """The rule that this clause is a part of, if it orients or concludes."""
        head = self.head
        named = head.is_("orient") or (head.is_("conclude") and len(head.arguments) == 4)
        return str(head.arguments[0]) if named else None

    @property
    def concludes(self) -> bool:
        """Whether it is about ancestry, and not about a mark."""
        return self.head.is_("conclude")

    @property
    def terms(self) -> list[Term]:
        """Every outermost term of the head and the body."""
        return [term for each in (Literal(self.head), *self.body) for term in each.terms]

    @property
    def global_variables(self) -> list[Variable]:
        """The variables that are not local to a conditional literal or an aggregate's element."""
        terms = Literal(self.head).terms
        for each in (each for each in self.body if isinstance(each, Literal)):
            inner = each.formula
            terms += [g.term for g in inner.guards] if isinstance(inner, Aggregate) else each.terms
        return variables(*terms)

    def atoms(self, *roles: Role) -> Iterator[Atom]:
        """Yield the body's atoms, or only those in the given roles."""
        for condition in self.body:
            if not roles or condition.role in roles:
                yield from condition.atoms

    def fresh_variables(self, stem: str) -> Iterator[Variable]:
        """Yield variables that the clause does not use, so that a user's never meet ours."""
        used = set(variables(*self.terms))
        candidates = (Variable(f"{stem}{number or ''}") for number in count())
        return (variable for variable in candidates if variable not in used)

    def map_atoms(self, change: OnAtom) -> Clause:
        """Return the clause with every atom, the head too, changed."""
        body = tuple(condition.map_atoms(change) for condition in self.body)
        return replace(self, head=change(self.head), body=body)

    def map_terms(self, change: OnTerm) -> Clause:
        """Return the clause with every outermost term changed."""
        head = self.head.map_rows(lambda row: map(change, row))
        return replace(self, head=head, body=tuple(each.map_terms(change) for each in self.body))

    def __str__(self) -> str:
        return f"{self.head} :- {listed(self.body, '; ')}." if self.body else f"{self.head}."


class ParsedFile(NamedTuple):
    """The rules of a file as written, and the values of its constants."""

    clauses: tuple[Clause, ...]
    constants: Mapping[str, Term]
