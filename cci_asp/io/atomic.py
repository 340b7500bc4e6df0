"""Writes a file or a folder so that a failure or an interrupt leaves what was there intact."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cci_asp.errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse an output path that is sure to fail, before any long work begins."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"{path}: cannot write there, since it is a folder")
    if not target.parent.is_dir():
        raise InputError(
            f"{path}: cannot write there, since the folder {target.parent} does not exist"
        )


def make_folder(path: str | os.PathLike[str]) -> Path:
    """Return a folder to write in, making it if need be."""
    folder = Path(path).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make that folder: {error.strerror or error}") from error
    return folder


@contextmanager
def new_folder(path: str | os.PathLike[str], last: str = "") -> Iterator[Path]:
    """Yield a draft, which becomes the folder if the block ends well.

    An empty folder stays, and is filled. The entry named `last` then arrives after all others.

    Raises:
        InputError: If there is something in its place, or it cannot be written.
    """
    target = Path(path).expanduser().resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise InputError(f"{path}: that exists already; name a new or an empty folder")
        draft.mkdir(parents=True)
        yield draft
        if target.exists():  # It may be someone's working folder, so it stays.
            for entry in sorted(draft.iterdir(), key=lambda entry: entry.name == last):
                shutil.move(entry, target / entry.name)
        else:
            draft.rename(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside the target, then rename. Text is written as UTF-8.

    Raises:
        InputError: If the file cannot be written.
    """
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        check_writable(path)
        target = Path(path).expanduser()
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A device or a pipe cannot be replaced.
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
