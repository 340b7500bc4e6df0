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

A name with spaces may stand in quotes, as it is, or with dots for the spaces.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product

from cci_asp.errors import InputError, did_you_mean
from cci_asp.knowledge import Knowledge
from cci_asp.text.decoding import read_text, source_name
from cci_asp.text.names import listed, matching, tidy

_SECTIONS = ("addtemporal", "forbiddirect", "requiredirect", "forbiddengroup", "requiredgroup")
_TIER = re.compile(r"(\d{1,9}) ?([*-]{0,2})(?:[.:]?[\s,;]+(.*))?")
_WORD = re.compile(r'"([^"]+)"|\u201c(.+?)\u201d|\'(.+?)\'(?![^\s,;])|([^\s,;]+)')

Pair = tuple[str, str]


def load_knowledge(
    knowledge: str | os.PathLike[str] | Knowledge, names: Sequence[str], ignored: Iterable[str] = ()
) -> Knowledge:
    """Return the knowledge in terms of `names` alone, with wildcards and groups spelled out.

    Args:
        knowledge: A file in Tetrad's format, or knowledge that was built in Python.
        names: The columns in use.
        ignored: Columns that were left out. Statements about them are dropped.

    Raises:
        InputError: A name is unknown, a line is malformed, or statements contradict each other.
    """
    columns = _Columns([*names, *ignored])
    if isinstance(knowledge, Knowledge):
        with _located("knowledge"):
            full = Knowledge(
                [columns.expand(tier) for tier in knowledge.tiers],
                [pair for a, b in knowledge.forbidden for pair in columns.pairs([a], [b])],
                [pair for a, b in knowledge.required for pair in columns.pairs([a], [b])],
            )
    elif isinstance(knowledge, str | os.PathLike):
        full = _parse(read_text(knowledge), source_name(knowledge), columns)
    else:
        raise InputError(f"knowledge must be a path or a Knowledge, not {type(knowledge).__name__}")
    used = set(names)
    return Knowledge(
        [[name for name in tier if name in used] for tier in full.tiers],
        [pair for pair in full.forbidden if used.issuperset(pair)],
        [pair for pair in full.required if used.issuperset(pair)],
    )


class _Columns:
    """Finds the columns that the words of a statement stand for."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.spellings = {tidy(name).replace(" ", "."): name for name in names}
        self.spellings |= {tidy(name): name for name in names} | {name: name for name in names}
        self.longest_first = sorted(
            (name for name in self.spellings if re.search("[ ,;]", name)), key=len, reverse=True
        )

    def split(self, line: str) -> list[str]:
        """Cut a line into names, up to any comment."""
        words = []
        while line := line.lstrip(" ,;"):
            whole = (
                n for n in self.longest_first if line.startswith(n) and line[len(n) :][:1] in " ,;"
            )
            if word := next(whole, None):
                line = line[len(word) :]
            elif match := _WORD.match(line):
                word, line = match[match.lastindex or 0], line[match.end() :]
                if match[0].startswith(("#", "//")) and word not in self.spellings:
                    break
            words.append(word or "")
        return words

    def expand(self, words: Iterable[str]) -> list[str]:
        """Return the columns that names and wildcards stand for."""
        found = []
        for word in words:
            matches = (
                [self.spellings[word]] if word in self.spellings else matching(word, self.names)
            )
            if not matches:
                hint = did_you_mean(word, self.names) or f"; there are {listed(self.names)}"
                raise InputError(f"{word!r} matches no column{hint}")
            found += matches
        return found

    def pairs(self, causes: Iterable[str], effects: Iterable[str]) -> list[Pair]:
        """Pair each cause with each effect other than itself."""
        return [(a, b) for a, b in product(self.expand(causes), self.expand(effects)) if a != b]


def _parse(text: str, source: str, columns: _Columns) -> Knowledge:
    tiers: dict[int, list[str]] = defaultdict(list)
    flags: dict[int, str] = defaultdict(str)
    tier_of: dict[str, int] = {}
    forbidden: list[Pair] = []
    required: list[Pair] = []
    for section, lines in _sections(text, source, columns):
        pairs = forbidden if section.startswith("forbid") else required
        causes: list[str] = []
        for number, line in lines:
            with _located(f"{source}, line {number}"):
                if section == "addtemporal":
                    if not (match := _TIER.fullmatch(line)):
                        raise InputError(
                            f"a tier begins with its number, as in '1 a b', not {line!r}"
                        )
                    tier, members = int(match[1]), columns.expand(columns.split(match[3] or ""))
                    for name in members:
                        if tier_of.setdefault(name, tier) != tier:
                            raise InputError(f"{name!r} is in tier {tier_of[name]} already")
                    tiers[tier] += members
                    flags[tier] += match[2]
                elif section.endswith("direct"):
                    pairs += _direct_pairs(line, columns)
                elif causes:
                    pairs += columns.pairs(causes, columns.split(line))
                    causes = []
                else:
                    causes = columns.expand(columns.split(line))
        if causes:
            raise InputError(f"{source}, line {lines[-1][0]}: a line of effects must follow")

    order = sorted(tiers)
    for place, tier in enumerate(order):
        barred = [tier] * ("*" in flags[tier]) + order[place + 2 :] * ("-" in flags[tier])
        forbidden += columns.pairs(tiers[tier], [name for other in barred for name in tiers[other]])
    with _located(source):
        return Knowledge([tiers[tier] for tier in order], forbidden, required)


def _sections(text: str, source: str, columns: _Columns) -> list[tuple[str, list[tuple[int, str]]]]:
    """Return each section's name and its numbered lines, without blanks and comments."""
    sections: list[tuple[str, list[tuple[int, str]]]] = []
    headed = False
    for number, line in enumerate(map(tidy, text.split("\n")), 1):
        if not (words := columns.split(line)):
            continue
        keyword = words[0].lower()
        if keyword == "/knowledge":
            headed = True
        elif keyword in _SECTIONS and len(words) == 1:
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
    return word not in columns.spellings and "*" not in word and bool(did_you_mean(word, _SECTIONS))


def _direct_pairs(line: str, columns: _Columns) -> list[Pair]:
    words = columns.split(line)
    if len(words) == 3 and words[1] in ("->", "-->"):
        del words[1]
    if len(words) != 2:
        columns.expand(words)
        raise InputError(f"expected one cause and one effect, but found {listed(words)}")
    if not (pairs := columns.pairs(words[:1], words[1:])):
        raise InputError(f"{words[0]!r} is paired with itself")
    return pairs


@contextmanager
def _located(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
