"""Background knowledge as one run uses it: what it makes the run assume, and what it did.

The notes only read a finished result. What a statement did is looked up in the derivations.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from cci_asp.data.dataset import Dataset
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.knowledge_file import KnowledgeSource, Pair, Statement, load_knowledge
from cci_asp.knowledge import Knowledge
from cci_asp.language.program import KNOWLEDGE_STAGE, Program, covers
from cci_asp.record.record import Record
from cci_asp.text.decoding import Passage
from cci_asp.text.names import counted, joined

_MOST_NAMED = 12
"""A note spells out so many statements or pairs. Further statements get their lines only."""

_NO_SELECTION = (
    "Selection bias is assumed absent, so that {} can give arrowheads; --selection-bias drops "
    "that assumption, and those arrowheads with it."
)
_RULES = {kind: f"knowledge_{kind}" for kind in ("tier", "forbidden", "required")}

AnyRecord = TypeVar("AnyRecord", bound=Record)


@dataclass(frozen=True)
class Background:
    """The knowledge and the assumptions of a run. `statements` is None if none was given."""

    program: Program
    assumptions: Assumptions
    knowledge: Knowledge = field(default_factory=Knowledge)
    statements: tuple[Statement, ...] | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def resolve(
        cls,
        knowledge: KnowledgeSource | None,
        program: Program,
        names: Sequence[str],
        left_out: Iterable[str] = (),
        selection_bias: bool | None = None,
        contexts: Sequence[str] = (),
    ) -> Background:
        """Tie knowledge to the variables, and settle whether the run allows for selection.

        `left_out` are variables that statements may name in vain: excluded columns, or hidden
        vertices. The program comes back with the rules that the knowledge needs.

        Raises:
            InputError: Names are unknown, or the knowledge is malformed or contradicts itself.
        """
        assumptions = program.pack.assumptions.override(selection=selection_bias)
        if knowledge is None and not contexts:
            return cls(program, assumptions)
        source = Knowledge() if knowledge is None else knowledge
        known, statements = load_knowledge(source, names, left_out, contexts)
        program = program.with_knowledge.reading(known.inputs)
        notes = [_about_contexts(known.contexts)] if known.contexts else []
        if known.denials and selection_bias is None and assumptions.selection:
            assumptions = assumptions.override(selection=False)
            notes.append(_NO_SELECTION.format(joined(known.denials)))
        return cls(program, assumptions, known, statements, tuple(notes))

    @classmethod
    def of_data(
        cls,
        knowledge: KnowledgeSource | None,
        program: Program,
        dataset: Dataset,
        selection_bias: bool | None = None,
        contexts: Sequence[str] = (),
    ) -> Background:
        """Resolve the knowledge that was given, or else any that stands below the data."""
        source = dataset.knowledge if knowledge is None else knowledge
        names, left_out = dataset.names, dataset.left_out
        contexts = list(dict.fromkeys((*dataset.contexts, *contexts)))
        found = cls.resolve(source, program, names, left_out, selection_bias, contexts)
        if not dataset.knowledge:
            return found
        below = f"the knowledge below the data, from line {dataset.knowledge.first_line + 1}"
        note = f"Used {below}." if knowledge is None else f"--knowledge takes the place of {below}."
        return replace(found, notes=(note, *found.notes))

    def annotate(self, result: AnyRecord) -> AnyRecord:
        """Return the result with notes on what the knowledge did, and on what had no effect."""
        if self.statements is None:
            return result
        notes = (*self.notes, *_Effects(self, result).notes())
        return replace(result, notes=(*result.notes, *notes))


def contexts_in(
    dataset: Dataset, knowledge: Knowledge | Passage | None, contexts: Sequence[str]
) -> Sequence[str]:
    """Return the columns that are contexts, before the data are checked any further.

    Knowledge that has none is not looked at, so its faults wait until the data are in order.
    """
    source = (dataset.knowledge if knowledge is None else knowledge) or Knowledge()
    if not (
        source.contexts if isinstance(source, Knowledge) else "contexts" in source.text.lower()
    ):
        source = Knowledge()
    if source == Knowledge() and not contexts:
        return dataset.contexts
    named = (*dataset.contexts, *contexts)
    return load_knowledge(source, dataset.names, dataset.left_out, named)[0].contexts


class _Effects:
    """Finds what became of each statement."""

    def __init__(self, background: Background, result: Record) -> None:
        self.background, self.result, self.used = background, result, set(result.nodes)
        knowledge = background.knowledge
        self.tier_of = {name: i for i, tier in enumerate(knowledge.tiers) for name in tier}
        self.edges = {pair for edge in result.edges for pair in _both_ways(edge.a, edge.b)}
        self.across = [pair for pair in self.edges if self._in_two_tiers(*pair)]
        self.rules: dict[Pair, set[str]] = defaultdict(set)
        self.marks = 0
        for (a, b), derivation in result.evidence.derivations.items():
            self.marks += derivation.stage == KNOWLEDGE_STAGE
            for pair in _both_ways(a, b):
                self.rules[pair].add(derivation.rule)
        self.removed = {
            way
            for pair in knowledge.forbidden
            if pair not in self.edges and result.sepset(*pair) is None
            for way in _both_ways(*pair)
        }
        stages = (stage for stage in background.program.stages if not stage.concludes)
        clauses = (clause for stage in stages for clause in stage.clauses)
        others = [clause for clause in clauses if not covers(KNOWLEDGE_STAGE, clause.rule or "")]
        self.read_elsewhere = {
            atom.name
            for clause in (*others, *background.program.needs(others))
            for atom in clause.atoms()
        }

    def notes(self) -> Iterator[str]:
        if not self.background.statements:
            yield "The knowledge holds no statement, so it had no effect."
            return
        if self.marks:
            yield f"The knowledge put {counted(self.marks, 'mark')}, before any other rule."
        if removed := sorted(f"{a} with {b}" for a, b in self.removed if a < b):
            yield (
                f"The knowledge contradicts the tests: it allows no direct effect either way, and "
                f"so removed {counted(len(removed), 'edge')} that no test did: "
                f"{joined(removed, _MOST_NAMED)}."
            )
        idle = defaultdict(list)
        for statement in self.background.statements:
            if reason := self._why_idle(statement):
                idle[reason].append(statement)
        for reason, statements in idle.items():
            yield f"Knowledge with no effect, since {reason}: {_named(statements)}."

    def _why_idle(self, statement: Statement) -> str | None:
        kind, assumptions = statement.kind, self.background.assumptions
        if kind in ("tier", "contexts"):
            if not statement.members:
                return "it names no variable"
            if not (members := self.used.intersection(statement.members)):
                return "it is about variables that are left out"
            pairs = [pair for pair in self.across if pair[0] in members]
        else:
            if not statement.pairs:
                return "it pairs no two different variables"
            if not (pairs := [pair for pair in statement.pairs if self.used.issuperset(pair)]):
                return "it is about variables that are left out"
        # Whatever the rules did, a required effect has kept the search from removing its edge, and
        # the kinds without a rule of their own answer questions of ancestry.
        if kind == "required" or kind not in _RULES:
            return None
        if any(_RULES[kind] in self.rules[pair] for pair in pairs):
            return None
        if kind in self.read_elsewhere or self._removed_an_edge(statement, pairs):
            return None
        if _RULES[kind] not in self.background.program.rules:
            return f"the rule {_RULES[kind]} is left out"
        if kind == "tier" and len(set(self.tier_of.values())) < 2:
            return "no other tier holds a variable"
        if kind == "tier" and assumptions.selection:
            return "tiers orient nothing where selection bias is allowed for"
        if not (adjacent := self.edges.intersection(pairs)):
            return "no edge leads to another tier" if kind == "tier" else "no such edge was found"
        if kind == "forbidden" and not assumptions.direct_edges:
            return (
                "an edge need not be a direct effect under this pack, and so is neither removed "
                "nor oriented by forbidding one (tiers can give arrowheads)"
            )
        if any(self.rules[pair].intersection(_RULES.values()) for pair in adjacent):
            return "another statement gave the same marks"
        if any((conflict.a, conflict.b) in adjacent for conflict in self.result.conflicts):
            return "other statements claim the opposite marks, under this pack's assumptions"
        return "a limit left its edges unconfirmed"

    def _removed_an_edge(self, statement: Statement, pairs: Sequence[Pair]) -> bool:
        if statement.kind != "tier":
            return not self.removed.isdisjoint(pairs)
        return any(a in statement.members and self._in_two_tiers(a, b) for a, b in self.removed)

    def _in_two_tiers(self, a: str, b: str) -> bool:
        return a in self.tier_of and b in self.tier_of and self.tier_of[a] != self.tier_of[b]


def _about_contexts(contexts: Sequence[str]) -> str:
    return (
        f"{'Contexts' if len(contexts) > 1 else 'Context'}, taken to be set from outside: "
        f"{joined(contexts, _MOST_NAMED)}. No other variable causes a context, or shares a latent "
        "cause with one."
    )


def _both_ways(a: str, b: str) -> tuple[Pair, Pair]:
    return (a, b), (b, a)


def _named(statements: Sequence[Statement]) -> str:
    texts = [f"{each.text} (line {each.line})" if each.line else each.text for each in statements]
    further = sorted({each.line for each in statements[_MOST_NAMED:] if each.line})
    if not further:
        return joined(texts, _MOST_NAMED)
    lines = set(further)
    starts = [line for line in further if line - 1 not in lines]
    ends = [line for line in further if line + 1 not in lines]
    runs = (str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
    return f"{', '.join(texts[:_MOST_NAMED])}, and also at line {', '.join(runs)}"
