"""The body of a clause as first-order logic.

Each literal becomes a formula that is true exactly when the literal is. Where logic has no such
formula (a count, arithmetic, the order of vertices), it becomes a relation of its own over the
literal's variables, of which no axiom speaks. A proof then holds whatever that relation is, so also
for the real one, under `not` or outside it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

from cci_asp.audit.theorem import logic
from cci_asp.audit.theorem.logic import FALSE, TRUE, Applied, Expression, Sort, Symbol, Var
from cci_asp.audit.theorem.values import (
    EMPTY,
    PLUS,
    Compound,
    CompoundShape,
    Constant,
    Shape,
    Untranslatable,
    Value,
    leaves,
    same,
    shape_of,
)
from cci_asp.language.clauses import (
    Aggregate,
    Atom,
    Boolean,
    Clause,
    Comparison,
    Condition,
    Conditional,
    Literal,
    Role,
    Sign,
    compares,
)
from cci_asp.language.sets import EMPTY_SET, is_plus
from cci_asp.language.terms import (
    ANY,
    Function,
    Operation,
    Pool,
    Term,
    Text,
    Variable,
    substituted,
    subterms,
    variables,
)

MAX_CASES = 2_000
"""Each premise with several shapes multiplies the cases of a clause. More would take too long."""

_NUMERIC = (Sort.VERTEX, Sort.NUMBER)
_YIELD_ANY_TERM = ("#min", "#max")


@dataclass(frozen=True)
class Relation:
    """The facts of a predicate whose arguments have certain shapes. With no symbol, all hold."""

    symbol: Symbol | None
    shapes: tuple[Shape, ...]

    def __call__(self, values: Sequence[Value]) -> Applied:
        return self.symbol(*leaves(values)) if self.symbol else TRUE


@dataclass(frozen=True)
class Case:
    """One choice of shapes for a body: it holds where some `bound` values meet the `conditions`.

    Attributes:
        values: What each variable of the clause stands for.
        premises: The conditions that are positive atoms, in the order of the body.
        head: The arguments of the clause's head.
    """

    values: Mapping[Variable, Value] = field(default_factory=dict)
    bound: tuple[Var, ...] = ()
    conditions: tuple[Expression, ...] = ()
    premises: tuple[Applied, ...] = ()
    head: tuple[Value, ...] = ()

    @property
    def formula(self) -> Expression:
        return logic.exists(self.bound, logic.conjunction(self.conditions))

    def requiring(self, condition: Expression) -> Iterator[Case]:
        """Yield the case with a further condition, unless that is plainly false."""
        if condition != FALSE:
            yield replace(self, conditions=(*self.conditions, condition))

    def knows(self, *terms: Term) -> bool:
        """Whether every variable in the terms has a value."""
        return all(each in self.values for each in subterms(*terms) if isinstance(each, Variable))


@dataclass(frozen=True)
class _Computed:
    """A variable that stands for the result of arithmetic, or for a number in an interval."""

    result: Variable
    operation: Operation


_Step = Condition | _Computed


def identifier(text: str) -> str:
    """Return text as a part of a name in SMT-LIB. Distinct texts may give the same."""
    return "".join(c if c.isascii() and c.isalnum() else "_" for c in text)


class Bodies:
    """Translates bodies, given the relations of each atom."""

    def __init__(self, relations: Callable[[Atom], Sequence[Relation]]) -> None:
        self._relations = relations
        self._serial = count(1)
        self._unknowns: dict[Hashable, Symbol] = {}
        self.opaque: dict[Symbol, str] = {}
        """The relations of which no axiom speaks, with the text that each stands for."""

    def fresh(self, name: str, sort: Sort) -> Var:
        """Return a variable that no formula has yet."""
        return Var(f"{identifier(name)}_{next(self._serial)}", sort)

    def cases(self, clause: Clause) -> list[Case]:
        """Return the ways in which a clause's body can hold, each with the head that it gives.

        Raises:
            Untranslatable: If the shape of some variable cannot be told.
        """
        try:
            head, steps = _flattened(clause)
            found = self._solved(steps, Case(), set(clause.global_variables))
            return [replace(c, head=tuple(_value(term, c) for term in head)) for c in found]
        except Untranslatable as error:
            raise Untranslatable(f"{clause.place}: {error}") from None

    def _solved(self, steps: Sequence[_Step], start: Case, outer: Set[Variable]) -> list[Case]:
        """Take each step as soon as its variables have values. `outer` are the global ones."""
        cases, pending = [start], list(steps)
        while cases and pending:
            ready = [step for step in pending if _is_ready(step, cases[0], outer)]
            if not ready:
                unknown = (v for v in outer if v not in cases[0].values)
                names = ", ".join(sorted(map(str, unknown))) or "_"
                raise Untranslatable(f"no premise that has a translation gives {names} a value")
            step = next((each for each in ready if _is_premise(each)), ready[0])
            pending.remove(step)
            cases = [after for case in cases for after in self._after(step, case, outer)]
            if len(cases) > MAX_CASES:
                raise Untranslatable(f"the clause has more than {MAX_CASES:,} cases")
        return cases

    def _after(self, step: _Step, case: Case, outer: Set[Variable]) -> Iterator[Case]:
        if isinstance(step, _Computed):
            return self._computed(step, case)
        if isinstance(step, Conditional):
            return case.requiring(self._conditional(step, case, outer))
        formula, denied = step.formula, step.sign is Sign.NOT
        if isinstance(formula, Aggregate):
            return self._aggregate(step, formula, case, outer)
        if isinstance(formula, Boolean):
            return case.requiring(TRUE if formula.value != denied else FALSE)
        if isinstance(formula, Comparison):
            if not case.knows(*formula.terms):
                return self._assigned(formula, case)
            if len(formula.operators) > 1:
                return case.requiring(self._unknown(step, variables(*formula.terms), case))
            truth = self._compared(formula, case)
        elif step.sign is Sign.PLAIN:
            return self._premise(formula, case)
        else:
            found = self._premise(formula, Case(case.values))
            truth = logic.disjunction(each.formula for each in found)
        return case.requiring(logic.negation(truth) if denied else truth)

    def _premise(self, atom: Atom, case: Case) -> Iterator[Case]:
        for relation in self._relations(atom):
            for values, matched in self._matched_row(atom.arguments, relation.shapes, case):
                holds = relation(values)
                yield from replace(matched, premises=(*matched.premises, holds)).requiring(holds)

    def _matched_row(
        self, terms: Sequence[Term], shapes: Sequence[Shape], case: Case
    ) -> Iterator[tuple[tuple[Value, ...], Case]]:
        if not terms:
            yield (), case
            return
        for first, matched in self._matched(terms[0], shapes[0], case):
            for rest, done in self._matched_row(terms[1:], shapes[1:], matched):
                yield (first, *rest), done

    def _matched(self, term: Term, shape: Shape, case: Case) -> Iterator[tuple[Value, Case]]:
        """Yield the value of that shape which the term equals, if it can equal one."""
        if case.knows(term):
            value = _value(term, case)
            if shape_of(value) == shape:
                yield value, case
            else:
                other, case = self._any(shape, "Same", case)
                yield from ((other, each) for each in case.requiring(same(value, other)))
        elif isinstance(term, Variable):
            value, case = self._any(shape, "Any" if term == ANY else term.name, case)
            yield value, case if term == ANY else replace(case, values={**case.values, term: value})
        elif not isinstance(term, Function) or _is_opaque_set(term):
            raise Untranslatable(f"`{term}` has no translation")
        elif shape is Sort.SET and is_plus(term):
            for parts, matched in self._matched_row(term.arguments, PLUS.sorts, case):
                yield PLUS(*leaves(parts)), matched
        elif isinstance(shape, CompoundShape) and (shape.name, len(shape.parts)) == (
            term.name,
            len(term.arguments),
        ):
            for parts, matched in self._matched_row(term.arguments, shape.parts, case):
                yield Compound(shape.name, parts), matched

    def _any(self, shape: Shape, name: str, case: Case) -> tuple[Value, Case]:
        def build(inner: Shape) -> Value:
            if isinstance(inner, CompoundShape):
                return Compound(inner.name, tuple(map(build, inner.parts)))
            return inner if isinstance(inner, Constant) else self.fresh(name, inner)

        value = build(shape)
        new = (leaf for leaf in leaves([value]) if isinstance(leaf, Var))
        return value, replace(case, bound=(*case.bound, *new))

    def _assigned(self, equation: Comparison, case: Case) -> Iterator[Case]:
        pattern, known = sorted(equation.terms, key=case.knows)
        value = _value(known, case)
        for other, matched in self._matched(pattern, shape_of(value), case):
            yield from matched.requiring(same(other, value))

    def _compared(self, comparison: Comparison, case: Case) -> Expression:
        (operator,), (left, right) = (
            comparison.operators,
            (_value(t, case) for t in comparison.terms),
        )
        if operator in ("=", "!="):
            return same(left, right) if operator == "=" else logic.negation(same(left, right))
        if shape_of(left) is shape_of(right) is Sort.NUMBER:
            return Symbol(operator, built_in=True)(*leaves((left, right)))
        order = self._unknown(comparison, variables(*comparison.terms), case)
        if operator in ("<", ">"):
            return logic.conjunction((logic.negation(same(left, right)), order))
        return logic.disjunction((same(left, right), order))

    def _conditional(self, step: Conditional, case: Case, outer: Set[Variable]) -> Expression:
        """Say that the conditions never hold without the literal."""
        inner = step.literal
        plain = not any(isinstance(term, Operation | Pool) for term in subterms(*step.terms))
        plain &= inner.sign is Sign.NOT or ANY not in subterms(*inner.terms)
        pooled = (
            isinstance(each.formula, Atom) and each.formula.alternatives
            for each in (inner, *step.conditions)
        )
        if plain and not any(pooled):
            try:
                steps = [part for each in step.conditions for part in _unchained(each)]
                failures = self._solved([*steps, inner.opposite], Case(case.values), outer)
                return logic.negation(logic.disjunction(each.formula for each in failures))
            except Untranslatable:
                pass
        return self._unknown(step, [v for v in variables(*step.terms) if v in outer], case)

    def _aggregate(
        self, step: Literal, aggregate: Aggregate, case: Case, outer: Set[Variable]
    ) -> Iterator[Case]:
        for guard in aggregate.guards:
            if not case.knows(guard.term):
                if aggregate.function in _YIELD_ANY_TERM:
                    raise Untranslatable(f"the result of {aggregate.function} has no translation")
                _, case = next(self._matched(guard.term, Sort.NUMBER, case))
        shared = [each for each in variables(*step.terms) if each in outer]
        return case.requiring(self._unknown(step, shared, case))

    def _computed(self, step: _Computed, case: Case) -> Iterator[Case]:
        operands = [term for term in subterms(step.operation) if not isinstance(term, Operation)]
        if any(shape_of(_value(term, case)) not in _NUMERIC for term in operands):
            raise Untranslatable(f"`{step.operation}` is arithmetic on what may be no number")
        if not case.knows(step.result):
            _, case = next(self._matched(step.result, Sort.NUMBER, case))
        arguments = [step.result, *variables(step.operation)]
        return case.requiring(self._unknown(step.operation, arguments, case))

    def _unknown(self, what: Hashable, arguments: Sequence[Variable], case: Case) -> Expression:
        values = [case.values[each] for each in arguments]
        key = what, tuple(arguments), tuple(map(shape_of, values))
        if key not in self._unknowns:
            sorts = tuple(leaf.sort for leaf in leaves(values))
            self._unknowns[key] = Symbol(f"unknown{len(self._unknowns) + 1}", sorts)
            self.opaque[self._unknowns[key]] = str(what)
        return self._unknowns[key](*leaves(values))


def _flattened(clause: Clause) -> tuple[Sequence[Term], list[_Step]]:
    """Return the head's arguments and the body's steps, with a variable for each operation."""
    results, computed = clause.fresh_variables("Result"), list[_Step]()

    def named(term: Term) -> Term | None:
        if not isinstance(term, Operation):
            return None
        result = next(results)
        computed.append(_Computed(result, term))
        return result

    steps: list[_Step] = []
    for each in clause.body:
        if isinstance(each, Literal) and not isinstance(each.formula, Aggregate):
            steps += _unchained(each.map_terms(lambda term: substituted(term, named)))
        else:
            steps.append(each)
    head = [substituted(term, named) for term in clause.head.arguments]
    return head, steps + computed


def _unchained(literal: Literal) -> list[Literal]:
    formula = literal.formula
    if not isinstance(formula, Comparison) or literal.sign is not Sign.PLAIN:
        return [literal]
    links = zip(pairwise(formula.terms), formula.operators, strict=True)
    return [compares(left, operator, right) for (left, right), operator in links]


def _is_premise(step: _Step) -> bool:
    return not isinstance(step, _Computed) and step.role is Role.POSITIVE


def _is_ready(step: _Step, case: Case, outer: Set[Variable]) -> bool:
    if isinstance(step, _Computed):
        return case.knows(step.operation)
    if step.role is Role.POSITIVE:
        return True
    if isinstance(step, Literal) and isinstance(step.formula, Comparison):
        assigns = step.sign is Sign.PLAIN and step.formula.operators == ("=",)
        return (any if assigns else all)(map(case.knows, step.terms))
    needed = variables(*step.terms)
    if isinstance(step, Conditional):
        needed = [each for each in needed if each in outer]
    elif isinstance(step.formula, Aggregate):
        if ANY in subterms(*(guard.term for guard in step.formula.guards)):
            return False
        results = [guard.term for guard in step.formula.guards if guard.operator == "="]
        assigned = results if step.sign is Sign.PLAIN else []
        needed = [each for each in needed if each in outer and each not in assigned]
    return case.knows(*needed)


def _is_opaque_set(term: Function) -> bool:
    return term.name == "set" and len(term.arguments) == 1


def _value(term: Term, case: Case) -> Value:
    """Return what a term stands for, all of whose variables have values."""
    if isinstance(term, Variable) and term in case.values:
        return case.values[term]
    if isinstance(term, int):
        return logic.numeral(term)
    if isinstance(term, str | Text):
        return EMPTY() if term == EMPTY_SET else Constant(term)
    if not isinstance(term, Function) or _is_opaque_set(term):
        raise Untranslatable(f"`{term}` has no translation")
    parts = tuple(_value(each, case) for each in term.arguments)
    shapes = tuple(map(shape_of, parts))
    if is_plus(term) and shapes[0] is Sort.SET and shapes[1] in _NUMERIC:
        if shapes[1] is Sort.NUMBER:
            raise Untranslatable(f"`{term}` adds a number to a set")
        return PLUS(*leaves(parts))
    return Compound(term.name, parts)
