"""Puts ground literals into words, with the user's names for vertices."""

from __future__ import annotations

from collections.abc import Mapping

from cci_asp.engine.state import Run
from cci_asp.graphs.partial import Mark
from cci_asp.language.clauses import Atom, Clause, Condition, Role
from cci_asp.language.kinds import likely_variables
from cci_asp.language.predicates import Input, Kind, Phrase, Told
from cci_asp.language.program import Program
from cci_asp.language.sets import is_plus
from cci_asp.language.terms import ANY, Row, Term, Variable, substituted, subterms
from cci_asp.language.vocabulary import INPUTS, WORDS
from cci_asp.record.evidence import Premise, given_text, set_text, strength_text


class Phraser:
    """Words the literals of one round of one run."""

    def __init__(self, program: Program, run: Run) -> None:
        self._program = program
        self._run = run

    def premise(
        self, clause: Clause, condition: Condition, arguments: Row, because: tuple[Premise, ...]
    ) -> Premise | None:
        """Word an atom of a clause, or its negation. Return None if it goes without saying."""
        atom, holds = condition.atoms[0], condition.role is Role.POSITIVE
        phrased = clause.head.predicate in self._program.phrases
        if not atom.is_helper:
            row = INPUTS[atom.name]
            phrase = _phrase(row, arguments, holds)
            silent = phrase.told is Told.NEVER or (phrase.told is Told.UNLESS_PHRASED and phrased)
            return None if silent else self._input(row, phrase, arguments)
        if phrased and holds and not because and self._is_recursive(atom):
            return None  # It holds by routine alone, as a path of no steps does.
        return Premise(self._helper(atom, arguments, holds), because)

    def nested(self, clause: Clause, nested: Condition, values: Mapping[Variable, Term]) -> Premise:
        """Show an aggregate or a conditional literal as written, with its variables filled in."""
        kinds = likely_variables(clause, self._program.likely_kinds)
        words: dict[Term, Term] = {
            name: self._word(value, kinds.get(name, Kind.OTHER)) for name, value in values.items()
        }
        return Premise(str(nested.map_terms(lambda term: substituted(term, words.get))))

    def _input(self, row: Input, phrase: Phrase, arguments: Row) -> Premise:
        words = dict(zip(row.arguments, map(self._word, arguments, row.kinds), strict=True))
        if row.test and phrase.holds:
            test = row.test(self._run, *arguments)
            given = given_text([self._run.names[vertex] for vertex in test.given])
            sets = {name: given for name, kind in row.arguments.items() if kind is Kind.SET}
            strength = strength_text(test.p_value, self._run.tester.is_oracle)
            return Premise(
                f"{phrase.text.format_map(words | sets)} ({strength})", (), None, test.p_value
            )
        derived = row.name == "mark" and phrase.holds and arguments[2] != Mark.CIRCLE
        return Premise(
            phrase.text.format_map(words), end=(words["X"], words["Y"]) if derived else None
        )

    def _helper(self, atom: Atom, arguments: Row, holds: bool) -> str:
        kinds = self._program.likely_kinds[atom.predicate]
        pairs = list(zip(arguments, kinds, strict=True))
        if phrase := self._program.phrases.get(atom.predicate):
            text = phrase.format(*(self._word(*each) for each in pairs))
            return text if holds else f"it is false that {text}"
        words = ("_" if term == ANY else self._word(term, kind) for term, kind in pairs)
        text = f"{atom.name}({', '.join(words)})" if arguments else atom.name
        return text if holds else f"not {text}"

    def _is_recursive(self, helper: Atom) -> bool:
        clauses = self._program.helpers[helper.predicate]
        return any(atom.predicate == helper.predicate for c in clauses for atom in c.atoms())

    def _word(self, term: Term, kind: Kind) -> str:
        names = self._run.names
        if term == ANY:
            return f"some {kind.value}"
        if kind is Kind.VERTEX and isinstance(term, int) and 0 <= term < len(names):
            return names[term]
        if kind is Kind.SET:
            members = self._run.sets.members(term)
            if members is not None and self._run.are_vertices(*members):
                return set_text(names[vertex] for vertex in members)
            if is_plus(term):
                return " plus ".join(map(self._word, term.arguments, (kind, Kind.VERTEX)))
        return WORDS.get(term, term) if isinstance(term, str) else str(term)


def _phrase(row: Input, arguments: Row, holds: bool) -> Phrase:
    """Return the first phrase that fits. One for a negation must allow for each `_` in it."""
    values = dict(zip(row.arguments, arguments, strict=True))
    blanks = set() if holds else {name for name, term in values.items() if ANY in subterms(term)}
    for phrase in row.words:
        fits = phrase.where.items() <= values.items() and blanks <= phrase.where.keys()
        if fits and phrase.holds == holds:
            return phrase
    # For `not p(_)`, that "p(some value)" is false says the right thing of any predicate.
    stated = (each for each in row.words if each.holds and each.where.items() <= values.items())
    plain = f"{row.name}({', '.join(f'{{{name}}}' for name in row.arguments)})"
    text, _, told, where = next(stated, Phrase(plain, True, Told.ALWAYS, {}))
    return Phrase(text if holds else f"it is false that {text}", holds, told, where)
