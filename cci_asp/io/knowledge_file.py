"""Read background knowledge in Tetrad's format, and tie its names to the data's columns.

    /knowledge
    addtemporal
    1* age sex       // "*": no direct effects within this tier
    2- wave1_*       // "-": direct effects reach no further than the next tier
    3  wave2_*
    forbiddirect
    age wave2_mood   // one cause and one effect a line
    requiredirect
    wave1_mood wave2_mood
    forbiddengroup   // also requiredgroup: a line of causes, then a line of effects
    age sex
    wave2_*
    ancestors        // also non_ancestors: one pair a line. Tetrad lacks these three sections
    age wave2_mood
    contexts
    drug dose

A name with spaces may stand in quotes, as it is, or with dots for the spaces.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from cci_asp.errors import InputError, did_you_mean
from cci_asp.knowledge import PAIRED, Knowledge
from cci_asp.text.decoding import Passage, read_text, source_name
from cci_asp.text.names import listed, matching, tidy

_PAIR_SECTIONS = {
    "forbiddirect": "forbidden",
    "requiredirect": "required",
    "ancestors": "ancestors",
    "non_ancestors": "non_ancestors",
}
_GROUP_SECTIONS = {"forbiddengroup": "forbidden", "requiredgroup": "required"}
_SECTIONS = ("addtemporal", *_PAIR_SECTIONS, *_GROUP_SECTIONS, "contexts")
_OUR_SECTIONS = ("ancestors", "non_ancestors", "contexts")
_CALLED = {"ancestors": "ancestor", "non_ancestors": "non-ancestor"}
_TIER = re.compile(r"(\d{1,9}) ?([*-]{0,2})(?:[.:]?[\s,;](.*))?")
_WORD = re.compile(r'"([^"]+)"|\u201c(.+?)\u201d|\'(.+?)\'(?![^\s,;])|([^\s,;]+)')

Pair = tuple[str, str]
Lines = list[tuple[int, str]]
KnowledgeSource = str | os.PathLike[str] | Knowledge | Passage


@dataclass(frozen=True)
class Statement:
    """One thing that the user said, so that a note can tell what became of it.

    Attributes:
        kind: "tier", "contexts", or the field of `Knowledge` that its pairs go to.
        text: What a note calls it.
        line: Its line, if it stands in a file.
        members: The columns of a tier, or the contexts, whether in use or left out.
        pairs: Likewise, the pairs (cause, effect) that it is about.
    """

    kind: str
    text: str
    line: int | None = None
    members: tuple[str, ...] = ()
    pairs: tuple[Pair, ...] = ()


def read_knowledge(knowledge: KnowledgeSource) -> Knowledge | Passage:
    """Read a file, so that it can be used more than once even if it is a pipe."""
    if isinstance(knowledge, str | os.PathLike):
        return Passage(source_name(knowledge), read_text(knowledge))
    if not isinstance(knowledge, Knowledge | Passage):
        raise InputError(f"knowledge must be a path or a Knowledge, not {type(knowledge).__name__}")
    return knowledge


def load_knowledge(
    knowledge: KnowledgeSource,
    names: Sequence[str],
    ignored: Iterable[str] = (),
    contexts: Sequence[str] = (),
) -> tuple[Knowledge, tuple[Statement, ...]]:
    """Return the knowledge in terms of `names` alone, and the statements that it was made of.

    Wildcards and groups are spelled out.

    Args:
        knowledge: A file in Tetrad's format, a part of one, or knowledge built in Python.
        names: The columns in use.
        ignored: Columns that were left out. Statements about them are dropped.
        contexts: Further contexts. An entry may list several, with commas.

    Raises:
        InputError: With a line for each unknown name and malformed line. Or else, statements
            contradict each other.
    """
    knowledge, columns = read_knowledge(knowledge), _Columns([*names, *ignored])
    if isinstance(knowledge, Knowledge):
        _take_values(draft := _Draft("knowledge", columns), knowledge)
    else:
        _take_text(draft := _Draft(knowledge.source, columns), knowledge)
    option = _Draft("--context", columns)
    for entry in contexts:
        option.add_contexts([entry] if columns.find(entry) else filter(None, entry.split(",")))
    option.refuse_faults()
    draft.statements += option.statements
    known = draft.knowledge().about(names)
    known = known if any(known.tiers) else replace(known, tiers=())
    return known, tuple(sorted(draft.statements, key=lambda statement: statement.line or 0))


class _Columns:
    """Finds the columns that the words of a statement stand for."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.spellings = {tidy(name).replace(" ", "."): name for name in names}
        self.spellings |= {tidy(name): name for name in names} | {name: name for name in names}
        self.longest_first = sorted(
            (name for name in self.spellings if re.search("[ ,;'\"]", name)), key=len, reverse=True
        )
        self.hashed = any(name.startswith("#") for name in names)

    def split(self, line: str) -> list[str]:
        """Cut a line into names, up to any comment."""
        words = []
        while line := line.lstrip():
            whole = (
                n for n in self.longest_first if line.startswith(n) and line[len(n) :][:1] in " ,;"
            )
            if word := next(whole, None):
                line = line[len(word) :]
                words.append(word)
            elif not (match := _WORD.match(line)):
                line = line[1:]  # A comma or semicolon between names.
            elif self._opens_comment(match[0]):
                break
            else:
                line = line[match.end() :]
                words.append(match[match.lastindex or 0])
        return words

    def find(self, word: str) -> list[str]:
        """Return the columns that a name or wildcard stands for."""
        return [self.spellings[word]] if word in self.spellings else matching(word, self.names)

    def _opens_comment(self, word: str) -> bool:
        # Beside a column "#kids", the word "#kid" is a slip that must not pass for a comment.
        may_be_name = word in self.spellings or (self.hashed and bool(re.match(r"#\w", word)))
        return word.startswith(("#", "//")) and not may_be_name


