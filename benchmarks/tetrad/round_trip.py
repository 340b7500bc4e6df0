"""Send graphs, results, knowledge and covariances through real Tetrad, and read them back.

Run: make tetrad, or python benchmarks/tetrad/round_trip.py JAR [--names 300] [--seed 0]

It needs a JDK of version 17 or later. The status is 1 if anything came back changed.
"""

from __future__ import annotations

import argparse
import random
import string
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import cci_asp
from cci_asp import CausalGraph, Edge, InputError, Mark
from cci_asp.data.tables import load_dataset
from cci_asp.io.knowledge_file import load_knowledge

AWKWARD = (
    "pd dd nl pl #kids # //x a//b (Intercept) (a a) f(x) [S] a[1] a,b a;b a|b \"q\" a\"b it's 'q' "
    "a->b --> o-o - 1 1. 2x 1e5 .5 x* a.b a:b nodes: latent: Größe 年齢 NA nan ? a\\b %x $x a+b "
    "/knowledge /covariance Graph TRUE"
)
ALPHABET = string.ascii_letters[:6] + string.digits[:3] + string.punctuation + "éß年"
MATRIX = np.array([[2, 0.5, 0.25], [0.5, 1, -0.125], [0.25, -0.125, 3]])

Facts = set[tuple[str, ...]]
Case = tuple[str, Facts, Callable[[Path], bool]]
"""A file's text, what Tetrad must understand, and a check of the file that Tetrad saves."""


def graph_case(name: str) -> Case:
    """A directed graph with a loop and a latent variable, in Tetrad's own layout."""
    edges = [(name, "y"), ("z", name), ("y", "z"), ("L", name), ("L", "y")]
    lines = "".join(f"{i}. {a} --> {b}\n" for i, (a, b) in enumerate(edges, 1))
    facts = {("node", name), ("latent", "L"), *(("mark", *edge, "arrow") for edge in edges)}

    def unchanged(path: Path) -> bool:
        graph = cci_asp.read_graph(path)
        same = graph.observed == (name, "y", "z") and graph.latent == ("L",)
        return same and set(graph.edges) == set(edges)

    return f"Graph Nodes:\n{name};y;z;(L)\n\nGraph Edges:\n{lines}", facts, unchanged


def result_case(name: str, template: cci_asp.Result) -> Case:
    """A result with all six kinds of edge, as `--format tetrad` writes it."""
    marks = [(a, b) for i, a in enumerate(Mark) for b in list(Mark)[i:]]
    others = [f"v{i}" for i in range(len(marks))]
    edges = [Edge(name, other, *ends) for other, ends in zip(others, marks, strict=True)]
    result = replace(template, nodes=(name, *others), edges=tuple(edges))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        text = result.render("tetrad")
    written = text.split("\n")[1].split(";")[0]
    announced = written == name or any(repr(name) in str(each.message) for each in caught)
    spelled = {name: written} | {other: other for other in others}
    facts = {("mark", spelled[a], spelled[b], str(mark)) for (a, b), mark in result.marks().items()}
    kept = (written == name) == tetrad_allows(name, "graph")
    return text, {("node", written), *facts}, lambda _: announced and kept


def knowledge_case(name: str) -> Case:
    """Tiers, a forbidden and a required effect. Tetrad 7.6.3 cannot read its own flag "-"."""
    names = [name, "y", "z", "w", "v"]
    text = f"/knowledge\naddtemporal\n1* {name} v\n2 y\n3 z\n\nforbiddirect\nw {name}\n\n"
    text += f"requiredirect\n{name} w\n"

    def unchanged(path: Path) -> bool:
        sent, back = (load_knowledge(file, names)[0] for file in (path.with_suffix(""), path))
        tier = {member: i for i, members in enumerate(back.tiers) for member in members}
        # Tetrad may also write out what the tiers imply.
        added = {(a, b) for a, b in back.forbidden if tier.get(a, 0) <= tier.get(b, len(names))}
        tiers = [[set(tier) for tier in each.tiers if tier] for each in (sent, back)]
        wanted = {(name, "v"), ("v", name), ("w", name)}
        return (
            tiers[0] == tiers[1] == [{name, "v"}, {"y"}, {"z"}]
            and set(sent.forbidden) == added == wanted
            and sent.required == back.required == ((name, "w"),)
        )

    return text, {("tier", name), ("required", name, "w")}, unchanged


def covariance_case(name: str) -> Case:
    """A lower triangle, with the awkward name in each place in turn."""
    names = ["y", "z"]
    names.insert(len(name) % 3, name)
    rows = ("\t".join(map(str, row[: i + 1])) for i, row in enumerate(MATRIX.tolist()))

    def unchanged(path: Path) -> bool:
        data = load_dataset(path)
        return (data.names, data.rows) == (tuple(names), 100) and (data.matrix == MATRIX).all()

    return "\n".join(["100", "\t".join(names), *rows, ""]), {("node", name)}, unchanged


def tetrad_allows(name: str, kind: str) -> bool:
    """Leave out the names that Tetrad 7.6.3 cannot read back from a file of its own."""
    if kind == "graph":
        return not ({",", ";"} & set(name) or name[0] + name[-1] == "()")
    wild = kind == "knowledge" and ("*" in name or "," in name)
    return not (wild or name.startswith(("//", '"')))


def cases(names: list[str]) -> Iterator[tuple[str, str, Case]]:
    template = cci_asp.oracle(CausalGraph.from_edges([("a", "b")]))
    for name in names:
        yield name, "result.graph", result_case(name, template)
        makers = {"graph": graph_case, "knowledge": knowledge_case, "cov": covariance_case}
        yield from ((name, k, make(name)) for k, make in makers.items() if tetrad_allows(name, k))


def fault(path: Path, case: Case) -> str | None:
    seen = {tuple(line.split("\t")) for line in Path(f"{path}.seen").read_text("utf-8").split("\n")}
    if not case[1] <= seen:
        return f"Tetrad understood {sorted(seen)}"
    try:
        return None if case[2](Path(f"{path}.back")) else "it came back changed"
    except InputError as error:
        return str(error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jar", type=Path)
    parser.add_argument("--names", type=int, default=300, help="random names, beside the fixed")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    drawn = ["".join(rng.choices(ALPHABET, k=rng.randint(1, 5))) for _ in range(options.names)]
    names = list(dict.fromkeys([*AWKWARD.split(), *drawn]))
    sent, failed = Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as home:
        files = {Path(folder, f"{i}.{each[1]}"): each for i, each in enumerate(cases(names))}
        for path, (_, _, case) in files.items():
            path.write_text(case[0], "utf-8")
        settings = [
            "-Dfile.encoding=UTF-8",
            "-Duser.language=en",
            f"-Djava.util.prefs.userRoot={home}",
        ]
        bridge = Path(__file__).with_name("Bridge.java")
        run = subprocess.run(
            ["java", *settings, "-cp", options.jar, bridge, folder], capture_output=True, text=True
        )
        if run.returncode:
            sys.exit(run.stderr)
        for path, (name, kind, case) in files.items():
            sent[kind] += 1
            if cause := fault(path, case):
                failed[kind] += 1
                print(f"{kind} with {name!r}: {cause}")
    for kind, count in sent.items():
        print(f"{kind}: {count - failed[kind]} of {count} files unchanged")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
