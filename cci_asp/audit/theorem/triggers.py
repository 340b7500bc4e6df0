"""Writes formulas so that z3 uses each axiom as a grounder would: once its premises are true.

Left to choose for itself, z3 loses its way among a hundred axioms, and misses proofs of three
steps. Its triggers match an atom whether it is true or false. So here a relation is a function to
`yes` or `no`, and the trigger `(decided (p X))` matches only what the solver has made equal to one
of them. Any model of the plain formulas gives a model of these, whatever the triggers are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeGuard

from cci_asp.audit.theorem import logic
from cci_asp.audit.theorem.logic import (
    AND,
    NOT,
    OR,
    Applied,
    Expression,
    Quantified,
    Sort,
    Symbol,
    Var,
)

ANSWER = "Answer"
PRELUDE = f"""(declare-const yes {ANSWER})
(declare-const no {ANSWER})
(declare-fun holds ({ANSWER}) Bool)
(declare-fun fails ({ANSWER}) Bool)
(declare-fun met (Vertex) Bool)
(declare-fun named (Vertex) Bool)
(assert (and (distinct yes no) (holds yes) (fails no)))"""
"""So that a trigger can range over vertices, each witness is `met`, and the goal's are `named`."""


def demanded(formula: Expression, own: Symbol | None = None) -> Expression:
    """Give each asserted fact of a defined relation a twin, and unfold only the twins.

    A fact that the solver derived by a clause has its witnesses already. Unfolding it would make
    new ones, from which more facts follow, without end. `own` is the relation that the formula
    defines, if any. The twin of a relation can always be taken to be the relation itself.
    """
    if isinstance(formula, Quantified):
        return replace(formula, body=demanded(formula.body, own))
    if isinstance(formula, Applied) and formula.symbol in (AND, OR):
        return formula.symbol(*(demanded(part, own) for part in formula.arguments))
    if _is_atom(formula) and formula.symbol.defined and formula.symbol != own:
        return AND(formula, _twin(formula))
    return formula


def unfolding(definition: Expression) -> Expression:
    """Rewrite "each fact comes from a clause" so that it speaks of the twins."""
    if isinstance(definition, Quantified):
        return replace(definition, body=unfolding(definition.body))
    first, *rest = _disjuncts(definition)
    fact = _denied(first)
    return logic.disjunction((NOT(_twin(fact)) if fact else first, *map(demanded, rest)))


def _twin(atom: Applied) -> Applied:
    return Symbol(f"{atom.symbol.name}!", atom.symbol.sorts)(*atom.arguments)


def _disjuncts(formula: Expression) -> Sequence[Expression]:
    return formula.arguments if isinstance(formula, Applied) and formula.symbol == OR else [formula]


def hinted(formula: Expression, bounded: bool = False, eager: bool = False) -> str:
    """Write a formula with triggers. Unless it is `bounded`, making a witness has a weight.

    A formula that `is_total` waits until it is wanted for some pair, unless it is `eager`: then
    it is used for all that the goal names.
    """
    if isinstance(formula, Quantified):
        body = hinted(formula.body, bounded)
        if not formula.universal:
            met = " ".join(_met(each) for each in formula.variables if each.sort is Sort.VERTEX)
            return formula.around(f"(and {met} {body})" if met else body)
        hints = [f":pattern ({' '.join(terms)})" for terms in _triggers(formula, eager)]
        weight = int(not bounded and _has_exists(formula.body))
        return formula.around(f"(! {body} {' '.join(hints)} :weight {weight})")
    if isinstance(formula, Applied) and formula.symbol in (AND, OR):
        parts = " ".join(hinted(part, bounded) for part in formula.arguments)
        return f"({formula.symbol.name} {parts})"
    if _is_atom(formula):
        return f"(= {formula} yes)"
    denied = _denied(formula)
    return f"(= {denied} no)" if denied else str(formula)


def hinted_goal(formula: Expression) -> str:
    """Write what is supposed, as `hinted` does."""
    if isinstance(formula, Applied) and formula.symbol == OR:
        return f"(or {' '.join(map(hinted_goal, formula.arguments))})"
    if not isinstance(formula, Quantified) or formula.universal:
        return hinted(formula)
    vertices = [each for each in formula.variables if each.sort is Sort.VERTEX]
    said = (f"{_met(each)} (named {each})" for each in vertices)
    return formula.around(f"(and {' '.join(said)} {hinted(formula.body)})")


def _triggers(formula: Quantified, eager: bool) -> Iterator[Sequence[str]]:
    """Yield sets of terms, each of which holds every variable."""
    bound, body = set(formula.variables), formula.body
    parts = _disjuncts(body)
    denied = [atom for atom in map(_denied, parts) if atom and bound & _variables(atom)]
    premises = [atom for atom in denied if not atom.symbol.on_demand]
    known = [f"(holds {atom})" for atom in premises]
    if not (rest := bound - _variables(*premises)):
        yield known
        return
    heads = (p.arguments[0] if isinstance(p, Applied) and p.symbol == AND else p for p in parts)
    atoms = [*filter(_is_atom, heads), *denied]
    if sets := [term for atom in atoms for term in logic.parts_of(atom) if _builds(term, rest)]:
        yield [*known, str(sets[0])]  # Only for a set that is there, or each leads to a larger.
        return
    wanted = [
        [*known, f"({'holds' if atom in denied else 'fails'} {atom})"]
        for atom in atoms
        if rest <= _variables(atom)
    ]
    if eager:
        yield [f"(named {each})" for each in formula.variables]
        return
    costly = wanted and is_total(formula)
    asked = any(atom.symbol.on_demand for atom in atoms if atom not in denied)
    if costly or (wanted and asked) or any(each.sort is not Sort.VERTEX for each in rest):
        yield from wanted
    else:
        yield [*known, *(_met(each) for each in formula.variables if each in rest)]


def _met(vertex: Var) -> str:
    return f"(met {vertex})"


def _is_atom(formula: Expression) -> TypeGuard[Applied]:
    return isinstance(formula, Applied) and not formula.symbol.built_in


def _denied(formula: Expression) -> Applied | None:
    """Return the atom of a negated one."""
    if isinstance(formula, Applied) and formula.symbol == NOT:
        (inner,) = formula.arguments
        return inner if _is_atom(inner) else None
    return None


def _builds(term: Expression, variables: set[Var]) -> bool:
    return isinstance(term, Applied) and term.sort is Sort.SET and variables <= _variables(term)


def _variables(*atoms: Expression) -> set[Var]:
    return {part for atom in atoms for part in logic.parts_of(atom) if isinstance(part, Var)}


def is_total(formula: Expression) -> bool:
    """Whether a formula makes witnesses without any premise, as for every pair of vertices."""
    if not isinstance(formula, Quantified) or not formula.universal:
        return False
    return _has_exists(formula.body) and not any(map(_denied, _disjuncts(formula.body)))


def makes_witnesses(formula: Expression) -> bool:
    """Whether a formula says that something exists."""
    return any(isinstance(p, Quantified) and not p.universal for p in logic.parts_of(formula))


def _has_exists(formula: Expression) -> bool:
    """Whether an `exists` stands in the formula, outside any further `forall`."""
    if isinstance(formula, Quantified):
        return not formula.universal
    return isinstance(formula, Applied) and any(map(_has_exists, formula.arguments))