@dataclass
class _Draft:
    """What the statements so far have said, and what was wrong with them."""

    source: str
    columns: _Columns
    tiers: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    statements: list[Statement] = field(default_factory=list)
    faults: dict[str, int | None] = field(default_factory=dict)
    line: int | None = None

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        """Work on one line. A fault in it is kept for later, so that all are told at once."""
        self.line = line
        try:
            yield
        except InputError as error:
            self.faults.setdefault(str(error), line)

    def expand(self, words: Iterable[str]) -> list[str]:
        """Return the columns that names and wildcards stand for, and keep the unknown ones."""
        found, names = [], self.columns.names
        for word in words:
            if not (matches := self.columns.find(word)):
                hint = did_you_mean(word, names) or f"; there are {listed(names)}"
                self.faults.setdefault(f"{word!r} matches no column{hint}", self.line)
            found += matches
        return found

    def add_tier(self, number: int, members: Sequence[str]) -> None:
        self.tiers[number] += members
        self.statements.append(Statement("tier", f"tier {number}", self.line, tuple(members)))

    def add_contexts(self, words: Iterable[str]) -> None:
        for word in words:
            members = tuple(self.expand([word.strip()]))
            self.statements.append(Statement("contexts", f"context {word}", self.line, members))

    def add_effects(
        self, kind: str, text: str, causes: Iterable[str], effects: Iterable[str]
    ) -> None:
        """Pair each cause with each effect other than itself."""
        pairs = tuple((a, b) for a, b in product(causes, effects) if a != b)
        text = f"{_CALLED.get(kind, kind)} {text}"
        self.statements.append(Statement(kind, text, self.line, pairs=pairs))

    def refuse_faults(self) -> None:
        if self.faults:
            faults = sorted(self.faults.items(), key=lambda fault: fault[1] or 0)
            places = ((f", line {line}" if line else "", cause) for cause, line in faults)
            raise InputError("\n".join(f"{self.source}{at}: {cause}" for at, cause in places))

    def knowledge(self) -> Knowledge:
        """Return all that was said, or refuse it."""
        self.refuse_faults()
        said: dict[str, list[Any]] = {kind: [] for kind in (*PAIRED, "contexts")}
        for each in self.statements:
            if each.kind in said:
                said[each.kind] += each.pairs or each.members
        try:
            return Knowledge([self.tiers[tier] for tier in sorted(self.tiers)], **said)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def _take_values(draft: _Draft, knowledge: Knowledge) -> None:
    for number, tier in enumerate(knowledge.tiers, 1):
        draft.add_tier(number, draft.expand(tier))
    for kind in PAIRED:
        for a, b in getattr(knowledge, kind):
            draft.add_effects(kind, f"{a} -> {b}", draft.expand([a]), draft.expand([b]))
    draft.add_contexts(knowledge.contexts)


