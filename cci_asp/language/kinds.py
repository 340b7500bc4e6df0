"""What the arguments of helpers, and the variables of a clause, stand for.

An argument is *certainly* of a kind if it can hold nothing else; the prover relies on
that. It is *likely* of a kind if some clause uses it so, which is enough to word it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cci_asp.language.clauses import Atom, Clause, Comparison, Literal, Predicate, Role, Sign
from cci_asp.language.predicates import Kind
from cci_asp.language.sets import EMPTY_SET, is_plus, taken_apart
from cci_asp.language.terms import Term, Variable
from cci_asp.language.vocabulary import INPUTS, OUTPUTS

Kinds = dict[Predicate, tuple[Kind, ...]]


def likely_kinds(helpers: Sequence[Clause]) -> Kinds:
    """Return the first kind that any clause gives each argument."""
    kinds, changed = of_vocabulary(), True
    while changed:
        changed = False
        for clause in helpers:
            head, variables = clause.head, likely_variables(clause, kinds)
            old = kinds.get(head.predicate, (Kind.OTHER,) * len(head.arguments))
            new = tuple(
                variables.get(argument, kind) if kind is Kind.OTHER else kind
                for argument, kind in zip(head.arguments, old, strict=True)
            )
            changed |= kinds.get(head.predicate) != new
            kinds[head.predicate] = new
    return kinds


def likely_variables(clause: Clause, kinds: Kinds) -> dict[Term, Kind]:
    """Return what each variable is used as, anywhere in the body."""
    return _variables(clause.atoms(), equations(clause, "=", "!="), kinds)


def certain_kinds(helpers: Sequence[Clause]) -> Kinds:
    """Return the kind on which all clauses agree for each argument, or `OTHER`."""
    kinds, changed = of_vocabulary(), True
    while changed:
        changed = False
        for clause in helpers:
            # A clause waits until each of its premises is known to be derivable.
            if all(atom.predicate in kinds for atom in clause.atoms(Role.POSITIVE)):
                variables = certain_variables(clause, kinds)
                own = [_kind_of(argument, variables) for argument in clause.head.arguments]
                old = kinds.get(clause.head.predicate)
                pairs = zip(own, old or own, strict=True)
                new = tuple(kind if kind is other else Kind.OTHER for kind, other in pairs)
                changed |= old != new
                kinds[clause.head.predicate] = new
    return kinds


def certain_variables(clause: Clause, kinds: Kinds) -> dict[Term, Kind]:
    """Return the kind of each variable that a positive premise confines to one."""
    return _variables(clause.atoms(Role.POSITIVE), equations(clause, "="), kinds)


def equations(clause: Clause, *operators: str) -> Iterator[tuple[Term, Term]]:
    """Yield the two sides of each comparison by one of the operators, both ways round."""
    for condition in clause.body:
        if isinstance(condition, Literal) and condition.sign is Sign.PLAIN:
            formula = condition.formula
            if isinstance(formula, Comparison):
                for place, operator in enumerate(formula.operators):
                    if operator in operators:
                        left, right = formula.terms[place : place + 2]
                        yield from ((left, right), (right, left))


def of_vocabulary() -> Kinds:
    """Return the kinds that the table gives."""
    rows = (*INPUTS.values(), *OUTPUTS.values())
    return {Predicate(row.name, len(row.kinds)): row.kinds for row in rows}


def _variables(
    atoms: Iterable[Atom], sides: Iterable[tuple[Term, Term]], kinds: Kinds
) -> dict[Term, Kind]:
    found: dict[Term, Kind] = {}
    for atom in atoms:
        for argument, kind in zip(atom.arguments, kinds.get(atom.predicate, ()), strict=False):
            if kind is Kind.SET:
                argument, added = taken_apart(argument)
                found |= {vertex: Kind.VERTEX for vertex in added if isinstance(vertex, Variable)}
            if kind is not Kind.OTHER and isinstance(argument, Variable):
                found[argument] = kind
    for left, right in sides:
        if right in found and isinstance(left, Variable):
            found.setdefault(left, found[right])
    return found


def _kind_of(term: Term, variables: dict[Term, Kind]) -> Kind:
    if is_plus(term):
        inner = tuple(_kind_of(argument, variables) for argument in term.arguments)
        return Kind.SET if inner == (Kind.SET, Kind.VERTEX) else Kind.OTHER
    return Kind.SET if term == EMPTY_SET else variables.get(term, Kind.OTHER)
