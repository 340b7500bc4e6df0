"""Packs: folders of rule files with a manifest of stages, search phases and assumptions."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from cci_asp.errors import InputError, RuleError, did_you_mean
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.language.files import RULES_ROOT, Source
from cci_asp.text.decoding import read_text

MANIFEST = "pack.toml"
SEARCH_PHASES = ("skeleton", "pdsep", "triples")
STAGE_PHASES = ("supsep",)


@dataclass(frozen=True)
class PackStage:
    """Files that run together to a fixpoint, after the search phase that they need, if any."""

    name: str
    files: tuple[Source, ...]
    phase: str | None = None


@dataclass(frozen=True)
class Pack:
    """An algorithm: search phases, then stages of rules."""

    name: str
    description: str = ""
    phases: tuple[str, ...] = ("skeleton", "pdsep")
    assumptions: Assumptions = Assumptions()  # noqa: RUF009  (frozen)
    stages: tuple[PackStage, ...] = ()


def built_in_packs() -> list[str]:
    """Return the names of the packs that come with cci-asp."""
    return list(_built_in_names())


@cache
def _built_in_names() -> tuple[str, ...]:
    return tuple(sorted(manifest.parent.name for manifest in RULES_ROOT.glob(f"*/{MANIFEST}")))


def load_pack(pack: str | os.PathLike[str]) -> Pack:
    """Load a built-in pack by name, or a user's by the path of its folder.

    Raises:
        RuleError: If there is no such pack or its manifest is faulty.
    """
    source = _folder(pack, Path())
    return _built_in(source) if source.built_in else _load(source, ())


@cache
def _built_in(source: Source) -> Pack:
    return _load(source, ())


def _folder(pack: str | os.PathLike[str], base: Path) -> Source:
    names = built_in_packs()
    if pack in names:
        return Source(RULES_ROOT / pack, built_in=True)
    folder = base / Path(pack).expanduser()
    if (folder / MANIFEST).is_file():
        return Source(folder)
    if folder.is_dir():
        raise RuleError(f"{folder}: a pack's folder needs a {MANIFEST}")
    raise RuleError(
        f"unknown pack {os.fspath(pack)!r}: give a folder or one of {', '.join(names)}"
        + did_you_mean(os.fspath(pack), names)
    )


def _load(source: Source, extending: tuple[Path, ...]) -> Pack:
    folder, path = source.path, source.path / MANIFEST
    if folder.resolve() in extending:
        raise RuleError(f"{path}: the pack extends itself")
    try:
        manifest = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise RuleError(f"{path}: {error}") from None
    keys = {"description": str, "extends": str, "search": list, "assumes": dict, "stages": list}
    _check_table(path, manifest, keys)
    pack = Pack("")
    if "extends" in manifest:
        pack = _load(_folder(manifest["extends"], folder), (*extending, folder.resolve()))

    phases = tuple(manifest.get("search", pack.phases))
    if phases[:1] != ("skeleton",) or any(phase not in SEARCH_PHASES for phase in phases):
        raise RuleError(f"{path}: search starts with skeleton, and may add pdsep or triples")
    assumes = manifest.get("assumes", {})
    _check_table(
        path, assumes, {"cycles": bool, "latent": bool, "selection": bool, "separation": str}
    )
    try:
        assumptions = pack.assumptions.override(**assumes)
    except InputError as error:
        raise RuleError(f"{path}: {error}") from None

    paths = (file for file in sorted(folder.glob("*.lp")) if file.name[0] != ".")
    own = {file.name: Source(file, source.built_in) for file in paths}
    stages = [
        replace(stage, files=tuple(own.get(file.path.name, file) for file in stage.files))
        for stage in pack.stages
    ]
    stages += [_stage(source, entry) for entry in manifest.get("stages", [])]
    if not stages:
        raise RuleError(f"{path}: a pack needs at least one [[stages]] table")
    listed = {file for stage in stages for file in stage.files}
    unlisted = tuple(file for file in own.values() if file not in listed)
    stages[-1] = replace(stages[-1], files=stages[-1].files + unlisted)
    description = manifest.get("description", pack.description)
    return Pack(folder.resolve().name, description, phases, assumptions, tuple(stages))


def _stage(pack: Source, entry: Any) -> PackStage:
    manifest = pack.path / MANIFEST
    _check_table(manifest, entry, {"name": str, "rules": list, "search": str})
    if "name" not in entry:
        raise RuleError(f"{manifest}: every stage needs a name")
    if entry.get("search") not in (None, *STAGE_PHASES):
        raise RuleError(f"{manifest}: a stage's search is one of {', '.join(STAGE_PHASES)}")
    files = []
    for name in map(str, entry.get("rules", [])):
        if (pack.path / name).is_file():
            files.append(Source(pack.path / name, pack.built_in))
        elif (RULES_ROOT / name).is_file():
            files.append(Source(RULES_ROOT / name, str(Path(name).parent) in built_in_packs()))
        else:
            raise RuleError(
                f"{manifest}: stage {entry['name']!r} lists {name}, which does not exist"
            )
    return PackStage(entry["name"], tuple(files), entry.get("search"))


def _check_table(path: Path, table: Any, types: Mapping[str, type]) -> None:
    if not isinstance(table, dict):
        raise RuleError(f"{path}: expected a table, found {table!r}")
    for key, value in table.items():
        if key not in types:
            raise RuleError(f"{path}: unknown key {key!r}{did_you_mean(key, types)}")
        if not isinstance(value, types[key]):
            raise RuleError(f"{path}: {key} must be a {types[key].__name__}, not {value!r}")