def _take_text(draft: _Draft, passage: Passage) -> None:
    tier_lines: Lines = []
    for section, lines in _sections(passage, draft.columns):
        if section == "addtemporal":
            tier_lines += lines
        elif section in _GROUP_SECTIONS:
            _take_groups(draft, lines, _GROUP_SECTIONS[section])
        else:
            for number, line in lines:
                with draft.at(number):
                    if section == "contexts":
                        draft.add_contexts(draft.columns.split(line))
                    else:
                        _take_pair(draft, line, _PAIR_SECTIONS[section])
    _take_tiers(draft, tier_lines)


def _take_tiers(draft: _Draft, lines: Lines) -> None:
    tier_of: dict[str, int] = {}
    flags: dict[tuple[int, str], int] = {}
    for number, line in lines:
        with draft.at(number):
            if not (match := _TIER.fullmatch(line)):
                raise InputError(f"a tier begins with its number, as in '1 a b', not {line!r}")
            tier, members = int(match[1]), draft.expand(draft.columns.split(match[3] or ""))
            draft.add_tier(tier, members)
            flags |= {(tier, flag): number for flag in match[2]}
            for name in members:
                if tier_of.setdefault(name, tier) != tier:
                    raise InputError(f"{name!r} is in tier {tier_of[name]} already")
    order = sorted(draft.tiers)
    for (tier, flag), number in flags.items():
        within = flag == "*"
        barred = [tier] if within else order[order.index(tier) + 2 :]
        text = f"effects within tier {tier}" if within else f"effects beyond the tier after {tier}"
        with draft.at(number):
            effects = [name for other in barred for name in draft.tiers[other]]
            draft.add_effects("forbidden", text, draft.tiers[tier], effects)


def _take_pair(draft: _Draft, line: str, kind: str) -> None:
    words = draft.columns.split(line)
    if len(words) == 3 and words[1] in ("->", "-->"):
        del words[1]
    ends = [draft.expand([word]) for word in words]
    if len(words) != 2:
        raise InputError(f"expected one cause and one effect, but found {listed(words)}")
    # Tetrad writes forbidden self-pairs when it spells a wildcard out. They say nothing.
    if kind != "forbidden" and len(ends[0]) == 1 and ends[0] == ends[1]:
        raise InputError(f"{words[0]!r} is paired with itself")
    draft.add_effects(kind, " -> ".join(words), *ends)


def _take_groups(draft: _Draft, lines: Lines, kind: str) -> None:
    groups = []
    for number, line in lines:
        with draft.at(number):
            groups.append(draft.expand(draft.columns.split(line)))
    for place in range(0, len(lines), 2):
        with draft.at(lines[place][0]):
            if place + 1 == len(lines):
                raise InputError("a line of effects must follow")
            draft.add_effects(kind, "group", groups[place], groups[place + 1])


def _sections(passage: Passage, columns: _Columns) -> list[tuple[str, Lines]]:
    """Return each section's name and its numbered lines, without blanks and comments."""
    sections: list[tuple[str, Lines]] = []
    source, headed = passage.source, False
    for number, line in enumerate(map(tidy, passage.text.split("\n")), passage.first_line):
        if not (words := columns.split(line)):
            continue
        keyword = words[0].lower()
        # Where one name can fill a line, a column may be called like a section of our own.
        listing = bool(sections) and sections[-1][0] in (*_GROUP_SECTIONS, "contexts")
        is_name = listing and keyword in _OUR_SECTIONS and words[0] in columns.spellings
        if keyword == "/knowledge" and not (sections and words[0] in columns.spellings):
            headed = True
        elif keyword in _SECTIONS and len(words) == 1 and not is_name:
            sections.append((keyword, []))
        elif not sections or (len(words) == 1 and _misspelled_section(words[0], columns)):
            hint = did_you_mean(keyword, _SECTIONS) or f"; the sections are {', '.join(_SECTIONS)}"
            raise InputError(f"{source}, line {number}: {line[:40]!r} opens no section{hint}")
        else:
            sections[-1][1].append((number, line))
    if not (sections or headed):
        raise InputError(f"{source}: the file is empty; knowledge files begin with /knowledge")
    return sections


def _misspelled_section(word: str, columns: _Columns) -> bool:
    if word in columns.spellings or "*" in word:
        return False
    return bool(did_you_mean(word, _SECTIONS)) and not did_you_mean(word, columns.names)
