"""Causal discovery with feedback loops, latent variables and selection bias.

Python runs the independence tests; logic programs in clingo put every mark. The public interface
is what this module, `cci_asp.audit`, `cci_asp.graphs`, `cci_asp.simulation` and `cci_asp.testing`
list in `__all__`. Names load on first use, so that the command starts quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from cci_asp.errors import CciError, CciWarning, InputError, LimitError, RuleError, WorkerError
from cci_asp.record.version import VERSION

if TYPE_CHECKING:
    from cci_asp.audit.equivalence import ceiling
    from cci_asp.discovery import discover, oracle
    from cci_asp.graphs import CausalGraph, Edge, Mark
    from cci_asp.io.graph_files import read_graph
    from cci_asp.knowledge import Knowledge
    from cci_asp.result import Result, load

__version__ = VERSION

__all__ = [
    "CausalGraph",
    "CciError",
    "CciWarning",
    "Edge",
    "InputError",
    "Knowledge",
    "LimitError",
    "Mark",
    "Result",
    "RuleError",
    "WorkerError",
    "ceiling",
    "discover",
    "load",
    "oracle",
    "read_graph",
]

_HOMES = {
    "CausalGraph": "graphs",
    "Edge": "graphs",
    "Knowledge": "knowledge",
    "Mark": "graphs",
    "Result": "result",
    "ceiling": "audit.equivalence",
    "discover": "discovery",
    "load": "result",
    "oracle": "discovery",
    "read_graph": "io.graph_files",
}


def __getattr__(name: str) -> Any:
    if name in ("audit", "graphs", "simulation", "testing"):
        return importlib.import_module(f"cci_asp.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'cci_asp' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cci_asp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
