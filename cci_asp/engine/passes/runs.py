"""Gives every atom a first argument that names its run, so that one grounding serves many."""

from __future__ import annotations

from dataclasses import replace

from cci_asp.language.clauses import Clause, Role, holds


def tag(clause: Clause, run: str | None = None) -> Clause:
    """Return the clause for one run, or by default for each `run(R)`."""
    if run is None and not any(clause.atoms(Role.POSITIVE)):
        clause = replace(clause, body=(holds("run"), *clause.body))
    first = run or next(clause.fresh_variables("Run"))
    return clause.map_atoms(lambda atom: atom.map_rows(lambda row: (first, *row)))
