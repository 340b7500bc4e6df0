"""A result carries a user's rules of ancestry as text, and so answers alike wherever it goes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from cci_asp.language.files import RuleFile, Source, built_in_folder, read_rules, rule_file
from cci_asp.language.packs import Pack, PackStage
from cci_asp.language.program import ANCESTRY_STAGE, Choice, PathLike, Program, assemble, covers
from cci_asp.record.record import RuleText

_NO_PACK = Pack(ANCESTRY_STAGE, stages=(PackStage("marks", ()),))


def carried_rules(program: Program) -> tuple[RuleText, ...]:
    """Return a user's files and the pack's that they borrow from, if any of them concludes."""
    if not any(clause.concludes for clause in program.users_clauses):
        return ()
    always = {*built_in_folder("lib"), *built_in_folder(ANCESTRY_STAGE)}
    needed = {file.path for file in program.files if not file.built_in}
    files: list[RuleFile] = []
    while len(files) < len(more := [f for f in program.files if f.path in needed]):
        files = more
        clauses = (program.files[file].link(clause) for file in files for clause in file.clauses)
        needed |= {clause.file for clause in program.needs(clauses)}
    own = {str(Path(path)) for path in program.choice.rules}
    return tuple(RuleText(f.path, f.text, f.path not in own) for f in files if f not in always)


def ancestry_program(
    carried: Sequence[RuleText], without: Iterable[str], further: Iterable[PathLike] | PathLike = ()
) -> Program:
    """Link the built-in rules of ancestry, those that a result carries, and further files.

    A further file takes the place of a carried one with its path.

    Raises:
        InputError: A file is faulty.
    """
    paths = [further] if isinstance(further, str | os.PathLike) else further
    of_pack = tuple(rule_file(each.path, each.text) for each in carried if each.of_pack)
    users = {each.path: rule_file(each.path, each.text) for each in carried if not each.of_pack}
    users |= {file.path: file for file in (read_rules(Source(Path(path))) for path in paths)}
    files = (*built_in_folder(ANCESTRY_STAGE), *of_pack, *users.values())
    rules = [rule for file in files for rule in file.rules]
    left_out = tuple(name for name in without if any(covers(name, rule) for rule in rules))
    program = assemble(Choice(without=left_out), _NO_PACK, (of_pack,), (*users.values(),), False)
    return program.with_ancestry
