"""The vocabulary: one row for each predicate that rules read or derive.

Checking, facts, explanations, saved results, the `lp` format, the prover and docs/vocabulary.md all
read this table. `predicates.py` says what each column means.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations

from cci_asp.graphs.partial import Mark
from cci_asp.language.predicates import (
    Empty,
    Entry,
    Input,
    Kind,
    Modelled,
    News,
    Question,
    RunView,
    Told,
    denies,
    says,
)
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import ANY
from cci_asp.record.ancestry import CLAIMS
from cci_asp.record.record import Record
from cci_asp.search.robust.parts import torn_pairs
from cci_asp.search.skeleton import pair

CONSTANTS = {
    Kind.MARK: ("tail", "arrow", "circle"),
    Kind.ASSUMPTION: ("acyclic", "no_latent", "no_selection"),
    Kind.STYLE: ("solid", "dotted"),
    Kind.RELATION: tuple(CLAIMS),
}
"""Every value of the kinds that have few."""

WORDS = {
    "arrow": "arrowhead",
    "acyclic": "no feedback loops",
    "no_latent": "no latent variables",
    "no_selection": "no selection bias",
}
"""How an explanation says a constant."""

ANSWERS = ("independent", "dependent")
ANCESTRAL_KNOWLEDGE = ("known_ancestor", "known_non_ancestor", "context")
KNOWLEDGE = ("tier", "forbidden", "required", *ANCESTRAL_KNOWLEDGE)

_V, _S = Kind.VERTEX, Kind.SET
_ROUTINE = Told.UNLESS_PHRASED
_NO_SAMPLE = Empty("none: a perfect test never contradicts itself")


def _answers(independent: bool, run: RunView) -> list[Question]:
    return [asked for asked, answer in run.answers.items() if answer.independent == independent]


def _stored_answers(independent: bool, record: Record) -> Iterator[tuple[object, ...]]:
    alpha = record.settings.get("alpha", 0.5)
    for test in record.evidence.answers:
        if (test.p_value > alpha) == independent:
            yield test.a, test.b, test.given


def _answer_row(name: str, news: News) -> Input:
    return Input(
        name,
        {"X": _V, "Y": _V, "S": _S},
        f"an `ask` found X and Y {name} given S; from the next round on",
        supply=partial(_answers, news is News.INDEPENDENT),
        words=(
            says(f"{{X}} and {{Y}} are {name} given {{S}}"),
            denies(f"no test has found {{X}} and {{Y}} {name} given {{S}}"),
        ),
        proof=Modelled("any true answers", ("answers.lp",)),
        axioms=("answers.lp",),
        stored=partial(_stored_answers, news is News.INDEPENDENT),
        symmetric=(0, 1),
        changes=frozenset({news}),
        test=lambda run, x, y, term: run.answers[*pair(x, y), term],
    )


def _known(kind: str, record: Record) -> Sequence[Sequence[str]]:
    groups: Sequence[Sequence[str]] = record.settings.get("knowledge", {}).get(kind, ())
    return groups


def _effect_row(name: str, meaning: str, verb: str) -> Input:
    return Input(
        name,
        {"X": _V, "Y": _V},
        meaning,
        supply=lambda run: (tuple(map(run.number, each)) for each in getattr(run.knowledge, name)),
        words=(
            says(f"background knowledge {verb} {{X}} -> {{Y}}"),
            denies(f"{{X}} -> {{Y}} is not {name}"),
        ),
        proof=Modelled("any true statements", ("real_ancestry.lp", "knowledge.lp")),
        axioms=("knowledge.lp",),
        stored=lambda record: map(tuple, _known(name, record)),
    )


def _ancestry_row(name: str, field: str, article: str) -> Input:
    return Input(
        name,
        {"X": _V, "Y": _V},
        f"X is known to be {article} ancestor of Y",
        supply=lambda run: (tuple(map(run.number, each)) for each in getattr(run.knowledge, field)),
        words=(
            says(f"background knowledge says that {{X}} is {article} ancestor of {{Y}}"),
            denies(f"no statement says that {{X}} is {article} ancestor of {{Y}}"),
        ),
        proof=Modelled("any true statements", ("real_ancestry.lp", "knowledge.lp")),
        axioms=("ancestral.lp",),
        stored=lambda record: map(tuple, _known(field, record)),
    )


_ROWS = (
    Input(
        "node",
        {"X": _V},
        "an observed variable",
        supply=lambda run: zip(range(len(run.names))),
        words=(says("{X} is a variable", _ROUTINE), denies("{X} is not a variable", _ROUTINE)),
        proof=Modelled("the observed variables", ("skeleton.lp",)),
        axioms=("skeleton.lp",),
        stored=lambda record: zip(record.nodes),
    ),
    Input(
        "adjacent",
        {"X": _V, "Y": _V},
        "X and Y have an edge",
        supply=lambda run: run.skeleton.edges(),
        words=(
            says("{X} and {Y} are adjacent", _ROUTINE),
            denies("{X} and {Y} are not adjacent", _ROUTINE),
            denies("{X} has no edge", _ROUTINE, Y=ANY),
            denies("{Y} has no edge", _ROUTINE, X=ANY),
        ),
        proof=Modelled("the edges that the pack's search can leave", ("skeleton.lp",)),
        axioms=("skeleton.lp",),
        stored=lambda record: ((edge.a, edge.b) for edge in record.edges),
        symmetric=(0, 1),
    ),
    Input(
        "mark",
        {"X": _V, "Y": _V, "M": Kind.MARK},
        "the mark at **Y's** end: `tail`, `arrow` or `circle`",
        supply=lambda run: [(x, y, mark) for (x, y), mark in run.ends().items()],
        words=(
            says("{X} *-- {Y}: tail at {Y}", M=Mark.TAIL),
            says("{X} *-> {Y}: arrowhead at {Y}", M=Mark.ARROW),
            says("{X} *-o {Y}: circle at {Y}", _ROUTINE, M=Mark.CIRCLE),
            denies("the edge from {X} has no circle at {Y}", _ROUTINE, M=Mark.CIRCLE),
            denies("the edge from {X} has no {M} at {Y}"),
            denies("{X} and {Y} are not adjacent", M=ANY),
            denies("{Y} has no {M} on any edge", X=ANY),
            denies("no edge from {X} has any {M} at its other end", Y=ANY),
            denies("{X} has no edge", Y=ANY, M=ANY),
            denies("{Y} has no edge", X=ANY, M=ANY),
            denies("no edge has any {M}", X=ANY, Y=ANY),
            denies("there is no edge", X=ANY, Y=ANY, M=ANY),
        ),
        proof=Modelled("any true marks", ("marks.lp",)),
        axioms=("marks.lp",),
        stored=lambda record: ((a, b, mark) for (a, b), mark in record.marks().items()),
        changes=frozenset({News.TAIL, News.ARROW}),
    ),
    Input(
        "sepset",
        {"X": _V, "Y": _V, "S": _S},
        "S is the minimal separating set of non-adjacent X and Y",
        # The empty sets are most of a large graph. engine/passes/sepsets.py matches them on demand.
        supply=lambda run: [(x, y, found.given) for (x, y), found in run.skeleton.sepsets.items()],
        words=(
            says("{X} and {Y} are independent given {S}"),
            denies("the separating set of {X} and {Y} is not {S}"),
            denies("{X} and {Y} have no separating set", S=ANY),
        ),
        proof=Modelled("any minimal separating set for each pair", ("sepsets.lp",)),
        axioms=("sepsets.lp",),
        stored=lambda record: ((*key, t.given) for key, t in record.evidence.sepsets.items()),
        symmetric=(0, 1),
        test=lambda run, x, y, _: run.skeleton.sepset(x, y),
    ),
    Input(
        "supsep",
        {"X": _V, "V": _V, "Y": _V, "S": _S},
        "S is SupSep(X,V,Y), from the stage that searches for it on",
        supply=lambda run: [(*triple, found.given) for triple, found in run.supseps.items()],
        words=(
            says("{X} and {Y} are independent given {S}"),
            denies("SupSep({X}, {V}, {Y}) is not {S}"),
            denies("no SupSep({X}, {V}, {Y}) was found", S=ANY),
        ),
        proof=Modelled("any minimal such sets", ("sepsets.lp", "supseps.lp")),
        axioms=("supseps.lp",),
        stored=lambda record: ((*key, t.given) for key, t in record.evidence.supseps.items()),
        symmetric=(0, 2),
        changes=frozenset({News.SUPSEPS}),
        test=lambda run, x, middle, y, _: run.supseps[min(x, y), middle, max(x, y)],
    ),
    Input(
        "member",
        {"S": _S, "V": _V},
        "V is in S, a set of `sepset` or `supsep`",
        supply=lambda run: (),  # The members of a set come with the facts that name it.
        words=(
            says("{V} is in {S}", _ROUTINE),
            denies("{V} is not conditioned on", _ROUTINE, S=EMPTY_SET),
            denies("{V} is not in {S}", _ROUTINE),
            denies("{V} is in no separating set", _ROUTINE, S=ANY),
            denies("no member of {S} is listed", _ROUTINE, V=ANY),
        ),
        proof=Modelled("the members of those sets", ("sepsets.lp",)),
        axioms=("members.lp",),
        stored=lambda record: (),
    ),
    _answer_row("independent", News.INDEPENDENT),
    _answer_row("dependent", News.DEPENDENT),
    Input(
        "unconfirmed",
        {"X": _V, "Y": _V},
        "a limit [cut the search](searching.md#limits) that might have removed this edge",
        supply=lambda run: run.skeleton.unconfirmed,
        words=(
            says("the edge between {X} and {Y} is unconfirmed"),
            denies("no edge between {X} and {Y} is unconfirmed"),
        ),
        proof=Modelled("any edges, real or not, whose ends are dependent", ("cuts.lp",)),
        axioms=("skeleton.lp",),
        stored=lambda record: ((edge.a, edge.b) for edge in record.edges if not edge.confirmed),
        symmetric=(0, 1),
    ),
    Input(
        "unconfirmed_arrow",
        {"X": _V, "Y": _V},
        "an unconfirmed edge has an arrowhead at Y, which holds whether or not the edge is real",
        supply=lambda run: [
            (x, y)
            for (x, y), mark in run.ends().items()
            if mark == Mark.ARROW and pair(x, y) in run.skeleton.unconfirmed
        ],
        words=(
            says("{X} *-> {Y}: arrowhead at {Y}, on an unconfirmed edge"),
            denies("no unconfirmed edge from {X} has an arrowhead at {Y}"),
        ),
        proof=Modelled(
            "any true such marks",
            rules="unconfirmed_arrow(R,X,Y) :- unconfirmed(R,X,Y), mark(R,X,Y,arrow).",
        ),
        axioms=("marks.lp",),
        stored=lambda record: (
            (way.a, way.b)
            for edge in record.edges
            for way in (edge, edge.reversed())
            if not edge.confirmed and way.mark_b is Mark.ARROW
        ),
        changes=frozenset({News.ARROW}),
    ),
    Input(
        "ambiguous",
        {"X": _V, "V": _V, "Y": _V},
        "[tests disagree](samples.md) on whether V is a collider between X and Y",
        supply=lambda run: run.skeleton.ambiguous,
        words=(
            says("the tests disagree on whether {V} is a collider between {X} and {Y}", _ROUTINE),
            denies("the triple {X}, {V}, {Y} is not ambiguous", _ROUTINE),
        ),
        proof=_NO_SAMPLE,
        axioms=("samples.lp",),
        stored=lambda record: record.evidence.ambiguous,
        symmetric=(0, 2),
    ),
    Input(
        "doubtful",
        {"X": _V},
        "[tests contradict one another](samples.md) around X",
        supply=lambda run: zip(run.skeleton.doubtful),
        words=(
            says("tests contradict one another around {X}", _ROUTINE),
            denies("no contradiction was found among the tests around {X}", Told.NEVER),
            denies("no contradiction was found among the tests", Told.NEVER, X=ANY),
        ),
        proof=_NO_SAMPLE,
        axioms=("samples.lp",),
        stored=lambda record: zip(record.evidence.doubtful),
    ),
    Input(
        "torn",
        {"X": _V, "Y": _V},
        "X and Y are clearly dependent, although no edges connect them",
        supply=lambda run: torn_pairs(run.skeleton),
        words=(
            says("{X} and {Y} are clearly dependent, although no edges connect them"),
            denies("{X} and {Y} are not torn apart", Told.NEVER),
        ),
        proof=_NO_SAMPLE,
        axioms=("samples.lp",),
        stored=lambda record: record.torn,
        symmetric=(0, 1),
    ),
    Input(
        "barred",
        {"X": _V, "Y": _V},
        "[knowledge removed](knowledge.md) the edge, and no test did; so `sepset` says nothing",
        supply=lambda run: run.skeleton.barred,
        words=(
            says("only the knowledge parts {X} and {Y}"),
            denies("{X} and {Y} are not parted by knowledge alone", Told.NEVER),
        ),
        proof=Empty("none: a perfect test never contradicts true knowledge"),
        axioms=("samples.lp",),
        stored=lambda record: record.barred,
        symmetric=(0, 1),
    ),
    Input(
        "tier",
        {"X": _V, "N": Kind.NUMBER},
        "[background knowledge](knowledge.md) puts X in tier N, counted from 1",
        supply=lambda run: (
            (run.number(name), place)
            for place, tier in enumerate(run.knowledge.tiers, 1)
            for name in tier
        ),
        words=(
            says("background knowledge puts {X} in tier {N}"),
            denies("{X} is not in tier {N}"),
            denies("{X} is in no tier", N=ANY),
        ),
        proof=Modelled("any true tiers", ("real_ancestry.lp", "knowledge.lp")),
        axioms=("knowledge.lp",),
        stored=lambda record: (
            (name, place) for place, tier in enumerate(_known("tiers", record), 1) for name in tier
        ),
    ),
    _effect_row("forbidden", "X is known to be no direct cause of Y", "forbids"),
    _effect_row("required", "X is known to be a direct cause of Y", "requires"),
    _ancestry_row("known_ancestor", "ancestors", "an"),
    _ancestry_row("known_non_ancestor", "non_ancestors", "no"),
    Input(
        "context",
        {"X": _V},
        "X is [set from outside](contexts.md); every other variable belongs to the system",
        supply=lambda run: zip(map(run.number, run.knowledge.contexts)),
        words=(says("{X} is a context, set from outside"), denies("{X} is not a context")),
        proof=Modelled("any true set of contexts", ("real_ancestry.lp", "knowledge.lp")),
        axioms=("ancestral.lp",),
        stored=lambda record: zip(record.contexts),
    ),
    Input(
        "assumed",
        {"A": Kind.ASSUMPTION},
        "the run assumes `acyclic`, `no_latent` or `no_selection`",
        supply=lambda run: zip(run.assumptions.constants()),
        words=(
            says("assumed: {A}"),
            denies("not assumed: {A}"),
            denies("nothing is assumed", A=ANY),
        ),
        proof=Modelled("any true assumptions that a run may make", ("assumed.lp",)),
        axioms=("graph.lp",),
        stored=lambda record: zip(record.settings.get("assumed", ())),
    ),
    Input(
        "queried",
        {"X": _V, "Y": _V},
        "it is [asked](ancestry.md#your-own-rules) whether X is an ancestor of Y",
        supply=lambda run: permutations(range(len(run.names)), 2),
        words=(
            says("it is asked whether {X} is an ancestor of {Y}", Told.NEVER),
            denies("it is not asked whether {X} is an ancestor of {Y}"),
        ),
        proof=Modelled("any pairs", ("queried.lp",)),
        axioms=("queried.lp",),
        stored=lambda record: (),
    ),
)

INPUTS = {row.name: row for row in _ROWS}
"""What rules read."""

OUTPUTS = {
    row.name: row
    for row in (
        Entry(
            "orient",
            {"Rule": Kind.OTHER, "X": _V, "Y": _V, "M": Kind.MARK},
            "rule `Rule`, a constant, puts M (`tail` or `arrow`) at **Y's** end of the edge "
            "between X and Y",
        ),
        Entry(
            "ask",
            {"X": _V, "Y": _V, "S": _S},
            "test X and Y given S, which is a set or `plus(Set,V)`; `plus` may nest",
        ),
        Entry(
            "underline",
            {"X": _V, "V": _V, "Y": _V, "Style": Kind.STYLE},
            "`solid`: V is an ancestor of X, Y or selection. `dotted`: it is not, and yet some set "
            "that holds V separates X and Y. [CCD](packs.md) derives these",
        ),
        Entry(
            "conclude",
            {"Rule": Kind.OTHER, "X": _V, "Y": _V, "R": Kind.RELATION},
            "rule `Rule`, a constant, finds that a directed path does (`ancestor`) or does not "
            "(`non_ancestor`) lead from X to Y, for [any pair](ancestry.md). "
            "`ancestor_or_selected` says what a tail does: one leads to Y or to selection",
        ),
    )
}
"""What rules derive."""

RESERVED = frozenset(
    {"node", "adjacent", "mark", "sepset", "supsep", "member", *ANSWERS, "unconfirmed", "ambiguous"}
    | {"doubtful", "tier", "forbidden", "required", "assumed", "orient", "ask", "underline"}
)
"""The names that no helper may take. This set never grows: a file that already has a helper named
like a newer predicate keeps its own meaning."""


def entry(name: str) -> Entry | None:
    """Return a predicate's row."""
    return INPUTS.get(name) or OUTPUTS.get(name)
