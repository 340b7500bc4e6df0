"""The pass that joins rule files into one program, by making each helper private to its file.

A file sees its own helpers first, then those of the files it came with, then the pack's and the
library's. Nothing built in ever sees a user's helper, and a helper added to the library later
cannot change a user's file.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count

from cci_asp.errors import did_you_mean
from cci_asp.language.clauses import Atom, Clause, Predicate, Signature
from cci_asp.language.files import RuleFile
from cci_asp.language.vocabulary import INPUTS, OUTPUTS, RESERVED

Helpers = Mapping[Predicate, Sequence[Clause]]

_CONCLUDE = ("conclude", 4)


@dataclass(frozen=True)
class Namespace:
    """The helpers that one file sees: for each, the numbers and paths of the nearest owners."""

    scope: int
    owners: Mapping[Signature, Mapping[int, str]]

    def link(self, clause: Clause) -> Clause:
        """Return the clause with each helper tied to its file."""
        atoms = (*clause.head.unpooled(), *clause.atoms())
        return _with_scopes(clause, tuple((a.signature, self._scope_of(a)) for a in atoms))

    def faults(self, clause: Clause) -> Iterator[str]:
        """Say which atoms of a clause that is not linked yet refer to nothing, or to too much."""
        for pooled in (clause.head, *(atom for each in clause.body for atom in each.pooled_atoms)):
            place = f"{clause.file}:{pooled.line}"
            causes = [cause for atom in pooled.unpooled() if (cause := self._fault(atom))]
            if not causes and len(set(map(self._scope_of, pooled.unpooled()))) > 1:
                causes.append(f"the pool `{pooled}` mixes the predicates of different files")
            yield from (f"{place}: {cause}" for cause in causes)

    def _scope_of(self, atom: Atom) -> int | None:
        owners = self.owners.get(atom.signature, {})
        return self.scope if self.scope in owners else next(iter(owners), None)

    def _fault(self, atom: Atom) -> str | None:
        name, arity = atom.signature
        if owners := self.owners.get(atom.signature):
            if self.scope in owners or len(owners) == 1:
                return None
            return f"{name}/{arity} is ambiguous: {' and '.join(owners.values())} both define it"
        known = dict(iter(self.owners))
        known |= {row.name: len(row.kinds) for row in (*INPUTS.values(), *OUTPUTS.values())}
        if name not in known:
            return f"unknown predicate {name}/{arity}{did_you_mean(name, known)}"
        return (
            None if known[name] == arity else f"{name} takes {known[name]} arguments, not {arity}"
        )


@lru_cache(maxsize=4096)  # The built-in clauses are linked alike in nearly every program.
def _with_scopes(clause: Clause, scopes: tuple[tuple[Signature, int | None], ...]) -> Clause:
    found = dict(scopes)
    return clause.map_atoms(lambda atom: replace(atom, scope=found[atom.signature]))


def namespaces(
    layers: Sequence[Sequence[RuleFile]], first_scopes: Mapping[int, int] | None = None
) -> dict[RuleFile, Namespace]:
    """Number the files. Each layer of them sees itself and the layers before it.

    `first_scopes` gives some layers, by their place, numbers of their own.
    """
    found: dict[RuleFile, Namespace] = {}
    visible: dict[Signature, dict[int, str]] = {}
    free, first_scopes = count(), first_scopes or {}
    for place, layer in enumerate(layers):
        numbers = count(first_scopes[place]) if place in first_scopes else free
        scopes = {file: next(numbers) for file in layer}
        defined: dict[Signature, dict[int, str]] = defaultdict(dict)
        for file, scope in scopes.items():
            for clause in file.clauses:
                if clause.head.name not in RESERVED:
                    defined[clause.head.signature][scope] = file.path
        visible = visible | defined
        found |= {file: Namespace(scope, visible) for file, scope in scopes.items()}
    return _with_conclusions(found)


def concluding_files(files: Mapping[RuleFile, Namespace]) -> list[RuleFile]:
    """Return the files in which `conclude/4` is the vocabulary's."""
    defining = (f for f in files if any(c.head.signature == _CONCLUDE for c in f.clauses))
    return [file for file in defining if _CONCLUDE not in files[file].owners]


def _with_conclusions(files: dict[RuleFile, Namespace]) -> dict[RuleFile, Namespace]:
    """`conclude/4` stays a helper only in a file where a mark, question or underline needs it."""
    defining = {f for f in files if any(c.head.signature == _CONCLUDE for c in f.clauses)}
    if not defining:
        return files
    linked = [names.link(clause) for file, names in files.items() for clause in file.clauses]
    needed = reachable((c for c in linked if not c.head.is_helper), helper_definitions(linked))
    helping = {clause.head.scope for clause in needed if clause.head.signature == _CONCLUDE}

    def narrowed(file: RuleFile, names: Namespace) -> Namespace:
        owners = dict(names.owners)
        kept = {n: path for n, path in owners.pop(_CONCLUDE, {}).items() if n in helping}
        if kept and (file not in defining or names.scope in helping):
            owners[_CONCLUDE] = kept
        return Namespace(names.scope, owners)

    return {file: narrowed(file, names) for file, names in files.items()}


def helper_definitions(clauses: Iterable[Clause]) -> dict[Predicate, list[Clause]]:
    """Group the clauses of helper predicates by predicate."""
    definitions = defaultdict(list)
    for clause in clauses:
        if clause.head.is_helper:
            definitions[clause.head.predicate].append(clause)
    return dict(definitions)


def reachable(targets: Iterable[Clause], definitions: Helpers) -> list[Clause]:
    """Return the helper clauses that the targets need, directly or not."""
    needed: dict[Predicate, Sequence[Clause]] = {}
    pending = list(targets)
    while pending:
        for atom in pending.pop().atoms():
            if atom.is_helper and atom.predicate not in needed:
                needed[atom.predicate] = definitions.get(atom.predicate, ())
                pending += needed[atom.predicate]
    return [clause for clauses in needed.values() for clause in clauses]
