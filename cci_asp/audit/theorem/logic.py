"""Many-sorted first-order formulas as values. `str` writes any of them in SMT-LIB.

>>> x, edge = Var("X", Sort.VERTEX), Symbol("edge", (Sort.VERTEX, Sort.VERTEX))
>>> print(negation(exists([x], conjunction([edge(x, x), TRUE]))))
(forall ((X Vertex)) (not (edge X X)))
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias


class Sort(StrEnum):
    """What a term stands for. Nothing is said of how many vertices or sets there are."""

    VERTEX = "Vertex"
    SET = "VertexSet"
    NUMBER = "Int"
    TRUTH = "Bool"


@dataclass(frozen=True)
class Symbol:
    """A relation or a function.

    Attributes:
        built_in: Whether SMT-LIB has it, so that it needs no declaration.
        defined: Whether clauses define it.
        on_demand: Whether it has too many facts for a solver to derive any that is not asked for.
    """

    name: str
    sorts: tuple[Sort, ...] = ()
    result: Sort = Sort.TRUTH
    built_in: bool = False
    defined: bool = False
    on_demand: bool = False

    def __call__(self, *arguments: Expression) -> Applied:
        return Applied(self, arguments)


@dataclass(frozen=True)
class Var:
    """A variable. No two quantifiers of a formula that lie one within the other share one."""

    name: str
    sort: Sort

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Applied:
    """A symbol with its arguments."""

    symbol: Symbol
    arguments: tuple[Expression, ...]

    @property
    def sort(self) -> Sort:
        return self.symbol.result

    def __str__(self) -> str:
        words = " ".join((self.symbol.name, *map(str, self.arguments)))
        return f"({words})" if self.arguments else words


@dataclass(frozen=True)
class Quantified:
    """A formula for all values of some variables, or for some."""

    universal: bool
    variables: tuple[Var, ...]
    body: Expression

    sort = Sort.TRUTH

    def around(self, body: str) -> str:
        """Write the quantifier around some text."""
        bound = " ".join(f"({each} {each.sort})" for each in self.variables)
        return f"({'forall' if self.universal else 'exists'} ({bound}) {body})"

    def __str__(self) -> str:
        return self.around(str(self.body))


Expression: TypeAlias = Var | Applied | Quantified

AND, OR, NOT, EQUAL = (Symbol(name, built_in=True) for name in ("and", "or", "not", "="))
TRUE, FALSE = (Symbol(name, built_in=True)() for name in ("true", "false"))


def numeral(number: int) -> Applied:
    """Return a whole number as a term."""
    digits = Symbol(str(abs(number)), result=Sort.NUMBER, built_in=True)()
    return digits if number >= 0 else Symbol("-", result=Sort.NUMBER, built_in=True)(digits)


def conjunction(parts: Iterable[Expression]) -> Expression:
    """Return the formula that all parts hold."""
    return _joined(AND, parts, TRUE, FALSE)


def disjunction(parts: Iterable[Expression]) -> Expression:
    """Return the formula that some part holds."""
    return _joined(OR, parts, FALSE, TRUE)


def _joined(
    connective: Symbol, parts: Iterable[Expression], neutral: Applied, decisive: Applied
) -> Expression:
    kept: list[Expression] = []
    for part in parts:
        if part == decisive:
            return decisive
        if isinstance(part, Applied) and part.symbol == connective:
            kept += part.arguments
        elif part != neutral:
            kept.append(part)
    return connective(*kept) if len(kept) > 1 else next(iter(kept), neutral)


def negation(formula: Expression) -> Expression:
    """Return the opposite formula, with `not` only before atoms."""
    if isinstance(formula, Quantified):
        return Quantified(not formula.universal, formula.variables, negation(formula.body))
    if formula in (TRUE, FALSE):
        return FALSE if formula == TRUE else TRUE
    if isinstance(formula, Applied) and formula.symbol in (AND, OR):
        opposite = disjunction if formula.symbol == AND else conjunction
        return opposite(map(negation, formula.arguments))
    if isinstance(formula, Applied) and formula.symbol == NOT:
        return formula.arguments[0]
    return NOT(formula)


def equality(left: Expression, right: Expression) -> Expression:
    """Return the formula that two terms of one sort are equal."""
    return TRUE if left == right else EQUAL(left, right)


def exists(variables: Iterable[Var], body: Expression) -> Expression:
    """Return the formula that some values satisfy `body`. No sort is empty."""
    used = {part for part in parts_of(body) if isinstance(part, Var)}
    bound = tuple(each for each in variables if each in used)
    return Quantified(False, bound, body) if bound else body


def never(variables: Iterable[Var], conditions: Iterable[Expression]) -> Expression:
    """Return the formula that no values meet all the conditions."""
    return negation(exists(variables, conjunction(conditions)))


def substituted(expression: Expression, values: Mapping[Var, Expression]) -> Expression:
    """Put values for free variables. No quantifier inside may bind a variable of theirs."""
    if isinstance(expression, Var):
        return values.get(expression, expression)
    if isinstance(expression, Applied):
        return expression.symbol(*(substituted(each, values) for each in expression.arguments))
    if any(part in expression.variables for value in values.values() for part in parts_of(value)):
        raise AssertionError(f"a variable would be captured in {expression}")
    return Quantified(
        expression.universal, expression.variables, substituted(expression.body, values)
    )


def parts_of(expression: Expression) -> Iterator[Expression]:
    """Yield an expression and all that is inside it."""
    yield expression
    if isinstance(expression, Quantified):
        yield from parts_of(expression.body)
    elif isinstance(expression, Applied):
        for argument in expression.arguments:
            yield from parts_of(argument)


def signs(expression: Expression, positive: bool = True) -> Iterator[tuple[Symbol, bool]]:
    """Yield each symbol that needs a declaration, and whether it stands outside any `not`."""
    if isinstance(expression, Quantified):
        yield from signs(expression.body, positive)
    elif isinstance(expression, Applied):
        if not expression.symbol.built_in:
            yield expression.symbol, positive
        for argument in expression.arguments:
            yield from signs(argument, positive != (expression.symbol == NOT))


def declarations(formulas: Sequence[Expression], truth: str = Sort.TRUTH) -> Iterator[str]:
    """Yield the SMT-LIB commands that declare all that is used. Relations map to `truth`."""
    sorts = (Sort.VERTEX, Sort.SET, truth)
    yield from (f"(declare-sort {sort} 0)" for sort in sorts if sort != Sort.TRUTH)
    for symbol in dict.fromkeys(symbol for each in formulas for symbol, _ in signs(each)):
        result = truth if symbol.result is Sort.TRUTH else symbol.result
        yield f"(declare-fun {symbol.name} ({' '.join(symbol.sorts)}) {result})"
