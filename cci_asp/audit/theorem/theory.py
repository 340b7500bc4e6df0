"""Reads `rules/lemmas/`, and the invariants beside helpers, as linked clauses.

A statement is kept as a clause whose body holds where the statement fails.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache
from pathlib import PurePosixPath

from cci_asp.errors import RuleError, did_you_mean
from cci_asp.graphs.assumptions import FEATURES
from cci_asp.language.clauses import Atom, Clause, ParsedFile, Predicate, Role, Signature
from cci_asp.language.comments import annotations_in
from cci_asp.language.files import RULES_ROOT, RuleFile, built_in_text, rule_file
from cci_asp.language.linking import Helpers, Namespace, helper_definitions, reachable
from cci_asp.language.parsing import parse_statements
from cci_asp.language.passes import rewritten
from cci_asp.language.predicates import Kind
from cci_asp.language.program import Program
from cci_asp.language.vocabulary import INPUTS

FOLDER = "lemmas"

GRAPH = -1
"""The scope of the relations of the true graph. No rule file has it, so no rule can read them."""

REAL = "real_"
"""Before a name, it means the graph's relation even where a helper is so named."""

_V, _S = Kind.VERTEX, Kind.SET
DOMAINS = {"vertex": (_V,), "vertex_set": (_S,)}
PRIMITIVES: Mapping[str, tuple[Kind, ...]] = DOMAINS | {
    "inside": (_S, _V),
    "causes": (_V, _V),
    "selected": (_V,),
    "separated": (_V, _V, _S),
    "minimal": (_V, _V, _S, _S),
    "into": (_V, _V),
    "into_both": (_V, _V),
    **dict.fromkeys((*FEATURES, "sigma", "complete", "pdsep", "rechecked"), ()),
}
"""The relations that definitions/graph.lp and given/skeleton.lp describe in words."""

ON_DEMAND = ("connected", "relevant", "subset")
"""The relations that hold of nearly any vertices and sets."""

_DEFINITIONS = ("graph", "walks", "claims", "corollaries", "loops", "descent")
"""The files of definitions/, each of whose invariants may rest on those before it."""


@dataclass(frozen=True)
class Lemma:
    """A fact about graphs that proofs take on trust. `needs` are its assumptions, in words."""

    name: str
    title: str
    needs: str
    statements: tuple[Clause, ...]


@dataclass(frozen=True, eq=False)
class Invariant:
    """A statement that is proved before it is used, by induction if its first premise is recursive.

    Attributes:
        keyword: A `step` serves only up to the next invariant; a `corollary` serves every proof.
        topics: The helpers that it is about. It serves the proofs that read one of them.
    """

    statement: Clause
    keyword: str
    topics: tuple[Predicate, ...]

    @property
    def subject(self) -> Predicate | None:
        """The predicate of its first premise."""
        return next((atom.predicate for atom in self.statement.atoms(Role.POSITIVE)), None)

    @property
    def is_general(self) -> bool:
        """Whether it is a consequence of the lemmas about graphs, and about no rule's helper."""
        return self.statement.file.startswith(f"{FOLDER}/definitions/")

    @property
    def names(self) -> str:
        return " and ".join(dict.fromkeys(topic.name for topic in self.topics))

    @property
    def description(self) -> str:
        about = f" of {self.names}" if self.topics else ""
        return f"the {self.keyword}{about} at {self.statement.place}"


@cache
def definitions() -> Helpers:
    """Return the clauses that define relations of the true graph."""
    return helper_definitions(
        _linked(clause) for file in _definition_files() for clause in file.clauses
    )


@cache
def lemmas() -> tuple[Lemma, ...]:
    """Return the lemmas, one for each file of the folder."""
    found = []
    for path in sorted((RULES_ROOT / FOLDER).glob("*.lp")):
        name = f"{FOLDER}/{path.name}"
        lines = [line.removeprefix("%").strip() for line in built_in_text(name).split("\n")]
        needs = next(line for line in lines if line.startswith("Needs:"))
        title = " ".join(lines[: lines.index("")])
        found.append(Lemma(path.stem, title, needs.removeprefix("Needs:").strip(" ."), _read(name)))
    return tuple(found)


