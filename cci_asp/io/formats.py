"""The formats that a result can be written in, by name and by extension."""

from __future__ import annotations

import importlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

from cci_asp.errors import InputError, did_you_mean, import_extra
from cci_asp.io.atomic import write_atomically

if TYPE_CHECKING:
    from cci_asp.record.record import Record

# Each writer is imported when it is used, so that no format slows the others down.
WRITERS = {
    "text": ("listing", "to_text"),
    "json": ("result_json", "to_json"),
    "lp": ("logic_program", "to_facts"),
    "dot": ("drawing", "to_dot"),
    "svg": ("drawing", "to_svg"),
    "png": ("drawing", "to_png"),
    "html": ("report", "to_html"),
    "tetrad": ("interchange", "to_tetrad"),
    "dagitty": ("dagitty", "to_dagitty"),
    "amat": ("spreadsheets", "to_amat_csv"),
    "edges": ("spreadsheets", "to_edges_csv"),
    "edges-tsv": ("spreadsheets", "to_edges_tsv"),
}
EXTENSIONS = {
    ".txt": "text",
    ".json": "json",
    ".lp": "lp",
    ".dot": "dot",
    ".gv": "dot",
    ".svg": "svg",
    ".png": "png",
    ".html": "html",
    ".htm": "html",
    ".tetrad.txt": "tetrad",
    ".dagitty": "dagitty",
    ".dagitty.txt": "dagitty",
    ".amat.csv": "amat",
    ".csv": "edges",
    ".tsv": "edges-tsv",
}


def choose_format(format: str | None, path: str | os.PathLike[str] | None = None) -> str:
    """Return the format that was named, or else the one that the path's extension implies."""
    name = Path(path or "").name.lower()
    extension = max(filter(name.endswith, EXTENSIONS), key=len, default="")
    if format == "edges" and extension == ".tsv":
        return "edges-tsv"
    if format is None and path is not None:
        if not extension:
            raise InputError(
                f"{path}: cannot tell the format from the extension; use one of "
                f"{', '.join(EXTENSIONS)}, or add --format"
            )
        return EXTENSIONS[extension]
    if format is not None and format not in WRITERS:
        raise InputError(
            f"unknown format {format!r}: the formats are {', '.join(WRITERS)}"
            + did_you_mean(format, WRITERS)
        )
    return format or "text"


def check_installed(format: str) -> None:
    """Refuse a format whose extra is missing, before any long work begins."""
    if format in ("svg", "png"):
        import_extra("pygraphviz", "draw", f"{format.upper()} output")


def render(result: Record, format: str) -> str | bytes:
    """Return the result in a format."""
    module, function = WRITERS[choose_format(format)]
    content: str | bytes = getattr(importlib.import_module(f"cci_asp.io.{module}"), function)(
        result
    )
    return content


def render_text(result: Record, format: str) -> str:
    """Return the result in a format that is text."""
    content = render(result, format)
    if isinstance(content, bytes):
        raise InputError(f"{format} is not a text format; save it to a file")
    return content


def save(result: Record, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write the result to a file."""
    format = choose_format(format, path)
    content = render(result, format)
    if format.startswith("edges") and isinstance(content, str) and not content.isascii():
        content = "\ufeff" + content  # Without it, Excel reads UTF-8 in a legacy code page.
    write_atomically(path, content)
