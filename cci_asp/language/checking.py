"""The faults that only a linked program shows. Each is a line with its file and place."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cci_asp.errors import RuleError, did_you_mean
from cci_asp.language.clauses import Clause, Role
from cci_asp.language.kinds import Kinds, certain_variables, equations
from cci_asp.language.linking import Helpers, reachable
from cci_asp.language.predicates import Kind
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import Pool, Term, Text
from cci_asp.language.vocabulary import CONSTANTS, INPUTS, OUTPUTS, RESERVED


def refuse(faults: Iterable[str]) -> None:
    """Raise one error that lists all the faults, if there are any."""
    if distinct := dict.fromkeys(faults):
        raise RuleError("\n".join(distinct))


def misspelt_heads(clauses: Sequence[Clause]) -> Iterator[str]:
    """A helper that nothing reads, and that looks like an output, was meant to be one."""
    read = {atom.predicate for clause in clauses for atom in clause.atoms()}
    for clause in clauses:
        name, arity = clause.head.signature
        if clause.head.is_helper and clause.head.predicate not in read:
            outputs = [row.name for row in OUTPUTS.values() if len(row.kinds) == arity]
            # Older files may have an idle helper with a name like this one.
            if not set(clause.head.arguments).intersection(CONSTANTS[Kind.RELATION]):
                outputs = [each for each in outputs if each in RESERVED]
            elif name == "conclude":
                yield f"{clause.place}: conclude takes 4 arguments, not {arity}"
            if near := did_you_mean(name, outputs):
                yield f"{clause.place}: nothing reads {name}/{arity}{near}"


def misuses(clause: Clause, inputs: Kinds) -> Iterator[str]:
    """Find inputs that are defined, outputs that are read, and terms that cannot be right.

    Only the vocabulary's kinds count: what a helper may hold is its author's business.
    """
    head = clause.head
    if head.is_(*INPUTS):
        yield (
            f"{clause.place}: {head.name}/{len(head.arguments)} is an input, which rules may read "
            "but not define; derive orient/4 to put a mark"
        )
    if clause.rule and not _is_constant(head.arguments[0]):
        yield f"{clause.place}: a rule's name must be a constant, not {head.arguments[0]}"
    if head.is_("orient") and head.arguments[3] == "circle":
        yield f"{clause.place}: a rule puts a tail or an arrow, never a circle"
    for atom in clause.atoms():
        if atom.is_("conclude"):
            yield (
                f"{clause.file}:{atom.line}: conclude cannot be read in a body; derive a helper, "
                "and conclude from that"
            )
        elif atom.is_(*OUTPUTS):
            yield (
                f"{clause.file}:{atom.line}: {atom.name} cannot be read in a body; marks and "
                "answers arrive in the next round as mark, independent and dependent"
            )
    for atom in (head, *clause.atoms()):
        if not atom.is_helper:
            for term, kind in zip(atom.arguments, inputs[atom.predicate], strict=True):
                yield from _wrong_term(f"{clause.file}:{atom.line}", term, kind)
    variables = certain_variables(clause, inputs)
    for variable, term in equations(clause, "=", "!="):
        if variables.get(variable) is Kind.MARK:
            yield from _wrong_term(clause.place, term, Kind.MARK)


def negative_loops(helpers: Helpers) -> Iterator[str]:
    """Find helpers that could justify themselves, so that a round would not have one answer."""
    for predicate, clauses in helpers.items():
        for clause in clauses:
            for condition in (each for each in clause.body if each.role is not Role.POSITIVE):
                below = reachable([replace(clause, body=(condition,))], helpers)
                if any(other.head.predicate == predicate for other in below):
                    yield (
                        f"{clause.place}: loop through negation or an aggregate: {predicate.name} "
                        f"depends on itself through `{condition}`"
                    )


def _is_constant(term: Term) -> bool:
    return isinstance(term, str) and term.lstrip("_")[0].isalpha()


def _wrong_term(place: str, term: Term, kind: Kind) -> Iterator[str]:
    for alternative in term.arguments if isinstance(term, Pool) else ():
        yield from _wrong_term(place, alternative, kind)
    named = _is_constant(term) or isinstance(term, Text)
    if kind in CONSTANTS and (named or isinstance(term, int)) and term not in CONSTANTS[kind]:
        *others, last = CONSTANTS[kind]
        yield (
            f"{place}: unknown {kind.value} {term}: {kind.value}s are {', '.join(others)} and "
            f"{last}{did_you_mean(str(term), CONSTANTS[kind])}"
        )
    if kind is Kind.VERTEX and named:
        yield f"{place}: {term} is not a vertex; a variable starts with a capital letter"
    if kind is Kind.SET and named and term != EMPTY_SET:
        yield f"{place}: {term} is not a set; use a variable, {EMPTY_SET} or plus(Set,V)"
