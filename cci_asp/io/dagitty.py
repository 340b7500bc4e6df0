"""A result in the graph language of dagitty, which the R package and dagitty.net read."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator

from cci_asp.errors import CciWarning
from cci_asp.io.interchange import respelled
from cci_asp.io.listing import printable
from cci_asp.record.explanation import allows_cycles
from cci_asp.record.record import Record
from cci_asp.text.names import counted, joined, listed

_PAG = {"-->": "->", "<->": "<->", "---": "--", "o->": "@->", "o-o": "@-@", "--o": "--@"}
_PDAG = {"-->": "->", "o-o": "--"}


def to_dagitty(result: Record) -> str:
    """Return the graph as a `pag`, or as a `pdag` if every edge is a direct effect.

    Warns:
        CciWarning: Of all that the result says and the format cannot. It has no comments either.
    """
    edges = [edge.forward() for edge in result.edges]
    direct = {"acyclic", "no_latent", "no_selection"} <= set(result.settings.get("assumed", ()))
    is_pdag = direct and all(edge.symbol in _PDAG for edge in edges)
    kind, symbols = ("pdag", _PDAG) if is_pdag else ("pag", _PAG)
    names = respelled(result.nodes, _legal)
    if lost := list(_lost(result, [name for name in names if names[name] != name])):
        warnings.warn(f"dagitty's format cannot express {joined(lost)}", CciWarning, stacklevel=2)
    quoted = {name: '"' + new.replace('"', '\\"') + '"' for name, new in names.items()}
    lines = [*quoted.values(), *(f"{quoted[e.a]} {symbols[e.symbol]} {quoted[e.b]}" for e in edges)]
    return "\n".join([f"{kind} {{", *lines, "}"]) + "\n"


def _legal(name: str) -> str:
    """A last backslash would escape the closing quote, and "graph" stands for the options."""
    return re.sub(r"^graph$|\\$|^$", r"\g<0>_", printable(name))


def _lost(result: Record, renamed: list[str]) -> Iterator[str]:
    if allows_cycles(result):
        loops = sum(edge.symbol == "---" for edge in result.edges)
        misread = f", and reads {counted(loops, 'edge')} --- as selection bias" * bool(loops)
        yield (
            f"feedback loops (dagitty takes the graph for acyclic{misread}, so its adjustment sets "
            "and independences need not hold)"
        )
    if unconfirmed := sum(not edge.confirmed for edge in result.edges):
        yield counted(unconfirmed, "unconfirmed edge")
    if result.conflicts:
        yield counted(len(result.conflicts), "conflict")
    if result.underlines:
        yield counted(len(result.underlines), "underlined triple")
    if result.bootstrap:
        yield "the shares of the resamples"
    if renamed:
        yield f"the names {listed(renamed)}, which were changed"
