"""Which sets a proof must guess answers about.

`plus` can nest, so there is no end to the sets that could be asked about. But an answer matters
only if a clause looks it up. Most clauses get the set from their other premises, and then those
premises say which sets matter, however deep a helper builds them. A clause that takes whatever set
it finds needs every set as deep as the program's questions go.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cci_asp.language.clauses import Aggregate, Atom, Clause, Literal, Predicate, Role
from cci_asp.language.kinds import equations
from cci_asp.language.program import Program
from cci_asp.language.sets import is_plus, taken_apart
from cci_asp.language.terms import (
    ANY,
    Function,
    Operation,
    Pool,
    Term,
    Variable,
    arguments_of,
    subterms,
    variables,
)
from cci_asp.language.vocabulary import ANSWERS

ANY_SET = "any_set"

GUESSED_DEPTH = 2
"""Where the depth has no known end, a counterexample is still looked for this far."""

DEEPEST = 3
"""Beyond this, all sets on six vertices with all their extensions are too many to ground."""


def lookups(clause: Clause) -> Iterator[Clause]:
    """Derive `matters(S)` for every set about which the clause might look up an answer."""
    premises = [
        atom
        for atom in clause.atoms(Role.POSITIVE)
        if not atom.is_(*ANSWERS) and not _computes(*atom.arguments)
    ]
    for answer in (atom for atom in clause.atoms() if atom.is_(*ANSWERS)):
        base, added = taken_apart(answer.arguments[2])
        fresh, body = clause.fresh_variables("Free"), dict[Atom, None]()
        slots = []
        for term, domain in ((base, ANY_SET), *((vertex, "node") for vertex in added)):
            needed = variables(term)
            binders = [
                next((p for p in premises if v in variables(*p.arguments)), None) for v in needed
            ]
            if all(binders) and ANY not in subterms(term) and not _computes(term):
                body |= dict.fromkeys(filter(None, binders))
            else:
                term = next(fresh)
                body[Atom(domain, (term,))] = None
            slots.append(term)
        looked_up = slots[0]
        for vertex in reversed(slots[1:]):
            looked_up = Function("plus", (looked_up, vertex))
        yield Clause(Atom("matters", (looked_up,)), tuple(map(Literal, body)))


def depth_needed(program: Program, clauses: Sequence[Clause]) -> int | None:
    """Return how deep `plus` can nest in a question, or None if nothing shows that it stops.

    It is at least what the clauses spell out, so that a rule is not safe just for want of an `ask`.
    """
    asks = [c for stage in program.stages for c in stage.clauses if c.head.is_("ask")]
    building = [*program.needs(asks), *asks]
    depths: dict[tuple[Predicate | None, int], int] = {}
    changed = True
    while changed:
        changed = False
        for clause in building:
            values = _variable_depths(clause, depths)
            for place, term in enumerate(clause.head.arguments):
                key, depth = _key(clause.head, place), _depth(term, values)
                if depth > DEEPEST:
                    return None
                if depth > depths.get(key, 0):
                    depths[key], changed = depth, True
    spelt = (_depth(term, {}) for clause in clauses for term in clause.terms)
    return max((depths.get((None, 2), 0), *(min(depth, DEEPEST) for depth in spelt)))


def _key(atom: Atom, place: int) -> tuple[Predicate | None, int]:
    """What is asked comes back in the answers, so those share their places."""
    return None if atom.is_("ask", *ANSWERS) else atom.predicate, place


def _variable_depths(
    clause: Clause, depths: dict[tuple[Predicate | None, int], int]
) -> dict[Term, int]:
    """Bound each variable from above: a positive premise caps it, and otherwise anything may."""
    values: dict[Term, int] = {}
    for atom in clause.atoms(Role.POSITIVE):
        for place, term in enumerate(atom.arguments):
            depth = depths.get(_key(atom, place), 0)
            values |= {v: min(values.get(v, depth), depth) for v in variables(term)}
    unknown = DEEPEST + 1
    for _ in clause.body:  # Equations can chain.
        for left, right in equations(clause, "="):
            if all(variable in values for variable in variables(right)):
                values = dict.fromkeys(variables(left), _depth(right, values)) | values
    for condition in clause.body:
        formula = getattr(condition, "formula", None)
        if isinstance(formula, Aggregate) and formula.function not in ("#min", "#max"):
            values = dict.fromkeys(variables(*(g.term for g in formula.guards)), 0) | values
    return dict.fromkeys(variables(*clause.terms), unknown) | values


def _depth(term: Term, values: dict[Term, int]) -> int:
    if isinstance(term, Variable):
        return values.get(term, 0)
    return is_plus(term) + max((_depth(inner, values) for inner in arguments_of(term)), default=0)


def _computes(*terms: Term) -> bool:
    return any(isinstance(term, Operation | Pool) for term in subterms(*terms))
