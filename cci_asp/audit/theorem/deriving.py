"""Looks for the proof of a clause, and of each invariant that the proof turns out to use."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from cci_asp.audit.scope import Scope
from cci_asp.audit.theorem import induction, logic, theory
from cci_asp.audit.theorem.axioms import Axioms, Extra
from cci_asp.audit.theorem.induction import Group
from cci_asp.audit.theorem.logic import Expression
from cci_asp.audit.theorem.obligations import Axiom, Ground, Obligation
from cci_asp.audit.theorem.solver import Effort, discharge
from cci_asp.audit.theorem.theory import GRAPH, Invariant
from cci_asp.audit.theorem.translation import Translation
from cci_asp.audit.theorem.values import Untranslatable
from cci_asp.language.clauses import Atom, Clause, Literal, Role, Sign, holds
from cci_asp.language.program import Program
from cci_asp.language.vocabulary import INPUTS

Attempts = Sequence[tuple[Extra, Effort]]

_FEW = (
    Extra.NONE,
    Extra.LOOPS,
    Extra.DEPENDENCES,
    Extra.PAIRS,
    Extra.WALKS,
    Extra.SETS,
    Extra.CLAUSES,
    Extra.SOURCES,
    Extra.JOINING,
    Extra.WALKS | Extra.DEPENDENCES,
    Extra.WALKS | Extra.JOINING,
    Extra.WALKS | Extra.SOURCES,
    Extra.PAIRS | Extra.DEPENDENCES,
    Extra.PAIRS | Extra.DEPENDENCES | Extra.LOOPS,
    Extra.PAIRS | Extra.EVERY_PAIR | Extra.DEPENDENCES,
    Extra.PAIRS | Extra.HISTORY,
    Extra.PAIRS | Extra.HISTORY | Extra.LOOPS,
)
_MANY = (~(Extra.SOURCES | Extra.HISTORY | Extra.EVERY_PAIR), ~Extra.NONE)
_QUICK = Effort(depth=2, steps=100_000)

QUICK_ATTEMPTS = tuple((extra, _QUICK) for extra in (*_FEW, _MANY[0]))
ATTEMPTS = (
    *QUICK_ATTEMPTS,
    *((extra, Effort(depth=1, steps=400_000)) for extra in (*_FEW, *_MANY)),
    *((extra, Effort(depth=3, steps=800_000)) for extra in _MANY),
)
"""A proof is found fastest among few axioms. A million steps take about a second."""


@dataclass(frozen=True)
class Outcome:
    """What became of a clause or an invariant.

    Attributes:
        proved: Its obligations with the axioms that they used, after all that they rest on.
        open: The obligations that were not discharged, with every axiom.
        reasons: Why it is not derived. If there is none, it is proved.
    """

    proved: tuple[Obligation, ...] = ()
    open: tuple[Obligation, ...] = ()
    reasons: tuple[str, ...] = ()

    @classmethod
    def of_all(cls, parts: Iterable[Outcome]) -> Outcome:
        """Return the outcome of several things together."""
        each = list(parts)
        return cls(
            tuple(dict.fromkeys(obligation for part in each for obligation in part.proved)),
            tuple(dict.fromkeys(obligation for part in each for obligation in part.open)),
            tuple(dict.fromkeys(reason for part in each for reason in part.reasons)),
        )


@dataclass(eq=False)
class Deriver:
    """Proofs about one program in one scope. What has been settled is kept for later rules."""

    program: Program
    scope: Scope
    attempts: Attempts = ATTEMPTS
    deadline: float = float("inf")
    _settled: dict[Invariant, Outcome] = field(default_factory=dict)
    _clauses: dict[tuple[Clause, int], Outcome] = field(default_factory=dict)

    def clause(self, clause: Clause, stage: int) -> Outcome:
        """Prove that a clause of a stage claims nothing false.

        Ancestry is also read off results that withhold marks, so it cannot rely on earlier stages.
        """
        earlier = () if clause.concludes else self._history
        history = [axiom for number, axiom in earlier if number < stage]
        key = clause, len(history)
        if key not in self._clauses:
            self._clauses[key] = self._clause(clause, history)
        return self._clauses[key]

    def never_fires(self, clause: Clause, proof: Outcome) -> bool:
        """Whether the axioms that proved a clause show even that its premises never hold."""
        premises = logic.negation(self.translation.statement(clause))
        asked = replace(proof.proved[-1], failure=premises)
        return discharge(asked, _QUICK, self.deadline) is not None

    def hints(self, clauses: Sequence[Clause]) -> Iterator[str]:
        """Say what may have stood in the way of a proof."""
        needed = dict.fromkeys(each.head.predicate for each in self.program.needs(clauses))
        covered = {topic for each in self._group_of for topic in each.topics}
        for predicate in needed:
            recursion = self.translation.recursion(predicate)
            if recursion and predicate not in covered:
                place = next(
                    clause.place
                    for clause in self.program.helpers[predicate]
                    if any(atom.predicate in recursion for atom in clause.atoms())
                )
                yield f"{predicate.name} has no invariant, and its clause at {place} is recursive"
        for name in sorted(self.program.inputs_of(clauses)):
            if not INPUTS[name].axioms:
                yield f"nothing is known of {name} in first-order logic"

    def invariants_of(self, clauses: Sequence[Clause]) -> Iterator[Outcome]:
        """Check each invariant that a user wrote about the helpers of some clauses."""
        needed = {each.head.predicate for each in self.program.needs(clauses)}
        users = {file.path for file in self.program.files if not file.built_in}
        for each in self._group_of:
            if each.statement.file in users and needed.intersection(each.topics):
                yield self.invariant(each)

    def invariant(self, invariant: Invariant) -> Outcome:
        """Prove an invariant. If one of its group fails, the rest are tried again without it."""
        group = self._group_of[invariant]
        while invariant not in self._settled:
            members = [each for each in group.members if each not in self._settled]
            outcomes = {each: self._induction(each, members, group) for each in members}
            failed = {each: outcome for each, outcome in outcomes.items() if outcome.reasons}
            self._settled |= failed or dict.fromkeys(members, Outcome.of_all(outcomes.values()))
        return self._settled[invariant]

    @cached_property
    def translation(self) -> Translation:
        return Translation(self.program.helpers)

    @cached_property
    def axioms(self) -> Axioms:
        return Axioms(self.translation, scope_facts(self.scope))

    @property
    def invariants(self) -> list[Invariant]:
        """Every invariant, in the order in which they may rest on each other."""
        return list(self._group_of)

    @cached_property
    def _group_of(self) -> dict[Invariant, Group]:
        groups = induction.groups(self.program, self.translation)
        return {each: group for group in groups for each in group.members}

    @property
    def _lasting(self) -> list[Invariant]:
        return [each for each in self._group_of if each.keyword != "step"]

    @cached_property
    def _history(self) -> list[tuple[int, Axiom]]:
        """A stage ends with no circle left that it could orient.

        That stays so for a clause whose premises never change. After a cut it is not so.
        """
        found = []
        for number, stage in enumerate(() if self.scope.cuts else self.program.stages):
            for clause in stage.clauses:
                inputs = self.program.inputs_of([clause])
                changing = any(INPUTS[name].changes for name in inputs)
                if clause.head.is_("orient") and not changing and not self._lists_any_set(clause):
                    circle = holds("mark", *clause.head.arguments[1:3], "circle")
                    try:
                        formula = self.translation.statement(_with(clause, circle))
                    except Untranslatable:
                        continue
                    found.append((number, Axiom(Ground.EARLIER_STAGE, clause.place, formula)))
        return found

    def _lists_any_set(self, clause: Clause) -> bool:
        """`member` gains facts with each SupSep, except about the sets that `sepset` names."""
        for each in (clause, *self.program.needs([clause])):
            stored = [atom.arguments[2] for atom in each.atoms(Role.POSITIVE) if atom.is_("sepset")]
            if any(a.is_("member") and a.arguments[0] not in stored for a in each.atoms()):
                return True
        return False

    def _clause(self, clause: Clause, history: Sequence[Axiom]) -> Outcome:
        name, *claim = clause.head.arguments
        sound = (
            Atom("sound_relation" if clause.concludes else "sound_mark", tuple(claim), scope=GRAPH)
            if clause.rule
            else Atom("sound_underline", clause.head.arguments, scope=GRAPH)
        )
        title = f"{name if clause.rule else 'the underline'} at {clause.place} is sound"
        try:
            false_claim = self.translation.statement(_with(clause, Literal(sound, Sign.NOT)))
            outcome = self._derived(title, logic.negation(false_claim), self._lasting, history)
        except Untranslatable as error:
            return Outcome(reasons=(str(error),))
        used = outcome.proved[-1].axioms if outcome.proved else ()
        stages = [number for number, axiom in self._history if axiom in used]
        # A false claim in those stages could have disputed a circle, which then stays one.
        earlier = Outcome.of_all(
            self.clause(each, number)
            for number, stage in enumerate(self.program.stages[: max(stages, default=-1) + 1])
            for each in stage.clauses
            if each.rule
        )
        if earlier.reasons:
            reason = f"the proof that {title} rests on earlier stages, which are not proved"
            return Outcome(open=earlier.open, reasons=(reason, *earlier.reasons))
        return Outcome.of_all((earlier, outcome))

    def _induction(
        self, invariant: Invariant, members: Sequence[Invariant], group: Group
    ) -> Outcome:
        parts = []
        try:
            self.translation.statement(invariant.statement)
            together = [each for each in members if self._translates(each)]
            for clause, failure in induction.failures(invariant, together, self.translation):
                kept = f"is kept by the clause at {clause.place}" if clause else "holds"
                title = f"{invariant.description} {kept}"
                parts.append(self._derived(title, failure, group.usable, ()))
        except Untranslatable as error:
            return Outcome(reasons=(str(error),))
        return Outcome.of_all(parts)

    def _translates(self, invariant: Invariant) -> bool:
        try:
            self.axioms.of_invariant(invariant)
        except Untranslatable:
            return False
        return True

    def _derived(
        self, title: str, failure: Expression, usable: Sequence[Invariant], history: Sequence[Axiom]
    ) -> Outcome:
        """Take the invariants for granted, then prove those that were used, or do without them."""
        lacking: list[Outcome] = []
        while True:
            granted = [each for each in usable if not self._settled.get(each, Outcome()).reasons]
            proof = self._searched(title, failure, granted, history)
            if proof is None:
                axioms = self.axioms.chosen(failure, granted, history, ~Extra.NONE)
                reasons = (f"no proof was found that {title}", *self._opaque(axioms, failure))
                unproved = Outcome(open=(Obligation(title, failure, axioms),), reasons=reasons)
                return Outcome.of_all((*lacking, unproved))
            below = [self.invariant(axiom.invariant) for axiom in proof.axioms if axiom.invariant]
            if not any(each.reasons for each in below):
                return Outcome.of_all((*below, Outcome((proof,))))
            lacking += [each for each in below if each.reasons]

    def _searched(
        self,
        title: str,
        failure: Expression,
        granted: Sequence[Invariant],
        history: Sequence[Axiom],
    ) -> Obligation | None:
        always = self.axioms.called_for(failure, granted)
        tried = set()
        for extra, effort in self.attempts:
            axioms = self.axioms.chosen(failure, granted, history, extra | always)
            if (attempt := (frozenset(axioms), effort)) not in tried:
                tried.add(attempt)
                if proof := discharge(Obligation(title, failure, axioms), effort, self.deadline):
                    return proof
        return None

    def _opaque(self, axioms: Sequence[Axiom], failure: Expression) -> Iterator[str]:
        read = {symbol for axiom in axioms for symbol, _ in axiom.signs}
        read |= {symbol for symbol, _ in logic.signs(failure)}
        for symbol, text in self.translation.bodies.opaque.items():
            if symbol in read:
                yield f"`{text}` has no translation, and is taken to say nothing"


def scope_facts(scope: Scope) -> list[Clause]:
    """Return statements of what is so in every run that a scope covers."""
    flags = {
        "sigma": scope.graphs.separation == "sigma",
        "complete": not scope.cuts,
        "pdsep": "pdsep" in scope.phases,
        "rechecked": "triples" in scope.phases,
        **dict.fromkeys(scope.graphs.constants(), True),
    }
    said = [f"{name}." if holds else f":- {name}." for name, holds in flags.items()]
    return theory.statements(" ".join((*said, *(f"assumed({a})." for a in scope.always_assumed))))


def _with(clause: Clause, condition: Literal) -> Clause:
    """Add a condition. The head stays, so that the same variables are global."""
    return replace(clause, body=(*clause.body, condition))
