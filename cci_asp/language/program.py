"""A pack and a user's files, checked and linked: everything that one run may execute."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from cci_asp.errors import CciWarning, InputError, RuleError, did_you_mean
from cci_asp.language import checking
from cci_asp.language.clauses import Clause, Predicate
from cci_asp.language.files import RuleFile, Source, built_in_folder, read_rules
from cci_asp.language.kinds import Kinds, certain_kinds, likely_kinds, of_vocabulary
from cci_asp.language.linking import (
    Helpers,
    Namespace,
    concluding_files,
    helper_definitions,
    namespaces,
    reachable,
)
from cci_asp.language.packs import Pack, load_pack
from cci_asp.language.predicates import Kind
from cci_asp.language.vocabulary import ANCESTRAL_KNOWLEDGE, CONSTANTS, KNOWLEDGE

PathLike = str | os.PathLike[str]
KNOWLEDGE_STAGE, ANCESTRY_STAGE = "knowledge", "ancestry"
ANCESTRAL_FOLDER = "knowledge/ancestral"
_ON_DEMAND = {ANCESTRY_STAGE: 10_000, ANCESTRAL_FOLDER: 11_000}
"""The folders that few runs need, each with the first scope of its files. Those lie apart from the
others, so that a program can take the folder in after it was linked."""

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
    """The clauses that derive outputs in one stage.

    Attributes:
        concludes: Whether this is the stage of ancestry, which runs only on demand.
    """

    name: str
    clauses: tuple[Clause, ...]
    phase: str | None = None
    concludes: bool = False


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

    @cached_property
    def with_ancestral_knowledge(self) -> Program:
        """The program as it runs when there are contexts, or statements of ancestry.

        Their rules join the pack's last stage, whose marks they read. Those that rest on no test
        also join the stage of knowledge.
        """
        program = self.with_knowledge
        if not set(built_in_folder(ANCESTRAL_FOLDER)).isdisjoint(program.files):
            return program
        program, clauses = program._taking_in(ANCESTRAL_FOLDER)
        stages = list(program.stages)
        last = max(number for number, stage in enumerate(stages) if not stage.concludes)
        sure = tuple(clause for clause in clauses if "sepset" not in program.inputs_of([clause]))
        for number, more in ((0, sure), (last, clauses)):
            stages[number] = replace(stages[number], clauses=stages[number].clauses + more)
        return replace(program, stages=tuple(stages), knowledge_stage=stages[0])

    @cached_property
    def with_ancestry(self) -> Program:
        """The program with a last stage that concludes who is an ancestor of whom."""
        if self.stages[-1].concludes:
            return self
        program, clauses = self._taking_in(ANCESTRY_STAGE)
        return replace(program, stages=(*self.stages, Stage(ANCESTRY_STAGE, clauses, None, True)))

    @property
    def whole(self) -> Program:
        """The program with all the rules that only some runs need."""
        return self.with_ancestral_knowledge.with_ancestry

    def reading(self, inputs: Iterable[str]) -> Program:
        """Return the program as it runs when these inputs have facts."""
        given = set(inputs)
        if not given.isdisjoint(ANCESTRAL_KNOWLEDGE):
            return self.with_ancestral_knowledge
        return self if given.isdisjoint(KNOWLEDGE) else self.with_knowledge

    def having(self, names: Iterable[str]) -> Program:
        """Return the program with the rules that few runs need, if a name may be theirs."""
        program = self
        for name in names:
            if name.startswith(KNOWLEDGE_STAGE):
                program = program.with_ancestral_knowledge
            if name.startswith(ANCESTRY_STAGE):
                program = program.with_ancestry
        return program

    def _taking_in(self, folder: str) -> tuple[Program, tuple[Clause, ...]]:
        """Return the program with a folder's helpers, and those of its rules that are to run."""
        more = _on_demand(folder)
        program = replace(
            self,
            files={**self.files, **more.files},
            helpers={**more.helpers, **self.helpers},
            certain_kinds=more.certain_kinds | self.certain_kinds,
            likely_kinds=more.likely_kinds | self.likely_kinds,
            phrases={**more.phrases, **self.phrases},
        )
        left_out = self.choice.without
        return program, tuple(
            clause
            for clause in more.outputs(built_in_folder(folder))
            if not any(covers(name, clause.rule or "") for name in left_out)
        )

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
        if found := [rule for rule in known if covers(name, rule)]:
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
    """Link parsed files into a program. If one of them concludes, it has the stage of ancestry."""
    library, known = built_in_folder("lib"), built_in_folder(KNOWLEDGE_STAGE)
    pack_files = tuple(dict.fromkeys(file for files in stage_files for file in files))
    user_files = tuple(file for file in user_files if file not in pack_files)
    files = namespaces([library, known, pack_files, user_files])
    if concluding := concluding_files(files):  # These may build on the built-in ancestry rules.
        layers = [library, built_in_folder(ANCESTRY_STAGE), known, pack_files, user_files]
        files = namespaces(layers, {1: _ON_DEMAND[ANCESTRY_STAGE]})
    linked = _Linked.of(files)

    def orienting(files: Iterable[RuleFile]) -> tuple[Clause, ...]:
        return tuple(clause for clause in linked.outputs(files) if not clause.concludes)

    knowing, chosen = Stage(KNOWLEDGE_STAGE, orienting(known)), _stage_number(pack, choice.stage)
    stages = [knowing] if knowledge else []
    for place, (stage, own) in enumerate(zip(pack.stages, stage_files, strict=True), 1):
        joined = own + user_files if place == chosen else own
        stages.append(Stage(stage.name, orienting(joined), stage.phase))
    ancestry = built_in_folder(ANCESTRY_STAGE) if concluding else ()
    if concluding:
        clauses = (c for c in linked.outputs((*ancestry, *concluding)) if c.concludes)
        stages.append(Stage(ANCESTRY_STAGE, tuple(clauses), None, True))
    program = Program(choice, pack, tuple(stages), knowing, files, *linked[2:])

    # A name removes the pack's rule if there is one, so a user's copy can take its place.
    of_pack = linked.outputs(known * knowledge + ancestry + pack_files)
    of_user = linked.outputs(user_files)
    dropped: set[Clause] = set()
    for name in choice.without:
        may_run = knowledge or not name.startswith(KNOWLEDGE_STAGE)
        # The rules that join later are looked up before `without` takes them out.
        whole = replace(program, choice=Choice()).having([name] * may_run)
        covered = whole.matching(name)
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


