"""A pack and a user's files, checked and linked: everything that one run may execute."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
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
from cci_asp.language.predicates import Kind
from cci_asp.language.vocabulary import CONSTANTS

PathLike = str | os.PathLike[str]
KNOWLEDGE_STAGE = "knowledge"
_TRIPLES = ("unshielded", "collider", "non_collider", "v_structure")


@dataclass(frozen=True)
class Choice:
    """What a user asked to run, in the user's own words.

    Attributes:
        stage: The name or number, from 1, of the stage that `rules` join. By default the last.
    """

    pack: str = "cci"
    rules: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    stage: str | None = None


def underline_name(style: str) -> str:
    """Return the name under which the workbench judges the underlines of a style."""
    return f"underline_{style}"


@dataclass(frozen=True, eq=False)
class Stage:
    """The clauses that derive orient, ask or underline in one stage."""

    name: str
    clauses: tuple[Clause, ...]
    phase: str | None = None


@dataclass(frozen=True, eq=False)
class Program:
    """Linked rules. It holds the files' text, so it can be sent to another machine."""

    choice: Choice
    pack: Pack
    stages: tuple[Stage, ...]
    knowledge_stage: Stage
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
    def claimants(self) -> dict[str, dict[int, tuple[Clause, ...]]]:
        """All that can be false: each rule and style of underline, with its clauses by stage."""
        found: dict[str, dict[int, tuple[Clause, ...]]] = {}
        for number, stage in enumerate(self.stages):
            for clause in stage.clauses:
                for name in _names_of(clause):
                    stages = found.setdefault(name, {})
                    stages[number] = (*stages.get(number, ()), clause)
        return found

    @cached_property
    def users_clauses(self) -> tuple[Clause, ...]:
        """The clauses that derive an output in a file that did not come with cci-asp."""
        paths = {file.path for file in self.files if not file.built_in}
        return tuple(dict.fromkeys(c for s in self.stages for c in s.clauses if c.file in paths))

    @cached_property
    def users_claimants(self) -> list[str]:
        """The claimants that have one of those clauses."""
        return list(dict.fromkeys(name for c in self.users_clauses for name in _names_of(c)))

    @cached_property
    def with_knowledge(self) -> Program:
        """The program as it runs when there is background knowledge."""
        if self.stages[0] is self.knowledge_stage:
            return self
        return replace(self, stages=(self.knowledge_stage, *self.stages))

    def inputs_of(self, clauses: Sequence[Clause]) -> set[str]:
        """Return the inputs that clauses read, themselves or through helpers."""
        atoms = (atom for clause in (*clauses, *self.needs(clauses)) for atom in clause.atoms())
        return {atom.name for atom in atoms if not atom.is_helper}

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

    def matching(self, name: str, underlines: bool = False) -> list[str]:
        """Return the rules that a name covers: `rule1` covers `rule1_tail` but not `rule10`."""
        known = self.claimants if underlines else self.rules
        if found := [rule for rule in known if _covers(name, rule)]:
            return found
        raise InputError(
            f"unknown rule {name!r}: `cci-asp rules` lists them{did_you_mean(name, known)}"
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
        knowing = self.stages[0] is self.knowledge_stage
        first = stages[0] if knowing else self.knowledge_stage
        return replace(self, stages=tuple(stages), knowledge_stage=first)


def load_program(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] | PathLike = (),
    without: Iterable[str] | str = (),
    knowledge: bool = False,
    stage: str | int | None = None,
) -> Program:
    """Load, check and link a pack and a user's rule files, which join the last stage or `stage`.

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
    choice = Choice(
        os.fspath(pack),
        tuple(os.fspath(path) for path in paths),
        (without,) if isinstance(without, str) else tuple(without),
        None if stage is None else str(stage),
    )
    stage_files = tuple(tuple(map(read_rules, each.files)) for each in loaded.stages)
    return assemble(choice, loaded, stage_files, user_files, knowledge)


@lru_cache(maxsize=64)
def assemble(
    choice: Choice,
    pack: Pack,
    stage_files: tuple[tuple[RuleFile, ...], ...],
    user_files: tuple[RuleFile, ...],
    knowledge: bool,
) -> Program:
    """Link parsed files into a program."""
    known = built_in_folder(KNOWLEDGE_STAGE)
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

    knowing, chosen = Stage(KNOWLEDGE_STAGE, outputs(known)), _stage_number(pack, choice.stage)
    stages = [knowing] if knowledge else []
    for place, (stage, own) in enumerate(zip(pack.stages, stage_files, strict=True), 1):
        joined = own + user_files if place == chosen else own
        stages.append(Stage(stage.name, outputs(joined), stage.phase))
    phrases = {
        clause.head.predicate: file.phrases[clause.head.signature]
        for file in linked
        for clause in linked[file]
        if clause.head.is_helper and clause.head.signature in file.phrases
    }
    program = Program(
        choice,
        pack,
        tuple(stages),
        knowing,
        files,
        helpers,
        certain_kinds(defining),
        likely_kinds(defining),
        phrases,
    )

    # A name removes the pack's rule if there is one, so a user's copy can take its place.
    of_pack, of_user = outputs(known * knowledge + pack_files), outputs(user_files)
    dropped: set[Clause] = set()
    for name in choice.without:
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


def _stage_number(pack: Pack, wanted: str | None) -> int:
    numbers = {str(number): number for number in range(1, len(pack.stages) + 1)}
    names = {stage.name: number for number, stage in enumerate(pack.stages, 1)}
    if number := len(pack.stages) if wanted is None else (numbers | names).get(wanted):
        return number
    listed = ", ".join(f"{n} ({stage.name!r})" for n, stage in enumerate(pack.stages, 1))
    raise InputError(f"unknown stage {wanted!r}: the stages of pack {pack.name} are {listed}")


def _names_of(clause: Clause) -> list[str]:
    if not clause.head.is_("underline"):
        return [clause.rule] if clause.rule else []
    styles, style = CONSTANTS[Kind.STYLE], clause.head.arguments[3]
    return [underline_name(each) for each in styles if each == style or style not in styles]


def _covers(name: str, rule: str) -> bool:
    return rule == name or rule.startswith(f"{name}_")
