"""Rule files: where they are, and what is in them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from cci_asp.language.clauses import Clause, ParsedFile, Signature
from cci_asp.language.comments import phrases
from cci_asp.language.parsing import parse
from cci_asp.language.passes import rewritten
from cci_asp.text.decoding import read_text

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the rules inside the package; a checkout keeps them beside it.
RULES_ROOT = _PACKAGE / "rules" if (_PACKAGE / "rules").is_dir() else _PACKAGE.parent / "rules"


class Source(NamedTuple):
    """A file to read. It is built in if a built-in name led to it, wherever it lies."""

    path: Path
    built_in: bool = False


@dataclass(frozen=True, eq=False)
class RuleFile:
    """A rule file. A built-in one goes by its path below `rules/`.

    Attributes:
        parsed: Its rules as written.
        clauses: Its rules after the passes that need no other file.
        phrases: What its helper predicates mean, in words.
    """

    path: str
    text: str
    parsed: ParsedFile
    clauses: tuple[Clause, ...]
    phrases: Mapping[Signature, str]
    built_in: bool = False

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules that orient or conclude in this file."""
        return tuple(dict.fromkeys(clause.rule for clause in self.clauses if clause.rule))

    @property
    def title(self) -> str:
        """The first line of the opening comment."""
        first = self.text.lstrip().partition("\n")[0]
        return first.strip("%* \t") if first.startswith("%") else ""


def read_rules(source: Source) -> RuleFile:
    """Read and parse one rule file. A user's is read anew each time."""
    if source.built_in:
        return _built_in_file(source.path)
    return rule_file(str(source.path), read_text(source.path))


@lru_cache(maxsize=512)
def rule_file(path: str, text: str, built_in: bool = False) -> RuleFile:
    """Parse the text of a rule file.

    Raises:
        RuleError: With the file and line of a fault.
    """
    parsed = parse(path, text)
    return RuleFile(path, text, parsed, rewritten(parsed), dict(phrases(text)), built_in)


@cache
def built_in_text(name: str) -> str:
    """Return a file below `rules/`."""
    return (RULES_ROOT / name).read_text(encoding="utf-8")


def built_in_clauses(name: str) -> tuple[Clause, ...]:
    """Return the rules of a file below `rules/`."""
    return rule_file(name, built_in_text(name), True).clauses


@cache
def built_in_folder(name: str) -> tuple[RuleFile, ...]:
    """Return the rule files of a folder below `rules/`."""
    return tuple(map(_built_in_file, sorted((RULES_ROOT / name).glob("*.lp"))))


@cache
def _built_in_file(path: Path) -> RuleFile:
    name = path.relative_to(RULES_ROOT).as_posix()
    return rule_file(name, built_in_text(name), True)
