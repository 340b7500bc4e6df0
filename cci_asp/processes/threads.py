"""Lends the threads of the linear algebra library to work that splits into independent pieces."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

Piece = TypeVar("Piece")
Done = TypeVar("Done")

_turn = threading.Lock()
"""The library's number of threads is one setting for the whole process, so callers take turns."""


def in_threads(work: Callable[[Piece], Done], pieces: Sequence[Piece], most: int) -> list[Done]:
    """Map over pieces whose matrices are too small to keep several threads busy.

    It takes as many threads as the library would, up to `most`. So OMP_NUM_THREADS limits it, as do
    the limits that workers get.
    """
    if most < 2:
        return list(map(work, pieces))
    with _turn:
        blas = _blas()
        threads = min((each["num_threads"] for each in blas.info()), default=1)
        with blas.limit(limits=1), ThreadPoolExecutor(min(threads, most)) as pool:
            return list(pool.map(work, pieces))


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
