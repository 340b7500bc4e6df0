"""Where output goes: results to standard output or files, progress to a terminal only."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

from cci_asp.errors import InputError, WorkerError
from cci_asp.io.atomic import check_writable
from cci_asp.io.formats import check_installed, choose_format, render, save

if TYPE_CHECKING:
    from cci_asp.result import Result
    from cci_asp.running.progress import Progress


def check_outputs(
    format: str | None, outputs: Sequence[Path] | None, *inputs: Path | str | None
) -> None:
    """Refuse a bad format or path, or one that would overwrite an input, before the work."""
    check_installed(choose_format(format))
    if format == "png" and not outputs and sys.stdout.isatty():
        raise InputError("a terminal cannot show PNG; add -o FILE.png")
    for path in outputs or ():
        check_installed(choose_format(format, path))
        check_target(path, *inputs)


def check_pass(after: str | None, program: bool) -> None:
    """Refuse an --after that names no pass, or has no program to apply to."""
    if after is not None:
        from cci_asp.language.passes import Pass

        Pass.named(after)
        if not program:
            raise InputError("--after says which form of a program to print; add --program")


def check_target(path: Path, *inputs: Path | str | None) -> None:
    """Refuse a path that cannot be written, or that is one of the inputs."""
    check_writable(path)
    for source in map(Path, filter(None, inputs)):
        if path.is_file() and source.is_file() and path.samefile(source):
            raise InputError(f"{path}: that is an input of this command; choose another name")


def deliver(result: Result, format: str | None, outputs: Sequence[Path] | None) -> None:
    """Save the result to each output, or print it if there is none.

    Unless the text that holds them is printed, the notes go to standard error.
    """
    from cci_asp.io.listing import printable

    if outputs or format not in (None, "text"):
        for note in result.notes:
            print(printable(note), file=sys.stderr)
    for path in outputs or ():
        save(result, path, format)
        if sys.stderr.isatty():
            print(f"Saved {path}", file=sys.stderr)
    if not outputs:
        content = render(result, choose_format(format))
        if isinstance(content, str) and format in (None, "text"):
            sys.stdout.write(content)
        else:
            write_utf8(content)


@contextmanager
def salvaging(delivery: Callable[[Any], None]) -> Iterator[None]:
    """If workers are lost, deliver what they had finished. The loss still decides the status."""
    try:
        yield
    except WorkerError as error:
        if error.finished is None:
            raise
        with suppress(Exit):
            delivery(error.finished)
        raise WorkerError(f"{error}; the output has what was finished") from None


def write_utf8(content: str | bytes) -> None:
    """Print what other programs read, and so is UTF-8 whatever the locale."""
    sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)


def show(text: str) -> None:
    """Print text that holds users' names."""
    from cci_asp.io.listing import printable

    print("\n".join(map(printable, text.split("\n"))))


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Show a bar for each phase on a terminal, and nothing elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[count]}"),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[left]}"),
    )
    tasks: dict[str, progress.TaskID] = {}
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bars:

        def update(phase: str, done: int, total: int | None) -> None:
            if phase not in tasks:
                for earlier in tasks.values():
                    bars.update(earlier, total=1, completed=1, left="")
                tasks[phase] = bars.add_task(phase, total=total, count="", left="")
            count = f"{done:,} tests" if total is None else f"{done:,} of {total:,}"
            # A search's total is the most that it may need, and shrinks as edges go.
            seconds = bars.tasks[-1].elapsed or 0
            left = round(seconds * (total - done) / done) if total and done and seconds > 1 else 0
            words = f"about {timedelta(seconds=left)} to go" if left else ""
            bars.update(tasks[phase], completed=done, total=total, count=count, left=words)

        yield update
