"""Which clauses of a rule can fire within a bound. A proof says nothing of the others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from cci_asp.audit.proof.obligation import Obligation, empty_inputs
from cci_asp.engine.passes.select import Read
from cci_asp.engine.solver import Model, Problem
from cci_asp.engine.solver.encoder import Show
from cci_asp.language.clauses import Atom, Clause, Role, compares, holds
from cci_asp.language.files import built_in_folder

_FIRST_SIZE = 4
"""Most clauses fire on this many variables, and a proof of this size is quick."""

_BRAVE = ("--enum-mode=brave", "--models=0")


@dataclass(frozen=True)
class IdleClause:
    """A clause that cannot fire within the bound: where it is written, its head, and why."""

    place: str
    head: str
    reason: str

    def __str__(self) -> str:
        return f"{self.place}: {self.head}: {self.reason}"


class Coverage:
    """Gathers what fires, over all the stages that use a rule.

    A clause that orients fires if it can change a circle; any other, if its body can hold.
    """

    def __init__(self, obligations: Sequence[Obligation]) -> None:
        self._obligations = obligations
        self._clauses = list(dict.fromkeys(chain.from_iterable(map(_watched, obligations))))
        self._fires: set[Clause] = set()
        self._holds: set[Clause] = set()

    @property
    def concludes(self) -> bool:
        """Whether the rule has been seen to conclude anything new."""
        return any(not clause.head.is_helper for clause in self._fires)

    def explore(self, vertices: int, solve: Callable[[Problem], Model | None]) -> None:
        """Try each size until every clause has fired."""
        first = min(_FIRST_SIZE, vertices)
        for size in (*range(first, vertices + 1), *range(first - 1, 0, -1)):
            for obligation in self._obligations:
                left = [c for c in _watched(obligation) if c not in self._fires]
                if left := [clause for clause in left if not _blocked(clause, obligation)]:
                    probes = (p for n, c in enumerate(left) for p in _probes(n, c, obligation))
                    shown = Show("fires", 2), Show("body_holds", 2)
                    model = solve(
                        Problem([*obligation.world(size, probes), *shown], options=_BRAVE)
                    )
                    if model is not None:
                        self._fires.update(left[number] for _, number in model["fires"])
                        self._holds.update(left[number] for _, number in model["body_holds"])

    def idle(self, otherwise: str) -> tuple[IdleClause, ...]:
        """Return the clauses that did not fire. `otherwise` is the reason where none is known."""
        idle = []
        for clause in (each for each in self._clauses if each not in self._fires):
            reasons = [
                _blocked(clause, each) for each in self._obligations if clause in _watched(each)
            ]
            reason = reasons[-1] if all(reasons) else None
            if clause in self._holds:
                reason = "it only repeats marks that are already there"
            idle.append(IdleClause(clause.place, str(clause.head), reason or otherwise))
        return tuple(dict.fromkeys(idle))


def _watched(obligation: Obligation) -> list[Clause]:
    """The rule's clauses and helpers, but for helpers that it only borrows from cci-asp."""
    program, own = obligation.program, obligation.own
    users = {file.path for file in program.files if not file.built_in}
    if not any(clause.file in users for clause in own):
        users = {file.path for file in program.files if file not in built_in_folder("lib")}
    return [*own, *(clause for clause in program.needs(own) if clause.file in users)]


def _probes(number: int, clause: Clause, obligation: Obligation) -> Iterator[Clause]:
    body = obligation.pinned(obligation.of_style(clause)).body
    if clause.concludes:
        body = (*body, compares(clause.head.arguments[1], "!=", clause.head.arguments[2]))
    elif clause.rule:
        yield replace(clause, head=Atom("body_holds", (number,)), body=body)
        body = (*body, holds("circle_at", *clause.head.arguments[1:3]))
    yield replace(clause, head=Atom("fires", (number,)), body=body)


def _blocked(clause: Clause, obligation: Obligation) -> str | None:
    """Say why a clause cannot fire at any size, if that is plain."""
    scope, empty = obligation.scope, empty_inputs()
    for atom in clause.atoms(Role.POSITIVE):
        if not atom.is_helper and Read(atom.name) in empty:
            return f"a perfect test gives no facts of {atom.name}"
        if atom.is_("unconfirmed", "unconfirmed_arrow") and not scope.cuts:
            return "cut searches are not covered"
        if atom.is_("supsep") and not obligation.has_supseps:
            return "the SupSep search has not run by this stage"
    for atom in clause.atoms(Role.NEGATIVE):
        if atom.is_("assumed") and atom.arguments[0] in scope.always_assumed:
            return f"every run of the pack assumes {atom.arguments[0]}"
    if clause not in obligation.live.clauses:
        return "it needs, or serves only, clauses that cannot fire"
    return None
