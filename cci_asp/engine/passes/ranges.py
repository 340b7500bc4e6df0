"""For the cautious pass: an aggregate whose elements are in doubt has a range of values.

It surely holds if every value from the lowest to the highest meets its guards, and it might hold if
one does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, product

from cci_asp.language.clauses import (
    Aggregate,
    Clause,
    Conditional,
    Element,
    Guard,
    Literal,
    compares,
)
from cci_asp.language.terms import INTERVAL, Operation, Term, substituted, variables

Body = list[Literal]

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


class Ranges:
    """Rewrites the aggregates of one clause. `read` gives a literal's firm or plain version."""

    def __init__(self, clause: Clause, read: Callable[[Literal, bool], Literal]) -> None:
        self._clause, self._read = clause, read
        self._fresh = clause.fresh_variables("Value")

    def readings(self, aggregate: Aggregate, negated: bool, surely: bool) -> list[Body]:
        """Return the bodies of which one holds if the aggregate surely does, or if it might."""
        low, high = next(self._fresh), next(self._fresh)
        ends = [
            Literal(Aggregate(aggregate.function, tuple(elements), Guard("=", value)))
            for value, elements in (
                (low, self._elements(aggregate, highest=False)),
                (high, self._elements(aggregate, highest=True)),
            )
        ]
        left, right = aggregate.left, aggregate.right
        guards = filter(None, (left and Guard(_TURNED[left.operator], left.term), right))
        choices = [
            self._meeting(aggregate, _NEGATED[sign] if negated else sign, term, (low, high), surely)
            for sign, term in guards
        ]
        bodies = chain(*choices) if negated else (chain(*each) for each in product(*choices))
        return [[*ends, *body] for body in bodies]

    def _elements(self, aggregate: Aggregate, highest: bool) -> Iterator[Element | Conditional]:
        firm = highest == (aggregate.function == "#min")
        for element in aggregate.elements:
            if isinstance(element, Conditional):
                yield Conditional(self._read(element.literal, firm), self._cases(element, firm))
            elif aggregate.function == "#sum" and element.terms:
                weight = next(self._fresh)
                for sign, version in ((">", firm), ("<", not firm)):
                    bound = compares(weight, "=", element.terms[0]), compares(weight, sign, 0)
                    cases = (*self._cases(element, version), *bound)
                    yield Element((weight, *element.terms[1:]), cases)
            else:
                yield replace(element, conditions=self._cases(element, firm))

    def _cases(self, element: Element | Conditional, firm: bool) -> tuple[Literal, ...]:
        return tuple(self._read(each, firm) for each in element.conditions)

    def _meeting(
        self, aggregate: Aggregate, sign: str, term: Term, ends: tuple[Term, Term], surely: bool
    ) -> list[Body]:
        """Return the ways in which all values, or some value, stand in `sign` to the term."""
        low, high = ends
        if sign == "!=":
            sides = (">", "<") if surely else ("!=", "!=")
            return [[compares(end, side, term)] for end, side in zip(ends, sides, strict=True)]
        if sign != "=":
            return [[compares(high if surely == ("<" in sign) else low, sign, term)]]
        if surely:
            return [[compares(low, "=", high), compares(term, "=", low)]]
        if aggregate.function not in ("#min", "#max"):
            return [[compares(term, "=", Operation(INTERVAL, ends))]]
        value = next(self._fresh)
        between = [
            compares(low, "<", value),
            compares(value, "<", high),
            compares(term, "=", value),
        ]
        return [
            *([compares(term, "=", end)] for end in ends),
            *(
                [*self._candidates(each, value), *between]
                for each in aggregate.elements
                if isinstance(each, Element) and each.terms
            ),
        ]

    def _candidates(self, element: Element, value: Term) -> Body:
        """Return conditions that bind `value` to the first term of any tuple that might count."""
        body = [*self._cases(element, False), compares(value, "=", element.terms[0])]
        inner = set(variables(*(term for each in body for term in each.terms)))
        local = sorted(inner - {value, *self._clause.global_variables}, key=str)
        renamed: dict[Term, Term] = dict(zip(local, self._fresh, strict=False))
        return [each.map_terms(lambda term: substituted(term, renamed.get)) for each in body]
