"""The one place where the bytes of a text file become text.

A byte-order mark, the zero bytes of UTF-16 and valid UTF-8 each identify their encoding. A legacy
code page does not: text that looks Western is read as Windows-1252, and the reader is told.
"""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from cci_asp.errors import InputError, did_you_mean, warn

MAX_TEXT_BYTES = 512 * 2**20
"""The limit for files that are read whole: graphs, rules, knowledge and results."""

_BLOCK = 2**20
_MARKS = (  # UTF-32 comes first: its little-endian mark begins with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


class Passage(NamedTuple):
    """Text from a file, with what a message needs to name one of its lines."""

    source: str
    text: str
    first_line: int = 1


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """Return a file's text, without a byte-order mark and with every line end as "\\n".

    The path "-" is standard input.

    Raises:
        InputError: The file is missing, a folder, binary, too large or not in `encoding`.

    Warns:
        CciWarning: The file is not Unicode, so its code page had to be assumed.
    """
    source = source_name(path)
    with open_bytes(path, MAX_TEXT_BYTES) as file:
        stream, assumed = decode(file, source, encoding)
        with stream:
            text = stream.read()
    if assumed:
        warn(f"{source} {assumed}; if that is wrong, save it as UTF-8")
    # Joined files have marks in the middle, and DOS editors end a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def source_name(path: str | os.PathLike[str]) -> str:
    """Return what messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


@contextmanager
def open_bytes(path: str | os.PathLike[str], limit: int) -> Iterator[IO[bytes]]:
    """Open a file of at most `limit` bytes so that it can be read twice, even if it is a pipe."""
    source = source_name(path)
    with ExitStack() as stack:
        try:
            file: IO[bytes]
            if os.fspath(path) == "-":
                file = sys.stdin.buffer
            else:
                file = stack.enter_context(Path(path).expanduser().open("rb"))
            if os.fspath(path) == "-" or not Path(path).expanduser().is_file():
                file = copy_bytes(file, stack.enter_context(tempfile.TemporaryFile()), limit)
        except (OSError, ValueError) as error:
            raise InputError(f"{source}: {_why_unreadable(Path(path), error)}") from error
        if file.seek(0, os.SEEK_END) > limit:
            raise InputError(f"{source}: larger than the limit of {limit // 2**20:,} MiB")
        file.seek(0)
        yield file


def copy_bytes(origin: IO[bytes] | io.BufferedIOBase, target: IO[bytes], limit: int) -> IO[bytes]:
    """Copy a stream into `target` and return that, stopping just past `limit` bytes."""
    while target.tell() <= limit and (block := origin.read(_BLOCK)):
        target.write(block)
    return target


def decode(
    file: IO[bytes], source: str, encoding: str | None = None
) -> tuple[io.TextIOWrapper, str]:
    """Return a text stream over `file`, and a phrase on what was assumed, if anything."""
    head = file.read(4096)
    known = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    known = known or encoding or _wide_encoding(head)
    try:
        sample = head.decode(known or "latin-1", "ignore")
    except (LookupError, UnicodeError):
        raise InputError(
            f"unknown encoding {encoding!r}; examples are utf-8, cp1252, cp1251 and shift_jis"
        ) from None
    if len(_CONTROL.findall(sample)) > len(sample) / 20:
        raise InputError(f"{source}: this is a binary file, not text")
    if "\0" in sample:
        where = sample.count("\n", 0, sample.index("\0")) + 1
        raise InputError(f"{source}, line {where}: a zero byte; the file is damaged or binary")

    chosen, assumed = known or "utf-8", ""
    if (line := _first_undecodable_line(file, chosen)) is not None:
        if known or not _may_be_western(file):
            raise InputError(
                f"{source}, line {line}: not valid {chosen.removesuffix('-sig').upper()}; save "
                "the file as UTF-8 or, for a table, name its code page with --encoding"
            )
        chosen = "cp1252"
        assumed = f"is not UTF-8 and was read as Windows-1252{_example(file, chosen)}"
    file.seek(0)
    return io.TextIOWrapper(file, chosen, newline=None), assumed


def _wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 without a mark: digits and line ends leave every other byte zero."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 16, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_undecodable_line(file: IO[bytes], encoding: str) -> int | None:
    file.seek(0)
    decoder, good = codecs.getincrementaldecoder(encoding)(), 0
    try:
        while block := file.read(_BLOCK):
            decoder.decode(block)
            good += len(block)
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        file.seek(0)
        before = file.read(good + getattr(error, "start", 0))
        return max(before.count(b"\n"), before.count(b"\r")) + 1
    return None


def _may_be_western(file: IO[bytes]) -> bool:
    """Western text has accents here and there: no runs of them, and no pieces of UTF-8."""
    file.seek(0)
    foreign = re.search(rb"[\x80-\x9f\xa1-\xff]{4}|[\xc2-\xd1][\x80-\xbf]", file.read(_BLOCK))
    return not foreign and _first_undecodable_line(file, "cp1252") is None


def _example(file: IO[bytes], encoding: str) -> str:
    """Quote the first word that depends on the code page, for the reader to judge."""
    file.seek(0)
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", file.read(_BLOCK).decode(encoding))
    return f", which gives {word[0]!r}" if word else ""


def _why_unreadable(path: Path, error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        try:
            neighbours = [entry.name for entry in path.parent.iterdir()]
        except OSError:
            neighbours = []
        return f"no such file{did_you_mean(path.name, neighbours)}"
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        return "this is a folder, not a file"
    return f"cannot be read ({getattr(error, 'strerror', None) or error})"
