"""Lists, shows and copies the rules of a pack."""

from __future__ import annotations

import shutil
from pathlib import Path

from cci_asp.errors import InputError
from cci_asp.language.files import RULES_ROOT
from cci_asp.language.packs import built_in_packs, load_pack
from cci_asp.language.program import Program


def listing(program: Program) -> str:
    """Describe a program stage by stage, then name the built-in packs."""
    pack, titles = program.pack, {file.path: file.title for file in program.files}
    lines = [f"Pack {pack.name}: {pack.description}", f"Allows for: {pack.assumptions}"]
    width = max(map(len, program.rules), default=0)
    for stage in program.stages:
        lines += [
            "",
            f"Stage: {stage.name}" + (f" (after the {stage.phase} search)" if stage.phase else ""),
        ]
        files = {clause.rule: clause.file for clause in stage.clauses if clause.rule}
        lines += [
            f"  {rule:{width}}  {file}  {titles[file]}".rstrip() for rule, file in files.items()
        ]
    lines += ["", f"Built-in packs, in {RULES_ROOT}:"]
    lines += [f"  {name:14} {load_pack(name).description}" for name in built_in_packs()]
    return "\n".join(lines)


def source(program: Program, name: str) -> str:
    """Return the text of the files that define a helper predicate, or else a rule."""
    paths = {c.file for clauses in program.helpers.values() for c in clauses if c.head.name == name}
    if not paths or name in program.rules:
        rules = program.matching(name)
        paths = {c.file for stage in program.stages for c in stage.clauses if c.rule in rules}
    return "\n".join(file.text for file in program.files if file.path in paths)


def copy_pack(name: str, folder: Path) -> None:
    """Copy a built-in pack to a folder that does not exist yet."""
    if name not in built_in_packs():
        raise InputError(f"unknown pack {name!r}: the packs are {', '.join(built_in_packs())}")
    try:
        shutil.copytree(RULES_ROOT / name, folder, copy_function=shutil.copyfile)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot copy the pack there: {error.strerror or error}"
        ) from None
