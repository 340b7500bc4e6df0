"""An example: a small pack, perhaps a user's files, and a graph to run them on."""

from dataclasses import dataclass
from itertools import combinations
from random import Random

from cci_asp import CausalGraph, Knowledge
from tests.engine.plain_clingo import rule_files
from tests.engine.plain_clingo.terms import FEWEST_VERTICES

Statements = tuple[str, ...]

_SWITCHES = {"acyclic": "cycles", "no_latent": "latent", "no_selection": "selection"}


@dataclass(frozen=True)
class Example:
    """All that decides a run.

    Attributes:
        stages: The files of each stage of the pack.
        user_files: The files given with `rules=`.
        supsep_stage: The number of the stage that searches for SupSep sets, if any does.
        assumed: The constants of `assumed/1`. The graph need not obey them.
        features: The forms that the files use.
    """

    graph: CausalGraph
    stages: tuple[tuple[Statements, ...], ...]
    user_files: tuple[Statements, ...] = ()
    supsep_stage: int | None = None
    assumed: tuple[str, ...] = ()
    knowledge: Knowledge | None = None
    max_depth: int | None = None
    features: frozenset[str] = frozenset()

    def files(self):
        """Return the text of each file by its path. The pack is the folder `pack`."""
        manifest = ["[assumes]", *(f"{_SWITCHES[name]} = false" for name in self.assumed)]
        texts = {}
        for number, stage in enumerate(self.stages):
            named = {f"stage{number}_{place}.lp": file for place, file in enumerate(stage)}
            manifest += ["[[stages]]", f'name = "stage{number}"', f"rules = {list(named)}"]
            manifest += ['search = "supsep"'] * (number == self.supsep_stage)
            texts |= {f"pack/{name}": text_of(file) for name, file in named.items()}
        texts |= {f"user{place}.lp": text_of(file) for place, file in enumerate(self.user_files)}
        return {"pack/pack.toml": text_of(manifest)} | texts

    def __str__(self):
        settings = f"{self.graph}\nknowledge={self.knowledge}, max_depth={self.max_depth}\n"
        return settings + "".join(f"--- {path}\n{text}" for path, text in self.files().items())


def text_of(lines):
    """Return the text of a file."""
    return "".join(f"{line}\n" for line in lines)


def random_example(seed):
    """Return the example of a seed."""
    rng, features = Random(seed), set()
    max_depth = rng.choice((0, 0, 1)) if rng.random() < 0.25 else None
    is_cut, knows, searches = max_depth is not None, rng.random() < 0.1, rng.random() < 0.2
    graph = _random_graph(rng, with_loop=searches)
    inputs = rule_files.INPUTS + rule_files.KNOWLEDGE * knows + rule_files.UNCONFIRMED * is_cut

    pack = rule_files.Layer(rng, "pack", features, is_cut)
    stages = [[pack.colliders()]] if searches or rng.random() < 0.7 else []
    supsep_stage = rng.choice((1, 1, 1, 2)) if searches else None
    inputs += rule_files.SUPSEP * searches
    for _ in range(max(supsep_stage or 0, rng.choice((1, 1, 1, 2)))):
        if searches or not stages or rng.random() < 0.7:
            stages.append([])
        stages[-1].append(pack.file(inputs))
    user = rule_files.Layer(rng, "user", features, is_cut, below=pack)
    user_files = tuple(user.file(inputs) for _ in range(rng.choice((0, 0, 0, 0, 0, 1, 1, 2))))
    return Example(
        graph,
        tuple(map(tuple, stages)),
        user_files,
        supsep_stage,
        tuple(name for name in _SWITCHES if rng.random() < 0.4),
        _random_knowledge(rng, graph.observed) if knows else None,
        max_depth,
        frozenset(features),
    )


def _random_graph(rng, with_loop):
    # The order of the nodes is not that of their names, which gives the vertices their numbers.
    observed = rng.sample("ABCDEFG", rng.randint(FEWEST_VERTICES, 6))
    density = rng.uniform(1.0, 2.4) / (len(observed) - 1)
    edges = [edge for edge in combinations(observed, 2) if rng.random() < density]
    if with_loop:  # A loop with two outside causes is the smallest graph that has a SupSep set.
        a, b, c, d = observed[:4]
        edges = [edge for edge in edges if not set(edge) <= {a, b, c, d}]
        edges += [(a, c), (b, d), (c, d), (d, c)]
    elif edges and rng.random() < 0.3:
        edges.append(rng.choice(edges)[::-1])
    latent, selection = ["L"] * (rng.random() < 0.2), ["S"] * (rng.random() < 0.1)
    edges += [(name, child) for name in latent for child in rng.sample(observed, 2)]
    edges += [(parent, name) for name in selection for parent in rng.sample(observed, 2)]
    return CausalGraph(tuple(observed), tuple(edges), tuple(latent), tuple(selection))


def _random_knowledge(rng, names):
    order = rng.sample(names, len(names))
    required, *forbidden = rng.sample(list(combinations(order, 2)), 4)
    return Knowledge([order[:1], order[1:3], order[3:-1] or order[3:]], forbidden, [required])
