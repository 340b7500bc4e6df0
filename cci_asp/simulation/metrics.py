"""Scores a result against the true graph, and against what a perfect test would have given.

The structural Hamming distance (SHD) is the paper's: the pairs of variables on which the result
and the corrected oracle graph differ, whether in the edge or in either of its marks.
"""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from cci_asp.discovery import oracle
from cci_asp.errors import InputError
from cci_asp.graphs import CausalGraph, Mark, PartialGraph, true_mark
from cci_asp.io.graph_files import as_graph
from cci_asp.language.packs import MANIFEST, built_in_packs
from cci_asp.language.program import PathLike
from cci_asp.result import Result
from cci_asp.text.names import listed


@dataclass(frozen=True)
class Tally:
    """How many adjacencies, tails or arrowheads are in the result, in the target, and in both."""

    found: int
    expected: int
    shared: int

    @property
    def precision(self) -> float | None:
        """The share of those found that the target has, or None if none was found."""
        return self.shared / self.found if self.found else None

    @property
    def recall(self) -> float | None:
        """The share of the target's that were found, or None if it has none."""
        return self.shared / self.expected if self.expected else None


@dataclass(frozen=True)
class Comparison:
    """A result's scores.

    Attributes:
        missing_edges: Pairs adjacent only in the corrected oracle graph.
        extra_edges: Pairs adjacent only in the result.
        different_edges: Pairs adjacent in both, with a different mark at one end or both.
        adjacencies: Edges, against the corrected oracle graph. So too `tails` and `arrowheads`.
        true_marks: Tails and arrowheads that agree with true ancestry, on extra edges too.
        false_marks: Those that do not: the false ancestral claims.
    """

    missing_edges: int
    extra_edges: int
    different_edges: int
    adjacencies: Tally
    tails: Tally
    arrowheads: Tally
    true_marks: int
    false_marks: int

    @property
    def shd(self) -> int:
        """The structural Hamming distance to the corrected oracle graph."""
        return self.missing_edges + self.extra_edges + self.different_edges

    @property
    def false_share(self) -> float | None:
        """The share of tails and arrowheads that are false, or None if there are none."""
        marks = self.true_marks + self.false_marks
        return self.false_marks / marks if marks else None

    def to_dict(self) -> dict[str, Any]:
        """Return every count and share as plain JSON values."""
        values = {"shd": self.shd, **asdict(self), "false_share": self.false_share}
        for name, tally in self._tallies().items():
            values[name] = asdict(tally) | {"precision": tally.precision, "recall": tally.recall}
        return values

    def __str__(self) -> str:
        lines = [
            f"SHD to the corrected oracle graph: {self.shd} ({self.missing_edges} missing, "
            f"{self.extra_edges} extra, {self.different_edges} marked differently)",
            f"False ancestral claims: {self.false_marks} of {self.true_marks + self.false_marks} "
            f"marks ({_percent(self.false_share)})",
            "",
            f"{'':12}{'found':>7}{'oracle':>8}{'both':>6}{'precision':>11}{'recall':>8}",
        ]
        lines += (
            f"{name:12}{tally.found:7}{tally.expected:8}{tally.shared:6}"
            f"{_percent(tally.precision):>11}{_percent(tally.recall):>8}"
            for name, tally in self._tallies().items()
        )
        return "\n".join(lines)

    def _tallies(self) -> dict[str, Tally]:
        return {"adjacencies": self.adjacencies, "tails": self.tails, "arrowheads": self.arrowheads}


def compare(result: Result, graph: Any, *, pack: PathLike | None = None) -> Comparison:
    """Score a result against the true graph.

    Args:
        result: From `discover`, `oracle` or `load`.
        graph: A `CausalGraph`, a `networkx.DiGraph` or the path of a graph file. Its observed
            variables that the result lacks count as latent.
        pack: The pack whose oracle graph is the target. By default it is the result's, with the
            same added and omitted rules. A user's pack that has moved needs its folder here.

    Raises:
        InputError: If the result has a variable that the graph does not observe.

    >>> truth = CausalGraph.from_edges([("A", "C"), ("B", "C")])
    >>> scores = compare(oracle(truth), truth)
    >>> scores.shd, scores.true_marks, scores.false_marks
    (0, 2, 0)
    """
    if not isinstance(result, Result):
        raise InputError(
            f"expected a result of discover, oracle or load, not a {type(result).__name__}"
        )
    truth = as_graph(graph)
    _check_observed(result, truth)
    seen = set(result.nodes)
    truth = as_graph(truth, latent=[name for name in truth.observed if name not in seen])
    settings = result.settings
    perfect = oracle(
        truth,
        pack=_own_pack(result) if pack is None else pack,
        rules=settings.get("rules", ()),
        without=settings.get("without", ()),
        separation=settings.get("separation"),
    )
    return score(result, truth, corrected_oracle(perfect, truth))


def _own_pack(result: Result) -> PathLike:
    name = str(result.settings.get("pack", "cci"))
    if "pack_folder" in result.settings:
        folder = Path(str(result.settings["pack_folder"]))
        if not (folder / MANIFEST).is_file():
            raise InputError(f"the result's pack is no longer in {folder}; give its folder as pack")
        return folder
    if name not in built_in_packs():
        raise InputError(f"the result's pack {name!r} is not built in; give its folder as pack")
    return name


def corrected_oracle(perfect: PartialGraph, graph: CausalGraph) -> PartialGraph:
    """Return an oracle's output with each false tail made an arrowhead, and the reverse."""

    def corrected(mark: Mark, a: str, b: str) -> Mark:
        return mark if mark is Mark.CIRCLE else true_mark(graph, a, b)

    edges = (
        replace(
            edge,
            mark_a=corrected(edge.mark_a, edge.b, edge.a),
            mark_b=corrected(edge.mark_b, edge.a, edge.b),
        )
        for edge in perfect.edges
    )
    return PartialGraph(perfect.nodes, tuple(edges))


def score(estimate: PartialGraph, graph: CausalGraph, target: PartialGraph) -> Comparison:
    """Score against a corrected oracle graph that is at hand, so that many runs can share it.

    Raises:
        InputError: If the estimate has a variable that the graph does not observe.
    """
    _check_observed(estimate, graph)
    found, expected = estimate.marks(), target.marks()
    shared = found.keys() & expected.keys()
    different = {frozenset(end) for end in shared if found[end] is not expected[end]}
    claims = [
        mark is true_mark(graph, *end) for end, mark in found.items() if mark is not Mark.CIRCLE
    ]

    def tally(mark: Mark) -> Tally:
        ours, theirs = ({end for end in ends if ends[end] is mark} for ends in (found, expected))
        return Tally(len(ours), len(theirs), len(ours & theirs))

    edges = Tally(len(estimate.edges), len(target.edges), len(shared) // 2)
    return Comparison(
        missing_edges=edges.expected - edges.shared,
        extra_edges=edges.found - edges.shared,
        different_edges=len(different),
        adjacencies=edges,
        tails=tally(Mark.TAIL),
        arrowheads=tally(Mark.ARROW),
        true_marks=sum(claims),
        false_marks=len(claims) - sum(claims),
    )


def _check_observed(estimate: PartialGraph, graph: CausalGraph) -> None:
    observed = set(graph.observed)
    if strangers := [name for name in estimate.nodes if name not in observed]:
        raise InputError(f"the result has {listed(strangers)}, which the graph does not observe")


def _percent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:.0%}"
