"""Builds the files of the atlas, a skeleton at a time, and takes up a build that was stopped."""

from __future__ import annotations

import os
import shutil
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path

from cci_asp.audit.atlas.charting import Region, skeletons
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.store import CLASSES, MAX_VERTICES, file_of, read_lines, write_models
from cci_asp.audit.truth import check_time_limit
from cci_asp.engine.solver import Stopped
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.atomic import make_folder
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers


def build_atlas(
    folder: str | os.PathLike[str],
    classes: Iterable[Assumptions] = CLASSES,
    *,
    vertices: int = MAX_VERTICES,
    time_limit: float = 7200,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> bool:
    """Add what a folder lacks of the atlas, and return whether that was done in time.

    A size enters a file only when the solver has shown that no model of it is left out. Until
    then, the finished skeletons wait in a folder beside the file.

    Raises:
        InputError: If an argument is faulty, or the folder cannot be written.
    """
    if not 1 <= vertices <= MAX_VERTICES:
        raise InputError(f"vertices must be between 1 and {MAX_VERTICES}, not {vertices}")
    check_time_limit(time_limit)
    workers, deadline = Workers(jobs, scheduler), time.monotonic() + time_limit
    build = _Build(make_folder(folder), workers, deadline, progress)
    return all(build.add(kind, size) for kind in classes for size in range(1, vertices + 1))


@dataclass(frozen=True)
class _Build:
    folder: Path
    workers: Workers
    deadline: float
    progress: Progress | None

    def add(self, assumptions: Assumptions, size: int) -> bool:
        path = file_of(assumptions, self.folder)
        earlier = _stored(path)
        if any(model.size == size for model in earlier):
            return True
        waiting = make_folder(path.with_name(f"{path.stem}-{size}.unfinished"))
        regions = {waiting / f"{n}.xz": r for n, r in enumerate(self._regions(assumptions, size))}
        left = [file for file in regions if not file.exists()]
        chart = partial(_chart, self.deadline - time.monotonic())
        charted = self.workers.map(chart, [regions[file] for file in left])
        for done, (file, found) in enumerate(zip(left, charted, strict=True), 1):
            if found is not None:
                write_models(file, found)
            if found is None or time.monotonic() > self.deadline:
                return False
            if self.progress:
                self.progress(f"{path.stem}, {size}", len(regions) - len(left) + done, len(regions))
        write_models(path, (*earlier, *(model for file in regions for model in _stored(file))))
        shutil.rmtree(waiting)
        return True

    def _regions(self, assumptions: Assumptions, size: int) -> Iterator[Region]:
        known = defaultdict(list)
        for narrower in CLASSES:
            if _is_narrower(narrower, assumptions):
                for model in _stored(file_of(narrower, self.folder)):
                    if model.size == size:
                        edges = (e for e in combinations(range(size), 2) if model.adjacent(*e))
                        known[frozenset(edges)].append(model)
        for skeleton in skeletons(size):
            yield Region(assumptions, size, skeleton, tuple(dict.fromkeys(known[skeleton])))


def _is_narrower(one: Assumptions, other: Assumptions) -> bool:
    comparable = one.separation == other.separation or not one.cycles
    return comparable and set(one.constants()) > set(other.constants())


def _stored(path: Path) -> list[AtlasModel]:
    by_size = read_lines(path) if path.exists() else {}
    return [AtlasModel.parse(line) for lines in by_size.values() for line in lines]


def _chart(seconds: float, region: Region) -> list[AtlasModel] | None:
    try:
        return region.chart(seconds)
    except Stopped:
        return None
