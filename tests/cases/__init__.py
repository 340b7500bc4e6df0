"""Graphs with known answers, and the way to the public data where they are present.

Each line of a .jsonl file here is a directed graph: `observed`, `latent`, `selection`, `edges`.
Its matrices are over `observed`, in the coding of `to_amat`:

    maag       the true MAAG
    reference  the output of the paper's R package (ericstrobl/CCI at 0f882c3) with its oracle
    ceiling    the marks common to every directed graph with the same independences

named.jsonl has the paper's two examples, and four graphs that each refute a reading of a rule.
ceiling-4.jsonl has a graph for each labelled independence model on four variables, and
atlas-5.jsonl one for each on five, up to relabelling. The other graphs are random.
sachs-reference.json is the R package's output on the continuous Sachs data.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import cci_asp
from cci_asp import CausalGraph
from cci_asp.graphs import d_separated

CASES = Path(__file__).parent
ROOT = CASES.parents[1]
DATA = ROOT.parent / "shared" / "data"
UNSOUND = ROOT / "examples" / "unsound"
needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


def graph(text):
    """Build a graph from "1>2 L>1": L... is latent, S... selection, and a number N is XN."""
    edges = [
        tuple(f"X{name}" if name.isdigit() else name for name in edge.split(">"))
        for edge in text.split()
    ]
    names = sorted({name for edge in edges for name in edge})
    hidden = {letter: [name for name in names if name[0] == letter] for letter in "LS"}
    return CausalGraph.from_edges(edges, vertices=names, latent=hidden["L"], selection=hidden["S"])


FIGURE_1 = graph("1>2 2>3 3>2 4>3")
TRACE = graph("L>1 L>2 3>2 4>3 2>4 5>4")
RULE_7_AS_PUBLISHED = graph("1>2 2>3 3>4 4>2 5>1 5>3 5>7 6>1 6>4 7>6")
RULE_7_SHIELDED = graph("1>5 2>3 2>5 3>2 5>2 5>3 L>2 L>4")
RULE_6_SHIELDED = graph("1>2 1>5 2>4 4>3 4>5 5>3")
RULE_2_DIRECTION = graph("1>5 1>8 2>4 3>6 3>8 4>9 6>2 7>3 8>2 8>3 8>6 8>9 9>6")
NAMED = [FIGURE_1, TRACE, RULE_7_AS_PUBLISHED, RULE_7_SHIELDED, RULE_6_SHIELDED, RULE_2_DIRECTION]

# Only X3, which is adjacent to neither, completes a set that separates X1 from X5.
NEEDS_PDSEP = graph("La>1 La>2 Lb>4 Lb>5 3>2 3>4 2>5 4>1")


def recorded_cases(name):
    """Return each line of a file of cases, with its graph under the key "graph"."""
    cases = list(map(json.loads, (CASES / name).read_text().splitlines()))
    for case in cases:
        groups = (tuple(case[key]) for key in ("latent", "selection"))
        case["graph"] = CausalGraph(
            tuple(case["observed"]), tuple(map(tuple, case["edges"])), *groups
        )
    return cases


def population_covariance(model, seed=0):
    """Return the covariance of the observed variables of a linear model, given selection."""
    rng, size = np.random.default_rng(seed), len(model.vertices)
    weights = np.zeros((size, size))
    for cause, effect in model.edges:
        weights[model.number(effect), model.number(cause)] = rng.uniform(0.5, 0.9) * rng.choice(
            [-1, 1]
        )
    weights *= min(1, 0.8 / max(np.abs(np.linalg.eigvals(weights)).max(), 1e-9))
    effects = np.linalg.inv(np.eye(size) - weights)
    observed = list(range(len(model.observed)))
    kept = observed + [model.number(name) for name in model.selection]
    precision = np.linalg.inv((effects @ effects.T)[np.ix_(kept, kept)])
    covariance = np.linalg.inv(precision[np.ix_(observed, observed)])
    return (covariance + covariance.T) / 2


def with_plain_oracle(model, **options):
    """Run `discover` with d-separation as a plain function, without the shortcuts of `oracle`."""
    names = model.observed

    def separated(x, y, given):
        return float(d_separated(model, names[x], names[y], [names[v] for v in given]))

    noise = np.random.default_rng(0).normal(size=(50, len(names)))
    return cci_asp.discover(noise, test=separated, names=names, **options)
