"""Comments: taking them out of a rule file as clingo would, and reading what they hold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from cci_asp.errors import RuleError
from cci_asp.language.clauses import Signature

# clingo acts on these while it parses, so they are refused before it sees the text.
_REFUSED = {
    "#script": "#script is not allowed: rule files are logic programs only",
    "#include": "#include is not allowed: name each file with --rules, and they share helpers",
}


ANNOTATION = "%!"
KEYWORDS = ("invariant", "step", "corollary")


class Annotation(NamedTuple):
    """A statement for the theorem prover, with its keyword and the line on which it starts."""

    keyword: str
    line: int
    text: str


def without_comments(path: str, text: str) -> str:
    """Blank out the comments, and keep the lines and columns of the rest.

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
            code.append("  ")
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
        else:
            code.append(" ")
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


def annotations_in(text: str) -> list[Annotation]:
    """Return each `%! invariant: ...`, with the `%!` lines that go on with it.

    Other comments that start so are left alone, and so is all within a block comment.

    >>> annotations_in("a. %! invariant: b :-\\n%!   a.\\n\\n%! A remark.")
    [Annotation(keyword='invariant', line=1, text=' b :-\\n   a.')]
    """
    found: list[Annotation] = []
    depth, goes_on = 0, False
    for number, line in enumerate(text.split("\n"), 1):
        comment, depth = _line_comment(line, depth)
        said = comment.removeprefix(ANNOTATION)
        keyword, colon, statement = said.partition(":")
        if not comment.startswith(ANNOTATION):
            goes_on = False
        elif colon and keyword.strip() in KEYWORDS:
            found.append(Annotation(keyword.strip(), number, statement))
            goes_on = True
        elif goes_on:
            found[-1] = found[-1]._replace(text=f"{found[-1].text}\n{said}")
    return found


def _line_comment(line: str, depth: int) -> tuple[str, int]:
    """Return the `%` comment that ends a line, and how many block comments are open after it."""
    at = 0
    while at < len(line):
        pair, step = line[at : at + 2], 1
        if pair == "%*" or (depth and pair == "*%"):
            depth, step = depth + (1 if pair == "%*" else -1), 2
        elif not depth and line[at] == "%":
            return line[at:], depth
        elif not depth and pair == "#!":
            break
        elif not depth and line[at] == '"':
            try:
                step = _string_length(line, at, "")
            except RuleError:  # The file has been parsed, so clingo takes this for a comment.
                break
        at += step
    return "", depth
