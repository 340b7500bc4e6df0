"""One refusal for all that is wrong with a table, and the options that get past it.

A check that knows a way out raises a `Refusal` that names it. `refuse_once` takes that way, tries
again and gathers what else turns up, so the options that it reports have been seen to work.
"""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from cci_asp.errors import CciWarning, InputError, quietly

Remedy = Mapping[str, Any]
"""Keywords of `discover`, with their values."""

_ADDED_TO = ("exclude", "categorical", "missing_values")
"""A remedy adds to what the user gave for these. Any other option it replaces."""

_MOST_ATTEMPTS = 12
"""Each attempt settles a whole kind of problem, and there are fewer kinds than this."""

Outcome = TypeVar("Outcome")


class Problem(NamedTuple):
    """What is wrong, and the options that get past it."""

    cause: str
    remedy: Remedy
    line: int | None = None


class Refusal(InputError):
    """Data that cannot be used as they are, but can be with the options in `remedy`."""

    problems: Sequence[Problem]
    lines: Sequence[str]
    remedy: Remedy

    @classmethod
    def of(cls, source: str, problems: Sequence[Problem]) -> Refusal:
        """Word the problems, a line each, and add the remedy."""
        lines, remedy = _lines(source, problems), merged(problem.remedy for problem in problems)
        keywords = ", ".join(f"{key}={value!r}" for key, value in remedy.items())
        ending = f"add {option_text(remedy)}, or in Python {keywords}"
        text = f"{lines[0]}; {ending}" if len(lines) == 1 else "\n".join([*lines, f"So {ending}"])
        refusal = cls(text)
        refusal.problems, refusal.lines, refusal.remedy = problems, lines, remedy
        return refusal


class DoubtWarning(CciWarning):
    """The run went on, but was probably meant to have the options in `remedy`."""

    lines: Sequence[str]
    remedy: Remedy

    @classmethod
    def of(cls, refusal: Refusal) -> DoubtWarning:
        """Say the same as a refusal would."""
        warning = cls(str(refusal))
        warning.lines, warning.remedy = refusal.lines, refusal.remedy
        return warning


def refuse_once(
    source: str, attempt: Callable[[Remedy], tuple[Outcome, Sequence[Problem]]]
) -> Outcome:
    """Return what the first attempt gives, or else raise one error that names every problem.

    `attempt` takes the remedies so far. Beside its outcome it returns whatever a refusal should
    mention, though it is no reason for one.
    """
    try:
        return attempt({})[0]
    except Refusal as refusal:
        problems = list(refusal.problems)
    last: list[str] = []
    for _ in range(_MOST_ATTEMPTS):
        remedy = merged(problem.remedy for problem in problems)
        try:
            with quietly():
                remarks = attempt(remedy)[1]
        except Refusal as refusal:
            problems += [problem for problem in refusal.problems if problem not in problems]
            if merged(problem.remedy for problem in problems) != remedy:
                continue
        except InputError as error:
            last = [str(error)]
        else:
            raise Refusal.of(source, [*remarks, *problems])
        break
    raise InputError("\n".join([*_lines(source, problems), *last]))


def merged(remedies: Iterable[Remedy]) -> dict[str, Any]:
    """Join options, with the later ones on top.

    >>> merged([{"exclude": "a", "test": "g2"}, {"exclude": ["b"], "test": "mixed"}])
    {'exclude': ['a', 'b'], 'test': 'mixed'}
    """
    options: dict[str, Any] = {}
    for remedy in remedies:
        for key, value in remedy.items():
            if key in _ADDED_TO and value is not None:
                value = list(dict.fromkeys([*(options.get(key) or ()), *as_texts(value)]))
            options[key] = value
    return options


def as_texts(value: object) -> tuple[str, ...]:
    """Take one value or several."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(map(str, value))
    return (str(value),)


def arguments(remedy: Remedy) -> Iterator[str]:
    """Spell a remedy for the command line.

    >>> list(arguments({"exclude": ["id", "day", "Why, then?"], "missing_values": ["-99"]}))
    ['--exclude', 'id,day', '--exclude', 'Why, then?', '--missing-values=-99']
    """
    for key, value in remedy.items():
        entries = list(as_texts(value))
        if key in ("exclude", "categorical"):
            entries = ["".join(c if c.isprintable() else "*" for c in name) for name in entries]
            # An entry is tried as one name or pattern before it is cut at its commas.
            apart = [name for name in entries if "," in name or "*" in name]
            entries = [",".join(name for name in entries if name not in apart), *apart]
        elif key == "names" and not any("," in name for name in entries):
            entries = [",".join(entries)]
        for entry in filter(None, entries):
            yield from [f"{_flag(key)}={entry}"] if entry[0] == "-" else [_flag(key), entry]


def option_text(remedy: Remedy) -> str:
    """Spell a remedy as options, quoted for a shell."""
    return _shell(arguments(remedy))


def command_line(words: Sequence[str], remedy: Remedy) -> str:
    """Return the user's command with the remedy worked in, quoted for a shell.

    >>> command_line(["cci-asp", "discover", "my data.csv", "--test", "g2"], {"test": "mixed"})
    "cci-asp discover 'my data.csv' --test mixed"
    """
    replaced = {_flag(key) for key in remedy if key not in _ADDED_TO}
    kept: list[str] = []
    rest = iter(words)
    for word in rest:
        if word == "--":
            return _shell([*kept, *arguments(remedy), word, *rest])
        if word in replaced:
            next(rest, None)
        elif word.partition("=")[0] not in replaced:
            kept.append(word)
    return _shell([*kept, *arguments(remedy)])


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _shell(words: Iterable[str]) -> str:
    return subprocess.list2cmdline(list(words)) if os.name == "nt" else shlex.join(words)


def _lines(source: str, problems: Sequence[Problem]) -> list[str]:
    return [f"{source}{f', line {line}' if line else ''}: {cause}" for cause, _, line in problems]