def given(name: str) -> tuple[Clause, ...]:
    """Return the statements of a file of given/."""
    return _read(f"{FOLDER}/given/{name}")


def statements(text: str, path: str = "<statement>") -> list[Clause]:
    """Return statements about the true graph and the inputs."""
    return _linked_statements(ParsedFile(tuple(parse_statements(path, text)), {}))


@cache
def general_invariants() -> tuple[Invariant, ...]:
    """Return what is to be proved from the lemmas alone, in order."""
    return tuple(
        each for file in _definition_files() for each in _invariants(file, None, definitions())
    )


def invariants(program: Program) -> Iterator[list[Invariant]]:
    """Yield the invariants of each of a program's files.

    Raises:
        RuleError: With the file and line of a faulty one.
    """
    return (
        list(_invariants(file, names, program.helpers)) for file, names in program.files.items()
    )


def label(predicate: Predicate, helpers: Helpers) -> str:
    """Return a word for where a predicate comes from: the graph, the run, or a helper's file."""
    if predicate.scope in (None, GRAPH):
        return "run" if predicate.scope is None else "graph"
    return PurePosixPath(helpers[predicate][0].file).stem


@cache
def _definition_files() -> tuple[RuleFile, ...]:
    names = (f"{FOLDER}/definitions/{name}.lp" for name in _DEFINITIONS)
    return tuple(rule_file(name, built_in_text(name), True) for name in names)


@cache
def _graph_signatures() -> Set[Signature]:
    defined = {clause.head.signature for file in _definition_files() for clause in file.clauses}
    return defined | {(name, len(kinds)) for name, kinds in PRIMITIVES.items()}


@cache
def _read(name: str) -> tuple[Clause, ...]:
    return tuple(statements(built_in_text(name), name))


def _linked_statements(parsed: ParsedFile, names: Namespace | None = None) -> list[Clause]:
    return [replace(_linked(each, names, each.head), head=each.head) for each in rewritten(parsed)]


def _invariants(file: RuleFile, names: Namespace | None, helpers: Helpers) -> Iterator[Invariant]:
    own = {Predicate(*clause.head.signature, GRAPH) for clause in file.clauses}
    for keyword, line, text in annotations_in(file.text):
        parsed = file.parsed._replace(clauses=tuple(parse_statements(file.path, text, line)))
        for statement in _linked_statements(parsed, names):
            atoms = (atom.predicate for atom in statement.atoms())
            named = [each for each in dict.fromkeys(atoms) if each in (helpers if names else own)]
            if names and not named and keyword != "step":
                raise RuleError(f"{statement.place}: this {keyword} names no helper")
            yield Invariant(statement, keyword, _highest(named, helpers))


def _highest(named: Sequence[Predicate], helpers: Helpers) -> tuple[Predicate, ...]:
    """Leave out each predicate that another reads, unless it reads that one too."""
    below = {each: {c.head.predicate for c in reachable(helpers[each], helpers)} for each in named}
    return tuple(a for a in named if all(b in below[a] for b in named if a in below[b]))


def _linked(clause: Clause, names: Namespace | None = None, skip: Atom | None = None) -> Clause:
    def link(atom: Atom) -> Atom:
        name, arity = atom.signature
        place = f"{clause.file}:{atom.line}"
        if atom is skip:
            return atom
        if atom.alternatives:
            raise RuleError(f"{place}: a condition of a statement cannot hold the pool `{atom}`")
        if names and atom.signature in names.owners:
            for fault in names.faults(replace(clause, head=atom, body=())):
                raise RuleError(fault)
            return names.link(Clause(atom)).head
        if (name.removeprefix(REAL), arity) in _graph_signatures():
            return replace(atom, name=name.removeprefix(REAL), scope=GRAPH)
        if name in INPUTS and len(INPUTS[name].kinds) == arity:
            return atom
        known = dict(iter(_graph_signatures())) | {n: len(row.kinds) for n, row in INPUTS.items()}
        known |= dict(iter(names.owners)) if names else {}
        if name in known:
            raise RuleError(f"{place}: {name} takes {known[name]} arguments, not {arity}")
        raise RuleError(f"{place}: unknown predicate {name}/{arity}{did_you_mean(name, known)}")

    return clause.map_atoms(link)
