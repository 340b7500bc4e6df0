"""Variable names as people type them, and as messages list them."""

from __future__ import annotations

import fnmatch
import re
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")


def tidy(text: str) -> str:
    """Remove differences that nobody can see: padding, kinds of space, composed accents."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def matching(pattern: str, names: Sequence[str]) -> list[str]:
    """Return the name that equals `pattern`, or else those it matches with * as a wildcard.

    >>> matching("item*", ["age", "item 1", "item 2"])
    ['item 1', 'item 2']
    """
    if pattern in names:
        return [pattern]
    pattern = tidy(pattern)
    glob = re.sub(r"[?[]", r"[\g<0>]", pattern)
    return [name for name in names if fnmatch.fnmatchcase(tidy(name), glob)]


def spelled_out(entry: str, names: Sequence[str]) -> list[str]:
    """Return the names that an entry stands for: one pattern, or several with commas between.

    >>> spelled_out("a,c*", ["a", "b", "c1"]), spelled_out("a,z", ["a", "b", "c1"])
    (['a', 'c1'], [])
    """
    if whole := matching(entry, names):
        return whole
    parts = [matching(pattern, names) for pattern in entry.split(",")]
    return [name for part in parts for name in part] if all(parts) else []


def listed(names: Iterable[str], most: int = 8) -> str:
    """Quote names for a one-line message.

    >>> listed("abc"), listed("abcd", most=2)
    ("'a', 'b' and 'c'", "'a', 'b' and 2 more")
    """
    # The questions of a survey often differ only at their end.
    short = (name if len(name) <= 60 else f"{name[:32]}...{name[-25:]}" for name in names)
    return joined(map(repr, short), most)


def joined(phrases: Iterable[str], most: int = 8) -> str:
    """List phrases as a sentence does, and count those beyond the first `most`."""
    words = list(phrases)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: "1 row", "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
