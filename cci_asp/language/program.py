"""A pack and a user's files, checked and linked: everything that one run may execute."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from cci_asp.errors import CciWarning, InputError, RuleError, did_you_mean
from cci_asp.language import checking
from cci_asp.language.clauses import Clause, Predicate
from cci_asp.language.files import RuleFile, Source, built_in_folder, read_rules
from cci_asp.language.kinds import Kinds, certain_kinds, likely_kinds, of_vocabulary
from cci_asp.language.linking import Helpers, Namespace, helper_definitions, namespaces, reachable
from cci_asp.language.packs import Pack, load_pack

PathLike = str | os.PathLike[str]
KNOWLEDGE_STAGE = "knowledge"
_TRIPLES = ("unshielded", "collider", "non_collider", "v_structure")


@dataclass(frozen=True, eq=False)
class Stage:
    """The clauses that derive orient, ask or underline in one stage."""

    name: str
    clauses: tuple[Clause, ...]
    phase: str | None = None


@dataclass(frozen=True, eq=False)
class Program:
    """Linked rules. It holds the files' text, so it can be sent to another machine."""

    pack: Pack
    stages: tuple[Stage, ...]
    files: Mapping[RuleFile, Namespace]
    helpers: Helpers
    certain_kinds: Kinds
    likely_kinds: Kinds
    phrases: Mapping[Predicate, str]

    @cached_property
    def rules(self) -> dict[str, Stage]:
        """Each rule's name with its first stage, in the order in which they run."""
        rules: dict[str, Stage] = {}
        for stage in self.stages:
            rules |= {c.rule: stage for c in stage.clauses if c.rule and c.rule not in rules}
        return rules

    @cached_property
    def built_in(self) -> bool:
        """Whether every file came with cci-asp, and so is known to ground quickly."""
        return all(file.built_in for file in self.files)

    @cached_property
    def triples(self) -> set[Predicate]:
        """The library's predicates whose first and last argument have a common neighbour."""
        library = {file.path for file in built_in_folder("lib")}
        return {
            predicate
            for predicate, (clause, *_) in self.helpers.items()
            if clause.file in library and clause.head.name in _TRIPLES
        }

    def needs(self, clauses: Iterable[Clause]) -> list[Clause]:
        """Return the helper clauses that these clauses rest on."""
        return reachable(clauses, self.helpers)

    def matching(self, name: str) -> list[str]:
        """Return the rules that a name covers: `rule1` covers `rule1_tail` but not `rule10`."""
        if found := [rule for rule in self.rules if _covers(name, rule)]:
            return found
        raise InputError(
            f"unknown rule {name!r}: `cci-asp rules` lists them{did_you_mean(name, self.rules)}"
        )

    def without(self, rules: Iterable[str]) -> Program:
        """Return the program less the named rules."""
        dropped = set(rules)
        return self.dropping(
            {c for stage in self.stages for c in stage.clauses if c.rule in dropped}
        )

    def dropping(self, clauses: set[Clause]) -> Program:
        """Return the program less these clauses, and the questions of files left with no rule."""
        stages = []
        for stage in self.stages:
            kept = [clause for clause in stage.clauses if clause not in clauses]
            emptied = {c.file for c in stage.clauses if c.rule} - {c.file for c in kept if c.rule}
            kept = [c for c in kept if c.file not in emptied or c.head.name != "ask"]
            stages.append(
                stage if len(kept) == len(stage.clauses) else replace(stage, clauses=tuple(kept))
            )
        return replace(self, stages=tuple(stages))


def load_program(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] | PathLike = (),
    without: Iterable[str] | str = (),
    knowledge: bool = False,
) -> Program:
    """Load, check and link a pack and a user's rule files, which join the last stage.

    Raises:
        InputError: If a file, the pack or a name in `without` is faulty.
    """
    loaded = load_pack(pack)
    paths = [rules] if isinstance(rules, str | os.PathLike) else list(rules)
    distinct = {Path(path).resolve(): Source(Path(path)) for path in paths}
    user_files = tuple(map(read_rules, distinct.values()))
    for file in user_files:
        if not file.clauses:
            warnings.warn(f"{file.path} holds no rule", CciWarning, stacklevel=3)
    return assemble(
        loaded,
        tuple(tuple(map(read_rules, stage.files)) for stage in loaded.stages),
        user_files,
        (without,) if isinstance(without, str) else tuple(without),
        knowledge,
    )


@lru_cache(maxsize=64)
def assemble(
    pack: Pack,
    stage_files: tuple[tuple[RuleFile, ...], ...],
    user_files: tuple[RuleFile, ...],
    without: tuple[str, ...],
    knowledge: bool,
) -> Program:
    """Link parsed files into a program."""
    known = built_in_folder(KNOWLEDGE_STAGE) if knowledge else ()
    pack_files = tuple(dict.fromkeys(file for files in stage_files for file in files))
    user_files = tuple(file for file in user_files if file not in pack_files)
    files = namespaces([built_in_folder("lib"), known, pack_files, user_files])
    linked = {file: list(map(names.link, file.clauses)) for file, names in files.items()}
    clauses = [clause for file_clauses in linked.values() for clause in file_clauses]
    unknown = (
        each for file, names in files.items() for c in file.clauses for each in names.faults(c)
    )
    checking.refuse((*unknown, *checking.misspelt_heads(clauses)))
    helpers = helper_definitions(clauses)
    defining = [clause for clause in clauses if clause.head.is_helper]
    given = of_vocabulary()
    checking.refuse(fault for clause in clauses for fault in checking.misuses(clause, given))
    checking.refuse(checking.negative_loops(helpers))

    def outputs(files: Iterable[RuleFile]) -> tuple[Clause, ...]:
        return tuple(c for file in files for c in linked[file] if not c.head.is_helper)

    stages = [Stage(KNOWLEDGE_STAGE, outputs(known))] if known else []
    for place, (stage, own) in enumerate(zip(pack.stages, stage_files, strict=True), 1):
        joined = own + user_files if place == len(pack.stages) else own
        stages.append(Stage(stage.name, outputs(joined), stage.phase))
    phrases = {
        clause.head.predicate: file.phrases[clause.head.signature]
        for file in linked
        for clause in linked[file]
        if clause.head.is_helper and clause.head.signature in file.phrases
    }
    program = Program(
        pack,
        tuple(stages),
        files,
        helpers,
        certain_kinds(defining),
        likely_kinds(defining),
        phrases,
    )

    # A name removes the pack's rule if there is one, so a user's copy can take its place.
    of_pack, of_user = outputs(known + pack_files), outputs(user_files)
    dropped: set[Clause] = set()
    for name in without:
        covered = program.matching(name)
        dropped.update(
            [c for c in of_pack if c.rule in covered] or [c for c in of_user if c.rule in covered]
        )
    taken = {clause.rule for clause in of_pack if clause not in dropped}
    for clause in of_user:
        if clause.rule and clause.rule in taken:
            raise RuleError(
                f"{clause.place}: pack {pack.name} has a rule named {clause.rule}; rename yours, "
                f"or replace it by adding --without {clause.rule}"
            )
    return program.dropping(dropped)


def _covers(name: str, rule: str) -> bool:
    return rule == name or rule.startswith(f"{name}_")
