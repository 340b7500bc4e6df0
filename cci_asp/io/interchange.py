"""A result for other causal software: Tetrad's text, networkx and causal-learn."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from cci_asp.errors import CciWarning, import_extra
from cci_asp.io.listing import printable
from cci_asp.record.record import Record
from cci_asp.text.names import listed


def to_tetrad(result: Record) -> str:
    """Return the graph in Tetrad's text format.

    Warns:
        CciWarning: Names had to change, since the format cannot quote them, or may be misread.
    """
    names = respelled(result.nodes, _legal_in_tetrad)
    if changed := [name for name in result.nodes if names[name] != name]:
        warnings.warn(
            "Tetrad's format has no spaces, commas or semicolons in names, and parentheses around "
            f"one make it latent: {listed(changed)} got underscores",
            CciWarning,
            stacklevel=2,
        )
    if bracketed := [name for name in names.values() if name[0] + name[-1] == "[]"]:
        message = f"Tetrad 7.6.3 reads {listed(bracketed)} as written, but 7.6.8 as selection"
        warnings.warn(
            f"{message} variables; rename them for that version", CciWarning, stacklevel=2
        )
    lines = ["Graph Nodes:", ";".join(names.values()), "", "Graph Edges:"]
    for number, edge in enumerate((edge.forward() for edge in result.edges), 1):
        lines.append(f"{number}. {names[edge.a]} {edge.symbol} {names[edge.b]}")
    return "\n".join(lines) + "\n"


def _legal_in_tetrad(name: str) -> str:
    return re.sub(r"^\((.*)\)$", r"_\1_", re.sub(r"[\s,;]", "_", printable(name))) or "_"


def respelled(nodes: Sequence[str], legal: Callable[[str], str]) -> dict[str, str]:
    """Return each name in a spelling that a format allows, and that no other name has."""
    names = {name: legal(name) for name in nodes}
    taken = set(nodes)
    for name, plain in names.items():
        if plain != name:
            while plain in taken:
                plain += "_"
            taken.add(plain)
            names[name] = plain
    return names


def to_networkx(result: Record) -> Any:
    """Return an undirected graph whose edges carry the marks."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(result.nodes)
    for edge in result.edges:
        attributes = vars(edge) | {"mark_a": str(edge.mark_a), "mark_b": str(edge.mark_b)}
        if result.bootstrap:
            attributes["share"] = result.bootstrap.edge_share(edge.a, edge.b)
        weights = {
            "strength": result.strength(edge.a, edge.b),
            "confidence_a": result.confidence(edge.b, edge.a),
            "confidence_b": result.confidence(edge.a, edge.b),
        }
        attributes |= {key: value for key, value in weights.items() if value is not None}
        graph.add_edge(edge.a, edge.b, **attributes)
    return graph


def to_causallearn(result: Record) -> Any:
    """Return a `GeneralGraph` over the same names, in the same order."""

    def imported(name: str) -> Any:
        module = import_extra(f"causallearn.graph.{name}", "causal-learn", "to_causallearn")
        return getattr(module, name)

    general_graph, node, link, endpoint = map(
        imported, ("GeneralGraph", "GraphNode", "Edge", "Endpoint")
    )
    nodes = {name: node(name) for name in result.nodes}
    graph = general_graph(list(nodes.values()))
    for edge in (edge.forward() for edge in result.edges):
        marks = endpoint[edge.mark_a.name], endpoint[edge.mark_b.name]
        graph.add_edge(link(nodes[edge.a], nodes[edge.b], *marks))
    return graph
