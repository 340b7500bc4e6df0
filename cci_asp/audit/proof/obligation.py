"""Grounds the very clauses that run over a guessed graph and guessed facts, for the prover."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cci_asp.audit.proof import lookups, symmetry
from cci_asp.audit.proof.sorts import Sorts
from cci_asp.audit.scope import Scope
from cci_asp.audit.truth import GRAPH_SHOWN, graph_program, one_skeleton, truth_file
from cci_asp.engine.listing import as_of, comment
from cci_asp.engine.passes import Rewriting
from cci_asp.engine.passes.select import Read, Slice, make_slice
from cci_asp.engine.solver.encoder import Code, Show, Statement, encode, fact
from cci_asp.language.clauses import Atom, Clause, compares, holds
from cci_asp.language.passes import Pass
from cci_asp.language.predicates import Empty, Input, Kind, Modelled
from cci_asp.language.program import Program, underline_name
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import Function, Variable, subterms
from cci_asp.language.vocabulary import CONSTANTS, INPUTS

NOW = "now"
"""The run of the round under test."""

_MOST_SPARE_TIERS = 60
"""Rules that name a higher tier than this are proved for fewer tiers, and the verdict says so."""

_PINS_BY_SKELETON = 2
"""The ends of the conclusion. Each further pin would multiply the skeletons."""


def empty_inputs() -> frozenset[Read]:
    """Return the inputs that the prover takes to have no facts."""
    return frozenset(Read(name) for name, row in INPUTS.items() if isinstance(row.proof, Empty))


@dataclass(frozen=True)
class Obligation:
    """What must be shown of one rule in one stage.

    Attributes:
        history: Whether the guessed facts must extend the end of each earlier stage. That is a
            weaker claim and a larger program, so it is tried only where the other is refuted.
        one_labelling: Whether one labelling of the vertices may stand for all, where that is valid.
        pins: How many of a clause's vertices that labelling fixes.
    """

    program: Program
    rule: str
    stage: int
    scope: Scope
    history: bool = False
    one_labelling: bool = True
    pins: int = symmetry.MOST_PINNED

    @property
    def own(self) -> tuple[Clause, ...]:
        """The rule's clauses in this stage."""
        return self.program.claimants[self.rule][self.stage]

    @property
    def concludes(self) -> bool:
        """Whether the rule is about ancestry."""
        return any(clause.concludes for clause in self.own)

    @property
    def live(self) -> Slice:
        """Those that can fire at all, and their helpers."""
        return self._slices[NOW]

    @property
    def has_supseps(self) -> bool:
        """Whether the SupSep search has run by this stage."""
        return self._supsep_stage is not None

    def refutation(self, size: int) -> list[Statement]:
        """Return a program whose models are false claims on `size` observed variables."""
        targets = [_claiming(self.pinned(self.of_style(each))) for each in self.live.targets]
        shown = (Show(row.name, len(row.kinds) + 1) for row in self.inputs)
        return [*self.world(size, targets, own=True), *self._goal(), *GRAPH_SHOWN, *shown]

    def by_skeleton(self, size: int) -> Iterator[list[Statement]]:
        """Yield programs, sparse skeletons first, of which one has a model if `refutation` has."""
        assert self.symmetric
        split = replace(self, pins=_PINS_BY_SKELETON)
        shared = encode(split.refutation(size))
        for edges in sorted(symmetry.canonical_skeletons(size, split.pins), key=len):
            yield [shared, *one_skeleton(size, edges)]

    def world(self, size: int, targets: Iterable[Clause], own: bool = False) -> Iterator[Statement]:
        """Yield the guessed graph and facts, the rule's helpers, and clauses that read them.

        If those are the rule's `own`, the helpers need hold only what it reads.
        """
        yield from self._guesses(size)
        yield self._confined_rules if own and self.symmetric else self._rules
        yield from self._rewriting(NOW).apply(targets)
        if self.symmetric:
            yield symmetry.canonical_tuples(size, NOW)

    def pinned(self, clause: Clause) -> Clause:
        """Confine a clause to one labelling of its vertices, if that is valid."""
        certain = self.program.certain_kinds
        return symmetry.pinned(clause, certain, self.pins) if self.symmetric else clause

    def of_style(self, clause: Clause) -> Clause:
        """Confine an underline to the style under test."""
        if not clause.head.is_("underline"):
            return clause
        others = (each for each in CONSTANTS[Kind.STYLE] if underline_name(each) != self.rule)
        guards = (compares(clause.head.arguments[3], "!=", style) for style in others)
        return replace(clause, body=(*clause.body, *guards))

    def listing(self, size: int, after: Pass) -> str:
        """Return the search for a false claim, after any pass, as plain clingo runs it."""
        heading = comment(
            f"A model is a false claim of {self.rule} in stage "
            f"{self.program.stages[self.stage].name!r}, on {size} observed variables, from any "
            f"true marks. After the pass `{after}`."
        )
        if after is Pass.RUNS:
            return encode((heading, *self.refutation(size))).text + "\n"
        clauses: Sequence[Clause] = self.live.clauses
        if not after.reaches(Pass.SELECT):
            clauses = as_of(self.program, [*self.program.needs(self.own), *self.own], after)
        rewriting = replace(self._rewriting(NOW), last=after)
        clauses = [*rewriting.apply(map(self.of_style, clauses)), *self._lookups[NOW]]
        statements = (*self._guesses(size), *self._goal(), *GRAPH_SHOWN, *self._bridges(), *clauses)
        return encode((heading, *statements)).text + "\n"

    @cached_property
    def inputs(self) -> list[Input]:
        """The rows of the inputs that the proof involves."""
        read = {"adjacent", "mark", *(r.name for each in self._slices.values() for r in each.reads)}
        read |= {"sepset"} if "triples" in self.scope.phases or "supsep" in read else set()
        read = read | {"unconfirmed"} if self.scope.cuts else read - {"unconfirmed"}
        return [row for name, row in INPUTS.items() if name in read]

    @cached_property
    def symmetric(self) -> bool:
        """Whether one labelling stands for all."""
        return self.one_labelling and self._sorts.vertices_alike

    @property
    def unmodelled(self) -> str | None:
        """Why the model may miss some run, so that finding no counterexample shows nothing."""
        if unknown := [row.name for row in self.inputs if row.proof is None]:
            return f"the prover has no model of {', '.join(unknown)}"
        if not self._sorts.sets_opaque:
            return "it orders sets or looks into their terms, which are arbitrary"
        if self._takes_any_set and self._depth is None:
            return "it reads answers about any set, and the questions can nest without a known end"
        return None

    def exclusions(self, size: int) -> Iterator[str]:
        """Name the runs that the proof does not cover."""
        yield from self.scope.exclusions
        if self.history:
            yield "--without for a rule of an earlier stage, or a false claim in such a stage"
        if INPUTS["tier"] in self.inputs and not self._sorts.tiers_only_ordered:
            yield f"--knowledge with more than {size + self._spare_tiers} tiers"
        if self._takes_any_set:
            yield f"further --rules that ask about a set plus more than {self._depth} vertices"

    @cached_property
    def _slices(self) -> dict[str, Slice]:
        program, absent = self.program, empty_inputs()
        absent |= set() if self.scope.cuts else {Read("unconfirmed")}
        slices = {NOW: make_slice(program, self.own, absent)}
        for number, stage in enumerate(program.stages[: self.stage] if self.history else ()):
            clauses = (clause for clause in stage.clauses if not clause.head.is_("underline"))
            slices[_run_after(number)] = make_slice(program, tuple(clauses), absent)
        return slices

    @cached_property
    def _clauses(self) -> list[Clause]:
        return [clause for each in self._slices.values() for clause in each.clauses]

    @cached_property
    def _sorts(self) -> Sorts:
        return Sorts(self._clauses)

    @cached_property
    def _lookups(self) -> dict[str, list[Clause]]:
        return {
            run: [each for clause in sliced.clauses for each in lookups.lookups(clause)]
            for run, sliced in self._slices.items()
        }

    @cached_property
    def _takes_any_set(self) -> bool:
        clauses = (clause for each in self._lookups.values() for clause in each)
        return any(atom.is_(lookups.ANY_SET) for clause in clauses for atom in clause.atoms())

    @cached_property
    def _depth(self) -> int | None:
        return lookups.depth_needed(self.program, self._clauses)

    @cached_property
    def _spare_tiers(self) -> int:
        """One tier for each vertex gives every order. Numbers in the clauses call for more."""
        if self._sorts.tiers_only_ordered:
            return 0
        terms = subterms(*(term for clause in self._clauses for term in clause.terms))
        return min(max((t for t in terms if isinstance(t, int)), default=0), _MOST_SPARE_TIERS)

    @cached_property
    def _supsep_stage(self) -> int | None:
        stages = enumerate(self.program.stages[: self.stage + 1])
        return next((number for number, stage in stages if stage.phase == "supsep"), None)

    def _rewriting(self, run: str) -> Rewriting:
        return Rewriting(cautious=self.scope.cuts, sparse=False, run=run)

    @cached_property
    def _rules(self) -> Code:
        return self._encoded(self.live.helpers)

    @cached_property
    def _confined_rules(self) -> Code:
        live, certain = self.live, self.program.certain_kinds
        targets = [self.of_style(each) for each in live.targets]
        return self._encoded(symmetry.confined(live.helpers, targets, certain, self.pins))

    def _encoded(self, own_helpers: Sequence[Clause]) -> Code:
        """The helpers of every run, and the conclusions of the earlier stages."""
        clauses = []
        for run, sliced in self._slices.items():
            targets = map(_claiming, sliced.targets if run != NOW else ())
            helpers = own_helpers if run == NOW else sliced.helpers
            clauses += self._rewriting(run).apply((*helpers, *targets))
            clauses += Rewriting(sparse=False, run=run).apply(self._lookups[run])
        return encode(clauses)

    def _goal(self) -> Iterator[Statement]:
        yield truth_file("false_claim.lp")
        if any(clause.head.is_("underline") for clause in self.own):
            yield truth_file("underlines.lp")
        if self.concludes:
            yield truth_file("false_relation.lp")

    def _guesses(self, size: int) -> Iterator[Statement]:
        """Yield the guessed graph, and the facts that each run has of it."""
        scope = self.scope
        models = [row.proof for row in self.inputs if isinstance(row.proof, Modelled)]
        files = [
            "separators.lp",
            "connection.lp",
            *(file for each in models for file in each.files),
        ]
        files += ["real_ancestry.lp"] * self.concludes
        if "pdsep" not in scope.phases:
            files += ["no_pdsep.lp", "triples.lp"] if "triples" in scope.phases else ["no_pdsep.lp"]
        yield from graph_program(size, scope.graphs)
        yield from map(truth_file, dict.fromkeys(files + ["history.lp"] * self.history))
        yield from (Code(each.rules) for each in models)
        yield from (fact("reads", row.name) for row in self.inputs)
        yield from [fact("reads", "ancestry")] * self.concludes
        yield from (fact("assuming", name) for name in scope.always_assumed)
        yield from (fact("may_assume", name) for name in scope.maybe_assumed)
        yield fact("tiers", size + self._spare_tiers)
        for bits in range(2**size):
            yield fact("term", bits, Function("set", (bits,)) if bits else EMPTY_SET)
        if self._takes_any_set:
            yield fact("nesting", lookups.GUESSED_DEPTH if self._depth is None else self._depth)
        runs = {number: _run_after(number) for number in range(self.stage) if self.history}
        runs[self.stage] = NOW
        for number, run in runs.items():
            yield fact("run", run)
            if number + 1 in runs:
                yield fact("before", run, runs[number + 1])
            if self._supsep_stage is not None and number >= self._supsep_stage:
                yield fact("has_supseps", run)
            if self._supsep_stage == number + 1 and not scope.cuts:
                yield fact("searched_after", run)

    def _bridges(self) -> Iterator[Clause]:
        """Join clauses that do not name their run to the guesses, which do."""
        x, y, z, last = map(Variable, "XYZW")
        yield Clause(Atom("claim", (NOW, x, y, last)), (holds("orient", self.rule, x, y, last),))
        concluded = holds("conclude", self.rule, x, y, last)
        yield from [Clause(Atom("related", (NOW, x, y, last)), (concluded,))] * self.concludes
        yield Clause(Atom("underline", (NOW, x, y, z, last)), (holds("underline", x, y, z, last),))
        yield Clause(Atom("matters", (NOW, x)), (holds("matters", x),))
        given = {row.name: len(row.kinds) for row in (INPUTS["node"], *self.inputs)}
        for name, arity in (given | {lookups.ANY_SET: 1}).items():
            columns = tuple(Variable(f"A{place}") for place in range(arity))
            yield Clause(Atom(name, columns), (holds(name, NOW, *columns),))


def _run_after(stage: int) -> str:
    return f"stage{stage}"


def _claiming(clause: Clause) -> Clause:
    name = "related" if clause.concludes else "claim"
    return replace(clause, head=Atom(name, clause.head.arguments[1:])) if clause.rule else clause
