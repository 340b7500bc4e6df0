"""Lists, shows and copies the rules of a pack."""

from __future__ import annotations

import shutil
import tomllib
from pathlib import Path

from cci_asp.errors import InputError
from cci_asp.language.files import RULES_ROOT, built_in_text
from cci_asp.language.packs import built_in_packs, load_pack
from cci_asp.language.program import Program

STANDINGS = "lemmas/standings.toml"
"""What is proved of each built-in pack's rules. `make theorems` writes it."""

UNPROVED = "no proof on record"


def standings(program: Program) -> dict[str, str]:
    """Return what is on record for each rule. A user's pack or file has nothing on record."""
    recorded = tomllib.loads(built_in_text(STANDINGS))
    chosen = program.choice.pack
    of_pack = recorded.get(chosen, {}) if chosen in built_in_packs() else {}
    own = program.users_claimants
    return {r: UNPROVED if r in own else of_pack.get(r, UNPROVED) for r in program.claimants}


def listing(program: Program) -> str:
    """Describe a program stage by stage, then name the built-in packs."""
    pack, titles = program.pack, {file.path: file.title for file in program.files}
    lines = [f"Pack {pack.name}: {pack.description}", f"Allows for: {pack.assumptions}"]
    standing = standings(program)
    width, room = (max(map(len, column), default=0) for column in (standing, standing.values()))
    for number, stage in enumerate(program.stages):
        when = f" (after the {stage.phase} search)" if stage.phase else ""
        lines += ["", f"Stage: {stage.name}{when}{' (on demand)' * stage.concludes}"]
        files = {r: at[number][-1].file for r, at in program.claimants.items() if number in at}
        lines += [
            f"  {rule:{width}}  {standing[rule]:{room}}  {file}  {titles[file]}".rstrip()
            for rule, file in files.items()
        ]
    lines += ["", f"Built-in packs, in {RULES_ROOT}:"]
    lines += [f"  {name:14} {load_pack(name).description}" for name in built_in_packs()]
    return "\n".join(lines)


def source(program: Program, name: str) -> str:
    """Return the text of the files that define a helper predicate, or else a rule."""
    paths = {c.file for clauses in program.helpers.values() for c in clauses if c.head.name == name}
    if not paths or name in program.rules:
        rules = program.matching(name, underlines=True)
        paths = {
            c.file for r in rules for clauses in program.claimants[r].values() for c in clauses
        }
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