class _Linked(NamedTuple):
    """Some files, linked and checked. The last four fields are those of `Program`."""

    files: Mapping[RuleFile, Namespace]
    clauses: Mapping[RuleFile, Sequence[Clause]]
    helpers: Helpers
    certain_kinds: Kinds
    likely_kinds: Kinds
    phrases: Mapping[Predicate, str]

    @classmethod
    def of(cls, files: Mapping[RuleFile, Namespace]) -> _Linked:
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
        phrases = {
            clause.head.predicate: file.phrases[clause.head.signature]
            for file in linked
            for clause in linked[file]
            if clause.head.is_helper and clause.head.signature in file.phrases
        }
        return cls(files, linked, helpers, certain_kinds(defining), likely_kinds(defining), phrases)

    def outputs(self, files: Iterable[RuleFile]) -> tuple[Clause, ...]:
        return tuple(c for file in files for c in self.clauses[file] if not c.head.is_helper)


@cache
def _on_demand(last: str) -> _Linked:
    """Link the folders of `_ON_DEMAND` up to this one. Each sees the library and those before."""
    folders = list(_ON_DEMAND)[: list(_ON_DEMAND).index(last) + 1]
    first_scopes = {place: _ON_DEMAND[folder] for place, folder in enumerate(folders, 1)}
    return _Linked.of(namespaces(list(map(built_in_folder, ("lib", *folders))), first_scopes))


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


def covers(name: str, rule: str) -> bool:
    """Whether a name stands for a rule, or for the whole of which the rule is a part."""
    return rule == name or rule.startswith(f"{name}_")
