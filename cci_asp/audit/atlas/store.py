"""The atlas on disk: for each class of graphs, a compressed file with a model on each line."""

from __future__ import annotations

import lzma
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.tables import table
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.atomic import write_atomically

MAX_VERTICES = 6
SHIPPED = Path(__file__).with_name("data")

CLASSES = tuple(
    Assumptions(cycles, latent, selection, separation)
    for separation in ("d", "sigma")
    for selection, latent, cycles in product((False, True), repeat=3)
    if cycles or separation == "d"
)
"""Every class of graphs, each after those that it contains."""


def class_of(assumptions: Assumptions) -> Assumptions:
    """Return the member of `CLASSES` that has these models. Without cycles, sigma is d."""
    return assumptions if assumptions.cycles else replace(assumptions, separation="d")


def file_of(assumptions: Assumptions, folder: Path = SHIPPED) -> Path:
    """Return the file of a class, which is named for what its graphs may have."""
    kind = class_of(assumptions)
    words = [feature for feature in ("cycles", "latent", "selection") if getattr(kind, feature)]
    words += ["sigma"] * (kind.separation == "sigma")
    return folder / f"{'-'.join(words) or 'dag'}.xz"


def models(assumptions: Assumptions, size: int) -> tuple[AtlasModel, ...]:
    """Return every independence model of `size` observed variables, once, the smallest first.

    Raises:
        InputError: If the atlas does not reach that size.
    """
    check_vertices(assumptions, size)
    return _parsed(class_of(assumptions), size)


def reach(assumptions: Assumptions) -> int:
    """Return the most observed variables that the atlas has for a class."""
    return max(_shipped(class_of(assumptions)))


def check_vertices(assumptions: Assumptions, size: int) -> None:
    """Refuse a size that the atlas does not have."""
    if not isinstance(size, int) or not 1 <= size <= reach(assumptions):
        raise InputError(
            f"vertices must be between 1 and {reach(assumptions)}, where the atlas ends, "
            f"not {size!r}"
        )


def read_lines(path: Path) -> dict[int, list[str]]:
    """Return the lines of a file by the size of their models. A size is there whole or not at all.

    Raises:
        InputError: If the file is missing or damaged.
    """
    try:
        lines = lzma.decompress(path.read_bytes()).decode("ascii").splitlines()
    except (OSError, lzma.LZMAError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: cannot read the atlas: {error}") from None
    by_size = defaultdict(list)
    for line in lines:
        by_size[AtlasModel(line.partition(" ")[0], ()).size].append(line)
    return dict(by_size)


def census(folder: Path, vertices: int) -> str:
    """Lay out how many models each class has in a folder."""
    check_vertices(Assumptions(), vertices)
    sizes, rows = range(1, vertices + 1), []
    for kind in CLASSES:
        by_size = read_lines(file_of(kind, folder))
        rows.append((str(kind), *(len(by_size[size]) for size in sizes)))
    heading = "Independence models up to relabelling, by the number of observed variables"
    return f"{heading}\n\n{table(('graphs may have', *map(str, sizes)), rows)}"


def write_models(path: Path, found: Iterable[AtlasModel]) -> None:
    """Write a file, the smallest models first."""
    lines = (line for _, line in sorted((model.weight, str(model)) for model in found))
    write_atomically(path, lzma.compress("".join(f"{line}\n" for line in lines).encode()))


@cache
def _shipped(assumptions: Assumptions) -> Mapping[int, list[str]]:
    return read_lines(file_of(assumptions))


@cache
def _parsed(assumptions: Assumptions, size: int) -> tuple[AtlasModel, ...]:
    return tuple(map(AtlasModel.parse, _shipped(assumptions)[size]))
