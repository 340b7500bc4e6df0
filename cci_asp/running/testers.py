"""Makes the tester of a run, from data or from a graph."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from cci_asp.data.dataset import Dataset
from cci_asp.data.design import Design
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.independence.choose import TestChoice, make_test
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.independence.oracle import Oracle
from cci_asp.independence.protocol import IndependenceTest
from cci_asp.search.gaussian import GaussianTester
from cci_asp.search.testers import OracleTester, Tester


@dataclass(frozen=True)
class Criterion:
    """How independence is judged: by which test, at which level, from which seed."""

    test: TestChoice
    alpha: float
    seed: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.alpha, Real) or not 0 < self.alpha < 1:
            raise InputError(f"alpha must be between 0 and 1, exclusive, not {self.alpha!r}")

    def tester(self, dataset: Dataset) -> Tester:
        """Return the tester for a data set."""
        test = make_test(self.test, dataset, seed=self.seed)
        tester = data_tester(test, float(self.alpha), dataset.names)
        if dataset.contexts and isinstance(self.test, str):  # Any other test holds its own data.
            tester.design = Design.of(dataset)
        return tester


def data_tester(test: IndependenceTest, alpha: float, nodes: Sequence[str]) -> Tester:
    """Return the fastest tester for a test whose columns are `nodes`."""
    columns = sorted(range(len(nodes)), key=nodes.__getitem__)
    return (
        GaussianTester(test, alpha, columns)
        if type(test) is FisherZ
        else Tester(test, alpha, columns)
    )


def oracle_tester(graph: CausalGraph, separation: str = "d") -> Tester:
    """Return a tester that reads its answers off a graph."""
    in_order = CausalGraph(
        tuple(sorted(graph.observed)), graph.edges, graph.latent, graph.selection
    )
    return OracleTester(Oracle(in_order, separation), len(graph.observed))
