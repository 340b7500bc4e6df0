"""Comments: taking them out of a rule file as clingo would, and reading the phrases in them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from cci_asp.errors import RuleError
from cci_asp.language.clauses import Signature

# clingo acts on these while it parses, so they are refused before it sees the text.
_REFUSED = {
    "#script": "#script is not allowed: rule files are logic programs only",
    "#include": "#include is not allowed: name each file with --rules, and they share helpers",
}


def without_comments(path: str, text: str) -> str:
    """Blank out the comments and keep the lines.

    To clingo, a `%` inside a block comment hides the rest of its line, even a closing `*%`. Where
    that leaves the file with no meaning at all, the `*%` closes the comment as its author meant.

    Raises:
        RuleError: For an unclosed comment, `#script`, `#include` or a stray character.
    """
    for as_clingo in (True, False):
        lines, depth, opened = [], 0, 0
        for number, line in enumerate(text.split("\n"), 1):
            opened = opened if depth else number
            code, depth = _code_of(line, depth, as_clingo, f"{path}:{number}")
            lines.append(code)
        if not depth:
            return "\n".join(lines).rstrip()
    raise RuleError(f"{path}:{opened}: a comment that opens with %* is never closed")


def _code_of(line: str, depth: int, as_clingo: bool, place: str) -> tuple[str, int]:
    """Return a line's code, and how many block comments are open after it."""
    code, at = [], 0
    while at < len(line):
        character, pair, step = line[at], line[at : at + 2], 1
        if pair == "%*" or (depth and pair == "*%"):
            depth, step = depth + (1 if pair == "%*" else -1), 2
            code.append(" ")
        elif character == "%" and (as_clingo or not depth):
            break
        elif not depth:
            if pair == "#!":
                break
            if character == '"':
                step = _string_length(line, at, place)
            elif cause := _refusal(line, at):
                raise RuleError(f"{place}: {cause}")
            code.append(" " if character == "\xa0" else line[at : at + step])
        at += step
    return "".join(code), depth


def _string_length(line: str, start: int, place: str) -> int:
    at = start + 1
    while at < len(line) and line[at] not in '"\0':
        if line[at] == "\\" and line[at + 1 : at + 2] not in ('"', "\\", "n"):
            raise RuleError(f'{place}: syntax error, a string may escape only \\", \\\\ and \\n')
        at += 2 if line[at] == "\\" else 1
    if line[at : at + 1] != '"':
        raise RuleError(f"{place}: syntax error, a string is not closed on its line")
    return at + 1 - start


def _refusal(line: str, at: int) -> str | None:
    character = line[at]
    if character == "#":
        return next((why for word, why in _REFUSED.items() if line.startswith(word, at)), None)
    if character == "\0" or not (character.isascii() or character == "\xa0"):
        return f"syntax error, unexpected character {character!r}"
    return None


def phrases(text: str) -> Iterator[tuple[Signature, str]]:
    """Yield each `%: near(X,Y): X is near Y` as a format string over the arguments.

    >>> list(phrases("%: near(X,Y): X is near Y's {home}"))
    [(('near', 2), "{0} is near {1}'s {{home}}")]
    """
    for line in text.split("\n"):
        atom, _, phrase = line.removeprefix("%:").partition("):")
        name, bracket, arguments = atom.strip().partition("(")
        if line.startswith("%:") and bracket and phrase.strip():
            names = [word.strip() for word in arguments.split(",")]
            slots = {word: f"{{{place}}}" for place, word in enumerate(names)}
            escaped = phrase.strip().replace("{", "{{").replace("}", "}}")
            words = ("".join(run) for _, run in groupby(escaped, lambda c: c.isalnum() or c == "_"))
            yield (name, len(names)), "".join(slots.get(word, word) for word in words)
