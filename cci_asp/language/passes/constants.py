"""Puts in the value of each `#const`, so that no file's constants reach another file."""

from __future__ import annotations

from collections.abc import Mapping

from cci_asp.errors import RuleError
from cci_asp.language.clauses import Clause
from cci_asp.language.terms import Term, substituted

MAX_REPLACEMENTS = 10_000
"""Constants that each use the last one twice double in size with every line."""

MAX_CHAIN = 50
"""Constants that are defined by one another are followed by recursion."""


def fill_in(clause: Clause, values: Mapping[str, Term]) -> Clause:
    """Replace constants in terms. The name of an atom or a function is no constant."""
    left = MAX_REPLACEMENTS

    def value(term: Term, depth: int = 0) -> Term | None:
        nonlocal left
        if not isinstance(term, str) or term not in values:
            return None
        left -= 1
        if left < 0 or depth > MAX_CHAIN:
            raise RuleError(f"{clause.place}: the constants of this rule expand too far")
        return substituted(values[term], lambda inner: value(inner, depth + 1))

    return clause.map_terms(lambda term: substituted(term, value)) if values else clause
